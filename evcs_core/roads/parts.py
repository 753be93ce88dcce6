"""What one road file holds, and how several such parts become one graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import InputError
from ..inputs.reading import Reading
from .graph import Roads
from .positions import Positions, nearest
from .scale import Spans, doubt_of_lengths, in_fitting_unit

Place = Callable[[int], str]
"""From a row to where a user finds it."""


@dataclass(frozen=True, eq=False)
class Nodes:
    """Without `ids`, they are points of demand, which go to the nearest node if there is a graph."""

    ids: Texts | None
    positions: Positions
    place: Place
    weight: Floats | None = None
    through: Bools | None = None
    unit_known: bool = True
    """If not, `positions` hold the file's own figures, and the links' lengths show their unit."""


@dataclass(frozen=True, eq=False)
class Links:
    from_id: Texts
    to_id: Texts
    length_km: Floats
    one_way: Bools
    place: Place
    assumed_unit: str | None = None
    """The unit that the lengths were taken to have, to be tested against the nodes' positions."""


@dataclass(frozen=True, eq=False)
class RoadPart:
    """What a reader of "roads" returns."""

    format: str
    nodes: tuple[Nodes, ...] = ()
    links: tuple[Links, ...] = ()
    facts: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def assemble(parts: Sequence[RoadPart], where: str) -> Roads:
    """Where several parts give a node's position or weight, the last wins. With no weights, all nodes have 1."""
    tables, links = [n for part in parts for n in part.nodes], [k for part in parts for k in part.links]
    for table in tables:
        _check_nodes(table)
    for table_of_links in links:
        _check_links(table_of_links)
    tables, found, doubts = _to_one_scale(tables, links, where)
    if not links:
        first = np.cumsum([0] + [table.positions.x.size for table in tables])
        tables = [_numbered(table, start) for table, start in zip(tables, first, strict=False)]
    named = [table.ids for table in tables if table.ids is not None]
    ids = _in_order(
        np.concatenate([*named, *(ends for k in links for ends in (k.from_id, k.to_id)), np.zeros(0, str)])
    )
    if not ids.size:
        raise InputError("there are no nodes or points.", where, "Give at least one row.")
    by_name = np.argsort(ids)

    def rows(names: Texts) -> Ints:
        return by_name[np.searchsorted(ids, names, sorter=by_name)]

    positions, through = _positions(tables, ids.size, rows), np.ones(ids.size, dtype=bool)
    weighted = [table for table in tables if table.weight is not None or table.ids is None]
    weight = np.zeros(ids.size) if weighted else np.ones(ids.size)
    for table in tables:
        if table.ids is None:
            np.add.at(weight, _snapped(table, positions), 1 if table.weight is None else table.weight)
            continue
        if table.weight is not None:
            weight[rows(table.ids)] = table.weight
        if table.through is not None:
            through[rows(table.ids)] = table.through
        if not links and table.positions.known.size < table.ids.size:
            place = table.place(int(np.isnan(table.positions.x).argmax()))
            raise InputError("this point has no position.", place, "Give one, or add a file of road links.")
    if not weight.any():
        raise InputError("all weights are 0, so there is no demand.", where, "Give some node a weight.")

    directed = [(rows(k.from_id), rows(k.to_id), k.length_km) for k in links]
    directed += [
        (b[~k.one_way], a[~k.one_way], km[~k.one_way]) for k, (a, b, km) in zip(links, directed, strict=True)
    ]
    start, end, km = map(
        np.concatenate, zip(*directed, (np.zeros(0, np.int64),) * 2 + (np.zeros(0),), strict=True)
    )
    facts = {"format": ", ".join(dict.fromkeys(part.format for part in parts))}
    facts |= {name: fact for part in parts for name, fact in part.facts.items()} | found
    facts |= {} if weighted else {"weights": "none given: 1 at every node"}
    reading = Reading(
        ids.size, facts=facts, warnings=(*(w for part in parts for w in part.warnings), *doubts)
    )
    return Roads(
        reading, positions.geographic, ids, positions.x, positions.y, weight, through, start, end, km
    )


