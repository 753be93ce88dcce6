"""All that an optimizer sees."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ..hooks import Optimizer
from .landscape import FunctionLandscape, Landscape
from .record import Record, Scorer
from .scaling import scaled

if TYPE_CHECKING:
    from ..selection import Selection

INFEASIBLE = 1e15
"""An infeasible row costs this times one plus its violation."""
_UNSCORED = 1e6  # the violation of a row that held NaN or came after the budget's end


class BudgetSpent(BaseException):
    """Ends a search that goes on after its budget. It is no `Exception`, so a plugin will not swallow it."""


@dataclass(eq=False)
class Problem:
    """Vectors between `lower` and `upper` go in, costs come out, and every distinct plan is recorded.

    Each row submitted spends budget, repeats too. Values beyond the bounds are clipped. A row that holds
    NaN, or that no longer fits in the budget, is not scored and ranks last.
    """

    landscape: Landscape
    budget: int
    record: Record
    weights: Floats
    """Of the objectives, for `evaluate`."""
    ranges: Callable[[], tuple[Floats, Floats]]
    """Each objective's lowest and highest cost, by which `evaluate` scales them if there are several."""
    selection: "Selection | None" = None
    spent: int = field(default=0, init=False)

    @classmethod
    def from_function(
        cls,
        function: Callable[[Floats], Floats],
        lower: ArrayLike,
        upper: ArrayLike,
        budget: int,
        n_objectives: int = 1,
    ) -> "Problem":
        """The problem of minimising a function from (rows, variables) to (rows,) or (rows, objectives)."""
        low, high = np.array(np.broadcast_arrays(np.atleast_1d(lower), upper), dtype=float)
        landscape = FunctionLandscape(function, low, high, n_objectives)
        record, ones = Record(low.size, n_objectives, landscape.score), np.ones(n_objectives)
        return cls(landscape, budget, record, ones / n_objectives, lambda: (0 * ones, ones))

    @property
    def lower(self) -> Floats:
        return self.landscape.lower.copy()

    @property
    def upper(self) -> Floats:
        return self.landscape.upper.copy()

    @property
    def n_objectives(self) -> int:
        return self.landscape.n_objectives

    @property
    def remaining(self) -> int:
        return self.budget - self.spent

    def evaluate(self, x: ArrayLike) -> Floats:
        """One finite cost for each row of `x`. Every infeasible row ranks behind every feasible one."""
        return self.combine(*self.evaluate_objectives(x))

    def evaluate_objectives(self, x: ArrayLike) -> tuple[Floats, Floats]:
        """Costs (rows, objectives), all to be minimised, and violations (rows,), which are 0 if feasible."""
        vectors = np.atleast_2d(np.asarray(x, dtype=float))
        lower, upper = self.landscape.lower, self.landscape.upper
        if vectors.ndim != 2 or vectors.shape[1] != lower.size:
            remedy = f"Pass an array of shape (rows, {lower.size})."
            raise InputError(f"it submitted the shape {vectors.shape}.", "optimizer", remedy)
        scored = np.flatnonzero(~np.isnan(vectors[: self._spend(len(vectors))]).any(axis=1))
        return self._results(len(vectors), scored, self.landscape.decode(vectors[scored].clip(lower, upper)))

    def evaluate_rows(self, rows: Floats, score: Scorer | None = None) -> tuple[Floats, Floats]:
        """As `evaluate_objectives`, for rows that the landscape's own methods made."""
        fitting = self._spend(len(rows))
        return self._results(len(rows), np.arange(fitting), rows[:fitting], score)

    def combine(self, costs: Floats, violations: Floats) -> Floats:
        """The weighted sum of scaled costs (Pal et al. 2023, Eqs. 34 and 35); a single cost as it is."""
        if self.n_objectives > 1:
            costs = scaled(costs, *self.ranges()) * self.weights
        return np.where(violations > 0, INFEASIBLE * (1 + violations), costs.sum(axis=1))

    def solve(self, optimizer: Optimizer, rng: np.random.Generator) -> None:
        """Run an optimizer until it returns or overruns its budget."""
        with suppress(BudgetSpent):
            optimizer.minimize(self, rng)

    def _spend(self, rows: int) -> int:
        if self.remaining <= 0:
            raise BudgetSpent
        fitting = min(rows, self.remaining)
        self.spent += fitting
        return fitting

    def _results(
        self, count: int, scored: ArrayLike, rows: Floats, score: Scorer | None = None
    ) -> tuple[Floats, Floats]:
        costs, violations = np.full((count, self.n_objectives), INFEASIBLE), np.full(count, _UNSCORED)
        index, at = self.record.look_up(rows, score), np.asarray(scored)
        found = self.record.costs[index]
        costs[at], violations[at] = np.where(np.isinf(found), INFEASIBLE, found), self.record.violation[index]
        return costs, violations
