"""Each objective's range over all admissible plans, within limits or not."""

from functools import partial

import numpy as np

from ..arrays import Floats
from .descent import descend
from .landscape import PlanLandscape
from .record import Record
from .scaling import cost_ranges

ENUMERATION_WORK = 1_000_000_000
SEARCH_WORK = 500_000_000
"""Both in bus solutions."""


def find_ranges(landscape: PlanLandscape, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Lowest and highest costs: by enumeration where that is affordable, else by a search for each extreme.

    The plans scored here go into a record of their own, so they are no optimizer's merit.
    """
    space, count = landscape.space, landscape.n_objectives
    record = Record(space.width, count, partial(landscape.score, enforce=False))
    if not space.free_sizes and space.choices * landscape.work_per_plan <= ENUMERATION_WORK:
        record.look_up(space.all_rows())
        return cost_ranges(record.costs)

    def cost(rows: Floats, objective: int, sign: int) -> Floats:
        index = record.look_up(rows)
        return np.where(record.violation[index] > 0, np.inf, sign * record.costs[index, objective])

    starts = space.decode(rng.random((32, space.width)))
    most_rows = SEARCH_WORK // (2 * count * landscape.work_per_plan)
    for objective in range(count):
        for sign in (1, -1):
            extreme = partial(cost, objective=objective, sign=sign)
            descend(space, starts[extreme(starts).argmin()], extreme, most_rows, rng)
    return cost_ranges(record.costs)
