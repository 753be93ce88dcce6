"""Statistics for comparing searches over seeds, after Derrac, García, Molina and Herrera (2011).

Results come as costs of shape (groups, seeds), lower being better. A run that found no feasible plan costs
infinity, and so ranks behind all others; one that failed or is missing is NaN, and is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import moocore
import numpy as np

from ..arrays import Floats, Ints
from .scaling import scaled

REFERENCE = 1.1
"""The hypervolume's reference point in each scaled objective: beyond 1, so that a front's ends count."""
_TIE = 1e-9  # relative; costs this close differ by rounding only


@dataclass(frozen=True)
class Spread:
    """Of one group's feasible runs; NaN where there are too few."""

    best: float
    median: float
    mean: float
    worst: float
    sd: float


@dataclass(frozen=True)
class Friedman:
    seeds: int
    statistic: float
    p: float
    mean_rank: Floats
    """For each group, 1 being the best; NaN for a group that has no result at all."""


@dataclass(frozen=True)
class Pair:
    """Wilcoxon's signed-rank test, two-sided. Wins and losses are those of `first`."""

    first: int
    second: int
    wins: int
    ties: int
    losses: int
    statistic: float
    p: float
    p_holm: float
    ahead: int
    """The one of the two that has the greater sum of ranks in its favour."""


def spread(costs: Floats, sign: float = 1.0) -> Spread:
    """In the measure's own sense: `sign` is -1 if the costs are a negated gain."""
    found = costs[np.isfinite(costs)]
    if not found.size:
        return Spread(*[np.nan] * 5)
    middles = sign * np.array([found.min(), np.median(found), found.mean(), found.max()]) + 0.0
    alike = np.ptp(found) <= _TIE * np.abs(found).max()
    sd = np.nan if found.size < 2 else 0.0 if alike else float(found.std(ddof=1))
    return Spread(*middles.tolist(), sd=sd)  # type: ignore[misc]


def share_at_best(costs: Floats, problem: Ints, *, relative: float = 0.0, absolute: float = 0.0) -> Floats:
    """For each group, the share of its runs that come within the tolerance of the best on the same problem.

    `problem` numbers what each run solved. A run that is alone on its problem has no yardstick, and is left out.
    """
    ran = ~np.isnan(costs)
    best = np.full(problem.max() + 1, np.inf)
    np.minimum.at(best, problem[ran], costs[ran])
    judged = ran & (np.bincount(problem[ran], minlength=best.size)[problem] > 1)
    least = np.where(np.isfinite(best), best, 0)[problem]
    hit = judged & (costs <= least + absolute + (relative + _TIE) * np.abs(least))
    return np.where(judged.any(axis=1), hit.sum(axis=1) / np.maximum(judged.sum(axis=1), 1), np.nan)


def front_scores(fronts: Sequence[Floats], known: Floats) -> tuple[Floats, Floats]:
    """Each front's compromise cost and hypervolume, on one scale for all; inf and -inf for an empty front.

    A front is (plans, objectives) of costs. The scale runs from 0 to 1 over all fronts and the `known` rows.
    The compromise cost is the least mean scaled cost of any plan. The hypervolume is a share of the box
    between the ideal and the reference point.
    """
    compromise, volume = np.full(len(fronts), np.inf), np.full(len(fronts), -np.inf)
    points = np.vstack([*fronts, known[np.isfinite(known).all(axis=1)]])
    for at, front in enumerate(fronts):
        if len(front):
            unit = scaled(front, points.min(axis=0), points.max(axis=0))
            compromise[at] = unit.mean(axis=1).min()
            volume[at] = moocore.hypervolume(unit / REFERENCE, ref=np.ones(unit.shape[1]))
    return compromise, volume


def friedman(costs: Floats) -> Friedman | None:
    """On the seeds that every group has. None with fewer than three groups or two such seeds."""
    from scipy.stats import friedmanchisquare, rankdata

    present = ~np.isnan(costs).all(axis=1)
    blocks = _snapped(costs)[present]
    blocks = blocks[:, ~np.isnan(blocks).any(axis=0)]
    if blocks.shape[0] < 3 or blocks.shape[1] < 2:
        return None
    ranks, mean_rank = rankdata(blocks, axis=0), np.full(len(costs), np.nan)
    mean_rank[present] = ranks.mean(axis=1)
    statistic, p = friedmanchisquare(*ranks) if np.ptp(ranks) else (0.0, 1.0)
    return Friedman(blocks.shape[1], max(0.0, float(statistic)), float(p), mean_rank)


def wilcoxon_pairs(costs: Floats) -> list[Pair]:
    """Every two groups that have at least two seeds in common. Tied seeds are dropped, as Wilcoxon did."""
    from scipy.stats import rankdata, wilcoxon

    snapped = _snapped(costs)
    finite = snapped[np.isfinite(snapped)]
    # Finding nothing feasible loses by more than any other difference, and always by the same.
    beyond = 2 * np.ptp(finite) + 1 if finite.size else 1.0
    lost, level = np.isinf(snapped).astype(float), np.where(np.isinf(snapped), 0, snapped)
    tests = []
    for first, second in combinations(range(len(costs)), 2):
        shared = ~np.isnan(snapped[[first, second]]).any(axis=0)
        if shared.sum() < 2:
            continue
        either = lost[first] + lost[second] > 0
        gaps = np.where(either, beyond * (lost[first] - lost[second]), level[first] - level[second])[shared]
        unequal = gaps[gaps != 0]
        statistic, p = wilcoxon(unequal) if unequal.size > 1 else (0.0, 1.0)
        ahead = second if np.sign(unequal) @ rankdata(np.abs(unequal)) > 0 else first
        counts = int((gaps < 0).sum()), int((gaps == 0).sum()), int((gaps > 0).sum())
        tests.append((first, second, counts, float(statistic), float(p), ahead))
    adjusted = holm(np.array([test[4] for test in tests]))
    return [
        Pair(first, second, *counts, statistic, p, float(p_holm), ahead)
        for (first, second, counts, statistic, p, ahead), p_holm in zip(tests, adjusted, strict=True)
    ]


def holm(p: Floats) -> Floats:
    """p-values adjusted for their number (Holm 1979)."""
    order, adjusted = np.argsort(p), np.empty(p.size)
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(p.size, 0, -1)), 1)
    return adjusted


def curve_quartiles(curves: Sequence[tuple[Ints, Floats]], rows: Ints) -> Floats:
    """(3, rows): the quartiles of the best cost after so many rows, from each run's improvements.

    A run costs infinity until its first feasible plan, so a quartile is NaN until enough runs have one.
    """
    so_far = np.sort([np.r_[np.inf, cost][np.searchsorted(at, rows, "right")] for at, cost in curves], axis=0)
    position = np.array([0.25, 0.5, 0.75]) * (len(curves) - 1)
    below, above = so_far[np.floor(position).astype(int)], so_far[np.ceil(position).astype(int)]
    below, above = (np.where(np.isfinite(above), side, np.nan) for side in (below, above))
    return np.asarray(below + (position % 1)[:, None] * (above - below))


def _snapped(costs: Floats) -> Floats:
    """In whole steps of the tolerance for ties, so that equal costs and equal differences compare equal."""
    size = np.abs(costs[np.isfinite(costs)]).max(initial=0)
    return np.round(costs / (_TIE * size)) if size else costs
