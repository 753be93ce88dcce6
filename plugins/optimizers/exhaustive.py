"""Scores every admissible plan, and so proves the best."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from evcs_core import InputError, Problem
from evcs_core.search.landscape import PlanLandscape

MAX_CHOICES = 5_000_000  # bounds the record's memory
_WORK_PER_CALL = 100_000_000  # between reports of progress


def plans_of(problem: Problem) -> PlanLandscape:
    if not isinstance(problem.landscape, PlanLandscape):
        raise InputError("this optimizer searches plans, not other functions.", "optimizer", "Choose de.")
    return problem.landscape


@dataclass(frozen=True)
class Exhaustive:
    """Scores every admissible plan."""

    multi_objective: ClassVar[bool] = True
    budgeted: ClassVar[bool] = False

    max_work: float = 1e11
    """Bus solutions (power flows × buses) for one layer."""

    def affords(self, landscape: PlanLandscape) -> bool:
        choices = landscape.space.choices
        return choices <= MAX_CHOICES and choices * landscape.work_per_plan <= self.max_work

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        landscape = plans_of(problem)
        if not self.affords(landscape):
            raise InputError(
                f"{landscape.space.choices:,} choices of sites are too many to score.",
                "optimizer=exhaustive",
                f"Use optimizer=auto or fewer candidates, or raise optimizer.max_work (to {MAX_CHOICES:,} choices).",
            )
        rows = landscape.space.all_rows()[: problem.remaining]
        at_once = max(1, _WORK_PER_CALL // landscape.work_per_plan)
        for first in range(0, len(rows), at_once):
            problem.evaluate_rows(rows[first : first + at_once])
