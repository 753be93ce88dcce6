"""Sums along a tree, for values of shape (rows, nodes). Together they stand in for a bus-by-bus matrix."""

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel
from .tree import Tree


def along_paths(tree: Tree, values: Floats) -> Floats:
    """For each node, the sum from its source down to itself."""
    return _accumulate(tree.parent, np.array(values, dtype=float, order="C"), False)


def below(tree: Tree, values: Floats) -> Floats:
    """For each node, the sum over itself and all that it feeds."""
    return _accumulate(tree.parent, np.array(values, dtype=float, order="C"), True)


@kernel
def _accumulate(parent: Ints, values: Floats, upwards: bool) -> Floats:
    for row in values:
        for step in range(parent.size):
            node = parent.size - 1 - step if upwards else step
            if parent[node] >= 0 and upwards:
                row[parent[node]] += row[node]
            elif parent[node] >= 0:
                row[node] += row[parent[node]]
    return values
