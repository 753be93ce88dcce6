"""Which plans of a search on the mean day are worth scoring under uncertainty."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints
from .front import pareto_rows
from .proof import UNTESTED
from .record import Record
from .scaling import cost_ranges, scaled


def pick_finalists(record: Record, regret: Callable[[Floats], Floats], count: int) -> Ints:
    """Indices in the record. A quarter are those of least `regret`; then come each objective's best, and plans
    that fill the widest gaps of the front. If it has too few, the runners-up by regret follow."""
    front = pareto_rows(record)
    costs = record.costs[front]
    if not np.isfinite(costs).all():
        return front[:count]
    eligible = np.flatnonzero(record.violation <= max(record.violation.min(), UNTESTED))
    favourites = eligible[np.argsort(regret(record.costs[eligible]), kind="stable")[:count]]
    picked = [front[regret(costs).argmin()], *favourites[1 : -(-count // 4)], *front[costs.argmin(axis=0)]]
    ranges = cost_ranges(costs)
    places, gap = scaled(costs, *ranges), np.full(front.size, np.inf)
    for turn in range(count + costs.shape[1]):
        if turn == len(picked):
            picked.append(front[gap.argmax()])
        gap = np.minimum(gap, np.linalg.norm(places - scaled(record.costs[picked[turn]], *ranges), axis=1))
    return np.array(list(dict.fromkeys([*picked, *favourites]))[:count])
