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
from ..objectives.assessment import Assessment
from ..objectives.scoring import objective_values
from ..runner import IN_PROCESS, Runner
from ..siting.plans import STATION, Plans
from ..uncertainty.days import FIRST_STATION, Sampling, Uncertain

SUBSTEPS = 12
RESOLUTIONS = ("hourly", "five_minute")
_VALUES_AT_ONCE = 4_000_000
_LOCATED = 500  # breaches of each limit and block that are solved again to find their place
_SIGNIFICANCE = 0.05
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
    """Limits are broken in some hour more often than `limits.risk` and sampling error allow."""
    metric: Texts = variable("metric", "1", "metric")
    metric_unit: Texts = variable("metric", "1", "the metric's unit")
    mean: Floats = variable("metric", _OWN, "mean over the days that have a solution")
    sd: Floats = variable("metric", _OWN, "standard deviation between days")
    ci95: Floats = variable("metric", _OWN, "half the width of the mean's 95 % confidence interval")
    p5: Floats = variable("metric", _OWN, "5th percentile")
    p95: Floats = variable("metric", _OWN, "95th percentile")
    resolution: Texts = variable("resolution", "1", "hourly means, or five-minute steps")
    limit: Texts = variable("limit", "1", "limit")
    day_chance: Floats = variable("resolution limit", "1", "share of days with a breach")
    hour_chance: Floats = variable("resolution limit hour", "1", "chance of a breach within the hour")
    place: Texts = variable("resolution limit", "1", "where it is most often broken worst")

    def contradiction(self, risk: float) -> str:
        at = int(self.hour_chance[0, :-1].max(axis=1).argmax())
        return (
            f"Validation contradicts the risk that the search assumed: on fresh days, the chance of breaking a "
            f"limit reaches {100 * self.hour_chance[0, -1].max():.1f} % in the worst hour, against limits.risk="
            f"{risk:g}; mostly the {TITLES[str(self.limit[at])]} at {self.place[0, at]}."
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
    """`sampling` is the search's: validation keeps its correlations and history, but draws anew."""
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
    return Validated(
        season.size,
        int(drawn.real.sum()),
        int((~solved).sum()),
        _exceeds(hour_chance[0, -1], independent.repeat(24), model.limits.risk),
        names,
        np.array([objectives[name].unit for name in names], dtype=str),
        *_statistics(values[solved][:, varies], season[solved], drawn.season_weight, independent),
        np.array(RESOLUTIONS),
        np.array(limits),
        np.einsum("s,sdrl->rl", drawn.season_weight / each, breaches.any(axis=4)),
        hour_chance,
        np.array([[_usual_place(model, name, places.get((at, name))) for name in limits] for at in range(2)]),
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
    whole = days.reshape(-1, *days.shape[2:])
    on_them, number = replace(model, scenarios=replace(model.scenarios, days=whole)), np.arange(len(whole))
    return objective_values(Assessment(on_them, plan[0 * number], number), objectives).reshape(
        *days.shape[:2], -1
    )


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
    values: Floats, season: Ints, season_weight: Floats, independent: Ints
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Mean, SD, half-width of the mean's interval, and 5th and 95th percentile, of (days, metrics)."""
    from scipy.special import stdtrit

    if not values.size:
        return (np.zeros(0),) * 5
    weight = season_weight[season]
    mean = np.average(values, axis=0, weights=weight)
    sd = np.sqrt(np.average((values - mean) ** 2, axis=0, weights=weight))
    low, high = np.quantile(values, [0.05, 0.95], axis=0, weights=weight, method="inverted_cdf")
    # Each season has its fixed number of days, so only the spread within seasons makes the mean uncertain.
    freedom = np.maximum(independent - 1, 1)
    error = sum(
        season_weight[at] ** 2 * values[season == at].var(axis=0) / freedom[at] for at in np.unique(season)
    )
    return mean, sd, stdtrit(freedom.sum(), 0.975) * np.sqrt(error), low, high


def _exceeds(chance: Floats, days: Ints, risk: float) -> bool:
    """A one-sided binomial test in each hour, with Bonferroni's correction for looking at all of them."""
    from scipy.special import bdtrc

    at_least = bdtrc(np.round(chance * days) - 1, days, risk)
    return bool(((chance > risk) & (at_least < _SIGNIFICANCE / chance.size)).any())
