"""Lays a feeder out as a one-line diagram, in which no two lines cross."""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from .feeder import Feeder


class Schematic(NamedTuple):
    """By bus. A branch leaves its parent along the parent's column, and then follows the bus's row."""

    column: Ints  # the number of branches from the source
    row: Ints
    parent: Ints  # position in the bus table, −1 at a source


def schematic(feeder: Feeder) -> Schematic:
    """The longest path from a bus runs straight on. Each side branch takes the nearest row that is free."""
    tree = feeder.tree
    parent, count = tree.parent.tolist(), tree.parent.size
    column, reach = [0] * count, [0] * count
    children: list[list[int]] = [[] for _ in range(count)]
    for node in range(tree.sources, count):
        column[node] = column[parent[node]] + 1
        children[parent[node]].append(node)
    for node in reversed(range(tree.sources, count)):
        reach[parent[node]] = max(reach[parent[node]], reach[node] + 1)

    row, top = np.zeros(count, np.int64), 0
    for source in range(tree.sources):
        rows = _rows(source, children, column, reach)
        row[list(rows)] = np.array(list(rows.values())) - max(rows.values()) + top
        top = int(row[list(rows)].min()) - 2
    parent_bus = np.where(tree.parent < 0, -1, tree.bus[tree.parent])
    return Schematic(np.array(column)[tree.node], row[tree.node], parent_bus[tree.node])


def _rows(source: int, children: list[list[int]], column: list[int], reach: list[int]) -> dict[int, int]:
    """Side branches that leave furthest out are placed first, so that later ones pass round them."""
    taken = {side: np.zeros(reach[source] + 1, np.int64) for side in (1, -1)}
    rows: dict[int, int] = {}
    waiting = [(source, 0)]  # a path's first node, and its side of the trunk if that is settled
    while waiting:
        node, side = waiting.pop()
        row = 0
        if node != source:
            span = slice(column[node] - 1, column[node] + reach[node] + 1)
            side = side or min(taken, key=lambda each: taken[each][span].max())
            taken[side][span] = taken[side][span].max() + 1
            row = side * int(taken[side][span.start])
        rows[node] = row
        while children[node]:
            node, *others = sorted(children[node], key=lambda child: -reach[child])
            rows[node] = row
            waiting += [(other, side) for other in others]
    return rows
