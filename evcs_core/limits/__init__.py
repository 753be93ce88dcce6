"""The limits that a plan must keep, and the chance that it does not."""
