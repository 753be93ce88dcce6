"""Street networks as OSMnx saves them: directed, with parallel edges, and every number as text."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Floats
from evcs_core.inputs.text import read_text
from evcs_core.roads.parts import Links, Nodes, Place, RoadPart
from evcs_core.roads.positions import KM, Positions, off_the_globe

_MOST_BYTES = 1 << 30


@dataclass(frozen=True, kw_only=True)
class GraphMl:
    """GraphML with each edge's length in metres, and each node's x, y and perhaps weight."""

    reads: ClassVar[str] = "roads"
    length_unit: str | None = None

    @staticmethod
    def recognises(path: Path) -> bool:
        return path.suffix.lower() == ".graphml"

    def read(self, path: Path) -> RoadPart:
        graph = _parse(path)
        ids, edges = np.array(list(graph.nodes), dtype=str), list(graph.edges(data=True))
        start, end = (np.array([edge[side] for edge in edges], dtype=str) for side in (0, 1))

        def at_node(row: int) -> str:
            return f"{path}, node {ids[row]}"

        def at_edge(row: int) -> str:
            return f"{path}, edge {start[row]} to {end[row]}"

        about = [data for _, data in graph.nodes(data=True)]
        x, y, weight = (_numbers(about, name, at_node) for name in ("x", "y", "weight"))
        crs = str(graph.graph.get("crs", "epsg:4326")).lower()
        geographic = "4326" in crs or "longlat" in crs
        positions = Positions(x, y, True) if geographic else Positions(x / 1000, y / 1000, False)
        if wrong := off_the_globe(positions):
            raise InputError(wrong[1], at_node(wrong[0]), wrong[2])
        nodes = Nodes(ids, positions, at_node, None if np.isnan(weight).all() else np.nan_to_num(weight))
        km = _numbers([edge[2] for edge in edges], "length", at_edge) * KM[self.length_unit or "m"]
        links = Links(start, end, km, np.full(km.size, graph.is_directed()), at_edge)
        return RoadPart(
            "GraphML", (nodes,), (links,) if edges else (), {"unit of length": self.length_unit or "m"}
        )


def _parse(path: Path) -> Any:
    from xml.etree.ElementTree import ParseError

    import networkx as nx

    text = read_text(path, _MOST_BYTES).lstrip()
    if "<!ENTITY" in text:  # they can expand without end
        raise InputError("it declares XML entities.", str(path), "Save it again with OSMnx or NetworkX.")
    try:
        return nx.parse_graphml(text, force_multigraph=True)
    except (ParseError, nx.NetworkXError, ValueError, KeyError) as error:
        raise InputError(f"this is no GraphML: {error}.", str(path), "Save it again with OSMnx.") from error


def _numbers(items: list[dict[str, Any]], name: str, place: Place) -> Floats:
    values = np.empty(len(items))
    for row, item in enumerate(items):
        try:
            values[row] = float(item.get(name, np.nan))
        except ValueError:
            raise InputError(f"{name} is '{item[name]}'.", place(row), "Give a number.") from None
    return values
