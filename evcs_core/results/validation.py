"""Scores the chosen plan on days that the search has not seen."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, variable
from ..errors import require
from ..hooks import Objective
from ..limits.allowance import FLOW_LIMITS, TITLES
from ..limits.violation import broken_limits
from ..model import Model
from ..objectives import reported
from ..runner import IN_PROCESS, Runner
from ..siting.plans import STATION, Plans
from ..uncertainty.days import FIRST_STATION, SUBSTEPS, Sampling, Uncertain
from .spreads import spread, values_by_day

RESOLUTIONS = ("hourly", "five_minute")
_VALUES_AT_ONCE = 4_000_000
_LOCATED = 500  # breaches of each limit and block that are solved again to find their place
_SIGNIFICANCE = 0.05
_Z95 = 1.6448536269514722
_OWN = "see metric_unit"


@dataclass(frozen=True, kw_only=True)
class Validation:
    days: int = 2000

    def __post_init__(self) -> None:
        require(2000 <= self.days <= 100_000, "validation.days", self.days, "from 2,000 to 100,000")


@dataclass(frozen=True, eq=False)
class Validated:
    """The limit "any" is broken whenever one of the others is."""

    days: int
    real_days: int
    """How many distinct real days the held-out history has; 0 if the days are drawn."""
    unsolved_days: int
    exceeds_risk: bool
    """Limits are broken in some hour more often than `limits.risk` and sampling error allow, at
    `limits.resolution`."""
    metric: Texts = variable("metric", "1", "metric")
    metric_unit: Texts = variable("metric", "1", "the metric's unit")
    mean: Floats = variable("metric", _OWN, "mean over the days that have a solution")
    sd: Floats = variable(
        "metric", _OWN, "standard deviation between days; for a cost, of its sum over its period"
    )
    ci95: Floats = variable("metric", _OWN, "half the width of the mean's 95 % confidence interval")
    p5: Floats = variable("metric", _OWN, "5th percentile")
    p95: Floats = variable("metric", _OWN, "95th percentile")
    resolution: Texts = variable("resolution", "1", "hourly means, or five-minute steps")
    limit: Texts = variable("limit", "1", "limit")
    day_chance: Floats = variable("resolution limit", "1", "share of days with a breach")
    hour_chance: Floats = variable("resolution limit hour", "1", "chance of a breach within the hour")
    place: Texts = variable("resolution limit", "1", "where it is most often broken worst")
    sd_ci95: Floats = variable(
        "metric_sd",
        _OWN,
        "half the width of the standard deviation's 95 % confidence interval",
        optional=True,
    )

    def dips(self, risk: float) -> bool:
        """As `exceeds_risk`, at five-minute steps."""
        chance = self.hour_chance[1, -1]
        each = min(self.real_days or self.days, self.days) // (chance.size // 24)
        return _exceeds(chance, np.full(chance.size, each), risk)

    def contradiction(self, risk: float, resolution: str = "hourly") -> str:
        row = RESOLUTIONS.index(resolution)
        at = int(self.hour_chance[row, :-1].max(axis=1).argmax())
        return (
            f"Validation contradicts the risk that the search assumed: on fresh days, the chance of breaking a "
            f"limit reaches {100 * self.hour_chance[row, -1].max():.1f} % in the worst hour, against limits.risk="
            f"{risk:g}; mostly the {TITLES[str(self.limit[at])]} at {self.place[row, at]}."
        )


def validate(
    model: Model,
    plan: Plans,
    objectives: Mapping[str, Objective],
    uncertain: Uncertain,
    sampling: Sampling,
    settings: Validation,
    runner: Runner = IN_PROCESS,
) -> Validated:
    """`sampling` is the search's: validation keeps its correlations and history, but draws anew.

    The limits are the `model`'s, eased or not.
    """
    objectives, seasons = reported(objectives, model), uncertain.seasons
    if model.scenarios.has_fleet:  # each station's own vehicles, where the search may have pooled them
        shares = np.zeros(max(model.scenarios.share.size, (plan.kind == STATION).sum()))
        shares[: (plan.kind == STATION).sum()] = plan.share[0, plan.kind == STATION]
        channel = np.resize(model.scenarios.channel, FIRST_STATION + shares.size)
        uncertain = replace(uncertain, shares=shares)
        model = replace(model, scenarios=replace(model.scenarios, share=shares, channel=channel))
    each = -(-settings.days // seasons)
    at_once = max(1, _VALUES_AT_ONCE // (seasons * 24 * SUBSTEPS * model.scenarios.channel.size))
    pieces = [
        (min(at_once, each - first), replace(sampling, validation=number, quasi=False))
        for number, first in enumerate(range(0, each, at_once), start=1)
    ]
    work_each = at_once * seasons * 24 * SUBSTEPS * model.feeder.bus_ids.size
    blocks = list(runner.map(_fresh_days, (model, plan, objectives, uncertain), pieces, work_each))
    values = np.concatenate([block.values for block in blocks], axis=1)
    breaches = np.concatenate([block.breaches for block in blocks], axis=1)
    places: dict[tuple[int, str], Ints] = {}
    for key, counts in (item for block in blocks for item in block.places.items()):
        places[key] = places.get(key, 0) + counts
    drawn = blocks[-1]

    applies = np.array(model.allowance.applies)
    breaches = np.concatenate([breaches[:, :, :, applies], breaches.any(axis=3, keepdims=True)], axis=3)
    limits = [*np.array(FLOW_LIMITS)[applies].tolist(), "any"]
    hour_chance = breaches.mean(axis=1).transpose(1, 2, 0, 3).reshape(2, len(limits), -1)
    # Repeats of a real day are no new evidence.
    independent = np.where(drawn.real > 0, np.minimum(drawn.real, each), each)

    season = np.arange(seasons).repeat(each)
    values = values.reshape(season.size, -1)
    solved = np.isfinite(values[:, list(objectives).index("loss_kw")])
    varies = np.flatnonzero(np.ptp(values[solved], axis=0) > 0) if solved.any() else np.zeros(0, np.int64)
    names = np.array(list(objectives))[varies]
    summed = np.array([model.costs.days_paid_for(objectives[name]) or 1 for name in names], np.int64)
    mean, sd, ci95, p5, p95, sd_ci95 = _statistics(
        values[solved][:, varies], season[solved], drawn.season_weight, independent, summed
    )
    return Validated(
        season.size,
        int(drawn.real.sum()),
        int((~solved).sum()),
        _exceeds(
            hour_chance[RESOLUTIONS.index(model.limits.resolution), -1],
            independent.repeat(24),
            model.limits.risk,
        ),
        names,
        np.array([objectives[name].unit for name in names], dtype=str),
        *(mean, sd, ci95, p5, p95),
        np.array(RESOLUTIONS),
        np.array(limits),
        np.einsum("s,sdrl->rl", drawn.season_weight / each, breaches.any(axis=4)),
        hour_chance,
        np.array([[_usual_place(model, name, places.get((at, name))) for name in limits] for at in range(2)]),
        sd_ci95,
    )


class _Block(NamedTuple):
    values: Floats  # (seasons, days, objectives)
    breaches: Bools  # (seasons, days, resolutions, limits, hours)
    places: dict[tuple[int, str], Ints]
    season_weight: Floats
    real: Ints


def _fresh_days(
    subject: tuple[Model, Plans, Mapping[str, Objective], Uncertain], piece: tuple[int, Sampling]
) -> _Block:
    model, plan, objectives, uncertain = subject
    drawn = uncertain.draw(*piece, SUBSTEPS)
    fine = drawn.values.reshape(uncertain.seasons, -1, 24, SUBSTEPS, drawn.values.shape[-1])
    hourly = fine.mean(axis=3, keepdims=True)
    places: dict[tuple[int, str], Ints] = {}
    broken = [_breaches(model, plan, days, places, at) for at, days in enumerate((hourly, fine))]
    values = _day_values(model, plan, objectives, hourly[:, :, :, 0])
    return _Block(values, np.stack(broken, axis=2), places, drawn.season_weight, drawn.real)


def _day_values(model: Model, plan: Plans, objectives: Mapping[str, Objective], days: Floats) -> Floats:
    """(seasons, days, objectives) for (seasons, days, hours, channels)."""
    on_them = replace(model, scenarios=replace(model.scenarios, days=days.reshape(-1, *days.shape[2:])))
    return values_by_day(on_them, plan, objectives).reshape(*days.shape[:2], -1)


def _breaches(
    model: Model, plan: Plans, days: Floats, places: dict[tuple[int, str], Ints], resolution: int
) -> Bools:
    """(seasons, days, limits, hours) for (seasons, days, hours, steps, channels). Counts into `places`."""
    points = days.reshape(-1, days.shape[-1])
    broken, located = broken_limits(model, plan, points), min(_LOCATED, model.point_blocks(1)[0].stop)
    for name, at in zip(FLOW_LIMITS, map(np.flatnonzero, broken), strict=True):
        if at.size:
            flow = model.flow(plan, points[at[:: -(-at.size // located)]])
            excess = model.allowance.excess(name, model.allowance.measure(flow)[name])
            counts = np.bincount(excess[flow.converged].argmax(axis=1), minlength=excess.shape[1])
            places[resolution, name] = counts
    return np.moveaxis(np.asarray(broken.reshape(-1, *days.shape[:-1]).any(axis=-1)), 0, 2)


def _usual_place(model: Model, limit: str, counts: Ints | None) -> str:
    if counts is None:
        return ""
    return model.allowance.place(limit, int(counts.argmax())) if counts.any() else "no solution"


def _statistics(
    values: Floats, season: Ints, season_weight: Floats, independent: Ints, summed: Ints
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
    """Of (days, metrics): mean, SD, half-width of the mean's interval, 5th and 95th percentile, and half-width of
    the SD's interval. Each metric is a sum over so many days as `summed` says, and a sum of many is normal."""
    from scipy.special import stdtrit

    if not values.size:
        return (np.zeros(0),) * 6
    weight = season_weight[season]
    mean = np.average(values, axis=0, weights=weight)
    sd = np.array([spread(each, weight, season, days) for each, days in zip(values.T, summed, strict=True)])
    low, high = np.quantile(values, [0.05, 0.95], axis=0, weights=weight, method="inverted_cdf")
    low, high = np.where(summed > 1, mean - _Z95 * sd, low), np.where(summed > 1, mean + _Z95 * sd, high)
    # Each season has its fixed number of days, so only the spread within seasons makes the mean uncertain.
    freedom = np.maximum(independent - 1, 1)
    error = sum(
        season_weight[at] ** 2 * values[season == at].var(axis=0) / freedom[at] for at in np.unique(season)
    )
    second, fourth = (np.average((values - mean) ** power, axis=0, weights=weight) for power in (2, 4))
    sd_error = sd * np.sqrt(np.maximum(fourth / second**2 - 1, 2) / (4 * freedom.sum()))
    student = stdtrit(freedom.sum(), 0.975)
    return mean, sd, student * np.sqrt(error), low, high, student * sd_error


def _exceeds(chance: Floats, days: Ints, risk: float) -> bool:
    """A one-sided binomial test in each hour, with Bonferroni's correction for looking at all of them."""
    from scipy.special import bdtrc

    at_least = bdtrc(np.round(chance * days) - 1, days, risk)
    return bool(((chance > risk) & (at_least < _SIGNIFICANCE / chance.size)).any())
