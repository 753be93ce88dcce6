"""How far the stations' demand can grow before a plan breaks its limits."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..model import Model
from ..siting.plans import DG, STATION, Plans
from ..uncertainty.days import FIRST_STATION
from .violation import violation

MOST_GROWTH = 1024.0
_PRECISION = 0.004


@dataclass(frozen=True, eq=False)
class Headroom:
    """Factors on the study's demand: 0 if the limits break with none, and at most `MOST_GROWTH`."""

    growth: float
    growth_without_dg: float | None


def headroom(model: Model, plan: Plans, *, independent: bool) -> Headroom:
    """`independent`: the fleet is of independent vehicles, whose spread grows with the root of their number."""
    without = plan.without([DG])
    has_dg = bool((plan.kind == DG).any())
    return Headroom(
        _greatest(model, plan, independent), _greatest(model, without, independent) if has_dg else None
    )


def _greatest(model: Model, plan: Plans, independent: bool) -> float:
    def holds(growth: float) -> bool:
        return bool(violation(*grown(model, plan, growth, independent))[0] == 0)

    low, high = 0.0, 1.0
    while holds(high):
        if high >= MOST_GROWTH:
            return high
        low, high = high, 4 * high
    while high - low > _PRECISION * max(high, 0.1):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def grown(model: Model, plans: Plans, growth: float, independent: bool) -> tuple[Model, Plans]:
    """The model and the plans with `growth` times the stations' demand, without drawing the fleet again."""
    scenarios = model.scenarios
    if not scenarios.has_fleet:
        factor = np.where(plans.kind == STATION, growth, 1)
        return model, replace(plans, kw=plans.kw * factor, kvar=plans.kvar * factor)

    def scaled(values: Floats, mean: Floats) -> Floats:
        more = growth * mean + (np.sqrt(growth) if independent else growth) * (values - mean)
        return np.concatenate([values[..., :FIRST_STATION], more[..., FIRST_STATION:]], axis=-1)

    stress = scaled(scenarios.stress, scenarios.stress.mean(axis=1, keepdims=True))
    points = scaled(scenarios.points, scenarios.hourly_mean[scenarios.point_hour])
    return replace(model, scenarios=replace(scenarios, stress=stress, points=points)), plans
