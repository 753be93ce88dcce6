"""Finds the row that names a sheet's columns, and which column is which."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, zip_longest

from .columns import CURRENCY, Column, Match, Matcher, bracketed, is_unit, key, stated_unit
from .geojson import FeatureSheet
from .sheet import MISSING, Sheet, filled_width, is_figure, is_value

_NO_UNIT = ("", "-", "--", "–", "—")
_POSITION = re.compile(r"#([1-9][0-9]{0,4})")


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    names: list[str]
    top: int
    """How many rows lie above the header."""
    bottom: int
    """How many rows lie above the data."""
    positions: dict[str, list[int]]
    """By our name. There are several where headers answer equally well."""
    units: dict[str, str]
    absent: list[str]
    """Our names of the columns that must be there and are not."""
    by_position: bool = False
    """Whether the sheet has no header, and its columns are named by their numbers."""

    @property
    def fit(self) -> tuple[int, int]:
        return -len(self.absent), len(self.positions)

    @property
    def first_rows(self) -> list[list[str]]:
        return [cells for cells in self.sheet.head[self.bottom :] if any(cells)]


class HeaderFinder:
    def __init__(self, columns: Mapping[str, Column], mapping: Mapping[str, str]) -> None:
        self._columns = columns
        self._mapping = {name: str(header) for name, header in mapping.items() if name in columns}
        self._matchers = {name: cache(Matcher(name, column).match) for name, column in columns.items()}

    def find(self, sheet: Sheet) -> Header | None:
        """The row that answers best, or None if the sheet is empty."""
        if isinstance(sheet, FeatureSheet):
            return self._header(sheet, 0, 1, sheet.head[0], [sheet.head[0]])
        best = max(self._candidates(sheet), key=_merit, default=None)
        if best and any(map(_POSITION.fullmatch, self._mapping.values())):
            data = _rows_of_data(sheet)
            if data and (best.top in data or (best.top < data[0] and self._is_title(best))):
                return self._above(sheet, data[0])
        return best and self._with_units_row(best)

    def assume(self, sheet: Sheet, names: Sequence[str]) -> Header | None:
        """`names` as the header of the rows of figures in a sheet that has none."""
        for top, cells in enumerate(sheet.head):
            if len(cells) >= len(names) and is_figure(cells[0]):
                padded = [*names, *[""] * (len(cells) - len(names))] if len(names) > 1 else list(names)
                return self._header(sheet, top, top, padded, [padded])
        return None

    def _above(self, sheet: Sheet, first: int) -> Header:
        """The header of the data from row `first` on, or the columns' numbers if there is none."""
        above = (header for header in self._candidates(sheet) if header.bottom <= first)
        best = max((header for header in above if not self._is_title(header)), key=_merit, default=None)
        if best and not best.absent:
            return self._with_units_row(best)
        names = [f"column {at + 1}" for at in range(max(map(filled_width, sheet.head[first:])))]
        return replace(self._header(sheet, first, first, names, [names]), by_position=True)

    def _is_title(self, header: Header) -> bool:
        """Whether a row is one cell over a wider table, and no name that is known."""
        by_name = (name for name in header.positions if not _POSITION.fullmatch(self._mapping.get(name, "")))
        width = max(map(filled_width, header.first_rows), default=0)
        return filled_width(header.names) == 1 < width and not any(by_name)

    def _candidates(self, sheet: Sheet) -> Iterator[Header]:
        above: list[str] = []
        rows = [(top, cells) for top, cells in enumerate(sheet.head) if any(cells)]
        for top, cells in rows:
            figures = sum(map(is_figure, cells))
            if figures == sum(map(bool, cells)) and top > rows[0][0] and not self._mapping:
                above = []
                continue
            yield self._header(sheet, top, top + 1, cells, [cells])
            if above and not figures and any(sheet.head[top - 1]):
                # A merged cell holds its text only at its top left: "Start" over "Date" and "Time".
                pairs = list(zip_longest(above, cells, fillvalue=""))
                groups = accumulate((upper for upper, _ in pairs), _latest_text)
                names = [lower or upper for upper, lower in pairs]
                joined = [
                    f"{group} {low}" if low else "" for group, (_, low) in zip(groups, pairs, strict=True)
                ]
                yield self._header(sheet, top - 1, top + 1, names, [names, joined])
            above = [] if figures else cells

    def _header(
        self, sheet: Sheet, top: int, bottom: int, names: list[str], spelt: list[list[str]]
    ) -> Header:
        claims = sorted(
            (match, order, position, name)
            for order, name in enumerate(self._columns)
            for cells in spelt
            for position, cell in enumerate(cells)
            if (match := self._match(name, position, cell))
        )
        positions: dict[str, list[int]] = {}
        best: dict[str, Match] = {}
        taken: set[int] = set()
        for match, _, position, name in claims:
            free = position not in taken or name in self._mapping
            if free and best.setdefault(name, match).rank == match.rank:
                positions[name] = sorted({*positions.get(name, ()), position})
                taken.add(position)
        needed = (name for name, column in self._columns.items() if column.required or name in self._mapping)
        absent = [name for name in needed if name not in positions]
        units = {name: match.unit for name, match in best.items()}
        return Header(sheet, names, top, bottom, positions, units, absent)

    def _match(self, name: str, position: int, cell: str) -> Match | None:
        if name not in self._mapping:
            match = self._matchers[name](cell)
            return None if match and is_value(cell) and not name.isdigit() else match
        wanted = self._mapping[name]
        if numbered := _POSITION.fullmatch(wanted):
            tests = [int(numbered[1]) == position + 1]
        else:
            tests = [cell == wanted, key(cell) == key(wanted), key(bracketed(cell)[0]) == key(wanted)]
        return Match((-1, tests.index(True)), stated_unit(cell, self._columns[name])) if any(tests) else None

    def _with_units_row(self, header: Header) -> Header:
        """Take in a row without figures, between the header and figures, that names units."""
        if not header.first_rows or any(map(is_figure, row := header.first_rows[0])):
            return header
        below = header.first_rows[1:]
        measured = {found[0] for name, found in header.positions.items() if self._columns[name].units}

        def names_unit(position: int, cell: str) -> bool:
            # A single letter is more likely a name than amperes.
            marked = position in measured or cell.startswith(("(", "[")) or (len(cell) > 1 and is_unit(cell))
            marked = marked or bool(re.fullmatch(CURRENCY, cell))
            over_figures = any(is_figure(cells[position]) for cells in below if position < len(cells))
            return marked and over_figures and cell.lower() not in MISSING

        # Dashes alone say "no unit" of every column. In a single column, one may be a missing first value.
        dashes = sum(map(bool, row)) > 1 and all(cell.strip("()[] ") in _NO_UNIT for cell in row)
        if not dashes and not any(names_unit(position, cell) for position, cell in enumerate(row)):
            return header
        units = dict(header.units)
        for name, (position, *_) in header.positions.items():
            cell = row[position].strip("()[] ") if position < len(row) else ""
            units[name] = units[name] if cell.lower() in MISSING else cell
        return replace(header, units=units, bottom=header.sheet.head.index(row, header.bottom) + 1)