def _to_one_scale(
    tables: list[Nodes], links: list[Links], where: str
) -> tuple[list[Nodes], dict[str, str], list[str]]:
    """Positions and lengths test each other's units. Returns the nodes, facts and warnings."""
    scaled, facts, doubts = [], {}, []
    for table in tables:
        placed, trusted = table.ids is not None and table.positions.known.size, True
        if placed and not table.unit_known:
            positions, facts["positions"], doubt = in_fitting_unit(table.positions, _spans(table, links))
            table, trusted = replace(table, positions=positions), not doubt and positions.geographic
            doubts += doubt
        for each in links if placed and trusted else ():
            if each.assumed_unit:
                doubts += doubt_of_lengths(table.positions, _spans(table, [each]), where)
        scaled.append(table)
    return scaled, facts, doubts


def _spans(table: Nodes, links: list[Links]) -> Spans:
    """The links between nodes of this table."""
    assert table.ids is not None
    row = {name: at for at, name in enumerate(table.ids.tolist())}
    start, end = (
        np.array([row.get(name, -1) for k in links for name in getattr(k, side).tolist()], dtype=np.int64)
        for side in ("from_id", "to_id")
    )
    km, both = np.concatenate([np.zeros(0), *(k.length_km for k in links)]), (start >= 0) & (end >= 0)
    return Spans(
        start[both], end[both], km[both], next((k.assumed_unit for k in links if k.assumed_unit), None)
    )


def _numbered(table: Nodes, start: int) -> Nodes:
    ids = (
        np.arange(start + 1, start + 1 + table.positions.x.size).astype(str)
        if table.ids is None
        else table.ids
    )
    return Nodes(ids, table.positions, table.place, table.weight, table.through)


def _in_order(names: Texts) -> Texts:
    """The distinct ids, numbers by their value, so that the order of rows does not matter."""
    ids = np.unique(names)
    return ids[np.argsort(np.char.str_len(ids), kind="stable")] if np.char.isdigit(ids).all() else ids


def _positions(tables: Sequence[Nodes], count: int, rows: Callable[[Texts], Ints]) -> Positions:
    x, y, _ = Positions.unknown(count)
    placed = [table for table in tables if table.positions.known.size]
    for table in placed:
        if table.positions.geographic != placed[0].positions.geographic:
            raise InputError("positions in km and in degrees are mixed.", table.place(0), "Use one kind.")
        if table.ids is not None:
            known = table.positions.known
            x[rows(table.ids[known])], y[rows(table.ids[known])], _ = table.positions.at(known)
    return Positions(x, y, bool(placed) and placed[0].positions.geographic)


def _snapped(points: Nodes, nodes: Positions) -> Ints:
    if not nodes.known.size or points.positions.known.size < points.positions.x.size:
        cause = "a point can be put on the roads only if it and the road nodes have positions."
        raise InputError(
            cause, points.place(int(np.isnan(points.positions.x).argmax())), "Give each point's node."
        )
    node, km = nearest(points.positions, nodes)
    for row in np.flatnonzero(km > 100)[:1]:
        remedy = "Check the unit, and that latitude and longitude are not swapped."
        raise InputError(f"this point is {km[row]:,.0f} km from the roads.", points.place(row), remedy)
    return node


def _check_nodes(table: Nodes) -> None:
    if table.weight is not None:
        for row in np.flatnonzero(~np.isfinite(table.weight) | (table.weight < 0))[:1]:
            raise InputError(f"the weight is {table.weight[row]:g}.", table.place(row), "Give 0 or more.")
    if table.ids is not None:
        repeated = np.setdiff1d(np.arange(table.ids.size), np.unique(table.ids, return_index=True)[1])
        for row in np.r_[np.flatnonzero(table.ids == ""), repeated][:1]:
            cause = f"node {table.ids[row]} is listed twice." if table.ids[row] else "the node has no id."
            raise InputError(cause, table.place(row), "Give every node its own id.")


def _check_links(links: Links) -> None:
    for row in np.flatnonzero((links.from_id == "") | (links.to_id == ""))[:1]:
        raise InputError("an end of the link is missing.", links.place(row), "Give both nodes.")
    for row in np.flatnonzero(~np.isfinite(links.length_km) | (links.length_km < 0))[:1]:
        shown = "missing" if np.isnan(links.length_km[row]) else f"{links.length_km[row]:g} km"
        raise InputError(f"the length is {shown}.", links.place(row), "Give a length of 0 or more.")
