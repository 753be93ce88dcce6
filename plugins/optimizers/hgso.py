"""Hashim et al. (2019), "Henry gas solubility optimization", Future Generation Computer Systems 101, 646–667."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem

from .population import keep_better, progress, random_start, require_population, require_range

ROOM_KELVIN = 298.15
EPSILON = 0.05
WORST_SHARE = (0.1, 0.2)


@dataclass(frozen=True)
class HenryGas:
    """Henry gas solubility optimization."""

    population: int = 30
    gases: int = 5
    """Clusters of agents, each with its own Henry constant."""
    alpha: float = 1.0
    beta: float = 1.0
    """The pull of the dissolved best agent, and that of the cluster's best."""
    henry: float = 0.05
    pressure: float = 100.0
    enthalpy: float = 0.01
    """The greatest starting values: l₁, l₂ and l₃ of the source."""

    def __post_init__(self) -> None:
        require_population(self, 2)
        require_range(self, 1, self.population, "gases")
        require_range(self, 0, 1000, "alpha", "beta", "henry", "pressure", "enthalpy")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        size = self.population
        x, cost = random_start(problem, size, rng)
        gas, pressure = np.arange(size) % self.gases, self.pressure * rng.random(size)
        henry, enthalpy = self.henry * rng.random(self.gases), self.enthalpy * rng.random(self.gases)
        while problem.remaining > 0:
            temperature = np.exp(-progress(problem))
            henry *= np.exp(-enthalpy * (1 / temperature - 1 / ROOM_KELVIN))
            solubility = (henry[gas] * pressure)[:, None]
            order = cost.argsort(kind="stable")
            cluster_best = x[order[np.unique(gas[order], return_index=True)[1]]][gas]
            # The source's ratio assumes positive costs, so any others are counted from the least.
            level = cost[:, None] - min(cost.min(), 0) + EPSILON
            gamma = self.beta * np.exp(-level.min() / level)
            r1, r2 = rng.random((2, *x.shape))
            step = r1 * gamma * (cluster_best - x) + r2 * self.alpha * (solubility * x[order[0]] - x)
            keep_better(problem, x, cost, x + rng.choice([-1, 1], x.shape) * step)

            worst = cost.argsort(kind="stable")[size - round(size * rng.uniform(*WORST_SHARE)) :]
            x[worst], cost[worst] = random_start(problem, worst.size, rng)
