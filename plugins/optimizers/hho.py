"""Heidari et al. (2019), "Harris hawks optimization", Future Generation Computer Systems 97, 849–872."""

from dataclasses import dataclass
from math import gamma, pi, sin

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats
from evcs_core.errors import require

from .population import attempt, random_start, require_population


@dataclass(frozen=True)
class HarrisHawks:
    """Harris hawks optimization."""

    population: int = 30
    levy_exponent: float = 1.5

    def __post_init__(self) -> None:
        require_population(self, 2)
        require(0 < self.levy_exponent < 2, "optimizer.levy_exponent", self.levy_exponent, "in (0, 2)")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, cost = random_start(problem, self.population, rng)
        lower, upper = problem.lower, problem.upper
        rabbit, rabbit_cost = x[cost.argmin()].copy(), cost.min()
        while problem.remaining > 0:
            r1, r2, r3, r4, perch, escape, start, jump = rng.random((8, self.population, 1))
            energy = 2 * (2 * start - 1) * problem.remaining / problem.budget
            jump, centre = 2 * (1 - jump), x.mean(axis=0)
            other = x[rng.integers(self.population, size=self.population)]
            exploring, soft = np.abs(energy) >= 1, np.abs(energy) >= 0.5
            diving = ~exploring & (escape < 0.5)
            moved = np.select(
                [exploring & (perch >= 0.5), exploring, diving, soft],
                [
                    other - r1 * np.abs(other - 2 * r2 * x),
                    rabbit - centre - r3 * (lower + r4 * (upper - lower)),
                    rabbit - energy * np.abs(jump * rabbit - np.where(soft, x, centre)),
                    rabbit - x - energy * np.abs(jump * rabbit - x),
                ],
                rabbit - energy * np.abs(rabbit - x),
            ).clip(lower, upper)
            moved_cost = problem.evaluate(moved)

            # A dive that gains nothing is followed by a Lévy flight, and is dropped if that gains nothing either.
            missed = diving[:, 0] & (moved_cost >= cost)
            if missed.any() and problem.remaining > 0:
                shape = moved[missed].shape
                flight = rng.random(shape) * self._levy(shape, rng) * (upper - lower)
                moved[missed], moved_cost[missed] = attempt(problem, moved[missed] + flight)
            taken = ~diving[:, 0] | (moved_cost < cost)
            x[taken], cost[taken] = moved[taken], moved_cost[taken]
            if cost.min() < rabbit_cost:
                rabbit, rabbit_cost = x[cost.argmin()].copy(), cost.min()

    def _levy(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        """Steps as shares of a variable's range, by Mantegna's method."""
        b = self.levy_exponent
        sigma = (gamma(1 + b) * sin(pi * b / 2) / (gamma((1 + b) / 2) * b * 2 ** ((b - 1) / 2))) ** (1 / b)
        return np.asarray(0.01 * rng.normal(0, sigma, shape) / np.abs(rng.normal(size=shape)) ** (1 / b))
