"""How near one plan comes to each limit, and how often it breaks it, from every stress draw."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ..arrays import Floats, Texts, variable
from ..model import Model
from ..siting.plans import Plans
from .allowance import FLOW_LIMITS, TITLES, shown
from .settings import TOLERANCE
from .violation import NO_SOLUTION, excess_by_limit, short_circuit_loading

_PU = "p.u. of voltage or of the rating"


@dataclass(frozen=True, eq=False)
class LimitReport:
    """One entry for each limit that applies, in its worst hour and place, at the accepted risk."""

    feasible: bool
    risk: float
    """The greatest chance, in any one hour, that any limit is broken."""
    limit: Texts = variable("limit", "1", "limit")
    chance: Floats = variable("limit", "1", "greatest chance in any hour that this limit is broken")
    place: Texts = variable("limit", "1", "where the limit is nearest")
    value: Floats = variable("limit", _PU, "the value there; NaN if the power flow has no solution")
    bound: Floats = variable("limit", _PU, "the value allowed there")
    margin: Floats = variable("limit", _PU, "room left, negative if the limit is broken")

    @property
    def nearest(self) -> int:
        """The limit that is broken most often, or else has the least room."""
        return int(np.lexsort((self.margin, -self.chance))[0])

    def binding(self) -> str:
        at = self.nearest
        name = str(self.limit[at])
        if np.isnan(self.value[at]):
            return "The power flow has no solution with this plan: the feeder cannot carry it."
        return (
            f"The {TITLES[name]} binds at {self.place[at]}: {shown(name, self.value[at])} against "
            f"{shown(name, self.bound[at])}; in the worst hour, the chance that a limit is broken is "
            f"{100 * self.risk:.1f} %."
        )


def judging(model: Model, plan: Plans) -> Model:
    """The model by whose limits a plan is reported.

    A plan that mends what the feeder broke is held to the study's own limits, so that what is then said of its
    dips and its headroom is about those.
    """
    if not model.allowance.already_broken:
        return model
    strict = replace(model, eased=False)
    return strict if limit_report(strict, plan).feasible else model


def limit_report(model: Model, plan: Plans) -> LimitReport:
    allowance, stress = model.allowance, model.tested_draws
    hours, draws, steps, _ = stress.shape
    allowed = model.limits.allowed(draws)
    by_step = np.fmin(excess_by_limit(model, plan, stress, 0, hours * draws * steps), NO_SOLUTION)
    by_step = by_step.reshape(-1, hours, draws, steps)
    excess = by_step.max(axis=3)

    found: dict[str, tuple[float, Floats]] = {}
    for at, name in compress(enumerate(FLOW_LIMITS), allowance.applies):
        by_draw = excess[at]
        at_risk = np.argsort(-by_draw, axis=1, kind="stable")[:, allowed]
        hour = int(by_draw[np.arange(hours), at_risk].argmax())
        point = stress[hour, at_risk[hour], [by_step[at, hour, at_risk[hour]].argmax()]]
        values = allowance.measure(model.flow(plan, point))[name][0]
        found[name] = (by_draw > TOLERANCE).mean(axis=1).max(), values
    breaches = int((excess > TOLERANCE).any(axis=0).sum(axis=1).max())
    if model.limits.short_circuit_ka:
        values = short_circuit_loading(model, plan)[0]
        broken = bool((allowance.excess("short_circuit", values) > TOLERANCE).any())
        found["short_circuit"], breaches = (float(broken), values), draws if broken else breaches

    rows = []
    for name, (chance, values) in found.items():
        over = np.fmin(allowance.excess(name, values), NO_SOLUTION)
        at = int(over.argmax())
        rows.append(
            (name, chance, allowance.place(name, at), values[at], allowance.bound[name][at], -over[at])
        )
    return LimitReport(breaches <= allowed, breaches / draws, *map(np.array, zip(*rows, strict=True)))
