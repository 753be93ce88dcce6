"""A road graph with weighted nodes or, if it has no links, points of demand."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts, variable
from ..inputs.reading import Reading
from .positions import Positions

_VALUES_AT_ONCE = 8_000_000


@dataclass(frozen=True, eq=False)
class Roads:
    reading: Reading
    geographic: bool
    node_id: Texts = variable("node", "1", "node id")
    x: Floats = variable("node", "km or degrees east", "position, NaN if unknown")
    y: Floats = variable("node", "km or degrees north", "position, NaN if unknown")
    weight: Floats = variable("node", "1", "demand at the node")
    through: Bools = variable("node", "1", "whether a path may pass through the node")
    from_node: Ints = variable("link", "1", "row of the node at which the one-way link starts")
    to_node: Ints = variable("link", "1", "row of the node at which it ends")
    length_km: Floats = variable("link", "km", "length")

    @property
    def positions(self) -> Positions:
        return Positions(self.x, self.y, self.geographic)

    @property
    def is_graph(self) -> bool:
        return self.length_km.size > 0

    def shortest_km(self, origins: Ints, destinations: Ints) -> Floats:
        """(destinations, origins), infinite where there is no way."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        # A node that may not be passed through is left by a twin, into which no link leads.
        count = self.node_id.size
        exit_of = np.arange(count) + count * ~self.through
        # A sparse matrix would add parallel links up; keep the shortest.
        order = np.lexsort((self.length_km, self.to_node, self.from_node))
        pair = self.from_node[order] * count + self.to_node[order]
        kept = order[np.diff(pair, prepend=-1) > 0]
        ends = self.to_node[kept], exit_of[self.from_node[kept]]
        backwards = csr_array((self.length_km[kept], ends), shape=(2 * count, 2 * count))

        km, at_once = np.empty((destinations.size, origins.size)), max(1, _VALUES_AT_ONCE // (2 * count))
        for first in range(0, destinations.size, at_once):
            block = slice(first, first + at_once)
            km[block] = dijkstra(backwards, indices=destinations[block])[:, exit_of[origins]]
        km[destinations[:, None] == origins] = 0
        return km
