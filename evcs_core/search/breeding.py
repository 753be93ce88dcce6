"""Fills in a front whose sizes are free, from variations of its own plans."""

import numpy as np

from ..arrays import Floats, Ints
from ..siting.space import PlanSpace
from .front import pareto_rows
from .record import Record
from .scaling import cost_ranges, scaled

_CELLS = 24  # along each objective


def offspring(space: PlanSpace, record: Record, count: int, rng: np.random.Generator) -> Floats:
    """Admissible rows: each parent has its sizes changed, and may take a mate's units or move one of its own."""
    front = pareto_rows(record)
    rows, mates = (record.rows[rng.choice(front, count, p=_evenly(record.costs[front]))] for _ in range(2))
    for _, sites, sizes in space.parts:
        taken = rng.random(count) < 0.15
        rows[taken, sites], rows[taken, sizes] = mates[taken, sites], mates[taken, sizes]
    _move(space, rows, np.flatnonzero(rng.random(count) < 0.5), rng)

    low, high, _ = space.size_bounds
    sizes = rows[:, space.units :]
    reach = 10 ** rng.uniform(-2.5, -0.5, (count, 1)) * (high - low)
    alone = rng.standard_normal(sizes.shape) * (rng.random(sizes.shape) < 0.5)
    together = rng.standard_normal((count, 1)) * sizes / high  # fronts mostly run from small plans to large
    return space.canonical(space.with_sizes(rows, sizes + reach * (alone + together)))


def _evenly(costs: Floats) -> Floats:
    """Chances that are the same for each part of the front, however many plans it has."""
    cell = (_CELLS * np.nan_to_num(scaled(costs, *cost_ranges(costs)), posinf=0)).astype(np.int64)
    _, which, members = np.unique(cell, axis=0, return_inverse=True, return_counts=True)
    return np.asarray(1 / members[which.ravel()] / members.size)


def _move(space: PlanSpace, rows: Floats, which: Ints, rng: np.random.Generator) -> None:
    """One unit of each of these rows, to a neighbouring candidate or to any, unless its group is taken."""
    unit = rng.integers(space.units, size=which.size)
    for asset, sites, _ in space.parts:
        own, group = (sites.start <= unit) & (unit < sites.stop), asset.candidates.group
        row, column = which[own], unit[own]
        here = rows[row, column].astype(np.int64)
        near = (here + rng.choice([-2, -1, 1, 2], row.size)) % group.size
        target = np.where(rng.random(row.size) < 0.5, near, rng.integers(group.size, size=row.size))
        taken = (group[rows[row, sites].astype(np.int64)] == group[target, None]).any(axis=1)
        rows[row, column] = np.where(taken & (group[target] != group[here]), here, target)
