"""`evcs -m`: Hydra's sweeper chooses the jobs, its launcher runs them, and each leaves a record."""
