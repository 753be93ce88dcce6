"""Street networks as OSMnx saves them: directed, with parallel edges, and every number as text."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Floats
from evcs_core.inputs.text import read_text
from evcs_core.roads.crs import in_crs
from evcs_core.roads.parts import Links, Nodes, Place, RoadPart
from evcs_core.roads.positions import KM, Positions, off_the_globe
from evcs_core.roads.scale import DEGREES, in_unit
from evcs_core.tables.columns import key

from .one_way import BACKWARDS, BOTH, FORWARDS, UNSAID, lacks_way_back, ways

_MOST_BYTES = 1 << 30
Attributes = list[dict[str, Any]]
"""Of each node or edge, by names without case or punctuation."""


@dataclass(frozen=True, kw_only=True)
class GraphMl:
    """GraphML with each edge's length in metres, and each node's x, y and perhaps weight."""

    reads: ClassVar[str] = "roads"
    length_unit: str | None = None
    position_unit: str | None = None

    @staticmethod
    def recognises(path: Path) -> bool:
        return path.suffix.lower() == ".graphml"

    def read(self, path: Path) -> RoadPart:
        graph, directed = _parse(path)
        facts, warnings = dict[str, str](), list[str]()
        nodes = self._nodes(path, graph, facts, warnings)
        links = (self._links(path, graph, directed, facts, warnings),) if graph.number_of_edges() else ()
        return RoadPart("GraphML", (nodes,), links, facts, tuple(warnings))

    def _nodes(self, path: Path, graph: Any, facts: dict[str, str], warnings: list[str]) -> Nodes:
        ids = np.array(list(graph.nodes), dtype=str)
        about = _attributes([data for _, data in graph.nodes(data=True)], graph.graph.get("node_default"))

        def place(row: int) -> str:
            return f"{path}, node {ids[row]}"

        given = {name for node in about for name in node}
        east = next((name for name in ("x", "lon", "longitude", "lng", "long") if name in given), "x")
        north = "y" if east == "x" else "lat" if "lat" in given else "latitude"
        x, y, weight = (_numbers(about, name, place) for name in (east, north, "weight"))
        for row in np.flatnonzero(np.isinf(x) | np.isinf(y))[:1]:
            raise InputError("the position is infinite.", place(row), f"Correct {east} and {north}.")
        unit = self.position_unit if east == "x" else DEGREES
        crs = str(_attributes([graph.graph], None)[0].get("crs", "")).strip()
        found = in_unit(x, y, unit, place) if unit else in_crs(x, y, crs) if crs else None
        if found is None:
            positions = Positions(x, y, not off_the_globe(Positions(x, y, True)))
            warnings += [f"{path.name} names the crs '{crs[:60]}', which is not known."] * bool(crs)
        else:
            positions, facts["positions"] = found
        if wrong := off_the_globe(positions):
            raise InputError(wrong[1], place(wrong[0]), "Check the graph's crs, and that x is the longitude.")
        weights = None if np.isnan(weight).all() else np.nan_to_num(weight)
        return Nodes(ids, positions, place, weights, unit_known=found is not None)

    def _links(
        self, path: Path, graph: Any, directed: bool, facts: dict[str, str], warnings: list[str]
    ) -> Links:
        edges = list(graph.edges(data=True))
        source, target = (np.array([edge[side] for edge in edges], dtype=str) for side in (0, 1))
        about = _attributes([edge[2] for edge in edges], graph.graph.get("edge_default"))

        def place(row: int) -> str:
            return f"{path}, edge {source[row]} to {target[row]}"

        given = {name for edge in about for name in edge}
        stated = next((unit for unit in ("", *KM) if f"length{unit}" in given), "")
        unit = facts["unit of length"] = stated or self.length_unit or "m"
        km = _numbers(about, f"length{stated}", place) * KM[unit]

        way = np.array(ways([edge.get("oneway", "") for edge in about], place))
        turned = way == BACKWARDS
        if directed:
            one_way = np.ones(km.size, dtype=bool)
        else:
            one_way = np.isin(way, (FORWARDS, BACKWARDS))
            # OSMnx keeps the direction of an undirected edge in its attributes.
            first = np.array([str(edge.get("from", "")) for edge in about])
            turned ^= (first == target) & one_way
            if unsure := np.count_nonzero(one_way & (first != source) & (first != target)):
                warnings.append(
                    f"{path.name} is undirected, but marks {unsure:,} of its edges as one-way. They were taken "
                    "to run from their source to their target; save the graph as directed to be sure."
                )
        start, end = np.where(turned, target, source), np.where(turned, source, target)
        if directed:
            one_way = (way != BOTH) | ~lacks_way_back(start, end, km)
            if (way == UNSAID).all() and lacks_way_back(start, end, km).all():
                warnings.append(
                    f"{path.name} is directed and has no way back along any edge, so every street is one-way. "
                    "Give two-way streets the attribute oneway=no, or save the graph as undirected."
                )
        return Links(start, end, km, one_way, place, None if stated or self.length_unit else "m")


def _parse(path: Path) -> tuple[Any, bool]:
    """The graph with each edge as the file lists it, and whether the file calls it directed."""
    from xml.etree.ElementTree import ParseError

    import networkx as nx

    text = read_text(path, _MOST_BYTES).lstrip()
    if "<!ENTITY" in text:  # they can expand without end
        raise InputError("it declares XML entities.", str(path), "Save it again with OSMnx or NetworkX.")
    directed = bool(re.search(r"""<(\w+:)?graph\s[^<>]*edgedefault\s*=\s*["']directed""", text))
    if not directed:  # NetworkX would forget which end of an edge is its source
        text = re.sub(r"""\s(edgedefault\s*=\s*["']\w*["']|directed\s*=\s*["']false["'])""", "", text)
        if re.search(r"""\sdirected\s*=\s*["']true""", text):
            remedy = "Make the graph directed, and give two-way streets the attribute oneway=no."
            raise InputError("it mixes directed and undirected edges.", str(path), remedy)
        text = re.sub(r"<((?:\w+:)?graph)(?=[\s>/])", r'<\1 edgedefault="directed"', text)
    try:
        return nx.parse_graphml(text, force_multigraph=True), directed
    except (ParseError, nx.NetworkXError, ValueError, KeyError) as error:
        raise InputError(f"this is no GraphML: {error}.", str(path), "Save it again with OSMnx.") from error


def _attributes(items: Attributes, defaults: dict[str, Any] | None) -> Attributes:
    return [{key(str(name)): value for name, value in ((defaults or {}) | item).items()} for item in items]


def _numbers(items: Attributes, name: str, place: Place) -> Floats:
    values = np.empty(len(items))
    for row, item in enumerate(items):
        try:
            values[row] = float(item.get(name, np.nan))
        except ValueError:
            raise InputError(f"{name} is '{item[name]}'.", place(row), "Give a number.") from None
    return values
