"""The search of `auto` for plans of many units, which single moves would take too long to improve."""

import numpy as np

from evcs_core import Problem
from evcs_core.search.goals import front_ranges
from evcs_core.search.landscape import PlanLandscape
from evcs_core.search.regrouping import Regrouping
from evcs_core.search.screening import by_sensitivities

MANY_UNITS = 16
_ROUNDS, _FEWEST_ROUNDS = 72, 12
_MOST_ROWS = 48  # in each round
_LEAST_WEIGHT = 1e-4  # breaks the ties of an objective that is taken alone


def regroup(problem: Problem, landscape: PlanLandscape, last_work: float, rng: np.random.Generator) -> bool:
    """Whether the feeder gave anything to go by.

    Each round takes the best plan for one aim: each objective alone, the selection's weights, then a random mix.
    The feeder is linearised there once, and gives the best plans for many weights round that aim. In half of
    them only some units may move, for where the model does not reach.
    """
    record, count, units = problem.record, problem.n_objectives, landscape.space.units
    rows = int(
        np.clip((last_work - landscape.work.done) / landscape.work_per_plan / _FEWEST_ROUNDS, 2, _MOST_ROWS)
    )
    for number in range(_ROUNDS):
        low, high = front_ranges(record)
        span = np.where(high > low, high - low, np.inf)
        aims = [*np.eye(count), problem.weights, *rng.dirichlet(np.ones(count), 1)]
        aim = aims[number % len(aims)] + _LEAST_WEIGHT
        eligible = np.flatnonzero(record.violation == record.violation.min())
        if not np.isfinite(record.costs[eligible]).all():
            return False
        best = eligible[(record.costs[eligible] * (aim / span)).sum(axis=1).argmin()]
        row, costs = record.rows[best].copy(), record.costs[best].copy()
        if (moves := by_sensitivities(landscape, row, costs)) is None:
            return False
        astray = rng.random((rows, 1)) * (rng.random((rows, 1)) < 0.75)
        weights = (1 - astray) * aim + astray * rng.dirichlet(np.full(count, 0.5), rows)
        movers = np.where(np.arange(rows) % 2, np.ceil(units ** rng.uniform(0.2, 1, rows)), units)
        near = Regrouping(landscape, row, costs, moves)
        problem.evaluate_rows(near.best_rows(weights / span, movers.astype(np.int64), rng))
        if landscape.work.done >= last_work:
            break
    return True
