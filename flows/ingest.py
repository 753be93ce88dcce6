"""Reads and checks every input. This comes before any server starts, so that bad input costs no wait."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import xarray as xr

from evcs_core.grid.feeder import Feeder
from evcs_core.siting.plan_table import GivenPlan, read_plan
from evcs_core.siting.sites import Sites
from evcs_core.sources import existing

from .config.settings import Settings
from .store import checksums, netcdf
from .store.cache import Cache


@dataclass(frozen=True)
class Source:
    """One input as it was read, for the ingest flow to write out."""

    dataset: xr.Dataset
    files: dict[str, str]
    """The checksum of each file behind it, by path."""
    identity: Any
    """What its cache key is made of."""


@dataclass
class Inputs:
    feeder: Feeder
    sites: Sites
    records: dict[str, Any] = field(default_factory=dict)
    """What the study's sources of roads, vehicles, sun and background load gave."""
    given: GivenPlan | None = None
    notes: tuple[str, ...] = ()
    sources: dict[str, Source] = field(default_factory=dict)


def stage_key(stage: str, identity: Any) -> str:
    return checksums.of_value([stage, identity, checksums.of_code()])


def read_inputs(settings: Settings, cache: Cache | None) -> Inputs:
    study = settings.study
    feeder = study.layout.applied(study.network.load())
    notes = study.check_feeder(feeder)
    sources: dict[str, Source] = {}

    def small(name: str, value: Any, files: Sequence[Path]) -> None:
        """Quick to read, and perhaps made by a plugin from who knows what: so keyed by its content."""
        dataset, sums = netcdf.to_dataset(value, feeder.bus_ids), _checksums(files)
        sources[name] = Source(dataset, sums, [checksums.of_dataset(dataset), list(sums.values())])

    def large(name: str, source: Any) -> Any:
        """Keyed by its files and options, and not read again if the cache has it."""
        sums, config = _checksums(source.files()), settings.config[name]
        options = {key: config[key] for key in ["model", *source.reading_options()]}
        identity, stage = [options, list(sums.values())], f"ingest_{name}"
        dataset = None
        if entry := cache and cache.find(stage, stage_key(stage, identity)):
            with suppress(FileNotFoundError):  # pruned meanwhile
                dataset = netcdf.read(entry)
        dataset = netcdf.to_dataset(source.load()) if dataset is None else dataset
        sources[name] = Source(dataset, sums, identity)
        return netcdf.from_dataset(source.record, dataset)

    small(
        "network", feeder, [*getattr(study.network, "files", list)(), *study.layout.files("buses", "lines")]
    )
    roads = large("roads", study.roads) if study.roads else None
    sites = study.sites.load(feeder, roads, study.layout)
    small("sites", sites, [*study.sites.files(), *study.layout.files("substations")])
    notes += tuple(f"roads: {warning}" for warning in roads.reading.warnings) if roads else ()
    inputs = Inputs(feeder, sites, {"roads": roads} if roads else {}, None, notes + sites.notes, sources)
    study.check_scoring(feeder, sites, roads)
    if settings.options.plan:
        path = existing(settings.options.plan, "plan")
        inputs.given = read_plan(
            path,
            feeder,
            inputs.sites,
            technology=study.dg.technology,
            dg_power_factor=study.dg.power_factor,
            has_fleet=study.fleet is not None,
        )
        small("plan", inputs.given, [path])
    else:
        study.check_search(feeder, inputs.sites)
    for name, source in study.sources(inputs.given).items():
        inputs.records[name] = record = large(name, source) if hasattr(source, "files") else source.load()
        inputs.notes += tuple(f"{name}: {warning}" for warning in record.reading.warnings)
    uncertain = study.uncertain(inputs.records, inputs.given)
    study.uncertainty.check(uncertain, study.search.seed)
    if uncertain.fleet:
        study.ports.check(uncertain.fleet)
    inputs.notes += tuple(uncertain.notes())
    return inputs


def _checksums(files: Sequence[Path]) -> dict[str, str]:
    inside = (sorted(path.iterdir()) if path.is_dir() else [path] for path in files)
    return {
        str(file.resolve()): checksums.of_file(file) for group in inside for file in group if file.is_file()
    }
