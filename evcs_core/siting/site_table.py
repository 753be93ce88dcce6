"""Candidate sites from a table, or by default from the roads or the feeder."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np

from ..arrays import Floats, Ints, Texts
from ..errors import InputError, listing
from ..grid.feeder import Feeder
from ..inputs.layout import Layout, TableFile, all_positions
from ..inputs.sources import existing
from ..roads.graph import Roads
from ..roads.positions import KM, POSITION_COLUMNS, Positions, check_near, nearest, read_positions
from ..tables import Column, Table
from ..tables.optional import optional_amounts, optional_texts
from .site_links import connected, need_positions, on_buses, on_roads
from .sites import Sites
from .synthetic import Synthetic

_FIGURES = {
    "land_cost": Column(aliases=("cost",), required=False, money=True),
    "land_per_m2": Column(aliases=("land_cost_per_m2", "land_price_per_m2"), required=False, money=True),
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
            sites = on_roads(sites, roads, table)
        if not feeder.exists:
            sites = replace(sites, bus=np.zeros_like(sites.bus))
        elif (sites.bus < 0).any():
            sites = on_buses(sites, feeder, buses, table, in_order=bool(self.bus_rule))
        if (substations := layout.substations.read(POSITION_COLUMNS, "layout.substations")) is not None:
            need_positions(sites, table, "to find the nearest substation")
            check_near(all_positions(substations), sites.positions, substations, "the sites")
            sites = connected(sites, nearest(sites.positions, all_positions(substations))[1])
        elif buses.known.size and sites.positions.known.size and buses.geographic == sites.geographic:
            apart = sites.positions.in_space() - buses.at(sites.bus).in_space()
            sites = connected(sites, buses.along_surface(np.linalg.norm(apart, axis=1)))
        remarks = (note for each in (table, substations) if each is not None for note in each.remarks())
        return self.synthetic.filled(replace(sites, notes=(*sites.notes, *remarks)).in_bus_order())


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
    around = roads.positions if roads and roads.positions.known.size else buses
    if table.plane_km is not None and around.known.size and not around.geographic:
        positions = Positions(table.plane_km[:, 0], table.plane_km[:, 1], False)
    # With no roads, "node" is another word for a bus.
    column = "bus" if table.has("bus") or roads else "node"
    given = optional_texts(table, column) != "" if feeder.exists else np.zeros(len(table), bool)
    for row, label in zip(np.flatnonzero(given).tolist(), optional_texts(table, column)[given], strict=True):
        bus[row] = feeder.positions([label], table.place(row))[0]
    if roads and table.has("node"):
        node = _nodes_of(table, roads)
    for others, what in ((buses, "the buses"), (roads.positions if roads else None, "the roads")):
        if others:
            check_near(positions, others, table, what)
    if not positions.known.size and given.all() and buses.known.size and not table.has("node"):
        positions = buses.at(bus)

    name, zone = optional_texts(table, "site"), _zones(table)
    unnamed = (np.arange(len(table)) + 1).astype(str)
    if (node >= 0).any():
        unnamed = np.where(node >= 0, table.texts("node"), unnamed)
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
