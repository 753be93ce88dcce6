"""A feeder as a table of buses and a table of branches."""
