"""Steps that most population algorithms share."""

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Floats, Ints


def random_start(problem: Problem, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """A uniform population and its costs."""
    x = rng.uniform(problem.lower, problem.upper, (size, problem.lower.size))
    return x, problem.evaluate(x)


def distinct_others(size: int, count: int, rng: np.random.Generator) -> Ints:
    """(count, size): for each member, `count` different other members."""
    keys = rng.random((size, size))
    np.fill_diagonal(keys, 2)
    return keys.argsort(axis=1)[:, :count].T
