"""A table that has been read, from which a reader takes columns as text, numbers or times."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Bools, Floats, Labels, Texts
from .columns import Column
from .header import Header
from .options import TableOptions
from .zones import Zone, standard_times

if TYPE_CHECKING:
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
        self._row_numbers = body.row_numbers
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
                place=lambda row: f"{sheet.place}, row {body.row_numbers[row]}",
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
        return f"{self.source}, row {self._row_numbers[row]}"

    def header(self, name: str) -> str:
        """The column's header as the file spells it."""
        return self._cells[name].header

    def unit(self, name: str) -> str:
        """The unit that the user, a row of units or the header gives; else empty."""
        return self._cells[name].unit

    def empty(self, name: str) -> Bools:
        """Which cells hold nothing, or a word for it such as N/A."""
        from .numbers import is_missing

        return is_missing(self._cells[name].text)

    def refuse(self, name: str, where: Bools, fault: str, remedy: str) -> None:
        """Raise an error for the first marked row, if any is. `fault` follows the cell: "is too far"."""
        self._cells[name].refuse(where, fault, remedy)

    def texts(self, name: str) -> Texts:
        """Trimmed, and otherwise as written."""
        return self._cells[name].texts()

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
        return self._cells[name].flags(default, yes, no) if self.has(name) else np.full(len(self), default)

    def numbers(self, name: str, *, strict: bool = True) -> Floats:
        """Converted by the column's `units`; NaN where a cell is empty or says so. 50% is 0.5."""
        return self._cells[name].numbers(strict)

    def hours(self, name: str, *, strict: bool = True) -> Floats:
        """Times of day (14:30, 2:30 PM, 1430), as hours from 0 to 24."""
        from .clocks import clock_seconds

        return clock_seconds(self._cells[name], strict)[0] / 3600

    def durations(self, name: str, *, strict: bool = True) -> Floats:
        """Hours, from 1:30:00 or from numbers with a unit. Declare the column with `DURATION_UNITS`."""
        from .clocks import duration_hours

        return duration_hours(self._cells[name], strict)

    def has_dates(self, name: str) -> bool:
        """Whether a column holds dates, with or without times, rather than times of day alone."""
        from .stamps import has_dates

        return has_dates(self._cells[name])

    def stamps(self, *names: str, strict: bool = True) -> "Stamps":
        """Times as written, with their offsets from UTC. `names` are as for `times`."""
        from .stamps import read_stamps

        return read_stamps([self._cells[name] for name in names], strict)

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
