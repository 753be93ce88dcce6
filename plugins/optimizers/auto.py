"""The default: a proof where that is affordable, and else a local search that the feeder's physics guides."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from evcs_core import Problem
from evcs_core.errors import require
from evcs_core.search.landscape import PlanLandscape
from evcs_core.search.proof import proof_work, prove

from .auto_search import LocalSearch
from .de import DifferentialEvolution

_MOST_VALUES = 15_000_000  # in the record of a proof, which keeps a whole run within about 1 GB


@dataclass(frozen=True)
class Auto:
    """Exhaustive where affordable; else swaps sites by sensitivities, and solves sizes."""

    multi_objective: ClassVar[bool] = True
    budgeted: ClassVar[bool] = False

    max_work: float = 1e10
    """Bus solutions (power flows × buses) for one layer: the most for a proof. A search gets a quarter."""
    restarts: int = 12
    """The search ends after this many shakes of the best plan in a row have gained nothing."""
    prove: bool = True

    def __post_init__(self) -> None:
        require(self.max_work > 0, "optimizer.max_work", self.max_work, "positive")
        require(self.restarts >= 0, "optimizer.restarts", self.restarts, "0 or more")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        landscape = problem.landscape
        if not isinstance(landscape, PlanLandscape):  # there is no feeder to go by
            DifferentialEvolution().minimize(problem, rng)
            return
        small = landscape.space.choices * landscape.space.width <= _MOST_VALUES
        if self.prove and small and proof_work(landscape) <= self.max_work:
            prove(problem, landscape, self.max_work, rng)
        else:
            LocalSearch(problem, landscape, rng, landscape.work.done + self.max_work / 4).run(self.restarts)
