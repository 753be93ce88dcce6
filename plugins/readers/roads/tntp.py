"""The text files of Transportation Networks for Research: a network, its nodes and its trips."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Floats, Texts
from evcs_core.inputs.text import read_text
from evcs_core.roads.parts import Links, Nodes, Place, RoadPart
from evcs_core.roads.positions import KM, Positions, off_the_globe
from evcs_core.roads.scale import in_unit

from .table import unknown_unit

_TAG = re.compile(r"<([^>]+)>(.*)")
_LENGTH_UNIT = re.compile(r"length(?:\s*[(\[]\s*|_)(\w+)", re.IGNORECASE)
Rows = list[tuple[int, list[str]]]
"""Each line's number and cells."""


@dataclass(frozen=True, kw_only=True)
class Tntp:
    """TNTP network, node and trip files. A node's weight is the trips that start there."""

    reads: ClassVar[str] = "roads"
    length_unit: str | None = None
    position_unit: str | None = None

    @staticmethod
    def recognises(path: Path) -> bool:
        return path.suffix.lower() == ".tntp"

    def read(self, path: Path) -> RoadPart:
        tags, comments, rows = {}, [], []
        for number, line in enumerate(map(str.strip, read_text(path).splitlines()), start=1):
            if tag := _TAG.match(line):
                tags[tag[1].upper()] = tag[2].strip()
            elif line.startswith("~"):
                comments.append(line)
            elif cells := line.replace(";", " ").replace(":", " ").split():
                rows.append((number, cells))
        if rows and rows[0][1][0].lower() == "origin":
            return _trips(path, rows)
        if rows and not rows[0][1][0].isdigit():  # a header
            comments.append(" ".join(rows.pop(0)[1]))
        if "NUMBER OF LINKS" in tags or (rows and len(rows[0][1]) > 4):
            return self._network(path, rows, tags, comments)
        return self._nodes(path, rows, _header(comments, "node|id"))

    def _network(self, path: Path, rows: Rows, tags: dict[str, str], comments: list[str]) -> RoadPart:
        names, remarks = _header(comments, "init|tail|from"), " ".join([*tags.values(), *comments])
        length = next((at for at, name in enumerate(names) if at > 1 and name.startswith("length")), 3)
        table = _numbers(path, rows, length + 1)
        declared = tags.get("NUMBER OF LINKS", str(len(rows)))
        if declared != str(len(rows)):
            cause = f"it declares {declared} links and holds {len(rows)}."
            raise InputError(cause, str(path), "Fetch the whole file, or correct <NUMBER OF LINKS>.")
        stated = next((unit.lower() for unit in _LENGTH_UNIT.findall(remarks) if unit.lower() in KM), None)
        unit, place = self.length_unit or stated, _places(path, rows)
        links = Links(
            _ids(table[:, 0]),
            _ids(table[:, 1]),
            table[:, length] * KM[unit or "km"],
            np.ones(len(rows), bool),
            place,
            None if unit else "km",
        )
        node, first = np.unique(table[:, :2]), tags.get("FIRST THRU NODE", "1")
        nodes = Nodes(
            _ids(node),
            Positions.unknown(node.size),
            place,
            through=node >= (int(first) if first.isdigit() else 1),
        )
        warnings = () if unit else (unknown_unit(path),)
        return RoadPart("TNTP", (nodes,), (links,), {"unit of length": unit or "km, assumed"}, warnings)

    def _nodes(self, path: Path, rows: Rows, names: list[str]) -> RoadPart:
        """The format names no unit, so the links' lengths must show it."""
        (node, x, y), place = _numbers(path, rows, 3).T, _places(path, rows)
        if re.match("y|lat|north", "".join(names[1:2])):
            x, y = y, x
        if self.position_unit:
            positions, fact = in_unit(x, y, self.position_unit, place)
            return RoadPart("TNTP", (Nodes(_ids(node), positions, place),), facts={"positions": fact})
        like_degrees = not off_the_globe(Positions(x, y, True)) and bool((x % 1).any() or (y % 1).any())
        return RoadPart("TNTP", (Nodes(_ids(node), Positions(x, y, like_degrees), place, unit_known=False),))


def _header(comments: list[str], first: str) -> list[str]:
    """A word for each column, from the last line that starts with the `first` column's name."""
    lines = (
        re.sub(r"[(\[].*?[)\]]|(?<=\w) (node|id)\b|[~;]", " ", line.lower()).split()
        for line in comments[::-1]
    )
    return next((names for names in lines if names and re.match(first, names[0])), [])


def _trips(path: Path, rows: Rows) -> RoadPart:
    origins: Rows = []
    trips: list[float] = []
    for number, cells in rows:
        if cells[0].lower() == "origin":
            origins.append((number, cells[1:]))
            trips.append(0.0)
        else:
            trips[-1] += _numbers(path, [(number, cells)], len(cells) + len(cells) % 2)[0, 1::2].sum()
    ids = _ids(_numbers(path, origins, 1)[:, 0])
    nodes = Nodes(ids, Positions.unknown(ids.size), _places(path, origins), np.array(trips))
    return RoadPart("TNTP", (nodes,), facts={"weights": "trips by origin"})


def _numbers(path: Path, rows: Rows, count: int) -> Floats:
    table = np.empty((len(rows), count))
    for at, (number, cells) in enumerate(rows):
        try:
            table[at] = [float(cells[column]) for column in range(count)]
            np.asarray_chkfinite(table[at])
        except (ValueError, IndexError):
            place = f"{path}, line {number}"
            raise InputError(f"{count} numbers are expected here.", place, "Correct the line.") from None
    return table


def _ids(numbers: Floats) -> Texts:
    return numbers.astype(np.int64).astype(str)


def _places(path: Path, rows: Rows) -> Place:
    return lambda row: f"{path}, line {rows[row][0]}"
