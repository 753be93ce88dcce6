"""What was understood of a study's inputs, in figures that a user can check against what they know."""

from typing import Any

import numpy as np

from ..arrays import Floats
from ..demand.background import LoadDays
from ..demand.fleet import Fleet
from ..demand.sessions import VehicleFleet
from ..grid.feeder import Feeder
from ..limits.allowance import base_case
from ..roads.graph import Roads
from ..siting.sites import Sites
from ..solar.irradiance import Irradiance
from ..uncertainty.draws import Draws, stream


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


def describe_fleet(fleet: Fleet, shares: Floats, seed: int, *, correlated: bool) -> dict[str, Any]:
    """From a sample of about a million vehicle-days."""
    days = int(np.clip(1_000_000 // max(1, getattr(fleet, "count", 1)), 2, 20_000))
    draws = Draws(stream(seed, "check"), correlated=correlated)
    hourly_kw = fleet.station_days(shares, days, draws).load_kw.mean(axis=0).sum(axis=1)
    return {
        "records": 0,
        "dropped": 0,
        "kwh_per_day": float(hourly_kw.sum()),
        "peak_hour": int(hourly_kw.argmax()),
    }


def resulting_correlations(fleet: Fleet | None, seed: int) -> dict[str, dict[str, float]]:
    """Pearson's correlation between each pair of a vehicle's figures, with `fleet.correlation` imposed."""
    if not isinstance(fleet, VehicleFleet):
        return {}
    uniform = Draws(stream(seed, "correlations")).uniform(len(fleet.inputs), 100_000)[:, None]
    traits = {
        name: value for name, value in fleet.traits(fleet.with_correlation(uniform)).items() if np.ptp(value)
    }
    names, matrix = list(traits), np.atleast_2d(np.corrcoef(np.vstack(list(traits.values()))))
    return {
        one: {names[j]: round(float(matrix[i, j]), 3) for j in range(i + 1, len(names))}
        for i, one in enumerate(names[:-1])
    }


def describe_roads(roads: Roads, sites: Sites) -> dict[str, Any]:
    return {
        "nodes": roads.node_id.size,
        "links": roads.length_km.size,
        "length_km": round(float(roads.length_km.sum()), 9),
        "demand_points": int((roads.weight > 0).sum()),
        "weight": round(float(roads.weight.sum()), 9),
        "sites": sites.bus.size,
    }


def describe_solar(irradiance: Irradiance) -> dict[str, Any]:
    return {"mean_w_m2": float(np.nanmean(irradiance.w_m2)), "peak_hour": _peak_hour(irradiance.w_m2)}


def describe_load(load: LoadDays, scale: float) -> dict[str, Any]:
    return {"mean_factor": scale * float(np.nanmean(load.factor)), "peak_hour": _peak_hour(load.factor)}


def _peak_hour(days: Floats) -> int:
    return int(np.nanmean(days, axis=0).argmax())
