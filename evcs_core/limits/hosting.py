"""Hosting capacity: for each bus, the most that can be added there alone within all limits."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints, Texts
from ..demand.background import FlatLoad
from ..grid.feeder import Feeder
from ..model import Model
from ..siting.plans import DG, STATION, Plans
from ..siting.sites import Sites
from ..solar.irradiance import SolarOptions
from ..uncertainty.days import Uncertain
from ..uncertainty.methods import Mean, make_scenarios
from .allowance import FLOW_LIMITS
from .settings import TOLERANCE, Limits
from .violation import excess_by_limit, violation

MOST_KW = 1e9
_PRECISION_KW = 0.005


@dataclass(frozen=True, kw_only=True)
class Hosting:
    kind: Literal["load", "pv"] = "load"
    """Both at unity power factor; PV at its full output."""
    at: Literal["peak", "light"] = "peak"
    """The study's highest or lowest hour of background load."""


@dataclass(frozen=True, eq=False)
class HostingCapacity:
    """By bus. Where nothing binds, as at a source, `kw` is infinite and `limited_by` is "none"."""

    kw: Floats
    limited_by: Texts
    already_broken: tuple[str, ...]


def hosting_capacity(
    feeder: Feeder, limits: Limits, load_factor: float, kind: str = "load"
) -> HostingCapacity:
    """All buses in one batch: each size grows until a limit breaks, and the last step is then halved."""
    steady = Uncertain(None, np.zeros(0), None, SolarOptions(), FlatLoad().load(), load_factor, 1)
    # A PV unit at full output is a steady generator with a PV unit's fault current.
    limits = replace(limits, dispatchable_fault_factor=limits.pv_fault_factor)
    model = Model(feeder, Sites.at(np.zeros(0, np.int64)), make_scenarios(steady, Mean(), 0), limits)

    def plans(bus: Ints, kw: Floats) -> Plans:
        unit = (DG, "dispatchable") if kind == "pv" else (STATION, "")
        return Plans.of(*unit, bus[:, None], kw=kw[:, None])

    low, high = np.zeros(feeder.bus_ids.size), np.full(feeder.bus_ids.size, np.inf)
    while (bus := np.flatnonzero((high - low > _PRECISION_KW + 1e-7 * low) & (low < MOST_KW))).size:
        tried = np.where(np.isinf(high[bus]), 4 * low[bus] + 1, (low[bus] + high[bus]) / 2)
        holds = violation(model, plans(bus, tried)) == 0
        low[bus[holds]], high[bus[~holds]] = tried[holds], tried[~holds]

    bus, limited_by = np.flatnonzero(np.isfinite(high)), np.full(low.size, "none", dtype="U13")
    excess = excess_by_limit(model, plans(bus, high[bus]), model.scenarios.points, 0, 1)[..., 0]
    of_flow = np.where(
        excess.max(axis=0) > TOLERANCE, np.array(FLOW_LIMITS)[excess.argmax(axis=0)], "short_circuit"
    )
    limited_by[bus] = np.where(np.isnan(excess[0]), "no_solution", of_flow)
    return HostingCapacity(np.where(np.isinf(high), np.inf, low), limited_by, model.allowance.already_broken)
