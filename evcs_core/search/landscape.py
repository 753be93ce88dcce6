"""What a `Problem` is a problem of: plans on a model, or any function of a vector."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Floats
from ..hooks import Objective
from ..model import Model, blocks
from ..objectives.scoring import score
from ..siting.space import PlanSpace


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

    model: Model
    space: PlanSpace
    objectives: Mapping[str, Objective]
    enforce: bool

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
    def work_per_plan(self) -> int:
        """Bus solutions (power flows × buses) to score one plan, with a few for the bookkeeping."""
        return len(self.model.scenarios.distinct_points[0]) * self.model.feeder.bus_ids.size + 200

    def decode(self, x: Floats) -> Floats:
        return self.space.decode(x)

    def score(self, rows: Floats) -> tuple[Floats, Floats]:
        costs, violations = np.empty((len(rows), self.n_objectives)), np.empty(len(rows))
        for block in blocks(len(rows), self.space.width + self.space.fixed.kind.size):
            plans = self.space.plans(rows[block])
            costs[block], violations[block] = score(self.model, plans, self.objectives, enforce=self.enforce)
        return costs, violations
