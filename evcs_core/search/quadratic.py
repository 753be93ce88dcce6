"""Many small quadratic programmes at once, each within a box."""

import numpy as np

from ..arrays import Bools, Floats
from ..compiled import in_threads, kernel
from ..siting.space import PlanSpace


def best_steps(space: PlanSpace, hessian: Floats, gradient: Floats, sizes: Floats) -> Floats:
    """The changes d of the free `sizes` that minimise g·d + ½ dᵀHd, within their ranges and totals.

    `hessian` is (programmes, sizes, sizes) and positive semidefinite; the others are (programmes, sizes).
    """
    low, high, _ = space.size_bounds
    # The stiffest direction sets the scale; a slope with no curvature must still get a finite step.
    scale = (np.einsum("pii->pi", hessian) + np.abs(gradient) / (high - low)).max(axis=1)[
        :, None, None
    ] + 1e-300
    added = 1e-10 * np.eye(low.size)
    for sizing, at in space.sizings():
        if sizing.total is not None:  # a change of the total is made very dear
            among = slice(at.start - space.units, at.stop - space.units)
            added[among, among] += 1e4
    steps = np.zeros(sizes.shape)
    given = map(np.ascontiguousarray, (hessian + scale * added, gradient, low - sizes, high - sizes))
    in_threads(_active_set, len(steps), low.size**3 // 4 + 20, *given, steps)
    return steps


@kernel
def _active_set(
    start: int, stop: int, hessian: Floats, gradient: Floats, low: Floats, high: Floats, steps: Floats
) -> None:
    size = gradient.shape[1]
    factor, slope, move, free = (
        np.empty((size, size)),
        np.empty(size),
        np.empty(size),
        np.empty(size, np.bool_),
    )
    for case in range(start, stop):
        step, at_minimum = steps[case], False
        free[:] = True
        for _ in range(6 * size + 6):
            worst, released = 0.0, -1
            for i in range(size):
                slope[i] = gradient[case, i]
                for j in range(size):
                    slope[i] += hessian[case, i, j] * step[j]
                inward = -slope[i] if step[i] <= low[case, i] else slope[i]
                if not free[i] and inward > worst:
                    worst, released = inward, i
            if at_minimum:
                if released < 0:
                    break
                free[released] = True
            _newton_move(hessian[case], slope, free, factor, move)
            length, blocking = 1.0, -1
            for i in range(size):
                room = (high[case, i] if move[i] > 0 else low[case, i]) - step[i]
                if move[i] != 0 and room / move[i] < length:
                    length, blocking = room / move[i], i
            for i in range(size):
                step[i] += length * move[i]
            at_minimum = blocking < 0
            if not at_minimum:
                step[blocking] = high[case, blocking] if move[blocking] > 0 else low[case, blocking]
                free[blocking] = False


@kernel
def _newton_move(hessian: Floats, slope: Floats, free: Bools, factor: Floats, move: Floats) -> None:
    """Solve H move = −slope among the free variables, by Cholesky's method."""
    size = slope.size
    for i in range(size):
        move[i] = -slope[i] if free[i] else 0.0
        for j in range(i + 1):
            value = hessian[i, j] if free[i] and free[j] else 1.0 * (i == j)
            for k in range(j):
                value -= factor[i, k] * factor[j, k]
            if j < i:
                factor[i, j] = value / factor[j, j]
                move[i] -= factor[i, j] * move[j]
            else:
                factor[i, i] = np.sqrt(max(value, 1e-300))
                move[i] /= factor[i, i]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            move[i] -= factor[j, i] * move[j]
        move[i] /= factor[i, i]
