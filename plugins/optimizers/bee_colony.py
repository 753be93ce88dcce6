"""Karaboga and Basturk (2007), "A powerful and efficient algorithm for numerical function optimization:
artificial bee colony (ABC) algorithm", Journal of Global Optimization 39, 459–471."""

from dataclasses import dataclass

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats, Ints

from .population import attempt, one_variable_each, random_start, require_population, require_range


@dataclass(frozen=True)
class BeeColony:
    """Artificial bee colony, also called honey bee colony."""

    population: int = 30
    """Half are employed, each at a food source, and half are onlookers."""
    limit: int | None = None
    """Vain visits after which a source is abandoned; by default sources × variables."""

    def __post_init__(self) -> None:
        require_population(self, 4)
        require_range(self, 1, 1e9, "limit")

    def minimize(self, problem: Problem, rng: np.random.Generator) -> None:
        sources = self.population // 2
        x, cost = random_start(problem, sources, rng)
        vain, limit = np.zeros(sources, np.int64), self.limit or x.size
        while problem.remaining > 0:
            _visit(problem, x, cost, vain, np.arange(sources), rng)
            nectar = np.where(cost >= 0, 1 / (1 + np.abs(cost)), 1 + np.abs(cost))
            chosen = rng.choice(sources, self.population - sources, p=nectar / nectar.sum())
            _visit(problem, x, cost, vain, chosen, rng)
            if vain.max() > limit:
                spent = vain.argmax(axis=0, keepdims=True)
                (x[spent], cost[spent]), vain[spent] = random_start(problem, 1, rng), 0


def _visit(
    problem: Problem, x: Floats, cost: Floats, vain: Ints, source: Ints, rng: np.random.Generator
) -> None:
    """Each bee changes one variable of its source, which moves to the best of its visitors' finds."""
    other = (source + rng.integers(1, len(x), source.size)) % len(x)
    step = rng.uniform(-1, 1, (source.size, 1)) * (x[source] - x[other])
    found, found_cost = attempt(problem, x[source] + step * one_variable_each(step.shape, rng))
    vain += np.bincount(source, minlength=len(x))
    order = found_cost.argsort(kind="stable")
    bee = order[np.unique(source[order], return_index=True)[1]]
    bee = bee[found_cost[bee] < cost[source[bee]]]
    x[source[bee]], cost[source[bee]], vain[source[bee]] = found[bee], found_cost[bee], 0
