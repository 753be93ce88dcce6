"""Mirjalili, Mirjalili and Lewis (2014), "Grey wolf optimizer", Advances in Engineering Software 69, 46–61."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem

from .population import attempt, fittest, progress, random_start, require_population


@dataclass(frozen=True)
class GreyWolves:
    """Grey wolf optimizer."""

    population: int = 30

    def __post_init__(self) -> None:
        require_population(self, 3)

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        leaders = fittest(3, (x, cost))  # alpha, beta and delta
        while problem.remaining > 0:
            a, prey = 2 * (1 - progress(problem)), leaders[0][:, None]
            r1, r2 = rng.random((2, 3, *x.shape))
            x, cost = attempt(problem, (prey - a * (2 * r1 - 1) * np.abs(2 * r2 * prey - x)).mean(axis=0))
            leaders = fittest(3, leaders, (x, cost))
