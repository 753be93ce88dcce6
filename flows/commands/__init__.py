"""One module for each command of `evcs`."""
