"""The netCDF files that stages hand over, and their cache."""
