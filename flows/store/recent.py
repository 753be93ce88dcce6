"""The stage files that this process has lately written or read, by checksum.

Opening even a tiny netCDF file takes 20 ms, and most are needed by several stages and several jobs.
"""

from pathlib import Path

import xarray as xr

from . import netcdf

_MOST_FILES, _MOST_BYTES = 32, 64 << 20
_recent: dict[str, xr.Dataset] = {}


def read_stage(path: Path, sha256: str) -> xr.Dataset:
    """The dataset is shared: do not change it."""
    if sha256 in _recent:
        _recent[sha256] = dataset = _recent.pop(sha256)
    else:
        remember(dataset := netcdf.read(path), sha256)
    return dataset


def remember(dataset: xr.Dataset, sha256: str) -> None:
    if dataset.nbytes <= _MOST_BYTES:
        _recent[sha256] = dataset
        while len(_recent) > _MOST_FILES or _bytes() > _MOST_BYTES:
            del _recent[next(iter(_recent))]


def _bytes() -> int:
    return sum(array.nbytes for dataset in _recent.values() for array in dataset.variables.values())
