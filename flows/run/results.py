"""Writes the files of a run folder from the stages' netCDF files."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import yaml

from evcs_core.reliability.charging_loss import Reliability
from evcs_core.results.breakdown import Breakdown
from evcs_core.results.explanation import Explanation
from evcs_core.results.outcome import Outcome
from evcs_core.results.validation import Validated
from evcs_core.search.front import Front
from evcs_core.siting.plan_table import COLUMNS, OPTIONAL_COLUMNS
from evcs_core.siting.plans import KINDS
from evcs_core.tables import write_table

from ..report.page import write_report
from ..report.run import read_run
from ..store import netcdf
from .breakdown_files import breakdown_variables, write_breakdown
from .stages import Job
from .summary import finite, summarise


@dataclass(frozen=True)
class Result:
    summary: dict[str, Any]
    outcome: Outcome
    fronts: dict[str, Front]
    validated: Validated | None
    reliability: Reliability | None


def write_results(job: Job, files: Mapping[str, Path]) -> Result:
    outcome = job.load(Outcome, files["outcome"])
    layers = [layer for layer in job.settings.study.searches if layer in files]
    fronts = {layer: job.load(Front, files[layer]) for layer in layers}
    validated = job.load(Validated, files["validated"]) if "validated" in files else None
    reliability = job.load(Reliability, files["reliability"]) if "reliability" in files else None
    explanation = job.load(Explanation, files["explanation"])
    summary = summarise(job, outcome, fronts, validated, reliability, explanation)
    result = Result(summary, outcome, fronts, validated, reliability)

    units = result.summary["plan"]
    extra = [name for name in OPTIONAL_COLUMNS if any(name in unit for unit in units)]
    write_table(job.folder / "plan.csv", units, [*COLUMNS, *extra])
    rows = _front_rows(job, result)
    write_table(job.folder / "front.csv", rows, list(dict.fromkeys(key for row in rows for key in row)))
    breakdown = job.load(Breakdown, files["breakdown"])
    write_breakdown(job.folder, breakdown, job.inputs.feeder, units, reliability)
    _write_netcdf(job, files["outcome"], result, breakdown)
    config = yaml.safe_dump(job.settings.config, sort_keys=False, allow_unicode=True)
    (job.folder / "config.yaml").write_text(config, encoding="utf-8")
    text = json.dumps(summary, indent=2, allow_nan=False, ensure_ascii=False)
    (job.folder / "summary.json").write_text(text + "\n", encoding="utf-8")
    write_report(read_run(job.folder, job.dataset), job.folder)
    return result


def _front_rows(job: Job, result: Result) -> list[dict[str, Any]]:
    """A row for each plan of each layer's front; a given plan is a front of one."""
    study, ids, outcome = job.settings.study, job.inputs.feeder.bus_ids, result.outcome
    own = {name: outcome.metrics.get(name) for name in study.objectives}
    entries: list[tuple[Any, ...]] = [] if result.fronts else [("given", True, outcome.plan, own)]
    for layer, front in result.fronts.items():
        chosen = study.search.selection.select(front)
        for at, values in enumerate(front.value):
            named = dict(zip(front.objective.tolist(), map(finite, values), strict=True))
            entries.append((layer, at == chosen, front.plans.with_size(at), named))

    rows, kinds = [], [kind for kind in KINDS if any(kind in entry[2].kind for entry in entries)]
    for layer, is_chosen, plan, named in entries:
        row = {"layer": layer, "chosen": int(is_chosen)}
        for kind in kinds:
            unit, size = ("kvar", plan.kvar) if kind == "capacitor" else ("kw", plan.kw)
            if job.inputs.feeder.exists:
                row[f"{kind}_buses"] = " ".join(map(str, ids[plan.bus[0, plan.kind == kind]]))
            if kind == "station" and (job.inputs.sites.name != "").any():
                row["station_sites"] = "; ".join(
                    np.append(job.inputs.sites.name, "")[plan.site[0, plan.kind == kind]]
                )
            row[f"{kind}_{unit}"] = " ".join(f"{value:.10g}" for value in size[0, plan.kind == kind])
        rows.append(row | named)
    return rows


def _write_netcdf(job: Job, assessed: Path, result: Result, breakdown: Breakdown) -> None:
    """The outcome, each metric as a variable, and the fronts and the validation under dimensions of their own."""
    dataset, outcome = job.dataset(assessed), result.outcome
    variables, attributes = dict(dataset.variables), dict(dataset.attrs)
    for prefix, metrics in (("", outcome.metrics), ("baseline_", outcome.baseline)):
        for name, value in metrics.items():
            unit = outcome.units.get(name) or outcome.units[name.removesuffix("_sd")]
            about = {"units": unit, "long_name": (prefix + name).replace("_", " ")}
            variables[prefix + name] = xr.Variable((), value, about)
    variables |= breakdown_variables(breakdown, job.inputs.feeder)
    parts = result.fronts | {"validation": result.validated, "reliability": result.reliability}
    for prefix, record in ((prefix, record) for prefix, record in parts.items() if record):
        part = netcdf.to_dataset(record, job.inputs.feeder.bus_ids, f"{prefix}_")
        for key, array in part.items():
            variables[key] = xr.Variable([f"{prefix}_{dim}" for dim in array.dims], array.data, array.attrs)
        attributes |= part.attrs
    stages = json.dumps({stage.name: stage.sha256 for stage in job.stages.values()})
    attributes |= {"stage": "result", "made_by_run": job.run_id, "made_from": stages}
    netcdf.write(xr.Dataset(variables, attrs=attributes), job.folder / "result.nc")
