"""Storn and Price (1997), "Differential evolution", Journal of Global Optimization 11, 341–359."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.errors import require

from .population import distinct_others, random_start


@dataclass(frozen=True)
class DifferentialEvolution:
    """Differential evolution, DE/rand/1/bin."""

    population: int = 30
    scale: float = 0.5
    crossover: float = 0.9

    def __post_init__(self) -> None:
        require(self.population >= 4, "optimizer.population", self.population, "4 or more")
        require(0 < self.scale <= 2, "optimizer.scale", self.scale, "in (0, 2]")
        require(0 <= self.crossover <= 1, "optimizer.crossover", self.crossover, "from 0 to 1")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        lower, upper, members = problem.lower, problem.upper, np.arange(self.population)
        while problem.remaining > 0:
            base, plus, minus = x[distinct_others(self.population, 3, rng)]
            crossed = rng.random(x.shape) < self.crossover
            crossed[members, rng.integers(lower.size, size=self.population)] = True
            trial = np.where(crossed, base + self.scale * (plus - minus), x)
            # A value beyond a bound bounces back to somewhere between the base vector and that bound.
            bound = trial.clip(lower, upper)
            trial = np.where(trial == bound, trial, base + rng.random(x.shape) * (bound - base))
            trial_cost = problem.evaluate(trial)
            kept = trial_cost <= cost
            x[kept], cost[kept] = trial[kept], trial_cost[kept]
