# The mean day alone, for objectives and for limits.
name: mean
