"""Scores every admissible choice of sites, which proves the best plan where sizes are given."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from evcs_core import InputError, Problem
from evcs_core.search.landscape import PlanLandscape
from evcs_core.search.proof import MAX_CHOICES, proof_work, prove


@dataclass(frozen=True)
class Exhaustive:
    """Scores every admissible choice of sites, with sizes solved to tolerance."""

    multi_objective: ClassVar[bool] = True
    budgeted: ClassVar[bool] = False
    most_choices: ClassVar[int] = MAX_CHOICES

    max_work: float = 1e11
    """Bus solutions (power flows × buses) for one layer."""

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        landscape = problem.landscape
        if not isinstance(landscape, PlanLandscape):
            return _score_grid(problem)
        if (work := proof_work(landscape)) > self.max_work:
            more = f"raise optimizer.max_work to {1.1 * work:.1e}"
            raise InputError(
                f"{landscape.space.choices:,} choices of sites are too many to score.",
                "optimizer=exhaustive",
                f"Use optimizer=auto or fewer candidates; "
                f"{more if np.isfinite(work) else f'the record holds {MAX_CHOICES:,} plans at most'}.",
            )
        return prove(problem, landscape, self.max_work, rng)


def _score_grid(problem: Problem) -> None:
    """Of any other function: the centres of the finest regular grid that the budget pays for."""
    count = problem.lower.size
    cells = max(1, int(problem.remaining ** (1 / count) + 1e-9))
    digits = np.arange(cells**count)[:, None] // cells ** np.arange(count) % cells
    problem.evaluate(problem.lower + (digits + 0.5) / cells * (problem.upper - problem.lower))
