"""Writes any dataclass of declared variables as a self-describing netCDF file, and reads it back."""

import errno
import json
import os
import threading
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

import numpy as np
import xarray as xr

from evcs_core.arrays import Labels
from evcs_core.errors import newer_format

from .disk import is_full

T = TypeVar("T")

FORMAT = 1
_LOCK = threading.Lock()  # the netCDF library crashes when two threads use it at once
_hints = cache(get_type_hints)


def to_dataset(record: Any, bus_ids: Labels | None = None, prefix: str = "") -> xr.Dataset:
    """Arrays become variables, and other fields JSON attributes. A nested dataclass prefixes its fields."""
    variables, attributes = {}, {}
    for name, about, value in _flattened(record, prefix):
        if not about:
            attributes[name] = json.dumps(value)
            continue
        if about["bus_position"]:
            assert bus_ids is not None
            value = bus_ids[value]
        variables[name] = xr.Variable(
            about["dims"], value, {key: about[key] for key in ("units", "long_name")}
        )
    if any("bus" in variable.dims for variable in variables.values()):
        variables["bus"] = xr.Variable("bus", bus_ids, {"units": "1", "long_name": "bus id"})
    return xr.Dataset(variables, attrs=attributes)


def _flattened(record: Any, prefix: str) -> Iterator[tuple[str, Mapping[str, Any], Any]]:
    for spec in fields(record):
        value = getattr(record, spec.name)
        if is_dataclass(value):
            yield from _flattened(value, f"{prefix}{spec.name}_")
        else:
            yield prefix + spec.name, spec.metadata, value


def from_dataset(cls: type[T], dataset: xr.Dataset, bus_ids: Labels | None = None, prefix: str = "") -> T:
    """The record has arrays of its own, which are the same whether or not the dataset has been through a file.

    A field that the file lacks, having been written before the field existed, gets its default.
    """
    assert is_dataclass(cls)
    hints, values = _hints(cls), {}
    for spec in fields(cls):
        name = prefix + spec.name
        has_default = spec.default is not MISSING or spec.default_factory is not MISSING
        if has_default and not _holds(dataset, name, hints[spec.name]):
            continue
        if is_dataclass(hints[spec.name]):
            value = from_dataset(hints[spec.name], dataset, bus_ids, f"{name}_")
        elif not spec.metadata:
            value = json.loads(dataset.attrs[name])
            value = tuple(value) if isinstance(value, list) else value
        else:
            value = dataset.variables[name].to_numpy()
            value = np.array(
                value.astype(object).astype(str) if value.dtype.kind in "OTU" else value, order="C"
            )
            if spec.metadata["bus_position"]:
                ids = dataset["bus"].to_numpy().astype(value.dtype.type) if bus_ids is None else bus_ids
                order = np.argsort(ids)
                value = order[np.searchsorted(ids, value, sorter=order)]
        values[spec.name] = value
    return cls(**values)


def _holds(dataset: xr.Dataset, name: str, kind: Any) -> bool:
    if isinstance(kind, type) and is_dataclass(kind):
        return any(_holds(dataset, f"{name}_{spec.name}", _hints(kind)[spec.name]) for spec in fields(kind))
    return name in dataset.variables or name in dataset.attrs


def write(dataset: xr.Dataset, path: Path) -> None:
    encoding = {
        name: {"zlib": True, "complevel": 1}
        for name, array in dataset.variables.items()
        if array.nbytes > 1 << 22 and array.dtype.kind in "fi"
    }
    with _LOCK:
        try:
            dataset.assign_attrs(format=FORMAT).to_netcdf(path, engine="netcdf4", encoding=encoding)
        except (RuntimeError, PermissionError) as error:  # how the library reports a full disk
            full = is_full(path.parent)
            raise OSError(
                None, os.strerror(errno.ENOSPC) if full else f"cannot be written ({error})", str(path)
            ) from error


def attribute(path: Path, name: str) -> str:
    """One global attribute, in a tenth of the time that reading the file takes."""
    import netCDF4

    with _LOCK, netCDF4.Dataset(path) as file:
        return str(file.getncattr(name)) if name in file.ncattrs() else ""


def read(path: Path) -> xr.Dataset:
    with _LOCK:
        dataset = xr.load_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)
    if dataset.attrs.get("format", 0) > FORMAT:
        raise newer_format(path)
    return dataset
