"""Opens a table of load, whose columns of figures may have any names or none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from evcs_core.arrays import Floats
from evcs_core.errors import InputError, did_you_mean, listing
from evcs_core.series import TIME_COLUMNS, with_date_column, with_date_order
from evcs_core.tables import Column, Table, TableOptions, first_rows, headers_of, read_table
from evcs_core.tables.columns import Matcher, bracketed, key, stated_unit
from evcs_core.tables.sheet import MISSING, is_figure

IN_KW = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "GW": 1e6, "VA": 1e-3, "kVA": 1.0, "MVA": 1e3}
IN_KWH = {"Wh": 1e-3, "kWh": 1.0, "MWh": 1e3, "GWh": 1e6}
_WITH_UNITS = Column(units=dict.fromkeys([*IN_KW, *IN_KWH, "pu", "%"], 1.0))
_FIGURES = Column(missing=(-999.0, -999.9, -9999.0, -99999.0))
_KEYS = {**TIME_COLUMNS, "season": Column(required=False)}
_NUMBER = re.compile(r"[-+−]?[\d.,' \xa0\u202f]*\d[.,]?([eE][-+]?\d+)? ?%?")


@dataclass(frozen=True, eq=False)
class Opened:
    table: Table
    figures: list[str]
    """The table's names for the columns of figures that are no times."""
    headed: bool
    first_cells: list[str]
    """Of the file's first rows, which may be their labels."""

    def header(self, name: str) -> str:
        return self.table.header(name) if self.headed else f"column {name[1:]}"

    def unit(self, name: str) -> str:
        """As stated, which may be no unit at all but a remark in brackets."""
        return self.table.unit(name) or stated_unit(self.header(name), _WITH_UNITS)

    def numbers(self, names: Sequence[str]) -> Floats:
        return np.column_stack([self.table.numbers(name) for name in names])


def open_table(path: Path, options: TableOptions, wanted: Sequence[str]) -> Opened:
    """`wanted` are the user's choice of columns, if any."""
    options = replace(options, columns={name: to for name, to in options.columns.items() if name != "load"})
    head = [cells for cells in first_rows(path, options=options) if any(cells)]
    headers = _headers(path, options, head)
    if headers is None:
        return _without_header(path, options, [cells for cells in head if is_figure(cells[0])], wanted)
    options = with_date_column(with_date_order(options, headers), headers, head)
    if not headers:
        read_table(path, _KEYS, options=options, group="load", other_names=["load"])  # says what is amiss
    at = next((at for at, cells in enumerate(head) if cells == headers), 0)
    below = head[at + 1 :]
    keys = _key_positions(headers, options)
    positions = [_position(name, headers) for name in wanted] or [
        at
        for at, header in enumerate(headers)
        if at not in keys
        and (header or at)
        and _holds_figures(header, [cells[at] for cells in below if at < len(cells)])
    ]
    if not positions:
        cause = (
            f"no column of load was found. The headers are {listing(map(repr, filter(None, headers)), 40)}."
        )
        raise InputError(cause, str(path), "Name it with load.series=HEADER.")
    names = [f"#{at + 1}" for at in positions]
    # Asking for the headers by name keeps a title from being taken for them.
    mapping = {
        name: headers[at] if headers.count(headers[at]) == 1 and headers[at] else name
        for name, at in zip(names, positions, strict=True)
    }
    options = replace(options, columns=options.columns | mapping)
    columns = dict.fromkeys(names, _FIGURES) | _KEYS
    table = read_table(path, columns, options=options, group="load", other_names=["load"])
    return Opened(table, names, True, [cells[0] for cells in below])


def _headers(path: Path, options: TableOptions, head: list[list[str]]) -> list[str] | None:
    """None if the figures have no header, or only a title."""
    load = Column(aliases=("demand", "value", "factor"), required=False)
    headers = headers_of(path, _KEYS | {"load": load}, options=options)
    first = next((at for at, cells in enumerate(head) if is_figure(cells[0])), None)
    if first is None or options.columns or _key_positions(headers, options):
        return headers
    if len(head[first]) >= 24 and all(":" in cell for cell in head[first][:24]):  # the times of a day
        return head[first]
    above, width = head[first - 1] if first else [], _width([cells for cells in head if is_figure(cells[0])])
    if width == 1:
        return headers if above else None
    return above if above and sum(map(bool, above)) >= width - (not above[0]) else None


def _without_header(
    path: Path, options: TableOptions, data: list[list[str]], wanted: Sequence[str]
) -> Opened:
    width, keys = _width(data), list[str]()
    for cell in data[0][: width - 1] if len(data) > 5 else ():
        if _NUMBER.fullmatch(cell):
            break
        keys.append("time" if ":" in cell else "date")
    if not keys and width > 1 and _counts(data):
        keys = ["hour"]
    names = [*keys[:2], *(f"#{at + 1}" for at in range(len(keys[:2]), width))]
    columns = {name: replace(_KEYS.get(name, _FIGURES), required=True) for name in names}
    headers = [f"column {name[1:]}" if name.startswith("#") else name for name in names]
    columns = {
        name: replace(column, aliases=(header,), pattern=None)
        for (name, column), header in zip(columns.items(), headers, strict=True)
    }
    table = read_table(path, columns, options=options, group="load", headerless=headers, other_names=["load"])
    figures = [names[_position(name, headers)] for name in wanted] or names[len(keys[:2]) :]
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


def _key_positions(headers: list[str], options: TableOptions) -> set[int]:
    matchers = [Matcher(name, column) for name, column in _KEYS.items()]
    named = {_position(header, headers, f"load.columns.{name}") for name, header in options.columns.items()}
    return named | {
        at for at, header in enumerate(headers) if any(matcher.match(header) for matcher in matchers)
    }


def _position(wanted: str, headers: list[str], option: str = "load.series") -> int:
    spellings = (
        [f"#{at + 1}" for at in range(len(headers))] if wanted.startswith("#") else headers,
        *([] if wanted.startswith("#") else [[bracketed(header)[0] for header in headers]]),
    )
    for names in spellings:
        if key(wanted) in (keys := [key(name) for name in names]):
            return keys.index(key(wanted))
    raise InputError(f"there is no column {wanted!r}.", option, did_you_mean(wanted, filter(None, headers)))


def _holds_figures(header: str, cells: list[str]) -> bool:
    """A column that starts with a long gap counts if it has a name."""
    given = [cell for cell in cells if cell.lower() not in MISSING]
    return 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in given) > len(given) if given else bool(header)
