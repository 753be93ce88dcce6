"""Yang (2009), "Firefly algorithms for multimodal optimization", Lecture Notes in Computer Science 5792, 169–178."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem

from .population import attempt, progress, reflected, require_range


@dataclass(frozen=True)
class Fireflies:
    """Firefly algorithm. Lengths are shares of each variable's range."""

    population: int = 30
    attraction: float = 1.0
    absorption: float = 1.0
    randomness_start: float = 0.5
    randomness_end: float = 0.005
    """The width of the random step, which shrinks geometrically."""

    def __post_init__(self) -> None:
        require_range(self, 2, 2000, "population")  # every pair is compared
        require_range(self, 0, 1, "attraction")
        require_range(self, 0, 1000, "absorption")
        require_range(self, 1e-12, 2, "randomness_start", "randomness_end")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        lower, span = problem.lower, problem.upper - problem.lower
        x = rng.random((self.population, lower.size))
        while problem.remaining > 0:
            cost = attempt(problem, lower + span * x)[1]
            order = cost.argsort(kind="stable")
            x, cost = x[order], cost[order]
            squares = (x * x).sum(axis=1)
            distance_squared = np.maximum(squares[:, None] + squares - 2 * x @ x.T, 0)
            beta = (cost < cost[:, None]) * self.attraction * np.exp(-self.absorption * distance_squared)
            # A firefly flies to each brighter one in turn, brightest first, and each flight undoes the share
            # beta of those before it. That sums to one weighted step.
            left = np.cumprod(1 - beta[:, :0:-1], axis=1)[:, ::-1]
            weight = beta * np.column_stack([left, np.ones(self.population)])
            alpha = self.randomness_start * (self.randomness_end / self.randomness_start) ** progress(problem)
            x += weight @ x - weight.sum(axis=1, keepdims=True) * x + alpha * (rng.random(x.shape) - 0.5)
            x = reflected(x, np.zeros(1), np.ones(1))
