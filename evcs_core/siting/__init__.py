"""What may be built where, and the plans that result."""
