"""A run, as its folder tells it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import yaml

from evcs_core.arrays import Floats
from evcs_core.grid.feeder import Feeder
from evcs_core.results.breakdown import Breakdown
from evcs_core.results.outcome import Outcome
from evcs_core.results.validation import Validated
from evcs_core.roads.graph import Roads
from evcs_core.roads.positions import Positions
from evcs_core.search.front import Front
from evcs_core.siting.plans import Plans
from evcs_core.siting.sites import Sites

from ..store import netcdf


@dataclass(frozen=True, eq=False)
class Search:
    layer: str
    front: Front
    chosen: Plans

    @property
    def chosen_row(self) -> int:
        plans, chosen = self.front.plans, self.chosen
        rows = np.flatnonzero(plans.built.sum(axis=1) == chosen.kind.size)
        same = np.ones(rows.size, bool)
        for name in ("bus", "site", "kw", "kvar", "share"):
            own = getattr(plans, name)[rows][plans.built[rows]].reshape(rows.size, chosen.kind.size)
            same &= (own == getattr(chosen, name)).all(axis=1)
        return int(rows[same.argmax()])


@dataclass(frozen=True, eq=False)
class Run:
    summary: dict[str, Any]
    config: dict[str, Any]
    config_text: str
    feeder: Feeder
    sites: Sites
    roads: Roads | None
    outcome: Outcome
    searches: list[Search]
    validated: Validated | None
    checksums: dict[str, dict[str, str]]
    """By input, then by file."""
    version: str
    breakdown: Breakdown | None = None
    """None if the folder has no such stage."""

    @property
    def lowest_vm_pu(self) -> Floats:
        """By bus, the expected voltage of its worst hour."""
        return np.asarray(self.outcome.vm_pu.min(axis=0))

    @property
    def geographic(self) -> bool:
        """Of the positions that are drawn together: the sites', or else the roads' or the feeder's."""
        known = (each for each in (self.sites, self.roads, self.feeder) if each and np.isfinite(each.x).any())
        return next((each.geographic for each in known), False)

    @property
    def bus_positions(self) -> Positions:
        feeder = self.feeder
        if feeder.exists and feeder.geographic == self.geographic:
            return Positions(feeder.x, feeder.y, feeder.geographic)
        return Positions.unknown(feeder.bus_ids.size)

    @property
    def unit_positions(self) -> Positions:
        """A unit stands at its site, or else at its bus."""
        plan, buses = self.outcome.plan, self.bus_positions
        x, y = (np.append(each, np.nan)[plan.site[0]] for each in (self.sites.x, self.sites.y))
        at_bus = buses.at(plan.bus[0])
        return Positions(
            np.where(np.isnan(x), at_bus.x, x), np.where(np.isnan(y), at_bus.y, y), self.geographic
        )


def read_run(folder: Path, dataset: Callable[[Path], xr.Dataset] | None = None) -> Run:
    """`dataset` is for a caller that holds the stages' files in memory already."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    text = (folder / "config.yaml").read_text(encoding="utf-8")
    files = {stage["name"]: folder / "stages" / f"{stage['name']}.nc" for stage in summary["stages"]}
    read = dataset or cache(netcdf.read)
    feeder = netcdf.from_dataset(Feeder, read(files["ingest_network"]))

    def stage(cls: type[Any], name: str) -> Any:
        return netcdf.from_dataset(cls, read(files[name]), feeder.bus_ids) if name in files else None

    layers = [name.removeprefix("select_") for name in files if name.startswith("select_")]
    return Run(
        summary=summary,
        config=yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)),
        config_text=text,
        feeder=feeder,
        sites=stage(Sites, "ingest_sites"),
        roads=stage(Roads, "ingest_roads"),
        outcome=stage(Outcome, "assess"),
        searches=[Search(at, stage(Front, f"optimize_{at}"), stage(Plans, f"select_{at}")) for at in layers],
        validated=stage(Validated, "validate"),
        checksums={
            name.removeprefix("ingest_"): json.loads(read(path).attrs["source_sha256"])
            for name, path in files.items()
            if name.startswith("ingest_")
        },
        version=read(files["assess"]).attrs["evcs_version"],
        breakdown=stage(Breakdown, "break_down"),
    )
