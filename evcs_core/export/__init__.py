"""A planned feeder in the formats of other programs."""
