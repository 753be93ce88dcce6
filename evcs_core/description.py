"""What was understood of a study's inputs, in figures that a user can check against what they know."""

from typing import Any

import numpy as np

from .arrays import Floats
from .demand.fleet import Fleet
from .grid.feeder import Feeder
from .limits.allowance import base_case
from .solar.irradiance import Irradiance
from .uncertainty.draws import Draws, stream


def describe_network(feeder: Feeder) -> dict[str, Any]:
    flow = base_case(feeder, np.ones(1))
    return {
        "buses": feeder.bus_ids.size,
        "sources": int(feeder.is_source.sum()),
        "load_kw": float(feeder.p_kw.sum()),
        "loss_kw": float(flow.loss_kw[0]),
        "v_min_pu": float(flow.vm_pu.min()),
        # Of buses that differ only by rounding, the first is named.
        "v_min_bus": feeder.bus_ids[np.argmax(flow.vm_pu[0] <= flow.vm_pu.min() + 1e-12)].item(),
    }


def describe_fleet(fleet: Fleet, shares: Floats, seed: int) -> dict[str, Any]:
    days = int(np.clip(1_000_000 // max(1, getattr(fleet, "count", 1)), 2, 20_000))
    hourly_kw = (
        fleet.station_days(shares, days, Draws(stream(seed, "check"))).load_kw.mean(axis=0).sum(axis=1)
    )
    return {
        "records": 0,
        "dropped": 0,
        "kwh_per_day": float(hourly_kw.sum()),
        "peak_hour": int(hourly_kw.argmax()),
    }


def describe_solar(irradiance: Irradiance) -> dict[str, Any]:
    return {
        "mean_w_m2": float(np.nanmean(irradiance.w_m2)),
        "peak_hour": int(np.nanmean(irradiance.w_m2, axis=0).argmax()),
    }
