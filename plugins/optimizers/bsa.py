"""Civicioglu (2013), "Backtracking search optimization algorithm for numerical optimization problems",
Applied Mathematics and Computation 219, 8121–8144."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem

from .population import (
    keep_better,
    one_variable_each,
    random_start,
    require_population,
    require_range,
    some_variables_each,
    uniform,
)


@dataclass(frozen=True)
class BacktrackingSearch:
    """Backtracking search optimization algorithm."""

    population: int = 30
    amplitude: float = 3.0
    """The standard deviation of a generation's scale factor."""
    mix_rate: float = 1.0
    """The greatest share of the variables that a trial changes."""

    def __post_init__(self) -> None:
        require_population(self, 2)
        require_range(self, 1e-6, 100, "amplitude")
        require_range(self, 0, 1, "mix_rate")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        history = uniform(problem, self.population, rng)
        while problem.remaining > 0:
            history = rng.permutation(x if rng.random() < 0.5 else history)
            if rng.random() < 0.5:
                changed = some_variables_each(x.shape, self.mix_rate, rng)
            else:
                changed = one_variable_each(x.shape, rng)
            trial = x + changed * rng.normal(0, self.amplitude) * (history - x)
            outside = (trial < problem.lower) | (trial > problem.upper)
            keep_better(problem, x, cost, np.where(outside, uniform(problem, self.population, rng), trial))
