"""The place that a file is from, as the rows above its table or its columns give it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from evcs_core.tables import Column, Table

from .metadata import NUMBER, Rows, names_and_values, number

Place = tuple[float | None, float | None]

_SAME_PLACE_DEG = 1.0
_NOT_A_LETTER = r"(?![^\W\d_])"
_NEGATIVE = re.compile(r"neg|minus|(?<!\w)[-−]|[-−](?!\w)|<")


@dataclass(frozen=True)
class _Axis:
    """Regular expressions for its names, and for the words of its two directions."""

    names: str
    plus: str
    minus: str

    @property
    def label(self) -> str:
        """With whatever remark follows it, as in "Long (deg W):"."""
        words = rf"(?:deg(?:rees?)?|decimal|dd|in|{self.plus}|{self.minus}){_NOT_A_LETTER}"
        return rf"(?<![^\W_])(?:{self.names}){_NOT_A_LETTER}\.?((?:[ \t_]*(?:[(\[][^()\[\]\n]*[)\]]|°|{words}))*)"

    @property
    def angle(self) -> str:
        """As in -11.5, 11.5° W, W 11.5 or 11° 30' 0" W."""
        side = rf"(?:{self.plus}|{self.minus}){_NOT_A_LETTER}"
        minutes = r"""(?:\d+(?:[.,]\d+)? ?['′’](?: ?\d+(?:[.,]\d+)? ?(?:["″”]|''))?)?"""
        return rf"((?:{side} ?)?{NUMBER}(?: ?(?:°|º|deg(?:rees?)?)\.? ?{minutes})?(?: ?{side})?)"

    def degrees(self, remark: str, angle: str) -> float:
        """North or east. NaN where a minus sign and a word for south or west could mean either."""
        parts = [number(part) or 0.0 for part in re.findall(NUMBER, angle)]
        size = sum(abs(part) / 60**at for at, part in enumerate(parts))
        signed = bool(re.search("[-−]", angle))
        if _has(self.minus, angle):
            return -size
        if _has(self.plus, angle) or not self.counts_backwards(remark):
            return -size if signed else size
        return (size if "pos" in remark else np.nan) if signed else -size

    def counts_backwards(self, remark: str) -> bool:
        """True of "deg W" and "west positive", but not of "west is negative" or "E/W"."""
        for clause in re.split("[,;]", remark):
            if _has(self.minus, clause) and not _has(self.plus, clause):
                return not _NEGATIVE.search(clause) and ("pos" in clause or not _has(self.plus, remark))
        return False


_NORTH = _Axis("lat|latitude?|latitudine|breite|breitengrad", "n|north|nord|norte", "s|south|süd|sud|sur|sul")
_EAST = _Axis(
    "lon|long|lng|longitude?|longitudine|länge|längengrad", "e|east|ost|est|este", "w|west|ouest|oeste|ovest"
)
POSITION_COLUMNS = {
    name: Column(required=False, pattern=rf"^(?:(?:site|station)[ _]?)?{axis.label}$")
    for name, axis in (("latitude", _NORTH), ("longitude", _EAST))
}


def position(table: Table) -> Place:
    """Latitude and longitude, if both are given. A doubtful one is left out, with a note."""
    rows = [[cell.lower() for cell in cells] for cells in table.preamble if any(cells)]
    found = [*_under_names(rows), *_after_labels(rows), *_in_columns(table)]
    for north, east in found:
        if not np.isnan(north + east):
            return north, east
    if found:
        table.notes.append(
            "The file's position was not used: it has both a minus sign and a label that says south or west. "
            "Give solar.latitude and solar.longitude to have the clock checked against the sun."
        )
    return None, None


def _under_names(rows: Rows) -> Iterator[tuple[float, float]]:
    for names, values in names_and_values(rows):
        pairs = [f"{name}: {value}" for name, value in zip(names, values, strict=False)]
        yield from _labelled("\n".join(pairs), r"^(?:(?:site|station)[ _]?)?{}: {}$")


def _after_labels(rows: Rows) -> Iterator[tuple[float, float]]:
    """Labels of their own come first. In "Lat, Lon: 39.7, -108.2", neither label has the figure after it."""
    text, pairs = "\n".join(" ".join(filter(None, cells)) for cells in rows), []
    for one, other in ((_NORTH, _EAST), (_EAST, _NORTH)):
        labels = rf"{one.label}(?:[ ,;/&]+|[ ]and[ ]){other.label}"
        for found in re.finditer(rf"{labels}[ \t:=()]*{one.angle}[ ,;/]+{other.angle}", text):
            both = one.degrees(found[1], found[3]), other.degrees(found[2], found[4])
            pairs.append(both if one is _NORTH else (both[1], both[0]))
        text = re.sub(labels, "", text)
    yield from _labelled(text, r"{}[ \t:=]*{}")
    yield from pairs


def _labelled(text: str, form: str) -> Iterator[tuple[float, float]]:
    north, east = (
        re.search(form.format(axis.label, axis.angle), text, re.MULTILINE) for axis in (_NORTH, _EAST)
    )
    if north and east:
        yield _NORTH.degrees(north[1], north[2]), _EAST.degrees(east[1], east[2])


def _in_columns(table: Table) -> Iterator[tuple[float, float]]:
    if not all(map(table.has, POSITION_COLUMNS)):
        return
    both = []
    for name, axis in zip(POSITION_COLUMNS, (_NORTH, _EAST), strict=True):
        cells = [cell.lower() for cell in np.unique(table.texts(name)).tolist()]
        remark = table.header(name).lower()
        values = [axis.degrees(remark, cell) for cell in cells if re.fullmatch(axis.angle, cell)]
        if not values or np.ptp(values) > _SAME_PLACE_DEG:
            return
        both.append(float(np.median(values)))
    if any(both):  # loggers with no fix write 0, 0
        yield both[0], both[1]


def _has(words: str, text: str) -> bool:
    return bool(re.search(rf"(?<![^\W\d_])(?:{words}){_NOT_A_LETTER}", text))
