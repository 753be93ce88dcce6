"""The admissible ways to put `count` units on candidates, no two in one group.

A choice is a row of candidate numbers in ascending order.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel


def count_choices(group: Ints, count: int) -> int:
    ways = [1] + [0] * count  # Python's integers, because the number can pass 2⁶³
    for members in np.bincount(group).tolist():
        ways[1:] = [kept + members * fewer for kept, fewer in zip(ways[1:], ways, strict=False)]
    return ways[count]


def all_choices(group: Ints, count: int) -> Ints:
    by_group = np.argsort(group, kind="stable")
    starts = np.r_[0, np.cumsum(np.bincount(group))]
    rows, next_group = np.zeros((1, 0), np.int64), np.zeros(1, np.int64)
    for left in range(count, 0, -1):
        # Each row goes on with any candidate of a later group that leaves enough groups for the rest.
        first, options = starts[next_group], starts[starts.size - left] - starts[next_group]
        added = by_group[np.arange(options.sum()) + np.repeat(first + options - np.cumsum(options), options)]
        rows, next_group = np.column_stack([np.repeat(rows, options, axis=0), added]), group[added] + 1
    return np.sort(rows, axis=1)


def decode_choices(genes: Floats, group: Ints) -> Ints:
    """Candidates for genes in [0, 1] of shape (plans, count), in the genes' order.

    With as many units as groups, and groups that offer a choice, each gene picks within its own group.
    Otherwise a gene picks among all candidates, and takes the nearest whose group is still free.
    """
    members = np.bincount(group)
    if members.size == genes.shape[1]:
        within = np.minimum((genes * members).astype(np.int64), members - 1)
        return np.asarray(np.argsort(group, kind="stable")[np.cumsum(members) - members + within])
    return _nearest_free(np.minimum((genes * group.size).astype(np.int64), group.size - 1), group)


@kernel
def _nearest_free(wanted: Ints, group: Ints) -> Ints:
    chosen = np.empty(wanted.shape, np.int64)
    taken_in_plan = np.full(group.size, -1)
    for plan in range(wanted.shape[0]):
        for unit in range(wanted.shape[1]):
            pick, offset = wanted[plan, unit], 0
            while not 0 <= pick < group.size or taken_in_plan[group[pick]] == plan:
                offset = -offset if offset > 0 else 1 - offset
                pick = wanted[plan, unit] + offset
            chosen[plan, unit], taken_in_plan[group[pick]] = pick, plan
    return chosen
