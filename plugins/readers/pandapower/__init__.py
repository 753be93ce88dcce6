"""pandapower's JSON, read without pandapower."""
