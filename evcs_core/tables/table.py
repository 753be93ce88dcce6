"""A table that has been read, from which a reader takes columns as text, numbers or times."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Bools, Floats, Labels, Texts
from .columns import Column
from .geojson import FeatureSheet, row_place
from .header import Header
from .options import TableOptions
from .sheet import shown
from .unused import unused_headers, unused_note
from .zones import Zone, standard_times

if TYPE_CHECKING:
    from .cells import Cells
    from .stamps import Stamps, Times

_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,17})(\.0)?")


class Table:
    """Columns go by the reader's names for them. Rows count from 0, and only those that hold data.

    With `strict=False`, a cell that cannot be read gives NaN or NaT, as an empty one does. Doubt about a
    whole column (its unit, decimal mark, order of day and month, or zone) is an error even then.
    """

    def __init__(
        self,
        header: Header,
        columns: Mapping[str, Column],
        options: TableOptions,
        group: str,
        skip_ragged: bool,
        path: Path | None = None,
    ) -> None:
        from .body import read_body
        from .cells import Cells

        body, sheet = read_body(header, group, skip_ragged), header.sheet
        self.source = sheet.place
        """The file, and the sheet or member where there is one."""
        self.headers = header.names
        self.preamble = sheet.head[: header.top]
        """The rows above the header."""
        self.footer = body.footer
        """The notes and totals under the data."""
        self.ragged = body.ragged
        """The file's numbers of the rows that `skip_ragged` left out."""
        self.notes: list[str] = []
        """What was assumed or left out so far, in sentences for the user."""
        if sheet.guessed_encoding:
            self.notes.append(f"The text was taken for Windows-1252; {group}.encoding names another.")
        if body.footer:
            self.notes.append(f"Rows of notes or totals left out under the table: {len(body.footer)}.")
        self.of_features = isinstance(sheet, FeatureSheet)
        """Whether the rows are the features of a GeoJSON file."""
        self.plane_km: Floats | None = None
        """(rows, 2): the features' positions on the plane of their file's projection, if it has one."""
        if isinstance(sheet, FeatureSheet):
            self.notes += sheet.notes
            self.plane_km = None if sheet.plane_km is None else sheet.plane_km[body.row_numbers - 2]
        self._header, self._path, self._row_numbers = header, path or Path(sheet.place), body.row_numbers
        self._name = self._path.name + sheet.place.removeprefix(str(self._path))
        self._taken: dict[str, Cells] = {}
        self._intervals: dict[str, bool] = {}
        self._error_note = ""
        self._errors: dict[str, Bools] = {}
        self._cells: dict[str, Cells] = {
            name: Cells(
                name=name,
                column=columns[name],
                header=header.names[header.positions[name][0]],
                unit=options.units.get(name, header.units[name]),
                text=text,
                stored=body.stored.get(name),
                neighbours=list(body.cells.values()),
                sheet=sheet,
                place=lambda row: row_place(sheet, body.row_numbers[row]),
                options=options,
                group=group,
            )
            for name, text in body.cells.items()
        }

    def __len__(self) -> int:
        return len(self._row_numbers)

    def has(self, name: str) -> bool:
        return name in self._cells

    def place(self, row: int) -> str:
        """Where a user finds a row, as in "sites.csv, row 34"."""
        return row_place(self._header.sheet, self._row_numbers[row])

    def unused(self, *, named: bool = False) -> list[str]:
        """A line that names the columns from which nothing has been taken so far, if there are any."""
        used = {self._header.positions[name][0] for name in self._taken}
        return unused_note(unused_headers(self._header, used), self._path, self._name * named)

    def remarks(self) -> list[str]:
        """The `notes` and the `unused` columns, each with the table's name."""
        return [f"{self._name}: {note}" for note in self.notes] + self.unused(named=True)

    def count_as_used(self, names: Iterable[str]) -> None:
        """Of columns that served although no cell was taken from them."""
        for name in filter(self.has, names):
            self._take(name)

    def set_aside(self, names: Iterable[str]) -> None:
        """Of columns that were looked at, and are not used after all."""
        for name in names:
            self._taken.pop(name, None)
        self._note_errors()

    def header(self, name: str) -> str:
        """The column's header as the file spells it."""
        return self._cells[name].header

    def unit(self, name: str) -> str:
        """The unit that the user, a row of units, the header or the cells give; else empty."""
        return self._take(name).unit

    def take_units(self, name: str, units: str) -> None:
        """Let the column `units` say which unit each figure of the column `name` is in."""
        from .cell_units import in_one_unit

        self._taken[name] = in_one_unit(self._take(name), *self._take(units).distinct())

    def take_starts(self, name: str) -> bool:
        """Whether the cells are intervals, as in 14:00 - 15:00. They then stand for their starts."""
        from .intervals import interval_starts

        if name not in self._intervals:
            starts = interval_starts(self._take(name))
            self._intervals[name] = starts is not None
            self._taken[name] = starts or self._taken[name]
        return self._intervals[name]

    def empty(self, name: str) -> Bools:
        """Which cells hold nothing, or a word for it such as N/A."""
        from .numbers import is_missing

        return is_missing(self._take(name).text)

    def refuse(self, name: str, where: Bools, fault: str, remedy: str) -> None:
        """Raise an error for the first marked row, if any is. `fault` follows the cell: "is too far"."""
        self._cells[name].refuse(where, fault, remedy)

    def texts(self, name: str) -> Texts:
        """Trimmed, and otherwise as written."""
        return self._take(name).texts()

    def labels(self, name: str) -> Labels:
        """Ids: integers if all are written as such (12 or 12.0, but not 007), and else text."""
        texts = self.texts(name)
        distinct, index = np.unique(texts, return_inverse=True)
        whole = [int(found[1]) for text in distinct.tolist() if (found := _WHOLE.fullmatch(text))]
        return np.array(whole, dtype=np.int64)[index] if len(whole) == distinct.size else texts

    def flags(
        self, name: str, *, default: bool, yes: tuple[str, ...] = (), no: tuple[str, ...] = ()
    ) -> Bools:
        """1 or 0, true or false, yes or no, or these further words; `default` for an empty cell or no column."""
        return self._take(name).flags(default, yes, no) if self.has(name) else np.full(len(self), default)

    def numbers(self, name: str, *, strict: bool = True) -> Floats:
        """Converted by the column's `units`; NaN where a cell is empty or says so. 50% is 0.5."""
        return self._take(name).numbers(strict)

    def hours(self, name: str, *, strict: bool = True) -> Floats:
        """Times of day (14:30, 2:30 PM, 1430), as hours from 0 to 24."""
        from .clocks import clock_seconds

        return clock_seconds(self._take(name), strict)[0] / 3600

    def durations(self, name: str, *, strict: bool = True) -> Floats:
        """Hours, from 1:30:00 or from numbers with a unit. Declare the column with `DURATION_UNITS`."""
        from .clocks import duration_hours

        return duration_hours(self._take(name), strict)

    def has_dates(self, name: str) -> bool:
        """Whether a column holds dates, with or without times, rather than times of day alone."""
        from .stamps import has_dates

        return has_dates(self._take(name))

    def stamps(self, *names: str, strict: bool = True) -> "Stamps":
        """Times as written, with their offsets from UTC. `names` are as for `times`."""
        from .stamps import read_stamps

        return read_stamps([self._take(name) for name in names], strict)

    def times(
        self, *names: str, zone: Zone | None = None, clock: Zone | None = None, strict: bool = True
    ) -> "Times":
        """Local standard time, to the second. Hour 24 is the next day's hour 0.

        `names` are a stamp; a date and a time; or year, month, day and perhaps hour, minute and second.
        `zone` and `clock` are what the file's own metadata say; the options `time_zone` and `clock` win.
        Where no zone is known, stamps without an offset stay as written.
        """
        cells = self._cells[names[0]]
        zone = zone if cells.options.time_zone is None else cells.options.time_zone
        clock = clock if cells.options.clock is None else cells.options.clock
        times, notes = standard_times(
            self.stamps(*names, strict=strict), zone, clock, cells.group, self.place
        )
        self.notes += [note for note in notes if note not in self.notes]
        return times

    def _take(self, name: str) -> "Cells":
        """A column for use, with the errors of a measured one as gaps, and without units in its cells."""
        from .cell_units import with_own_units
        from .numbers import blanked, spreadsheet_errors

        if name not in self._taken:
            cells = self._cells[name]
            measured = cells.column.measured or cells.column.missing
            if measured and (errors := spreadsheet_errors(cells.text)).any():
                cells, self._errors[name] = replace(cells, text=blanked(cells.text, errors, "#N/A")), errors
            self._taken[name] = with_own_units(cells)
            self._intervals.pop(name, None)
            self._note_errors()
        return self._taken[name]

    def _note_errors(self) -> None:
        """Keep one note for the errors of all the columns in use."""
        if self._error_note in self.notes:
            self.notes.remove(self._error_note)
        if errors := {name: rows for name, rows in self._errors.items() if name in self._taken}:
            name = min(errors, key=lambda name: int(errors[name].argmax()))
            cells, row = self._cells[name], int(errors[name].argmax())
            self._error_note = (
                f"Cells with a spreadsheet's error, taken for gaps: {sum(map(np.sum, errors.values())):,} (first "
                f"{shown(cells.text[row].as_py())} in row {self._row_numbers[row]}, column {shown(cells.header)})."
            )
            self.notes.append(self._error_note)
