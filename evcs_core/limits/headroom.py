"""How far the stations' demand can grow before a plan breaks its limits."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats
from ..model import Model
from ..siting.plans import DG, STATION, Plans
from ..uncertainty.days import FIRST_STATION
from .violation import broken_limits, fault_excess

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
    """A draw that keeps the limits at both ends of the bracket keeps them within it, and is not solved again."""
    if fault_excess(model, plan)[0] > 0:
        return 0.0
    hours, draws, steps, channels = model.tested_draws.shape

    def breaches(growth: float, among: Bools) -> Bools:
        more, built = grown(model, plan, growth, independent)
        found = np.zeros_like(among)
        broken = broken_limits(more, built, more.tested_draws[among].reshape(-1, channels))
        found[among] = broken.any(axis=0).reshape(-1, steps).any(axis=1)
        return found

    def too_often(broken: Bools) -> Bools:
        return np.asarray(broken.sum(axis=1, keepdims=True) > model.limits.allowed(draws))

    low, high, every = 0.0, 1.0, np.ones((hours, draws), dtype=bool)
    at_low, at_high = None, breaches(high, every)
    while not too_often(at_high).any():
        if high >= MOST_GROWTH:
            return high
        low, high, at_low, at_high = high, 4 * high, at_high, breaches(4 * high, every)
    at_low = breaches(low, every) if at_low is None else at_low
    while high - low > _PRECISION * max(high, 0.1):
        middle, doubtful = (low + high) / 2, at_low | at_high
        found = breaches(middle, doubtful & too_often(doubtful))
        if too_often(found).any():
            high, at_high = middle, found
        else:
            low, at_low = middle, found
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
    fine = scenarios.five_minute
    fine = scaled(fine, fine.mean(axis=1, keepdims=True)) if fine.size else fine
    return replace(model, scenarios=replace(scenarios, stress=stress, points=points, five_minute=fine)), plans
