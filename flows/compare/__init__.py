"""`evcs compare`: from a sweep's folders to tables and figures. The statistics are the core's."""