def _rows_of_data(sheet: Sheet) -> list[int]:
    """Which of the first rows have values, and no words, in the columns where most rows have values."""
    rows = {top: cells for top, cells in enumerate(sheet.head) if any(cells)}
    columns = zip_longest(*rows.values(), fillvalue="")
    valued = [at for at, cells in enumerate(columns) if 2 * sum(map(is_value, cells)) > sum(map(bool, cells))]
    data = []
    for top, cells in rows.items():
        given = [cells[at] for at in valued if at < len(cells) and cells[at].lower() not in MISSING]
        if 2 * len(given) >= len(valued) > 0 and all(map(is_value, given)):
            data.append(top)
    # A header may number its columns, as that of a frame without names does.
    counts = ([str(start + at) for at in range(len(rows[data[0]]))] for start in (0, 1)) if data else ()
    return data[1:] if len(valued) > 2 and rows[data[0] if data else min(rows)] in counts else data


def _latest_text(left: str, cell: str) -> str:
    return cell or left


def _merit(header: Header) -> tuple[object, ...]:
    """Of rows that answer equally, the header is a single row, has no figures, and is the fullest."""
    words = not any(map(is_figure, header.names))
    filled = sum(map(bool, header.names))
    # With nothing recognised, the fullest row is the one to show the user.
    return header.fit, header.top - header.bottom, words and filled > 1, filled if words else 0
