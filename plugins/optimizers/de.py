"""Storn and Price (1997), "Differential evolution", Journal of Global Optimization 11, 341–359."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.errors import require

from .population import distinct_others, one_variable_each, random_start, require_population, require_range


@dataclass(frozen=True)
class DifferentialEvolution:
    """Differential evolution, DE/rand/1/bin."""

    population: int = 30
    scale: float = 0.4
    crossover: float = 0.9

    def __post_init__(self) -> None:
        require_population(self, 4)
        require(0 < self.scale <= 2, "optimizer.scale", self.scale, "in (0, 2]")
        require_range(self, 0, 1, "crossover")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        lower, upper = problem.lower, problem.upper
        while problem.remaining > 0:
            base, plus, minus = x[distinct_others(self.population, 3, rng)]
            crossed = (rng.random(x.shape) < self.crossover) | one_variable_each(x.shape, rng)
            trial = np.where(crossed, base + self.scale * (plus - minus), x)
            # A value beyond a bound bounces back to somewhere between the base vector and that bound.
            bound = trial.clip(lower, upper)
            trial = np.where(trial == bound, trial, base + rng.random(x.shape) * (bound - base))
            trial_cost = problem.evaluate(trial)
            kept = trial_cost <= cost
            x[kept], cost[kept] = trial[kept], trial_cost[kept]
