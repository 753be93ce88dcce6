"""Tables of road links, of nodes, or of points of demand."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

from evcs_core import InputError
from evcs_core.roads.parts import Links, Nodes, RoadPart
from evcs_core.roads.positions import KM, POSITION_COLUMNS, read_positions
from evcs_core.tables import Column, Table, TableOptions, headers_of, read_table
from evcs_core.tables.containers import sheets_of

_LINKS = {
    "from_node": Column(aliases=("from", "from_id", "init_node", "source", "u", "origin", "start_node")),
    "to_node": Column(aliases=("to", "to_id", "term_node", "target", "v", "destination", "end_node")),
    "length": Column(aliases=("distance", "dist"), units=KM, required=False),
    "one_way": Column(aliases=("directed",), required=False),
}
_NODES = POSITION_COLUMNS | {
    "node": Column(aliases=("node_id", "id", "osmid", "point", "zone", "name"), required=False),
    "weight": Column(aliases=("vehicles", "evs", "demand", "trips", "population"), required=False),
}
# A map's features have ids and names of their own, which are not those of road nodes.
_FEATURE_NODE = Column(aliases=("node_id", "osmid"), required=False)


def unknown_unit(path: Path) -> str:
    return f"{path.name} gives no unit of length, so km is assumed; roads.length_unit names another."


@dataclass(frozen=True, kw_only=True)
class RoadTable(TableOptions):
    """Links (from, to, length), nodes (node, weight, position) or points (position, weight)."""

    reads: ClassVar[str] = "roads"
    fallback: ClassVar[bool] = True
    takes_geojson: ClassVar[bool] = True
    length_unit: str | None = None

    @staticmethod
    def recognises(path: Path) -> bool:
        return True

    def read(self, path: Path) -> RoadPart:
        """A workbook or an archive may hold links and nodes."""
        links = self._table(path, _LINKS) if self._holds(path, _LINKS) else None
        keys = [key for key in ("weight", "latitude", "x") if self._holds(path, {key: _needed(key)})]
        nodes = self._table(path, _NODES | {keys[0]: _needed(keys[0])}) if keys else None
        if nodes is not None and nodes.of_features:
            nodes = self._table(path, _NODES | {"node": _FEATURE_NODE})
        if links is not None and nodes is not None and links.source == nodes.source:
            nodes = None  # such columns describe the links
        if links is None and nodes is None:
            list(sheets_of(path, self))  # says so if the file is no table at all
            remedy = (
                "Links need the columns from, to and length_km; nodes or points a weight, or x_km and y_km, or "
                "latitude and longitude. Map other names with roads.columns, as in roads.columns.weight=Cars."
            )
            raise InputError("these are no links, nodes or points.", str(path), remedy)
        part = RoadPart("table") if links is None else self._links(links, path)
        if nodes is not None:
            ids = nodes.labels("node").astype(str) if nodes.has("node") else None
            weight = nodes.numbers("weight") if nodes.has("weight") else None
            part = replace(part, nodes=(Nodes(ids, read_positions(nodes), nodes.place, weight),))
        notes = [note for table in (links, nodes) if table is not None for note in table.remarks()]
        return replace(part, warnings=(*part.warnings, *notes))

    def _for(self, columns: dict[str, Column]) -> "RoadTable":
        """The options are those of all files, of which each has only some columns."""
        return replace(
            self, columns={name: header for name, header in self.columns.items() if name in columns}
        )

    def _holds(self, path: Path, columns: dict[str, Column]) -> bool:
        return bool(headers_of(path, columns, options=self._for(columns)))

    def _table(self, path: Path, columns: dict[str, Column]) -> Table:
        return read_table(path, columns, options=self, group="roads", other_names=[*_LINKS, *_NODES])

    def _links(self, table: Table, path: Path) -> RoadPart:
        if not table.has("length"):
            raise InputError(
                "the links have no length.", table.source, "Add length_km, or roads.columns.length."
            )
        stated = bool(table.unit("length"))
        km = table.numbers("length") * (1 if stated else KM[self.length_unit or "km"])
        one_way = table.flags("one_way", default=False)
        ends = (table.labels(name).astype(str) for name in ("from_node", "to_node"))
        links = Links(next(ends), next(ends), km, one_way, table.place)
        return RoadPart(
            "table", links=(links,), warnings=() if stated or self.length_unit else (unknown_unit(path),)
        )


def _needed(name: str) -> Column:
    return replace(_NODES[name], required=True)
