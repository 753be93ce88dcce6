"""The report of a run: one page that opens offline, made from the files of the run folder."""
