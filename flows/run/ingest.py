"""Reads and checks every input. This comes before any server starts, so that bad input costs no wait."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from evcs_core import planner
from evcs_core.inputs.sources import existing

from ..config.settings import Settings
from ..store import checksums, netcdf
from ..store.cache import Cache


@dataclass(frozen=True)
class Source:
    """One input as it was read, for the ingest flow to write out."""

    dataset: xr.Dataset
    files: dict[str, str]
    """The checksum of each file behind it, by path."""
    identity: Any
    """What its cache key is made of."""


@dataclass(frozen=True, eq=False)
class Inputs(planner.Inputs):
    sources: dict[str, Source]


def stage_key(stage: str, identity: Any) -> str:
    return checksums.of_value([stage, identity, checksums.of_code()])


def read_inputs(settings: Settings, cache: Cache | None) -> Inputs:
    study, large = settings.study, dict[str, Source]()

    def load(name: str, source: Any) -> Any:
        """A source of files is keyed by them and its options, and not read again if the cache has it."""
        if not hasattr(source, "files"):
            return source.load()
        sums, config = _checksums(source.files()), settings.config[name]
        options = {key: config[key] for key in ["model", *source.reading_options()]}
        identity, stage = [options, list(sums.values())], f"ingest_{name}"
        dataset = None
        if entry := cache and cache.find(stage, stage_key(stage, identity)):
            with suppress(FileNotFoundError):  # pruned meanwhile
                dataset = netcdf.read(entry)
        dataset = netcdf.to_dataset(source.load()) if dataset is None else dataset
        large[name] = Source(dataset, sums, identity)
        return netcdf.from_dataset(source.record, dataset)

    def small(value: Any, *files: Path) -> Source:
        """Quick to read, and perhaps made by a plugin from who knows what: so keyed by its content."""
        dataset, sums = netcdf.to_dataset(value, read.feeder.bus_ids), _checksums(files)
        return Source(dataset, sums, [checksums.of_dataset(dataset), list(sums.values())])

    read, layout = planner.load_inputs(study, settings.options.plan, load), study.layout
    sources = {
        "network": small(
            read.feeder, *getattr(study.network, "files", list)(), *layout.files("buses", "lines")
        ),
        "sites": small(read.sites, *study.sites.files(), *layout.files("substations")),
    }
    if read.given:
        sources["plan"] = small(read.given, existing(settings.options.plan, "plan"))
    return Inputs(**vars(read), sources=sources | large)


def _checksums(files: Sequence[Path]) -> dict[str, str]:
    inside = (sorted(path.iterdir()) if path.is_dir() else [path] for path in files)
    return {
        str(file.resolve()): checksums.of_file(file) for group in inside for file in group if file.is_file()
    }
