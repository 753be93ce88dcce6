"""Scores every admissible choice of sites, with sizes solved to tolerance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Bools, Floats
from .front import not_dominated
from .goals import Goal, goals
from .landscape import PlanLandscape
from .problem import Problem
from .record import Record
from .sizes import evolution_rows, newton_rows
from .weights import ROWS_FOR_A_VECTOR, weight_vectors

MAX_CHOICES = 5_000_000  # bounds the record's memory
SIZE_VECTORS = 11
UNTESTED = 1e-12
"""The violation recorded for a plan whose limits were not tested, because a feasible plan dominates it."""
_WORK_AT_ONCE = 50_000_000  # between reports of progress, and small enough for workers to finish together


def proof_work(landscape: PlanLandscape) -> float:
    """Bus solutions, apart from testing limits; infinite if the record would not fit in memory."""
    space, count = landscape.space, landscape.n_objectives
    rows = 1
    if space.free_sizes:
        rows = newton_rows(space.free_sizes) + (0 if landscape.smooth else evolution_rows(space.free_sizes))
        rows *= len(weight_vectors(np.full(count, 1 / count), SIZE_VECTORS * ROWS_FOR_A_VECTOR))
    recorded = space.choices * (1 if landscape.smooth else rows)
    return np.inf if recorded > MAX_CHOICES else float(space.choices * rows * landscape.work_per_plan)


def prove(problem: Problem, landscape: PlanLandscape, max_work: float, rng: np.random.Generator) -> None:
    """Fill the record, and mark it proven unless binding limits take the size search past `max_work`."""
    rows = landscape.space.all_rows()
    if not landscape.space.free_sizes:
        _prove_sites(problem, landscape, _blocks(rows, landscape.work_per_plan))
        return
    problem.evaluate_rows(
        landscape.decode(rng.random((64, landscape.space.width)))
    )  # a first scale for the goals
    last_work = landscape.work.done + 2 * max_work
    finished = [_prove_sizes(goal, rows, last_work, rng) for goal in goals(problem, landscape, SIZE_VECTORS)]
    problem.record.sizes_proven = all(finished) and landscape.separate_limits


def _prove_sites(problem: Problem, landscape: PlanLandscape, blocks: list[Floats]) -> None:
    if not landscape.separate_limits:
        for block in blocks:
            problem.evaluate_rows(block)
        return
    scorer = _FrontScorer(landscape, np.empty((0, landscape.n_objectives)))
    # Workers score the blocks ahead while the limits of this one are tested.
    ahead = landscape.map(partial(PlanLandscape.score, enforce=False), blocks, _WORK_AT_ONCE)
    for block, scored in zip(blocks, ahead, strict=True):
        problem.evaluate_rows(block, partial(scorer, block=scored))


def _relaxed(
    value: Callable[[Floats], Floats], landscape: PlanLandscape, rows: Floats
) -> tuple[Floats, Floats]:
    """Probes are not recorded, so a worker needs the goal's measure but not its problem."""
    ones = np.ones(landscape.n_objectives)
    blank = Problem(landscape, 0, Record(0, ones.size, landscape.score), ones, lambda: (0 * ones, ones))
    return Goal(blank, landscape, value).relaxed(rows)


def _prove_sizes(goal: Goal, rows: Floats, last_work: float, rng: np.random.Generator) -> bool:
    """Where the cost is smooth, the optimum with no limits and no steps is a bound that rules most choices out."""
    space, problem, each = goal.landscape.space, goal.problem, goal.landscape.work_per_plan
    blocks = _blocks(rows, each * newton_rows(space.free_sizes))
    solved = goal.landscape.map(partial(_relaxed, goal.value), blocks, _WORK_AT_ONCE)
    relaxed, bound = (np.concatenate(parts) for parts in zip(*solved, strict=True))
    rows[:] = space.with_sizes(relaxed, relaxed[:, space.units :])  # where the next goal starts
    best = min(goal.cost(block).min() for block in _blocks(rows, each))

    order, done, at_once = np.argsort(bound, kind="stable"), 0, 8
    while done < order.size and not (goal.smooth and bound[order[done]] >= best - 1e-9 * abs(best)):
        if goal.landscape.work.done > last_work or len(problem.record) > MAX_CHOICES:
            return False
        best = min(best, goal.cost(goal.settled(relaxed[order[done : done + at_once]], rng)).min())
        done, at_once = done + at_once, min(2 * at_once, 256)
    return True


def _blocks(rows: Floats, work_each: int) -> list[Floats]:
    at_once = max(1, min(_WORK_AT_ONCE // work_each, 1 << 17))
    return [rows[first : first + at_once] for first in range(0, len(rows), at_once)]


@dataclass
class _FrontScorer:
    """Tests limits, the dear part, only on plans that could be on the front."""

    landscape: PlanLandscape
    feasible: Floats

    def __call__(self, rows: Floats, block: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        """`block` is what the rows scored with no limits, unless the record had some of them already."""
        costs, violations = block if len(block[0]) == len(rows) else self.landscape.score(rows, enforce=False)
        if not self.landscape.enforce:
            return costs, violations
        waiting = np.flatnonzero(violations == 0)
        violations[waiting], extra = UNTESTED, 0
        while (waiting := waiting[~self._dominated(costs[waiting])]).size:
            tested = np.zeros(waiting.size, dtype=bool)
            tested[not_dominated(costs[waiting])] = tested[np.argsort(costs[waiting, 0])[:extra]] = True
            now, waiting, extra = waiting[tested], waiting[~tested], 4 * extra + 16
            violations[now] = self.landscape.violations(rows[now])
            known = np.vstack([self.feasible, costs[now[violations[now] == 0]]])
            self.feasible = known[not_dominated(known)] if len(known) else known
        return costs, violations

    def _dominated(self, costs: Floats) -> Bools:
        left = np.arange(len(costs))
        for first in range(0, len(self.feasible), 8):
            ours, theirs = costs[left, None], self.feasible[first : first + 8]
            left = left[~np.any((theirs <= ours).all(axis=2) & (theirs < ours).any(axis=2), axis=1)]
        return np.asarray(np.bincount(left, minlength=len(costs)) == 0)
