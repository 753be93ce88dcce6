"""Kennedy and Eberhart (1995), "Particle swarm optimization", with the falling inertia weight of Shi and
Eberhart (1998), "A modified particle swarm optimizer"."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats

from .population import keep_better, progress, random_start, reflected, require_population, require_range


@dataclass(frozen=True)
class ParticleSwarm:
    """Particle swarm optimization, with a global best and falling inertia."""

    population: int = 50
    cognitive: float = 1.49
    social: float = 1.79
    inertia_start: float = 0.9
    inertia_end: float = 0.4
    max_speed: float = 0.5
    """As a share of each variable's range."""

    def __post_init__(self) -> None:
        require_population(self, 2)
        require_range(self, 0, 4, "cognitive", "social")
        require_range(self, 0, 2, "inertia_start", "inertia_end")
        require_range(self, 1e-6, 1, "max_speed")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        x, best_cost = random_start(problem, self.population, rng)
        lower, upper, best = problem.lower, problem.upper, x.copy()
        limit = self.max_speed * (upper - lower)
        velocity, refined_cost = rng.uniform(-limit, limit, x.shape), np.inf
        while problem.remaining > 0:
            leader = best_cost.argmin()
            if best_cost[leader] < refined_cost:
                best[leader], refined_cost = self.refine(problem, best[leader], best_cost[leader])
                best_cost[leader] = refined_cost
            inertia = self.inertia_start + (self.inertia_end - self.inertia_start) * progress(problem)
            r1, r2 = rng.random((2, *x.shape))
            pull = self.cognitive * r1 * (best - x) + self.social * r2 * (best[leader] - x)
            velocity = (inertia * velocity + pull).clip(-limit, limit)
            flown = x + velocity
            x = reflected(flown, lower, upper)
            velocity[x != flown] *= -1
            keep_better(problem, best, best_cost, x)

    def refine(self, problem: Problem, x: Floats, cost: float) -> tuple[Floats, float]:
        """A hybrid's chance to improve each new global best."""
        return x, cost
