"""Simon (2008), "Biogeography-based optimization", IEEE Transactions on Evolutionary Computation 12, 702–713."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem

from .population import attempt, fittest, random_start, require_population, require_range, uniform


@dataclass(frozen=True)
class Biogeography:
    """Biogeography-based optimization, with linear migration rates."""

    population: int = 30
    mutation: float = 0.1
    """The chance for each variable of a habitat with the least likely number of species."""
    elites: int = 2

    def __post_init__(self) -> None:
        require_population(self, 3)
        require_range(self, 0, 1, "mutation")
        require_range(self, 0, self.population - 1, "elites")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        size = self.population
        x, cost = fittest(size, random_start(problem, size, rng))
        species = np.arange(size, 0, -1)  # the best habitat holds the most
        emigration = species / (size + 1)
        # With linear rates, the number of species is binomial in the steady state.
        log_chance = np.cumsum(np.log(species / species[::-1]))
        mutation = self.mutation * (1 - np.exp(log_chance - log_chance.max()))
        while problem.remaining > 0:
            source = rng.choice(size, x.shape, p=emigration / emigration.sum())
            immigrates = rng.random(x.shape) < 1 - emigration[:, None]
            habitats = np.where(immigrates, np.take_along_axis(x, source, axis=0), x)
            habitats = np.where(
                rng.random(x.shape) < mutation[:, None], uniform(problem, size, rng), habitats
            )
            x, cost = fittest(size, (x[: self.elites], cost[: self.elites]), attempt(problem, habitats))
