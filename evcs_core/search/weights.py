"""The weight sweep that lets a single-objective optimizer trace a front (Pal et al. 2023, 3.6.1)."""

from itertools import combinations
from math import comb

import numpy as np

from ..arrays import Floats
from ..errors import require

FINEST_DIVISIONS = 20  # the paper's step of 0.05
ROWS_FOR_A_VECTOR = 500


def weight_vectors(preferred: Floats, budget: int, step: float | None = None) -> Floats:
    """The `preferred` weights, then all that are multiples of `step` and sum to 1.

    By default the step is the finest that leaves each vector `ROWS_FOR_A_VECTOR` rows of the budget.
    """
    count = preferred.size
    if step is None:
        affordable = (
            n for n in range(FINEST_DIVISIONS, 0, -1) if _size(n, count) * ROWS_FOR_A_VECTOR <= budget
        )
        divisions = next(affordable, 0)
    else:
        divisions = round(1 / step)
        needed = _size(divisions, count)
        require(needed <= budget, "weight_step", step, f"coarser: its {needed:,} vectors exceed the budget")
    if count == 1 or divisions == 0:
        return preferred[None]
    bars = np.array(list(combinations(range(divisions + count - 1), count - 1)))
    grid = (np.diff(bars, axis=1, prepend=-1, append=divisions + count - 1) - 1) / divisions
    return np.vstack([preferred, grid[~np.isclose(grid, preferred).all(axis=1)]])


def _size(divisions: int, count: int) -> int:
    return comb(divisions + count - 1, count - 1)
