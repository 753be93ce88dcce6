"""Cuts a feeder into zones where the user has none."""

import numpy as np

from ..arrays import Ints
from ..grid.feeder import Feeder


def cut_zones(feeder: Feeder, count: int) -> Ints:
    """Each bus's zone, from 0: connected parts of similar load, each with a bus that is no source.

    Each cut takes the subtree whose load is nearest to an equal share of what is left. Zone 0 is what stays
    with the sources, which the upstream grid connects.
    """
    tree = feeder.tree
    nodes = tree.parent.size
    load = np.abs(feeder.p_kw[tree.bus])
    # Buses count for a little, so that a feeder with few loads or none is still cut evenly.
    below = np.stack([load + 1e-3 * (load.mean() or 1), np.arange(nodes) >= tree.sources], axis=1)
    for node in range(nodes - 1, tree.sources - 1, -1):
        below[tree.parent[node]] += below[node]

    zone = np.zeros(nodes, np.int64)
    for left in range(count, 1, -1):
        weight, buses = below[: tree.sources].sum(axis=0)
        allowed = (zone == 0) & (tree.parent >= 0) & (buses - below[:, 1] >= left - 1)
        top = int(np.where(allowed, np.abs(below[:, 0] - weight / left), np.inf).argmin())
        above = tree.parent[top]
        while above >= 0:
            below[above] -= below[top]
            above = tree.parent[above]
        level = np.array([top])
        while level.size:
            zone[level] = left - 1
            level = np.flatnonzero(np.isin(tree.parent, level) & (zone == 0))
    return zone[tree.node]
