"""Runs an optimizer on one layer, and reads the result from the record."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..arrays import Floats
from ..errors import InputError, require
from ..hooks import Optimizer
from ..objectives.assessment import Assessment
from ..objectives.scoring import objective_values, signs
from ..runner import IN_PROCESS, Runner
from ..selection import Selection
from ..siting.plans import Plans
from ..uncertainty.draws import stream
from .finalists import pick_finalists
from .front import Front, pareto_rows
from .landscape import PlanLandscape
from .ranges import find_ranges
from .record import Record
from .scaling import cost_ranges, scaled
from .vectors import search_vectors
from .weights import weight_vectors

Progress = Callable[[int], None]
"""Told how many more distinct plans have been scored."""


@dataclass(frozen=True, kw_only=True)
class Search:
    optimizer: Optimizer
    selection: Selection
    budget: int = 20_000
    weight_step: float | None = None
    finalists: int | None = None
    """With it, the search is on the mean day, and only so many of its plans are scored under uncertainty."""
    seed: int = 0

    def __post_init__(self) -> None:
        require(self.budget >= 1, "budget", self.budget, "1 or more")
        require(self.seed >= 0, "seed", self.seed, "0 or more")
        require(self.finalists is None or self.finalists >= 1, "finalists", self.finalists, "1 or more")
        step = self.weight_step
        whole = step is None or (0 < step <= 1 and abs(round(1 / step) * step - 1) < 1e-2)
        require(whole, "weight_step", step, "1 over a whole number, such as 0.05")

    def weights(self, objectives: list[str]) -> Floats:
        preferred = self.selection.preferred(objectives)
        if getattr(self.optimizer, "multi_objective", False):
            return preferred[None]
        return weight_vectors(preferred, self.budget, self.weight_step)


def search_layer(
    landscape: PlanLandscape,
    search: Search,
    name: str,
    progress: Progress | None = None,
    runner: Runner = IN_PROCESS,
) -> Front:
    if runner is not IN_PROCESS:
        landscape = replace(landscape, runner=runner)
    scenarios = landscape.model.scenarios
    if search.finalists is None or len(scenarios.points) == scenarios.hour_weight.size:
        return _search(landscape, search, name, progress)[0]
    rough, record = _search(landscape.with_mean_objectives(), search, name, progress)
    return _final_round(landscape, search, rough, record)


def _search(
    landscape: PlanLandscape, search: Search, name: str, progress: Progress | None
) -> tuple[Front, Record]:
    count = landscape.n_objectives
    record = Record(landscape.space.width, count, landscape.score)
    record.progress = progress

    @cache
    def ranges() -> tuple[Floats, Floats]:
        """They do not depend on the search, so they can wait until something needs them."""
        if search.selection.bounds == "none":
            return np.zeros(count), np.ones(count)
        low, high = find_ranges(landscape, stream(search.seed, "ranges", name))
        if search.selection.bounds == "baseline":
            size = np.abs(
                objective_values(Assessment(landscape.model, Plans.nothing()), landscape.objectives)[0]
            )
            high = np.where(size > 0, low + size, high)
        return low, high

    search_vectors(landscape, search, name, record, ranges)
    if not len(record):
        remedy = "It must call problem.evaluate with at least one vector that holds no NaN."
        raise InputError(f"{type(search.optimizer).__name__} scored no plan.", "optimizer", remedy)
    return _read_front(landscape, record, search.selection, ranges), record


def _final_round(landscape: PlanLandscape, search: Search, rough: Front, record: Record) -> Front:
    """The front of the finalists under uncertainty. Counts and the convergence curve stay the search's."""
    assert search.finalists
    selection, low, high = search.selection, rough.best * rough.sign, rough.worst * rough.sign
    worst = np.where(high > low, high, cost_ranges(record.costs)[1])  # a front of one plan gives no scale
    index = pick_finalists(
        record,
        lambda costs: selection.regret(scaled(costs, low, worst), list(landscape.objectives)),
        search.finalists,
    )
    final = Record(landscape.space.width, landscape.n_objectives, landscape.score)
    final.look_up(record.rows[index])
    # Ranges that were found on the mean day move by what uncertainty adds.
    solved = np.isfinite(final.costs).all(axis=1) & (selection.bounds != "none")
    added = (final.costs[solved] - record.costs[index[solved]]).sum(axis=0) / max(1, solved.sum())
    front = _read_front(landscape, final, selection, lambda: (low + added, high + added))
    kept = {name: getattr(rough, name) for name in ("evaluations", "submitted", "curve_rows", "curve_cost")}
    return replace(front, exhaustive=False, **kept)


def _read_front(
    landscape: PlanLandscape,
    record: Record,
    selection: Selection,
    ranges: Callable[[], tuple[Floats, Floats]],
) -> Front:
    names, sign = list(landscape.objectives), signs(landscape.objectives)
    index = pareto_rows(record)
    costs = record.costs[index]
    enumerated = not landscape.space.free_sizes and len(record) == landscape.space.choices
    evaluations, exhaustive = landscape.tally(len(record), enumerated or record.sizes_proven)
    if selection.bounds == "front" or len(names) == 1:
        low, high = cost_ranges(costs)
    else:
        low, high = cost_ranges(record.costs) if enumerated and selection.bounds == "all" else ranges()

    feasible = np.flatnonzero(record.violation == 0)
    merit = record.costs[feasible, 0]
    if len(names) > 1:
        merit = selection.regret(scaled(record.costs[feasible], low, high), names)
    improved = np.diff(np.minimum.accumulate(merit), prepend=np.inf) < 0
    return Front(
        evaluations=evaluations,
        submitted=record.submitted,
        exhaustive=exhaustive,
        free_sizes=landscape.chooses_sizes,
        plans=landscape.plans(record.rows[index]),
        objective=np.array(names),
        objective_unit=np.array([objective.unit for objective in landscape.objectives.values()]),
        sign=sign,
        value=np.where(np.isfinite(costs), costs * sign, np.nan),
        violation=record.violation[index],
        best=low * sign,
        worst=high * sign,
        curve_rows=record.found_after[feasible[improved]],
        curve_cost=merit[improved] * (sign[0] if len(names) == 1 else 1),
    )
