"""`evcs check`: read the inputs, solve the base case, and say what was understood."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from evcs_core.description import describe_fleet, describe_network, describe_solar
from evcs_core.limits.allowance import allowance

from ..config.composition import compose_config
from ..config.settings import make_settings
from ..ingest import read_inputs
from ..terminal import printable, tell


def check(overrides: Sequence[str], config_dirs: Sequence[str], *, as_json: bool) -> int:
    settings = make_settings(compose_config(overrides, config_dirs))
    study, inputs = settings.study, read_inputs(settings, None)
    found: dict[str, Any] = {"network": describe_network(inputs.feeder)}
    shares = study.uncertain(inputs.irradiance, inputs.given).shares
    if study.fleet and shares.size:
        found["fleet"] = describe_fleet(study.fleet, shares, study.search.seed)
    if inputs.irradiance:
        found["solar"] = describe_solar(inputs.irradiance)

    print(
        json.dumps(found) if as_json else printable("\n".join(_sentences(found, inputs.feeder.name))),
        flush=True,
    )
    for note in inputs.notes + allowance(inputs.feeder, study.limits, np.ones(1)).already_broken:
        tell("warning", note)
    return 0


def _sentences(found: dict[str, Any], name: str) -> list[str]:
    texts = {
        "network": "{name}: {buses:,} buses, {sources} of them a source; {load_kw:,.1f} kW of load\n"
        "         at nominal load it loses {loss_kw:,.3f} kW; the lowest voltage is {v_min_pu:.4f} p.u., "
        "at bus {v_min_bus}",
        "fleet": "{kwh_per_day:,.1f} kWh a day from the grid, most in the hour from {peak_hour:02}:00",
        "solar": "{mean_w_m2:.2f} W/m² on average, most in the hour from {peak_hour:02}:00",
    }
    return [f"{part:<8} {texts[part].format(name=name, **figures)}" for part, figures in found.items()]
