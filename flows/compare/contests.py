"""Arranges the jobs' results by layer, measure, group and seed, and has the core judge them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import listing
from evcs_core.registry import registry
from evcs_core.search import comparison

from .jobs import Searched, SweptJob

_UNEQUAL_ROWS = 1.05


@dataclass(frozen=True, eq=False)
class Measure:
    name: str
    unit: str
    sign: float
    """1 if less is better, -1 if more is."""
    costs: Floats
    """(groups, seeds), as the core's `comparison` takes them."""
    at_best: Floats

    @cached_property
    def friedman(self) -> comparison.Friedman | None:
        return comparison.friedman(self.costs)

    @cached_property
    def pairs(self) -> list[comparison.Pair]:
        return comparison.wilcoxon_pairs(self.costs)

    @property
    def title(self) -> str:
        unit = "" if self.unit == "1" else f"{self.unit}, "
        return f"{self.name} ({unit}{'lower' if self.sign > 0 else 'higher'} is better)"


@dataclass(frozen=True, eq=False)
class Contest:
    """The searches of one layer on the same objectives."""

    layer: str
    name: str
    """The layer's, numbered if jobs give it different objectives."""
    objectives: tuple[str, ...]
    groups: list[str]
    seeds: list[str]
    jobs: list[SweptJob]
    """Those of these groups, with or without a result."""
    measures: list[Measure]

    def searches(self, group: str) -> list[Searched]:
        return [job.layers[self.layer] for job in self.jobs if job.group == group and job.layers]

    def rows_submitted(self, group: str) -> float:
        return median([search.front.submitted for search in self.searches(group)] or [np.nan])

    def seconds(self, group: str) -> float:
        return median([search.seconds for search in self.searches(group)] or [np.nan])


def arrange(jobs: Sequence[SweptJob], tolerance: float) -> list[Contest]:
    entrants: dict[tuple[str, tuple[str, ...]], set[str]] = {}
    for job in jobs:
        for layer, search in job.layers.items():
            entrants.setdefault((layer, tuple(search.front.objective.tolist())), set()).add(job.group)
    # A group whose jobs all failed is shown everywhere, since nothing tells where it belongs.
    idle = {job.group for job in jobs}.difference(*entrants.values())
    contests = []
    for (layer, objectives), named in entrants.items():
        variants = [key[1] for key in entrants if key[0] == layer]
        name = f"{layer}_{variants.index(objectives) + 1}" if len(variants) > 1 else layer
        own = [job for job in jobs if job.group in named | idle and (layer in job.layers or not job.layers)]
        groups, seeds = list(dict.fromkeys(j.group for j in own)), list(dict.fromkeys(j.seed for j in own))
        measures = _measures([job for job in own if job.layers], layer, groups, seeds, tolerance)
        contests.append(Contest(layer, name, objectives, groups, seeds, own, measures))
    return contests


def _measures(
    jobs: list[SweptJob], layer: str, groups: list[str], seeds: list[str], tolerance: float
) -> list[Measure]:
    fronts = [job.layers[layer].front for job in jobs]
    cells = [groups.index(job.group) for job in jobs], [seeds.index(job.seed) for job in jobs]
    problems = list(dict.fromkeys(job.problem(layer) for job in jobs))
    problem = np.zeros((len(groups), len(seeds)), np.int64)
    problem[cells] = [problems.index(job.problem(layer)) for job in jobs]

    def measure(name: str, unit: str, sign: float, found: Floats, **within: float) -> Measure:
        costs = np.full(problem.shape, np.nan)
        costs[cells] = found
        return Measure(name, unit, sign, costs, comparison.share_at_best(costs, problem, **within))

    first, feasible = fronts[0], [(front.value * front.sign)[front.violation == 0] for front in fronts]
    if first.objective.size == 1:
        least = np.array([costs.min(initial=np.inf) for costs in feasible])
        name, unit = str(first.objective[0]), str(first.objective_unit[0])
        return [measure(name, unit, float(first.sign[0]), least, relative=tolerance)]
    # Ranges over all admissible plans keep a short front's scale from being set by the seeds' noise.
    ranges = [
        end * front.sign
        for job, front in zip(jobs, fronts, strict=True)
        if job.config["selection"].get("bounds") == "all"
        for end in (front.best, front.worst)
    ]
    compromise, volume = comparison.front_scores(feasible, np.reshape(ranges, (-1, first.objective.size)))
    return [
        measure("compromise", "1", 1, compromise, absolute=tolerance),
        measure("hypervolume", "1", -1, -volume, absolute=tolerance),
    ]


def _has_budget(job: SweptJob) -> bool:
    """A plugin that is no longer installed is taken to have one."""
    named = (p.cls for p in registry().of_kind("optimizer") if p.name == job.config["optimizer"].get("name"))
    return bool(getattr(next(named, None), "budgeted", True))


def cautions(contests: Sequence[Contest]) -> list[str]:
    """What makes the comparison less fair, or less telling, than its tables look."""
    jobs = [job for contest in contests for job in contest.jobs if job.layers and _has_budget(job)]
    notes, budgeted = [], {job.group for job in jobs}
    if len(budgets := sorted({job.config["budget"] for job in jobs})) > 1:
        notes.append(f"The budgets differ: {listing(budgets)}.")
    for contest in contests if len(budgets) == 1 else ():
        rows = {group: contest.rows_submitted(group) for group in contest.groups if group in budgeted}
        rows = {group: count for group, count in rows.items() if not np.isnan(count)}
        if not rows:
            continue
        few, many = min(rows, key=rows.__getitem__), max(rows, key=rows.__getitem__)
        if rows[many] > _UNEQUAL_ROWS * rows[few]:
            notes.append(
                f"The budgets used in {contest.name} differ: {few} submitted {rows[few]:,.0f} rows, "
                f"and {many} {rows[many]:,.0f}."
            )
    for contest in contests:
        problems = {job.problem(contest.layer) for job in contest.jobs if job.layers}
        posed, sampled = ({problem[:parts] for problem in problems} for parts in (1, 2))
        if len(sampled) > len(posed):
            notes.append(
                "Each seed draws its own scenarios, so 'at best' compares only runs of the same seed."
            )
        if len(problems) > len(sampled):
            notes.append(
                f"Runs reach {contest.name} from different upper plans, so its values are not its own search's "
                "doing alone; 'at best' compares only runs from the same plan."
            )
    return list(dict.fromkeys(notes))
