"""The problem that optimizers see, and the record of what they tried."""
