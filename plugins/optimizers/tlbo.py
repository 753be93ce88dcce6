"""Rao, Savsani and Vakharia (2011), "Teaching–learning-based optimization", Computer-Aided Design 43, 303–315."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem

from .population import distinct_others, keep_better, random_start, require_population


@dataclass(frozen=True)
class TeachingLearning:
    """Teaching–learning-based optimization."""

    population: int = 50

    def __post_init__(self) -> None:
        require_population(self, 2)

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        while problem.remaining > 0:
            teaching_factor = rng.integers(1, 3, (self.population, 1))
            lesson = x[cost.argmin()] - teaching_factor * x.mean(axis=0)
            keep_better(problem, x, cost, x + rng.random(x.shape) * lesson)

            # A learner steps towards a better classmate, and away from a worse one.
            (other,) = distinct_others(self.population, 1, rng)
            lesson = np.where(cost[other] < cost, 1, -1)[:, None] * (x[other] - x)
            keep_better(problem, x, cost, x + rng.random(x.shape) * lesson)
