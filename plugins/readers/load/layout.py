"""Opens a table of load, whose columns of figures may have any names or none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import InputError, did_you_mean, listing
from evcs_core.series import TIME_COLUMNS, with_date_column, with_date_order
from evcs_core.series.time_columns import time_positions
from evcs_core.tables import Column, Table, TableOptions, first_rows, headers_of, read_table
from evcs_core.tables.columns import Matcher, bracketed, is_unit, key, stated_unit
from evcs_core.tables.sheet import MISSING, NUMBER_AND_UNIT, is_error, is_value

from .choice import IN_KW, IN_KWH, Series

WITH_UNITS = Column(units=dict.fromkeys([*IN_KW, *IN_KWH, "pu", "%"], 1.0))
_FIGURES = Column(missing=(-999.0, -999.9, -9999.0, -99999.0), any_unit=True)
_KEYS = {**TIME_COLUMNS, "season": Column(required=False)}
_NUMBER = re.compile(r"[-+−]?[\d.,' \xa0\u202f]*\d[.,]?([eE][-+]?\d+)? ?%?")
_MOST_LABELS = 12


@dataclass(frozen=True, eq=False)
class Opened:
    table: Table
    figures: list[str]
    """The table's names for the columns of figures that are no times."""
    headed: bool
    first_cells: list[str]
    """Of the file's first rows, which may be their labels."""
    labels: dict[str, list[str]] = field(default_factory=dict)
    """Other columns, which may say what each row is a figure of, with their first cells."""
    units: str | None = None
    """The one of them that gives each row's unit."""
    unmatched: tuple[str, ...] = ()
    """What the user chose, and no header says."""

    def header(self, name: str) -> str:
        return self.table.header(name) if self.headed else f"column {name[1:]}"

    def series(self, name: str) -> Series:
        header = self.header(name)
        unit = self.table.unit(name) or stated_unit(header, WITH_UNITS)
        option = header if self.headed and header.isidentifier() else name
        return Series(header, unit, option, cache(partial(self.table.numbers, name)))

    def numbers(self, names: Sequence[str]) -> Floats:
        return np.column_stack([self.table.numbers(name) for name in names])

    def unknown(self, wanted: str, others: Sequence[str] = ()) -> InputError:
        return _no_column(wanted, [*others, *self.table.headers], "load.series")


def open_table(path: Path, options: TableOptions, wanted: Sequence[str]) -> Opened:
    """`wanted` are the user's choice of columns, if any."""
    options = replace(options, columns={name: to for name, to in options.columns.items() if name != "load"})
    head = [cells for cells in first_rows(path, options=options) if any(cells)]
    headers = _headers(path, options, head)
    if headers is None:
        data = [cells for cells in head if is_value(cells[0])]
        headers = _numbered(_width(data))
        if len(data) <= 5 or not time_positions(headers, data):
            return _without_header(path, options, data, wanted)
    options = with_date_column(with_date_order(options, headers), headers, head)
    if not headers:
        read_table(path, _KEYS, options=options, group="load", other_names=["load"])  # says what is amiss
    # Columns that are named by position show whether the first row is data.
    found = headers_of(path, _KEYS, options=options) if options.columns else []
    if found and any(each == _numbered(len(each)) for each in (found, headers)):
        headers = found
    at = next((at for at, cells in enumerate(head) if cells == headers), 0)
    columns = [
        [cells[column] for cells in head[at + 1 :] if column < len(cells)] for column in range(len(headers))
    ]
    keys = _key_positions(headers, options, columns)
    free = [at for at, header in enumerate(headers) if at not in keys and (header or at)]
    chosen = {name: _position(name, headers) for name in wanted}
    positions = [at for at in chosen.values() if at is not None]
    positions = positions or [at for at in free if _holds_figures(headers[at], columns[at])]
    if not positions:
        cause = (
            f"no column of load was found. The headers are {listing(map(repr, filter(None, headers)), 40)}."
        )
        raise InputError(cause, str(path), "Name it with load.series=HEADER.")
    others = [at for at in free if at not in positions and any(columns[at])][:_MOST_LABELS]
    figures, labels = ([f"#{at + 1}" for at in each] for each in (positions, others))
    # Asking for the headers by name keeps a title from being taken for them.
    mapping = {
        name: headers[at] if headers.count(headers[at]) == 1 and headers[at] else name
        for name, at in zip(figures + labels, positions + others, strict=True)
    }
    options = replace(options, columns=options.columns | mapping)
    specs = dict.fromkeys(figures, _FIGURES) | dict.fromkeys(labels, Column()) | _KEYS
    return Opened(
        read_table(path, specs, options=options, group="load", other_names=["load"]),
        figures,
        headers != _numbered(len(headers)),
        columns[0],
        {f"#{at + 1}": columns[at] for at in others},
        next((f"#{at + 1}" for at in others if _holds_units(columns[at])), None),
        tuple(name for name, at in chosen.items() if at is None),
    )


def _numbered(width: int) -> list[str]:
    return [f"column {at + 1}" for at in range(width)]


