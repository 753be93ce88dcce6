"""Reads a sweep's jobs, and groups them by what varies besides the seed."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from evcs_core.errors import InputError, listing
from evcs_core.search.front import Front

from ..store import checksums, netcdf
from ..sweep.records import JobRecord, read_records, spelled, varying

# These change how a problem is searched. Any other key may change the problem itself.
_SEARCH_KEYS = ("optimizer", "budget", "weight_step", "finalists", "seed", "cache", "runner", "validation")


@dataclass(frozen=True)
class Searched:
    front: Front
    seconds: float
    """Of computing, also if the job took the stage from the cache."""
    scenarios: str
    """A checksum."""
    fixed: str
    """A checksum of what the layer above chose, if there is one."""


@dataclass(frozen=True)
class SweptJob:
    folder: Path
    group: str
    seed: str
    layers: dict[str, Searched]
    """Empty if the job left no result."""
    config: dict[str, Any]
    posed_by: str
    """The overrides that set the problem, and not only the search."""
    record: JobRecord

    def problem(self, layer: str) -> tuple[str, str, str]:
        """Equal for jobs that solved the same problem in this layer."""
        return self.posed_by, self.layers[layer].scenarios, self.layers[layer].fixed


def read_jobs(folders: Sequence[Path]) -> tuple[list[SweptJob], list[str]]:
    """The jobs, one for each group and seed, and what the user should know of them."""
    records: dict[Path, JobRecord] = {}
    for folder in folders:
        if not folder.is_dir():
            raise InputError("no such folder.", str(folder), "Name the output_dir of a sweep.")
        if not (found := read_records(folder)):
            remedy = "Make one with: evcs -m optimizer=de,hho 'seed=range(30)' output_dir=DIR"
            raise InputError("this folder holds no sweep.", str(folder), remedy)
        records |= found
    keys = [key for key in varying([record.overrides for record in records.values()]) if key != "seed"]
    posing = [key for key in keys if key.partition(".")[0] not in _SEARCH_KEYS]

    jobs: dict[tuple[str, str], SweptJob] = {}
    left_out: dict[str, list[Path]] = {}
    for folder, record in records.items():
        layers, config, fault = _results(folder, record)
        seed = str(config.get("seed", record.overrides.get("seed", 0)))
        posed_by = spelled(record.overrides, posing)
        job = SweptJob(folder, _label(record, keys, config), seed, layers, config, posed_by, record)
        if (earlier := jobs.get((job.group, seed))) and earlier.layers:
            fault = fault or "repeat an earlier job"
        else:
            jobs[job.group, seed] = job
        if fault:
            left_out.setdefault(fault, []).append(folder)
    if not any(job.layers for job in jobs.values()):
        cause = f"no job has the result of a search: they {' or '.join(left_out)}."
        raise InputError(cause, listing(folders), "See sweep.csv there.")

    notes = [f"Left out, because they {why}: {listing(paths, 4)}." for why, paths in left_out.items()]
    seeds = {seed for _, seed in jobs}
    if short := [group for group, n in Counter(group for group, _ in jobs).items() if n < len(seeds)]:
        notes.append(
            f"Some seeds have no job for {listing(short, 4)}. Tests use the seeds that groups share."
        )
    if posing:
        notes.append(
            f"The groups differ in {listing(posing)}, and so in the problem as well as in the search."
        )
    return list(jobs.values()), notes


def _label(record: JobRecord, keys: Sequence[str], config: dict[str, Any]) -> str:
    """The optimizer's name stands for itself; other values need their key."""
    given = record.overrides
    name = given.get("optimizer") or config.get("optimizer", {}).get("name", "")
    others = (
        f"{key.removeprefix('optimizer.')}={given[key]}"
        for key in keys
        if key in given and key != "optimizer"
    )
    label = " ".join([name] * ("optimizer" in keys or not keys) + list(others)).strip()
    return label or "default"


def _results(folder: Path, record: JobRecord) -> tuple[dict[str, Searched], dict[str, Any], str]:
    """The layers' searches, the config, and why there are none if so."""
    if record.status in ("failed", "unfinished"):
        return {}, {}, "failed" if record.status == "failed" else "did not finish"
    try:
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        config = yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8"))
        layers = _searches(folder / "stages", [stage["name"] for stage in summary["stages"]])
        config = {key: config[key] for key in ("seed", "budget", "optimizer", "selection")}
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
        return {}, {}, "have missing or damaged files"
    return layers, config, "" if layers else "scored a given plan"


def _searches(folder: Path, stages: Sequence[str]) -> dict[str, Searched]:
    def checksum(stage: str) -> str:
        """Of the numbers alone: a file's attributes name the run that made it."""
        return checksums.of_dataset(netcdf.read(folder / f"{stage}.nc").drop_attrs())

    layers = [stage.removeprefix("optimize_") for stage in stages if stage.startswith("optimize_")]
    scenarios, searches = checksum("sample"), {}
    for above, layer in pairwise(["", *layers]):
        dataset = netcdf.read(folder / f"optimize_{layer}.nc")
        # Without the feeder, the plans' buses are numbered among themselves; nothing here reads them.
        front = netcdf.from_dataset(Front, dataset, np.unique(dataset["plans_bus"].to_numpy().tolist()))
        fixed = above and checksum(f"select_{above}")
        searches[layer] = Searched(front, float(dataset.attrs["seconds"]), scenarios, fixed)
    return searches
