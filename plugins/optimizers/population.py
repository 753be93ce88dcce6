"""Steps that most population algorithms share.

All members move at once, from the positions at the start of a phase, so that one call scores the phase.
"""

import numpy as np

from evcs_core import Problem
from evcs_core.arrays import Bools, Floats, Ints
from evcs_core.errors import require


def require_range(optimizer: object, low: float, high: float, *options: str) -> None:
    for option in options:
        value = getattr(optimizer, option)
        require(
            value is None or low <= value <= high, f"optimizer.{option}", value, f"from {low:g} to {high:g}"
        )


def require_population(optimizer: object, least: int) -> None:
    require_range(optimizer, least, 10_000, "population")


def uniform(problem: Problem, size: int, rng: np.random.Generator) -> Floats:
    return rng.uniform(problem.lower, problem.upper, (size, problem.lower.size))


def random_start(problem: Problem, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """A uniform population and its costs."""
    return attempt(problem, uniform(problem, size, rng))


def attempt(problem: Problem, x: Floats) -> tuple[Floats, Floats]:
    """The rows within their bounds, and their costs: infinite if an earlier phase spent the budget."""
    x = x.clip(problem.lower, problem.upper)
    return x, problem.evaluate(x) if problem.remaining > 0 and len(x) else np.full(len(x), np.inf)


def keep_better(problem: Problem, x: Floats, cost: Floats, trial: Floats) -> None:
    """Replace, in place, each member whose trial costs less."""
    trial, trial_cost = attempt(problem, trial)
    better = trial_cost < cost
    x[better], cost[better] = trial[better], trial_cost[better]


def fittest(count: int, *groups: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """The best members of several groups, best first. One that ties with an earlier one ranks last, since
    it is most likely the same plan."""
    x, cost = (np.concatenate(part) for part in zip(*groups, strict=True))
    order = cost.argsort(kind="stable")
    repeated = np.append(False, cost[order[1:]] == cost[order[:-1]])
    kept = order[np.sort(repeated.argsort(kind="stable")[:count])]
    return x[kept], cost[kept]


def distinct_others(size: int, count: int, rng: np.random.Generator) -> Ints:
    """(count, size): for each member, `count` different other members."""
    taken = np.empty((count + 1, size), np.int64)
    taken[0], taken[1:] = np.arange(size), rng.random((count, size)) * (size - 1 - np.arange(count))[:, None]
    for number in range(1, count + 1):
        for earlier in np.sort(taken[:number], axis=0):
            taken[number] += taken[number] >= earlier
    return taken[1:]


def one_variable_each(shape: tuple[int, ...], rng: np.random.Generator) -> Bools:
    """A mask with one random variable of each row."""
    return np.asarray(np.arange(shape[1]) == rng.integers(shape[1], size=(shape[0], 1)))


def some_variables_each(shape: tuple[int, ...], most_share: float, rng: np.random.Generator) -> Bools:
    """A mask with a random number of each row's variables: at least one, and up to a share of all."""
    count = np.maximum(np.ceil(most_share * rng.random((shape[0], 1)) * shape[1]), 1)
    return np.asarray(rng.random(shape).argsort(axis=1) < count)


def reflected(x: Floats, lower: Floats, upper: Floats) -> Floats:
    """Values beyond a bound, mirrored in it."""
    return np.asarray((2 * x.clip(lower, upper) - x).clip(lower, upper))


def progress(problem: Problem) -> float:
    """The share of the budget that is spent, which stands for the papers' iteration over last iteration."""
    return 1 - problem.remaining / problem.budget
