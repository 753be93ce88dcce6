"""Puts objectives of different units on one scale."""

import numpy as np

from ..arrays import Floats


def scaled(costs: Floats, low: Floats, high: Floats) -> Floats:
    """0 at `low` and 1 at `high`. An objective that is equal on all plans, but for rounding, counts as 0."""
    varies = high - low > 1e-12 * np.maximum(np.abs(low), np.abs(high))
    return np.where(varies, (costs - low) / np.where(varies, high - low, 1), 0.0)


def cost_ranges(costs: Floats) -> tuple[Floats, Floats]:
    """Over the rows that have a solution."""
    solved = costs[np.isfinite(costs).all(axis=1)]
    return (solved.min(axis=0), solved.max(axis=0)) if len(solved) else (np.zeros(costs.shape[1]),) * 2
