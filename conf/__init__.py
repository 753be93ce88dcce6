"""Hydra config groups, and the studies with their tables."""
