"""One search for each weight vector, all into one record, and side by side where a runner has workers."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats, Ints
from ..uncertainty.draws import stream
from .landscape import PlanLandscape
from .problem import Problem
from .record import Record

if TYPE_CHECKING:
    from .layer import Search

Ranges = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class _Turn:
    search: "Search"
    layer: str
    number: int
    weights: Floats
    budget: int

    def solve(self, landscape: PlanLandscape, record: Record, ranges: Callable[[], Ranges]) -> int:
        """Gives the budget that it spent."""
        problem = Problem(landscape, self.budget, record, self.weights, ranges, self.search.selection)
        problem.solve(self.search.optimizer, stream(self.search.seed, "search", self.layer, self.number))
        return problem.spent


@dataclass(frozen=True, eq=False)
class _Scored:
    """The record of a turn that was taken alone."""

    rows: Floats
    costs: Floats
    violation: Floats
    found_after: Ints
    submitted: int
    spent: int

    def enter(self, record: Record) -> None:
        """Leaves `record` as if the turn had been taken on it. Any known row serves for a repeat."""
        own = Record(self.rows.shape[1], self.costs.shape[1], lambda _: (self.costs, self.violation))
        own.look_up(self.rows)

        def known(rows: Floats) -> tuple[Floats, Floats]:
            index = own.look_up(rows)
            return self.costs[index], self.violation[index]

        latest = np.searchsorted(self.found_after, np.arange(self.submitted) + 1, side="right") - 1
        record.look_up(self.rows[latest], known)


def search_vectors(
    landscape: PlanLandscape, search: "Search", layer: str, record: Record, ranges: Callable[[], Ranges]
) -> None:
    """The vectors share the budget, and what one leaves goes to those after it."""
    vectors, budgeted = (
        search.weights(list(landscape.objectives)),
        getattr(search.optimizer, "budgeted", True),
    )
    count, left, taken = len(vectors), search.budget if budgeted else np.iinfo(np.int64).max, 0
    work_each = left / count * landscape.work_per_plan
    # A nested landscape remembers its answers, and spreads the searches for them instead.
    if budgeted and landscape.separate_limits and landscape.runner.spreads(count, work_each):
        budgets = left // count + (np.arange(count) < left % count)  # if each turn spends all that it has
        turns = [(_Turn(search, layer, n, vectors[n], int(budgets[n])), ranges()) for n in range(count)]
        with closing(landscape.map(_alone, turns, work_each)) as ahead:
            while taken < count and budgets[taken] == -(-left // (count - taken)):
                scored = next(ahead)
                scored.enter(record)
                left, taken = left - scored.spent, taken + 1
    for number in range(taken, count):
        turn = _Turn(search, layer, number, vectors[number], -(-left // (count - number)))
        left -= turn.solve(landscape, record, ranges)


def _alone(landscape: PlanLandscape, piece: tuple[_Turn, Ranges]) -> _Scored:
    turn, ranges = piece
    record = Record(landscape.space.width, landscape.n_objectives, landscape.score)
    spent = turn.solve(landscape, record, lambda: ranges)
    return _Scored(record.rows, record.costs, record.violation, record.found_after, record.submitted, spent)
