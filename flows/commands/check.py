"""`evcs check`: read the inputs, solve the base case, and say what was understood."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from evcs_core.limits.allowance import allowance
from evcs_core.results.description import (
    describe_fleet,
    describe_load,
    describe_network,
    describe_roads,
    describe_solar,
)
from evcs_core.study import Study

from ..config.composition import compose_config
from ..config.settings import make_settings
from ..run.ingest import Inputs, read_inputs
from ..terminal import printable, tell

_HEADLINES = {
    "network": "{name}: {buses:,} buses, {sources} of them a source; {load_kw:,.1f} kW of load\n"
    "at nominal load it loses {loss_kw:,.3f} kW; the lowest voltage is {v_min_pu:.4f} p.u., at bus {v_min_bus}",
    "roads": "{nodes:,} nodes, {links:,} one-way links of {length_km:,.1f} km in all\n"
    "{demand_points:,} points of demand that weigh {weight:,.6g}; {sites:,} sites",
    "fleet": "{kwh_per_day:,.1f} kWh a day from the grid, most in the hour from {peak_hour:02}:00",
    "solar": "{mean_w_m2:.2f} W/m² on average, most in the hour from {peak_hour:02}:00",
    "load": "{mean_factor:.3f} of the nominal load on average, most in the hour from {peak_hour:02}:00",
}


def check(overrides: Sequence[str], config_dirs: Sequence[str], *, as_json: bool) -> int:
    settings = make_settings(compose_config(overrides, config_dirs))
    study, inputs = settings.study, read_inputs(settings, None)
    found = _figures(study, inputs)
    print(json.dumps(found) if as_json else printable("\n".join(_lines(found, inputs))), flush=True)
    for note in (
        inputs.notes + allowance(inputs.feeder, study.limits, np.full(1, study.load.scale)).already_broken
    ):
        tell("warning", note)
    return 0


def _figures(study: Study, inputs: Inputs) -> dict[str, dict[str, Any]]:
    """Only what the files mean, not how they spell it: the same data gives the same object in any format."""
    found = {"network": describe_network(inputs.feeder)} if inputs.feeder.exists else {}
    if "roads" in inputs.records:
        found["roads"] = describe_roads(inputs.records["roads"], inputs.sites)
    uncertain = study.uncertain(inputs.records, inputs.given)
    if uncertain.fleet and uncertain.stations:
        correlated = study.uncertainty.correlated
        found["fleet"] = describe_fleet(
            uncertain.fleet, uncertain.shares, study.search.seed, correlated=correlated
        )
        if describe := getattr(study.fleet, "describe", None):
            found["fleet"] |= describe(inputs.records["fleet"])
    if uncertain.irradiance:
        found["solar"] = describe_solar(uncertain.irradiance)
    if not uncertain.load.typical or np.ptp(uncertain.load.factor):
        found["load"] = describe_load(uncertain.load, uncertain.load_scale)
    return found


def _lines(found: dict[str, dict[str, Any]], inputs: Inputs) -> Iterator[str]:
    for part, figures in found.items():
        lines = _HEADLINES[part].format(name=inputs.feeder.name, **figures).splitlines()
        if part in inputs.sources and part in inputs.records:
            reading = inputs.records[part].reading
            shown = _HEADLINES[part] + "{records{dropped"
            others = {name: value for name, value in figures.items() if "{" + name not in shown}
            lines += [f"{name}: {_short(value)}" for name, value in (reading.facts | others).items()]
            lines.append(f"kept: {reading.kept:,}")
            lines += [f"dropped: {count:,} ({reason})" for reason, count in reading.dropped.items()]
        yield from (f"{part if at == 0 else '':<8} {line}" for at, line in enumerate(lines))


def _short(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_short(item)}" for name, item in value.items())
    return f"{value:,.6g}" if isinstance(value, float) else str(value)
