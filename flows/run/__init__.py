"""One run: from checked inputs, through the Prefect flow, to the files of a run folder."""
