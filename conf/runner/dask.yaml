# Large batches go to Dask workers: of a cluster on this machine, or of the scheduler at runner.address.
name: dask
