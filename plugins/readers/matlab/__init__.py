"""The subset of MATLAB that data files use. It knows nothing of power systems, and runs no code."""
