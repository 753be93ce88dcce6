"""SHA-256 of files, values and code: what the cache is keyed by."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import xarray as xr

from .plugin_code import code_of, plugin_packages

_NUMERICAL_LIBRARIES = (
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "pvlib",
    "moocore",
    "pymoo",
    "networkx",
    "pyproj",
)
_CODE = (".py", ".csv", ".json", ".yaml", ".so", ".pyd")


def of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def of_value(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def of_dataset(dataset: xr.Dataset) -> str:
    arrays = {
        str(name): [array.shape, array.dtype.str, hashlib.sha256(array.to_numpy().tobytes()).hexdigest()]
        for name, array in dataset.items()
    }
    return of_value([dataset.attrs, arrays])


@cache
def of_code() -> str:
    """The source and tables of this product, the numerical libraries, and all the code of every plugin."""
    parts = {name: version(name) for name in _NUMERICAL_LIBRARIES}
    for package in ("evcs_core", "evcs_plugins", "evcs_flows"):
        spec = find_spec(package)
        assert spec and spec.submodule_search_locations
        for folder in map(Path, spec.submodule_search_locations):
            sources = (file for file in folder.rglob("*") if file.suffix in _CODE and file.is_file())
            parts |= {f"{package}/{file.relative_to(folder)}": of_file(file) for file in sources}
    plugins = {name: [of_plugin(name), code_of(name).libraries] for name in plugin_packages()}
    return of_value([parts, plugins])


@cache
def of_plugin(package: str) -> str:
    return of_value({name: of_file(path) for name, path in code_of(package).files.items()})
