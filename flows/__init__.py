"""Prefect flows, the netCDF store, MLflow tracking and the command line. No mathematics."""
