"""Ties each site to a bus, a road node and a line of its own."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..grid.feeder import Feeder
from ..roads.graph import Roads
from ..roads.positions import Positions, nearest
from ..tables import Table
from .sites import Sites


def on_buses(sites: Sites, feeder: Feeder, buses: Positions, table: Table | None, *, in_order: bool) -> Sites:
    open_, bus = np.flatnonzero(sites.bus < 0), sites.bus.copy()
    if buses.known.size and not in_order and buses.geographic == sites.geographic:
        need_positions(sites, table, "to find the nearest bus", open_)
        bus[open_] = nearest(sites.positions.at(open_), buses)[0]
        return replace(sites, bus=bus)
    if table is not None and not in_order:
        remedy = (
            "Give it one, or give the buses' positions in layout.buses.path, or set sites.bus_rule=in_order."
        )
        raise InputError("the site has no bus.", table.place(int(open_[0])), remedy)
    loads = np.flatnonzero(~feeder.is_source)
    bus[open_] = loads[np.arange(open_.size) * min(open_.size, loads.size) // open_.size]
    note = (
        "Nothing says which bus supplies a road node, so the nodes are dealt out over the buses in order: an "
        "assumption. Give each site's bus in sites.path, or the buses' positions in layout.buses.path."
    )
    return replace(sites, bus=bus, notes=sites.notes + (note,) * (not in_order))


def on_roads(sites: Sites, roads: Roads, table: Table | None) -> Sites:
    """A site at a node takes its position; on a graph, one with a position goes to the nearest node."""
    at_node = (sites.node >= 0) & np.isnan(sites.x)
    x, y = (
        np.where(at_node, theirs[sites.node], ours)
        for ours, theirs in ((sites.x, roads.x), (sites.y, roads.y))
    )
    sites = replace(
        sites, x=x, y=y, geographic=sites.geographic if sites.positions.known.size else roads.geographic
    )
    loose = np.flatnonzero(sites.node < 0)
    if not loose.size:
        return sites
    need_positions(sites, table, "or a road node", loose)
    if not roads.positions.known.size:
        place = "sites" if table is None else table.place(int(loose[0]))
        raise InputError(
            "the road nodes have no positions, so the site needs a node.", place, "Add a column 'node'."
        )
    node, off_road_km = sites.node.copy(), sites.off_road_km.copy()
    if roads.is_graph:
        node[loose], off_road_km[loose] = nearest(sites.positions.at(loose), roads.positions)
    return replace(sites, node=node, off_road_km=off_road_km)


def need_positions(sites: Sites, table: Table | None, why: str, rows: Ints | None = None) -> None:
    rows = np.arange(sites.bus.size) if rows is None else rows
    for row in rows[np.isnan(sites.x[rows])][:1]:
        place = "sites.path" if table is None else table.place(row)
        raise InputError(
            f"the site needs a position {why}.", place, "Give latitude and longitude, or x_km and y_km."
        )


def connected(sites: Sites, km: Floats) -> Sites:
    return replace(sites, connection_km=np.where(np.isnan(sites.connection_km), km, sites.connection_km))
