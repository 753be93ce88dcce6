"""Readers of background load. Each returns `evcs_core.demand.load_file.LoadRows`."""

from .table import LoadTable

READERS: dict[str, type] = {"load_table": LoadTable}