def _headers(path: Path, options: TableOptions, head: list[list[str]]) -> list[str] | None:
    """None if the figures have no header, or only a title."""
    load = Column(aliases=("demand", "value", "factor"), required=False)
    headers = headers_of(path, _KEYS | {"load": load}, options=options)
    first = next((at for at, cells in enumerate(head) if is_value(cells[0])), None)
    if first is None or options.columns or _key_positions(headers, options):
        return headers
    if len(head[first]) >= 24 and all(":" in cell for cell in head[first][:24]):  # the times of a day
        return head[first]
    above, width = head[first - 1] if first else [], _width([cells for cells in head if is_value(cells[0])])
    if width == 1:
        return headers if above else None
    return above if above and sum(map(bool, above)) >= width - (not above[0]) else None


def _without_header(
    path: Path, options: TableOptions, data: list[list[str]], wanted: Sequence[str]
) -> Opened:
    width, keys = _width(data), list[str]()
    for cell in data[0][: width - 1] if len(data) > 5 else ():
        kind = "time" if ":" in cell else "date"
        if _is_amount(cell) or is_error(cell) or f"until_{kind}" in keys:
            break
        keys.append(f"until_{kind}" if kind in keys else kind)
    if not keys and width > 1 and _counts(data):
        keys = ["hour"]
    names = [*keys, *(f"#{at + 1}" for at in range(len(keys), width))]
    columns = {name: replace(_KEYS.get(name, _FIGURES), required=True) for name in names}
    headers = [f"column {name[1:]}" if name.startswith("#") else name for name in names]
    columns = {
        name: replace(column, aliases=(header,), pattern=None)
        for (name, column), header in zip(columns.items(), headers, strict=True)
    }
    table = read_table(path, columns, options=options, group="load", headerless=headers, other_names=["load"])
    figures = [names[_known_position(name, headers)] for name in wanted] or names[len(keys) :]
    return Opened(table, figures, False, [])


def _width(data: list[list[str]]) -> int:
    """How many columns there are. Rows such as 0,52 may be one column with a decimal comma."""
    width = max(max(at for at, cell in enumerate(cells) if cell) + 1 for cells in data)
    split = width == 2 and all(cell.lstrip("-").isdigit() for cells in data for cell in cells[:2] if cell)
    return 1 if split and not _counts(data) else width


def _counts(data: list[list[str]]) -> bool:
    """Whether the first column numbers the rows."""
    first = [cells[0] for cells in data[:24]]
    numbers = [int(cell) for cell in first if cell.isdecimal()]
    return numbers in (list(range(24)), list(range(1, 25)))


def _key_positions(headers: list[str], options: TableOptions, columns: Sequence[list[str]] = ()) -> set[int]:
    """The columns of times. "Day (kWh)" is none, and nor is a "Day" that holds fractions."""
    matchers = {name: Matcher(name, column) for name, column in _KEYS.items()}
    keys = {_known_position(to, headers, f"load.columns.{name}") for name, to in options.columns.items()}
    for at, header in enumerate(headers):
        names = [name for name, matcher in matchers.items() if matcher.match(header)]
        fractions = columns and any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", cell) for cell in columns[at])
        measured = WITH_UNITS.factor(bracketed(header)[1]) is not None or (names == ["day"] and fractions)
        keys |= {at} if names and not measured else set()
    return keys


def _position(wanted: str, headers: list[str]) -> int | None:
    if wanted in headers:
        return headers.index(wanted)
    spellings = (
        [f"#{at + 1}" for at in range(len(headers))] if wanted.startswith("#") else headers,
        *([] if wanted.startswith("#") else [[bracketed(header)[0] for header in headers]]),
    )
    for names in spellings:
        if key(wanted) in (keys := [key(name) for name in names]):
            return keys.index(key(wanted))
    return None


def _known_position(wanted: str, headers: list[str], option: str = "load.series") -> int:
    if (at := _position(wanted, headers)) is None:
        raise _no_column(wanted, headers, option)
    return at


def _no_column(wanted: str, headers: list[str], option: str) -> InputError:
    return InputError(f"there is no column {wanted!r}.", option, did_you_mean(wanted, filter(None, headers)))


def _holds_figures(header: str, cells: list[str]) -> bool:
    """A column that starts with a long gap counts if it has a name."""
    given = [cell for cell in cells if cell.lower() not in MISSING and not is_error(cell)]
    return 2 * sum(map(_is_amount, given)) > len(given) if given else bool(header)


def _is_amount(cell: str) -> bool:
    """A number, perhaps with its unit; but no meter's register, such as 1.8.0."""
    found = NUMBER_AND_UNIT.fullmatch(cell)
    number = found[1] if found and is_unit(found[2]) else cell
    return bool(_NUMBER.fullmatch(number)) and not re.search(r"\.\d\d?\.", number)


def _holds_units(cells: list[str]) -> bool:
    """Letters such as A and W are more often marks of a reading's quality."""
    given = set(cells) - {""}
    known = {cell for cell in given if key(cell) in map(key, [*IN_KW, *IN_KWH])}
    return bool(known) and (given == {"W"} or any(len(cell) > 1 for cell in known))
