"""Goldberg (1989), "Genetic Algorithms in Search, Optimization and Machine Learning", with the real-coded
operators of Deb and Agrawal (1995), "Simulated binary crossover for continuous search space", Complex
Systems 9, 115–148."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats

from .population import (
    attempt,
    fittest,
    one_variable_each,
    random_start,
    reflected,
    require_population,
    require_range,
)


@dataclass(frozen=True)
class Genetic:
    """Genetic algorithm: tournaments, simulated binary crossover, polynomial mutation, elitist survival."""

    population: int = 40
    crossover: float = 0.85
    mutation: float | None = None
    """The chance for each variable; by default one over their number."""
    crossover_index: float = 15.0
    mutation_index: float = 5.0
    """The greater an index, the nearer a child stays to its parent."""

    def __post_init__(self) -> None:
        require_population(self, 2)
        require_range(self, 0, 1, "crossover", "mutation")
        require_range(self, 0, 1000, "crossover_index", "mutation_index")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = fittest(self.population, random_start(problem, self.population, rng))
        lower, upper = problem.lower, problem.upper
        rate = 1 / lower.size if self.mutation is None else self.mutation
        while problem.remaining > 0:
            # The members are in order of cost, so the lower number wins a tournament.
            mothers, fathers = x[
                rng.integers(self.population, size=(2, 2, -(-self.population // 2))).min(axis=0)
            ]
            children = self._cross(mothers, fathers, rng)
            mutated = rng.random(children.shape) < rate
            copies = (children == np.vstack([mothers, fathers])).all(axis=1, keepdims=True)
            mutated |= copies & one_variable_each(children.shape, rng)
            children += mutated * self._mutation_step(children.shape, rng) * (upper - lower)
            scored = attempt(problem, reflected(children, lower, upper)[: self.population])
            x, cost = fittest(self.population, scored, (x, cost))

    def _cross(self, mothers: Floats, fathers: Floats, rng: np.random.Generator) -> Floats:
        u, blended, swapped = rng.random((3, *mothers.shape))
        spread = np.where(u <= 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (self.crossover_index + 1))
        crossed = (blended < 0.5) & (rng.random((len(u), 1)) < self.crossover)
        shift = crossed * (1 - np.where(swapped < 0.5, -spread, spread)) / 2 * (fathers - mothers)
        return np.vstack([mothers + shift, fathers - shift])

    def _mutation_step(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        u = rng.uniform(-1, 1, shape)
        return np.asarray(np.sign(u) * (1 - np.abs(u) ** (1 / (self.mutation_index + 1))))
