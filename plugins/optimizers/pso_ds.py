"""Particle swarms with direct search (Muthukannan and Karthikaikannan, Algorithm 1 and Table 7)."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats

from .population import attempt, require_range
from .pso import ParticleSwarm


@dataclass(frozen=True)
class SwarmWithDirectSearch(ParticleSwarm):
    """Particle swarm optimization, with a compass search from each new global best."""

    population: int = 50
    cognitive: float = 1.49
    social: float = 1.79
    inertia_start: float = 1.1
    inertia_end: float = 0.1
    step: float = 0.5
    step_decrement: float = 0.05
    """Both as shares of each variable's range."""

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range(self, 1e-6, 1, "step", "step_decrement")

    def refine(self, problem: Problem, x: Floats, cost: float) -> tuple[Floats, float]:
        """Go to the best of the 2N points a step away, or else shorten the step, until none is left."""
        axes, step = np.diag(problem.upper - problem.lower), self.step
        while step > 1e-12 and problem.remaining > 0:
            points, costs = attempt(problem, x + step * np.vstack([axes, -axes]))
            if costs.min() < cost:
                x, cost = points[costs.argmin()], costs.min()
            else:
                step -= self.step_decrement
        return x, cost
