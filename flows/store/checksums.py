"""SHA-256 of files, values and code: what the cache is keyed by."""

import hashlib
import json
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import xarray as xr

from evcs_core.registry import registry

_NUMERICAL_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pvlib", "moocore", "pymoo", "networkx")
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
    """The source and tables of this product and of every plugin's package, and the numerical libraries."""
    modules = ["evcs_core", __name__, *(plugin.cls.__module__ for plugin in registry().plugins)]
    parts = {name: version(name) for name in _NUMERICAL_LIBRARIES}
    for package in {module.partition(".")[0] for module in modules}:
        module = sys.modules.get(package)
        for folder in map(Path, getattr(module, "__path__", ())):
            sources = (file for file in folder.rglob("*") if file.suffix in _CODE and file.is_file())
            parts |= {f"{package}/{file.relative_to(folder)}": of_file(file) for file in sources}
        if file := getattr(module, "__file__", None):
            parts[package] = of_file(Path(file))
    return of_value(parts)
