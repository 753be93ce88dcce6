"""Candidate sites from a table, or by default from the roads or the feeder, each tied to a bus and a road."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints, Texts
from ..errors import InputError, listing
from ..grid.feeder import Feeder
from ..grid.layout import Layout, TableFile, all_positions
from ..roads.graph import Roads
from ..roads.positions import KM, POSITION_COLUMNS, Positions, check_near, nearest, read_positions
from ..sources import existing
from ..tables import Column, Table
from .sites import Sites
from .synthetic import Synthetic

_FIGURES = {
    "land_cost": Column(aliases=("cost",), required=False),
    "land_per_m2": Column(aliases=("land_cost_per_m2", "land_price_per_m2"), required=False),
    "weightage": Column(aliases=("weight",), required=False),
    "connection_km": Column(aliases=("connection", "substation_km"), units=KM, required=False),
}
_COLUMNS = {
    "bus": Column(aliases=("bus_id",), required=False),
    "site": Column(aliases=("site_id", "name"), required=False),
    "zone": Column(required=False),
    "node": Column(aliases=("road_node", "node_id"), required=False),
    **POSITION_COLUMNS,
    **_FIGURES,
}
MOST_DEFAULT_SITES = 1000


@dataclass(frozen=True, kw_only=True)
class SiteSource(TableFile):
    """Without a `path`: the road nodes if there are roads and no positions of buses, and else every load bus."""

    bus_rule: Literal["in_order"] | None = None
    """Sites with no bus are dealt out over the load buses in order. That is also the last resort, with a warning."""
    synthetic: Synthetic = field(default_factory=Synthetic)

    def files(self) -> list[Path]:
        return [existing(self.path, "sites.path")] if self.path else []

    def load(self, feeder: Feeder, roads: Roads | None, layout: Layout) -> Sites:
        table = self.read(_COLUMNS, "sites")
        buses = Positions(np.where(feeder.is_source, np.nan, feeder.x), feeder.y, feeder.geographic)
        sites = _default(feeder, buses, roads) if table is None else _listed(table, feeder, buses, roads)
        if roads:
            sites = _on_roads(sites, roads, table)
        if not feeder.exists:
            sites = replace(sites, bus=np.zeros_like(sites.bus))
        elif (sites.bus < 0).any():
            sites = self._on_buses(sites, feeder, buses, table)
        if (substations := layout.substations.read(POSITION_COLUMNS, "layout.substations")) is not None:
            _need_positions(sites, table, "to find the nearest substation")
            check_near(all_positions(substations), sites.positions, substations, "the sites")
            sites = _connected(sites, nearest(sites.positions, all_positions(substations))[1])
        elif buses.known.size and sites.positions.known.size and buses.geographic == sites.geographic:
            apart = sites.positions.in_space() - buses.at(sites.bus).in_space()
            sites = _connected(sites, buses.along_surface(np.linalg.norm(apart, axis=1)))
        return self.synthetic.filled(sites.in_bus_order())

    def _on_buses(self, sites: Sites, feeder: Feeder, buses: Positions, table: Table | None) -> Sites:
        open_, bus = np.flatnonzero(sites.bus < 0), sites.bus.copy()
        if buses.known.size and not self.bus_rule and buses.geographic == sites.geographic:
            _need_positions(sites, table, "to find the nearest bus", open_)
            bus[open_] = nearest(sites.positions.at(open_), buses)[0]
            return replace(sites, bus=bus)
        if table is not None and not self.bus_rule:
            remedy = "Give it one, or give the buses' positions in layout.buses.path, or set sites.bus_rule=in_order."
            raise InputError("the site has no bus.", table.place(int(open_[0])), remedy)
        loads = np.flatnonzero(~feeder.is_source)
        bus[open_] = loads[np.arange(open_.size) * min(open_.size, loads.size) // open_.size]
        note = (
            "Nothing says which bus supplies a road node, so the nodes are dealt out over the buses in order: an "
            "assumption. Give each site's bus in sites.path, or the buses' positions in layout.buses.path."
        )
        return replace(sites, bus=bus, notes=sites.notes + (note,) * (not self.bus_rule))


def _default(feeder: Feeder, buses: Positions, roads: Roads | None) -> Sites:
    if roads and not (
        buses.known.size and roads.positions.known.size and buses.geographic == roads.geographic
    ):
        count = roads.node_id.size
        node = np.unique(np.linspace(0, count - 1, min(count, MOST_DEFAULT_SITES)).round().astype(np.int64))
        notes = (f"Only {node.size:,} of {count:,} road nodes are candidates; sites.path lists your own.",)
        return Sites.at(
            np.full(node.size, -1), name=roads.node_id[node], node=node, notes=notes * (node.size < count)
        )
    if not feeder.exists:
        raise InputError(
            "a study with no feeder needs sites.", "sites.path", "Give a table of sites, or roads."
        )
    bus = buses.known if roads else np.flatnonzero(~feeder.is_source)
    return Sites.at(bus, x=buses.x[bus], y=buses.y[bus], geographic=buses.geographic)


def _listed(table: Table, feeder: Feeder, buses: Positions, roads: Roads | None) -> Sites:
    if not len(table):
        raise InputError("there are no sites.", table.source, "Give a row for each candidate.")
    bus, node, positions = np.full(len(table), -1), np.full(len(table), -1), read_positions(table)
    # With no roads, "node" is another word for a bus.
    column = "bus" if table.has("bus") or roads else "node"
    given = optional_texts(table, column) != "" if feeder.exists else np.zeros(len(table), bool)
    for row in np.flatnonzero(given).tolist():
        bus[row] = feeder.positions([table.texts(column)[row]], table.place(row))[0]
    if roads and table.has("node"):
        node = _nodes_of(table, roads)
    for others, what in ((buses, "the buses"), (roads.positions if roads else None, "the roads")):
        if others:
            check_near(positions, others, table, what)
    if not positions.known.size and given.all() and buses.known.size and not table.has("node"):
        positions = buses.at(bus)

    name, zone = optional_texts(table, "site"), _zones(table)
    unnamed = np.where(node >= 0, optional_texts(table, "node"), (np.arange(len(table)) + 1).astype(str))
    apart_on_one_bus = (np.bincount(bus + 1)[bus + 1] > 1) & (table.has("x") or table.has("latitude"))
    name = np.where((name == "") & (~given | (node >= 0) | apart_on_one_bus), unnamed, name)
    _check_distinct(table, np.where(name == "", np.char.add("bus ", optional_texts(table, column)), name))
    figures = {column: _figure(table, column) for column in _FIGURES}
    return Sites.at(bus, name=name, zone=zone, node=node, **positions._asdict(), **figures)


def _zones(table: Table) -> Texts:
    zone = optional_texts(table, "zone")
    for row in np.flatnonzero((zone == "") & (zone != "").any())[:1]:
        raise InputError(
            "the zone is empty.", table.place(row), "Name it, or write none for a site in no zone."
        )
    return np.where(np.char.lower(zone) == "none", "", zone)


def _nodes_of(table: Table, roads: Roads) -> Ints:
    row_of, names = (
        {name: at for at, name in enumerate(roads.node_id.tolist())},
        table.labels("node").astype(str),
    )
    node = np.array([row_of.get(name, -1) for name in names.tolist()], dtype=np.int64)
    for row in np.flatnonzero((node < 0) & (names != ""))[:1]:
        raise InputError(
            f"the roads have no node {names[row]}.",
            table.place(row),
            f"Its nodes are {listing(roads.node_id)}.",
        )
    return node


def _on_roads(sites: Sites, roads: Roads, table: Table | None) -> Sites:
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
    _need_positions(sites, table, "or a road node", loose)
    if not roads.positions.known.size:
        place = "sites" if table is None else table.place(int(loose[0]))
        raise InputError(
            "the road nodes have no positions, so the site needs a node.", place, "Add a column 'node'."
        )
    node, off_road_km = sites.node.copy(), sites.off_road_km.copy()
    if roads.is_graph:
        node[loose], off_road_km[loose] = nearest(sites.positions.at(loose), roads.positions)
    return replace(sites, node=node, off_road_km=off_road_km)


def _need_positions(sites: Sites, table: Table | None, why: str, rows: Ints | None = None) -> None:
    rows = np.arange(sites.bus.size) if rows is None else rows
    for row in rows[np.isnan(sites.x[rows])][:1]:
        place = "sites.path" if table is None else table.place(row)
        raise InputError(
            f"the site needs a position {why}.", place, "Give latitude and longitude, or x_km and y_km."
        )


def _connected(sites: Sites, km: Floats) -> Sites:
    return replace(sites, connection_km=np.where(np.isnan(sites.connection_km), km, sites.connection_km))


def optional_texts(table: Table, column: str) -> Texts:
    return table.texts(column) if table.has(column) else np.full(len(table), "")


def optional_amounts(table: Table, column: str) -> Floats:
    """Numbers that are not negative, and NaN where the cell or the column is missing."""
    values = table.numbers(column) if table.has(column) else np.full(len(table), np.nan)
    for row in np.flatnonzero((values < 0) | np.isinf(values))[:1]:
        raise InputError(f"{column} is {values[row]:g}.", table.place(row), "Give a number of 0 or more.")
    return values


def _figure(table: Table, column: str) -> Floats:
    values = optional_amounts(table, column)
    if 0 < np.isnan(values).sum() < len(table):
        place = table.place(int(np.isnan(values).argmax()))
        raise InputError(f"{column} is missing.", place, "Give it for every site or for none.")
    return values


def _check_distinct(table: Table, labels: Texts) -> None:
    _, first = np.unique(labels, return_index=True)
    for row in np.setdiff1d(np.arange(len(table)), first)[:1]:
        remedy = "Remove one row, or give each site its own name in a column 'site'."
        raise InputError(f"{labels[row]} is listed twice.", table.place(row), remedy)
