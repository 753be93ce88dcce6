"""Runs one stage: from the cache if nothing that it depends on has changed."""

import json
import shutil
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr

from .config.settings import Settings
from .ingest import Inputs, stage_key
from .store import checksums, netcdf
from .store.cache import Cache
from .terminal import Progress

T = TypeVar("T")

_SMALL_BYTES = 8 << 20
_MOST_KEPT = 16
_recent: dict[str, xr.Dataset] = {}


def _read(path: Path, sha256: str) -> xr.Dataset:
    """Opening even a tiny netCDF file takes 20 ms, and most are read by several stages and several jobs."""
    dataset = _recent.pop(sha256) if sha256 in _recent else netcdf.read(path)
    if dataset.nbytes > _SMALL_BYTES:
        return dataset
    _recent[sha256] = dataset
    if len(_recent) > _MOST_KEPT:
        del _recent[next(iter(_recent))]
    return dataset.copy(deep=True)


@dataclass(frozen=True)
class StageRecord:
    name: str
    cached: bool
    seconds: float
    sha256: str
    key: str


class Job:
    """What all tasks of one run share. Its slots keep Prefect from copying or serialising it."""

    __slots__ = ("cache", "folder", "inputs", "progress", "records", "run_id", "settings")

    def __init__(
        self,
        settings: Settings,
        inputs: Inputs,
        folder: Path,
        cache: Cache | None,
        run_id: str,
        progress: Progress,
    ) -> None:
        self.settings, self.inputs, self.cache = settings, inputs, cache
        self.folder, self.run_id, self.progress = folder, run_id, progress
        self.records: dict[Path, StageRecord] = {}

    def config(self, *keys: str) -> dict[str, Any]:
        """The values of these dotted keys. Files count by their content, so their paths are left out."""
        picked = {}
        for key in keys:
            value: Any = self.settings.config
            for part in key.split("."):
                value = value[part]
            picked[key] = (
                {k: v for k, v in value.items() if k != "path"} if isinstance(value, Mapping) else value
            )
        return picked

    def load(self, cls: type[T], path: Path) -> T:
        return netcdf.from_dataset(cls, _read(path, self.records[path].sha256), self.inputs.feeder.bus_ids)

    def stage(self, name: str, config: Any, reads: list[Path | None], compute: Callable[[], Any]) -> Path:
        """The file that `compute` makes from `config` and from the files of earlier stages."""
        read = {path.name: self.records[path].key for path in reads if path}
        return self.file(
            name, [config, read], lambda: netcdf.to_dataset(compute(), self.inputs.feeder.bus_ids)
        )

    def file(self, name: str, identity: Any, make: Callable[[], xr.Dataset]) -> Path:
        started, key, path = (
            time.perf_counter(),
            stage_key(name, identity),
            self.folder / "stages" / f"{name}.nc",
        )
        path.parent.mkdir(exist_ok=True)
        with self.progress.stage(name):
            entry = self.cache and self.cache.find(name, key)
            if entry:
                shutil.copyfile(entry, path)
            else:
                dataset = make().assign_attrs(self._provenance(name, identity))
                netcdf.write(
                    dataset.assign_attrs(seconds=json.dumps(round(time.perf_counter() - started, 4))), path
                )
            checksum = checksums.of_file(path)
            if self.cache and not entry:
                self.cache.keep(name, key, path, checksum)
        self.records[path] = StageRecord(
            name, bool(entry), round(time.perf_counter() - started, 3), checksum, key
        )
        return path

    def _provenance(self, name: str, identity: Any) -> dict[str, str]:
        return {
            "stage": name,
            "made_by_run": self.run_id,
            "made_from": json.dumps(identity),
            "evcs_version": version("evcs-planner"),
            "code_sha256": checksums.of_code(),
        }
