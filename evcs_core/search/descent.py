"""Local search over plans: move one unit at a time to the best place or size for it."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..siting.space import PlanSpace

_MOST_PASSES = 8  # sizes that share a total would creep on for ever


def descend(
    space: PlanSpace, row: Floats, cost: Callable[[Floats], Floats], most_rows: int, rng: np.random.Generator
) -> Floats:
    """A row that no single move improves, or the best one found within `most_rows` rows."""
    best = cost(row[None])[0]
    tried_each = max(2, most_rows // (2 * space.width))  # so that every unit gets two turns
    unimproved = 0
    for column in list(range(space.width)) * _MOST_PASSES:
        if unimproved == space.width or most_rows <= 0:
            break
        moves = _changes(space, row, column)
        if len(moves) > tried_each:
            moves = rng.choice(moves, tried_each, replace=False)
        costs = cost(moves)
        most_rows -= len(moves)
        if costs.min() < best:
            row, best, unimproved = moves[costs.argmin()], costs.min(), 0
        else:
            unimproved += 1
    return row


def _changes(space: PlanSpace, row: Floats, column: int) -> Floats:
    if column < space.units:
        unit, target = space.moves(row)
        return np.vstack([row, space.moved(row, unit[unit == column], target[unit == column])])
    rows = np.tile(row, (9, 1))
    low, high, _ = space.size_bounds[:, column - space.units]
    rows[:, column] = np.linspace(low, high, len(rows))
    return space.with_sizes(rows, rows[:, space.units :])
