"""Cuts a feeder into zones where the user has none."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..grid import paths
from ..grid.feeder import Feeder

_NEAR = 0.35  # of an equal share


def cut_zones(feeder: Feeder, count: int) -> Ints:
    """Each bus's zone, from 0: connected parts of similar load, each with a bus that is no source.

    Each cut takes the subtree whose load is nearest to an equal share of what is left. Where none comes near,
    as at a busbar with many small feeders, it takes several that meet at one bus. Zone 0 is what stays with
    the sources, which the upstream grid connects.
    """
    tree = feeder.tree
    nodes = tree.parent.size
    load = np.abs(feeder.p_kw[tree.bus])
    # Buses count for a little, so that a feeder with few loads or none is still cut evenly.
    own = np.stack([load + 1e-3 * (load.mean() or 1), np.arange(nodes) >= tree.sources])
    below = paths.below(tree, own).T

    zone = np.zeros(nodes, np.int64)
    for left in range(count, 1, -1):
        weight, buses = below[: tree.sources].sum(axis=0)
        spare = buses - (left - 1)  # each of the other zones needs a bus
        level = _best_cut(tree.parent, below, (zone == 0) & (tree.parent >= 0), weight / left, spare)
        tops = np.isin(np.arange(nodes), level)[None].astype(float)
        below[(paths.below(tree, tops)[0] > 0) & (tops[0] == 0)] -= below[level].sum(axis=0)
        zone[(paths.along_paths(tree, tops)[0] > 0) & (zone == 0)] = left - 1
    return zone[tree.node]


def _best_cut(parent: Ints, below: Floats, uncut: Bools, share: float, most_buses: float) -> Ints:
    """The tops of the subtrees that make the next zone. `below` holds each node's weight and bus count."""
    weight, buses = below.T
    miss = np.where(uncut & (buses <= most_buses), np.abs(weight - share), np.inf)
    best, least = [int(miss.argmin())], miss.min()
    if least > _NEAR * share:
        branching = np.bincount(parent[uncut], minlength=parent.size) > 1
        for junction in np.flatnonzero(branching & (weight > share)):
            children = np.flatnonzero(uncut & (parent == junction))
            taken: list[int] = []
            for child in children[np.argsort(-weight[children], kind="stable")].tolist():
                if (
                    weight[taken].sum() + weight[child] / 2 < share
                    and buses[[*taken, child]].sum() <= most_buses
                ):
                    taken.append(child)
            if taken and abs(weight[taken].sum() - share) < least:
                best, least = taken, abs(weight[taken].sum() - share)
    return np.array(best)
