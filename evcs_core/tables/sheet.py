"""Rows of cells, whatever kind of file they come from."""

import re
from collections.abc import Callable, Iterator
from math import isnan
from typing import TYPE_CHECKING, NamedTuple, Protocol

from .columns import is_unit
from .spellings import interval_ends, parse_stamp

if TYPE_CHECKING:
    import pyarrow as pa

MISSING = (
    "",
    "na",
    "n/a",
    "n.a.",
    "n/e",
    "#n/a",
    "nan",
    "nat",
    "<na>",
    "null",
    "none",
    "-",
    "--",
    "–",
    "—",
    "\\n",
)
"""What stands for "no value" among numbers and times, in lower case."""

SPREADSHEET_ERROR = (
    r"^(#[¡¿]?[^\s\d#]+0?[!?]|#(N/[ABD]|NV|N\.[AD]\.|Н/Д|ERROR|GETTING_DATA)|#{3,}|Err:\d{3})$"
)
"""What a spreadsheet shows for a formula that failed, in any language: #DIV/0!, #WERT!, #¡VALOR!, Err:502."""

NUMBER_AND_UNIT = re.compile(r"([-+−]?[.,]?\d(?:[\d.,'\s]*\d)?(?:[eE][-+]?\d+)?)\s*((?:°|[^\W\d_])\D*[23]?)")

_FIGURE = re.compile(r"[-+−]?[.,]?\d[\d\s.,:/+\-eETZ%]*")


class Stored(str):
    """A workbook's number as text. Its point is a decimal point, whatever the workbook's language."""


class Row(NamedTuple):
    number: int
    """From 1, as a spreadsheet shows it."""
    cells: list[str]


class Run(NamedTuple):
    """The wanted columns of consecutive rows that need no closer look."""

    first_number: int
    columns: "list[pa.ChunkedArray]"


Shortcut = Callable[[str, int], Run | None]
"""Parses lines of text that start at a row number, or declines to."""


class Sheet(Protocol):
    """A workbook's sheet, a text file split at one delimiter, or the features of a GeoJSON file."""

    name: str
    """Within its workbook or archive; else empty."""
    place: str
    delimiter: str
    """Empty unless it is delimited text."""
    hidden: bool
    head: list[list[str]]
    """The first rows, with trimmed cells."""

    @property
    def guessed_encoding(self) -> bool: ...

    def rows(self, shortcut: Shortcut) -> Iterator[Row | Run]: ...


def is_figure(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    return bool(_FIGURE.fullmatch(cell))


def is_error(cell: str) -> bool:
    return bool(re.match(SPREADSHEET_ERROR, cell, re.IGNORECASE))


def is_value(cell: str) -> bool:
    """Whether a cell is a figure, also with a unit or as a date in words: data, and no header."""
    if is_figure(cell) or is_error(cell):
        return True
    found = NUMBER_AND_UNIT.fullmatch(cell)
    return bool(found and is_unit(found[2])) or not isnan(parse_stamp(interval_ends(cell)[0]).month)


def filled_width(cells: list[str]) -> int:
    """How many cells there are up to the last that is not empty."""
    return next((index for index in range(len(cells), 0, -1) if cells[index - 1]), 0)


def shown(cell: str) -> str:
    """A cell as a message quotes it: short, on one line, and with no control characters."""
    return repr(cell if len(cell) <= 60 else cell[:57] + "...")
