"""Runs one stage: from the cache if nothing that it depends on has changed."""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr

from ..config.settings import Settings
from ..lineage.record import Stage
from ..lineage.software import this_software
from ..services.redaction import redacted
from ..store import checksums, netcdf
from ..store.cache import Cache
from ..store.recent import read_stage, remember
from ..store.turns import turn_at
from ..terminal import Progress
from .ingest import Inputs, stage_key

T = TypeVar("T")

PROVENANCE = (
    "stage",
    "made_by_run",
    "made_from",
    "read_sha256",
    "source_sha256",
    "evcs_version",
    "evcs_commit",
    "code_sha256",
    "seconds",
)
"""The attributes of a stage's file that tell of its making, and are no part of its result."""


class Job:
    """What all tasks of one run share. Its slots keep Prefect from copying or serialising it."""

    __slots__ = (
        "_config",
        "_finished",
        "cache",
        "folder",
        "inputs",
        "progress",
        "run_id",
        "settings",
        "stages",
    )

    def __init__(
        self,
        settings: Settings,
        inputs: Inputs,
        folder: Path,
        cache: Cache | None,
        run_id: str,
        progress: Progress,
        finished: Callable[[Stage], None] = lambda stage: None,
    ) -> None:
        # Whatever is written takes its config from here; only the cache's keys see the secrets.
        study = replace(settings.study, name=redacted(settings.study.name))
        self.settings = replace(settings, study=study, config=redacted(settings.config))
        self._config = settings.config
        self.inputs, self.cache, self._finished = inputs, cache, finished
        self.stages: dict[Path, Stage] = {}
        self.folder, self.run_id, self.progress = folder, run_id, progress

    def config(self, *keys: str) -> dict[str, Any]:
        """The values of these dotted keys. Files count by their content, so their paths are left out."""
        picked = {}
        for key in keys:
            value: Any = self._config
            for part in key.split("."):
                value = value[part]
            picked[key] = (
                {k: v for k, v in value.items() if k != "path"} if isinstance(value, Mapping) else value
            )
        return picked

    def load(self, cls: type[T], path: Path) -> T:
        return netcdf.from_dataset(cls, self.dataset(path), self.inputs.feeder.bus_ids)

    def dataset(self, path: Path) -> xr.Dataset:
        return read_stage(path, self.stages[path].sha256)

    def has_cached(self, name: str, identity: Any) -> bool:
        return bool(self.cache and self.cache.entries(name, stage_key(name, identity)))

    def stage(self, name: str, config: Any, reads: list[Path | None], compute: Callable[[], Any]) -> Path:
        """The file that `compute` makes from `config` and from the files of earlier stages."""
        earlier = {path.name: self.stages[path] for path in reads if path}
        return self.file(
            name,
            [config, {file: record.key for file, record in earlier.items()}],
            lambda: netcdf.to_dataset(compute(), self.inputs.feeder.bus_ids),
            {f"stages/{file}": record.sha256 for file, record in earlier.items()},
        )

    def file(
        self, name: str, identity: Any, make: Callable[[], xr.Dataset], reads: dict[str, str] | None = None
    ) -> Path:
        """Without `reads`, the stage `ingest_X` reads the files of the source X."""
        if reads is None:
            source = self.inputs.sources.get(name.removeprefix("ingest_"))
            reads = source.files if source else {}
        started, clock, key = time.time(), time.perf_counter(), stage_key(name, identity)
        path = self.folder / "stages" / f"{name}.nc"
        path.parent.mkdir(exist_ok=True)
        with self.progress.stage(name), turn_at(self.cache, name, key):
            checksum = self.cache.fetch(name, key, path) if self.cache else None
            cached = checksum is not None
            if checksum is None:
                dataset = make().assign_attrs(self._provenance(name, identity, reads))
                dataset.attrs["seconds"] = json.dumps(round(time.perf_counter() - clock, 4))
                netcdf.write(dataset, path)
                remember(dataset, checksum := checksums.of_file(path))
                if self.cache:
                    self.cache.keep(name, key, path, checksum)
        self.stages[path] = stage = Stage(
            name=name,
            cached=cached,
            seconds=round(time.perf_counter() - clock, 3),
            sha256=checksum,
            key=key,
            started=round(started, 3),
            made_by_run=read_stage(path, checksum).attrs["made_by_run"] if cached else self.run_id,
            reads=reads,
        )
        self._finished(stage)
        return path

    def _provenance(self, name: str, identity: Any, reads: dict[str, str]) -> dict[str, str]:
        software = this_software()
        return {
            "stage": name,
            "made_by_run": self.run_id,
            "made_from": json.dumps(redacted(identity)),
            "read_sha256": json.dumps(reads),
            "evcs_version": software.version,
            "evcs_commit": f"{software.commit or ''}{'+modified' * bool(software.modified)}",
            "code_sha256": software.code_sha256,
        }
