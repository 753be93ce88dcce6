"""What a `Problem` is a problem of: plans on a model, or any function of a vector."""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import compress
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from ..arrays import Bools, Floats
from ..hooks import Objective
from ..limits.violation import violation
from ..model import Model, Work, blocks
from ..objectives.assessment import Assessment
from ..objectives.scoring import objective_values, score, signs
from ..runner import IN_PROCESS, PIECE_WORK, P, R, Runner
from ..siting.plans import Plans
from ..siting.space import PlanSpace

_FEWEST_ROWS = 8  # in a piece: each call costs the same in Python, however few they are


class Landscape(Protocol):
    @property
    def lower(self) -> Floats: ...

    @property
    def upper(self) -> Floats: ...

    @property
    def n_objectives(self) -> int: ...

    def decode(self, x: Floats) -> Floats:
        """Rows for vectors within the bounds. Vectors that mean the same get the same row."""

    def score(self, rows: Floats) -> tuple[Floats, Floats]:
        """Costs (rows, objectives) and violations (rows,)."""


@dataclass(frozen=True, eq=False)
class FunctionLandscape:
    function: Callable[[Floats], Floats]
    lower: Floats
    upper: Floats
    n_objectives: int = 1

    def decode(self, x: Floats) -> Floats:
        return x

    def score(self, rows: Floats) -> tuple[Floats, Floats]:
        costs = np.asarray(self.function(rows), dtype=float).reshape(len(rows), self.n_objectives)
        failed = ~np.isfinite(costs).all(axis=1)
        return np.where(failed[:, None], np.inf, costs), failed.astype(float)


@dataclass(frozen=True, eq=False)
class PlanLandscape:
    """One layer's plans, scored on its objectives."""

    separate_limits: ClassVar[bool] = True
    """Whether a plan's costs are the same with and without its limits being tested."""

    model: Model
    space: PlanSpace
    objectives: Mapping[str, Objective]
    enforce: bool
    runner: Runner = field(default=IN_PROCESS, kw_only=True)

    @cached_property
    def lower(self) -> Floats:
        return np.zeros(self.space.width)

    @cached_property
    def upper(self) -> Floats:
        return np.ones(self.space.width)

    @property
    def n_objectives(self) -> int:
        return len(self.objectives)

    @property
    def work(self) -> Work:
        return self.model.work

    @property
    def work_per_plan(self) -> int:
        """Bus solutions to score one plan, apart from testing limits."""
        return self._work_as_it_stands

    @cached_property
    def _work_as_it_stands(self) -> int:
        feeder = self.model.feeder
        return (
            len(self.model.scenarios.distinct_points[0]) * feeder.bus_ids.size * feeder.exists
            + self._other_work
        )

    @property
    def _other_work(self) -> int:
        points = self.model.access.weight.size if self.model.access else 0
        return 100 + 20 * self.space.width + points * self.space.units // 4

    @property
    def chooses_sizes(self) -> bool:
        return bool(self.space.free_sizes)

    @property
    def smooth(self) -> bool:
        """Whether every objective is known to be smooth in the sizes."""
        return all(getattr(objective, "smooth", False) for objective in self.objectives.values())

    @cached_property
    def on_mean_day(self) -> "PlanLandscape":
        return PlanLandscape(self.model.on_mean_day, self.space, self.objectives, False, runner=self.runner)

    def with_mean_objectives(self) -> Self:
        return replace(self, model=self.model.with_mean_objectives())

    def decode(self, x: Floats) -> Floats:
        return self.space.decode(x)

    def plans(self, rows: Floats) -> Plans:
        return self.space.plans(rows)

    def map(
        self, function: Callable[[Any, P], R], pieces: Sequence[P], work_each: float
    ) -> Generator[R, None, None]:
        """`function(self, piece)` for each piece, whose work counts when its result is taken, wherever it ran."""
        for result, done in self.runner.map(partial(_counted, function), self, pieces, work_each):
            self.work.done += done
            yield result

    def _in_pieces(self, function: Callable[[Any, Floats], R], rows: Floats) -> list[R]:
        each = self._work_as_it_stands
        at_once = max(_FEWEST_ROWS, PIECE_WORK // each)
        if len(rows) <= at_once:
            return [function(self, rows)]
        pieces = np.array_split(rows, -(-len(rows) // at_once))
        return list(self.map(function, pieces, len(pieces[0]) * each))

    def score(self, rows: Floats, *, enforce: bool | None = None) -> tuple[Floats, Floats]:
        scorer = partial(PlanLandscape._score, enforce=self.enforce if enforce is None else enforce)
        costs, violations = zip(*self._in_pieces(scorer, rows), strict=True)
        return np.concatenate(costs), np.concatenate(violations)

    def _score(self, rows: Floats, *, enforce: bool) -> tuple[Floats, Floats]:
        self.work.done += len(rows) * self._other_work
        costs, violations = np.empty((len(rows), self.n_objectives)), np.empty(len(rows))
        for block in blocks(len(rows), self.space.width + self.space.fixed.kind.size):
            plans = self.space.plans(rows[block])
            costs[block], violations[block] = score(self.model, plans, self.objectives, enforce=enforce)
        return costs, violations

    def unlimited_costs(self, rows: Floats) -> Floats:
        return self.score(rows, enforce=False)[0]

    def some_costs(self, rows: Floats, which: Bools) -> Floats:
        """Of some objectives only, with no power flow unless they ask for one."""
        objectives = dict(compress(self.objectives.items(), which))
        parts = blocks(len(rows), len(self.model.scenarios.distinct_points[0]))
        values = [
            objective_values(Assessment(self.model, self.space.plans(rows[at])), objectives) for at in parts
        ]
        self.work.done += len(rows) * self._other_work
        return np.vstack(values) * signs(objectives)

    def violations(self, rows: Floats) -> Floats:
        return np.concatenate(self._in_pieces(PlanLandscape._violations, rows))

    def _violations(self, rows: Floats) -> Floats:
        return violation(self.model, self.space.plans(rows))

    def tally(self, evaluations: int, exhaustive: bool) -> tuple[int, bool]:
        """The distinct plans scored, and whether that was all, given the same of the rows."""
        return evaluations, exhaustive


def _counted(function: Callable[[Any, P], R], landscape: PlanLandscape, piece: P) -> tuple[R, int]:
    """The count starts from 0, so that a piece cannot tell what its process did before."""
    work = landscape.work
    before, work.done = work.done, 0
    try:
        return function(landscape, piece), work.done
    finally:
        work.done = before
