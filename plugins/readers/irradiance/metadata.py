"""What the rows above a table say, however a spreadsheet has split them into cells."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from evcs_core.series.written import Stamp
from evcs_core.tables import first_rows
from evcs_core.tables.columns import bracketed, key
from evcs_core.tables.sheet import is_figure

Rows = Sequence[Sequence[str]]

NUMBER = r"[-+−]?\d+(?:[.,]\d+)?"
_STAMPS: dict[Stamp, tuple[str, str]] = {
    "start": ("start|beginning", "beginning"),
    "middle": ("middle|cent(?:er|re)", "cent(?:er|r)ed"),
    "end": ("end", "ending"),
}


def head_of(path: Path) -> Rows:
    """The first rows that are not blank. Every reader asks for them, and a workbook is slow to open."""
    status = path.stat()
    return _head(path.resolve(), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=1)
def _head(path: Path, *_version: int) -> Rows:
    return [cells for cells in first_rows(path) if any(cells)]


def has_row(rows: Rows, *names: str) -> bool:
    """Whether some row has all these cells."""
    return any(set(map(key, names)) <= set(map(key, cells)) for cells in rows)


def as_text(rows: Rows) -> str:
    return "\n".join(" ".join(cell for cell in cells if cell) for cells in rows)


def number(text: str) -> float | None:
    return float(text.replace(",", ".").replace("−", "-")) if re.fullmatch(NUMBER, text) else None


def names_and_values(rows: Rows) -> Iterator[tuple[Sequence[str], Sequence[str]]]:
    """Each row of names with the next row that has a figure, so that a row of units may lie between."""
    filled = [cells for cells in rows if any(cells)]
    for at, names in enumerate(filled[:-1]):
        if sum(map(bool, names)) > 1 and not any(map(is_figure, names)):
            below = filled[at + 1 : at + 3]
            yield names, next((cells for cells in below if any(map(is_figure, cells))), below[0])


def cell_under(rows: Rows, name: str) -> str:
    """From a row of names over a row of values; empty if there is none."""
    for names, values in names_and_values(rows):
        keys = [key(bracketed(cell)[0]) for cell in names[: len(values)]]
        if key(name) in keys:
            return values[keys.index(key(name))]
    return ""


def number_after(rows: Rows, label: str) -> float | None:
    """The figure that follows a label such as "Irradiance Time Offset (h):"."""
    found = re.search(rf"\b{label}\b[ \t]*(?:\([^()\n]*\))?[ \t:=]*({NUMBER})", as_text(rows), re.IGNORECASE)
    return number(found[1]) if found else None


def stated_stamp(rows: Rows) -> Stamp | None:
    """Which point of its interval a time marks, by a note such as "Averaging Method: End of Period"."""
    text, span = as_text(rows).lower(), "(?:period|interval|hour|time ?step)"
    said = [
        stamp
        for stamp, (noun, participle) in _STAMPS.items()
        # "End of period: 2023-12-31" is a date of the file, and no rule for its rows.
        if re.search(
            rf"\b(?:(?:{noun})[ -]of[ -](?:the |each )?{span}|{span}[ -]{participle})\b(?![ :=]*\d)", text
        )
    ]
    return said[0] if len(said) == 1 else None
