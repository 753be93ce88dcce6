"""The feeder as the sweep needs it: parents first, and no transformers."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..arrays import Floats, Ints

if TYPE_CHECKING:
    from .feeder import Feeder


class Tree(NamedTuple):
    """One node per bus: sources first, then level by level, so that neighbours in memory seldom wait for
    each other's result. A node also stands for the branch that feeds it.

    Taps are removed by referring everything to the source's side: a bus's voltage is `ratio` times its
    node's. Powers are in kW and kvar, so impedances are per unit of 1 kVA.
    """

    sources: int
    bus: Ints  # node → position in the bus table
    node: Ints  # position in the bus table → node
    parent: Ints  # −1 at a source
    branch: Ints  # position in the branch table, −1 at a source
    r: Floats
    x: Floats
    g: Floats  # all shunts at the node, line charging included
    b: Floats
    charging: Floats  # the branch's susceptance at each of its ends
    leakage: Floats  # likewise its conductance
    lost: Floats  # the part of g that counts as loss and not as load
    lossy: Ints  # the nodes that have such a part: mostly none, or a few at transformers
    ratio: Floats
    start: Floats  # the squared voltage of the node's source


def grow_tree(feeder: Feeder) -> Tree:
    """Order a feeder that is known to be radial and connected."""
    count = feeder.bus_ids.size
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for line, (one, other) in enumerate(zip(feeder.from_bus.tolist(), feeder.to_bus.tolist(), strict=True)):
        neighbours[one].append((other, line))
        neighbours[other].append((one, line))

    roots = np.flatnonzero(feeder.is_source).tolist()
    rows = [(root, -1, -1) for root in roots]  # bus, branch, parent node; grows as it is walked
    for up, (at, feeding, _) in enumerate(rows):
        rows += [(to, line, up) for to, line in neighbours[at] if line != feeding]
    bus, branch, parent = np.array(rows, dtype=np.int64).T.copy()
    node = np.argsort(bus)

    fed = slice(len(roots), None)
    step = np.ones(count)
    step[fed] = feeder.tap[branch[fed]] ** np.where(feeder.to_bus[branch[fed]] == bus[fed], -1, 1)
    ratio, start = np.ones(count), feeder.source_pu[bus] ** 2
    for child in range(len(roots), count):
        ratio[child] = ratio[parent[child]] * step[child]
        start[child] = start[parent[child]]

    # The π section lies on the to side of its tap.
    side = ratio[node[feeder.to_bus[branch[fed]]]] ** 2
    r, x, charging, leakage = np.zeros((4, count))
    r[fed] = feeder.r_pu[branch[fed]] / side / feeder.base_kva
    x[fed] = feeder.x_pu[branch[fed]] / side / feeder.base_kva
    charging[fed] = feeder.b_pu[branch[fed]] / 2 * side * feeder.base_kva
    b = feeder.shunt_kvar[bus] * ratio**2 + charging + np.bincount(parent[fed], charging[fed], count)
    leakage[fed] = feeder.g_pu[branch[fed]] / 2 * side * feeder.base_kva
    lost = feeder.no_load_kw[bus] * ratio**2 + leakage + np.bincount(parent[fed], leakage[fed], count)
    g, lossy = feeder.shunt_kw[bus] * ratio**2 + lost, np.flatnonzero(lost)
    return Tree(
        len(roots), bus, node, parent, branch, r, x, g, b, charging, leakage, lost, lossy, ratio, start
    )
