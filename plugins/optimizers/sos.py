"""Cheng and Prayogo (2014), "Symbiotic organisms search", Computers and Structures 139, 98–112."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Ints

from .population import keep_better, random_start, require_population, some_variables_each, uniform


@dataclass(frozen=True)
class SymbioticOrganisms:
    """Symbiotic organisms search."""

    population: int = 30

    def __post_init__(self) -> None:
        require_population(self, 2)

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        while problem.remaining > 0:
            # Mutualism: both of a pair gain. Row i of `theirs` is for the organism that chose i.
            partner = self._partners(rng)
            benefit = rng.integers(1, 3, (2, self.population, 1))
            own, theirs = rng.random((2, *x.shape)) * (x[cost.argmin()] - benefit * (x + x[partner]) / 2)
            for trial in (x + own, x + theirs[partner.argsort()]):
                keep_better(problem, x, cost, trial)

            # Commensalism: one gains, and the other is unaffected.
            gain = rng.uniform(-1, 1, x.shape) * (x[cost.argmin()] - x[self._partners(rng)])
            keep_better(problem, x, cost, x + gain)

            # Parasitism: a changed copy of one organism tries to take another's place.
            changed = some_variables_each(x.shape, 1, rng)
            parasites = np.where(changed, uniform(problem, self.population, rng), x)
            keep_better(problem, x, cost, parasites[self._partners(rng)])

    def _partners(self, rng: np.random.Generator) -> Ints:
        """Each organism's neighbour in a random ring, so that none is chosen twice or by itself."""
        ring = rng.permutation(self.population)
        return np.roll(ring, 1)[ring.argsort()]
