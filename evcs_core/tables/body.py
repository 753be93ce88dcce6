"""Collects the wanted cells under a header, leaving out rows that are not data."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ..arrays import Bools, Ints
from ..errors import InputError
from . import limits
from .footer import LONGEST_FOOTER, footer_length
from .header import Header
from .sheet import Row, Run, Stored, filled_width

_BATCH_CELLS = 100_000
_COMMENT = re.compile(r"#(\s|$)")


@dataclass(frozen=True)
class Body:
    cells: dict[str, pa.ChunkedArray]
    """Trimmed text, by our name for the column."""
    stored: dict[str, Bools]
    """Which cells a workbook holds as numbers. Empty for text files."""
    row_numbers: Ints
    footer: list[list[str]]
    ragged: list[int]


def read_body(header: Header, group: str, skip_ragged: bool) -> Body:
    collector = _Collector(header, group, skip_ragged)
    for piece in header.sheet.rows(collector.shortcut):
        collector.add(piece)
    return collector.finish()


class _Collector:
    def __init__(self, header: Header, group: str, skip_ragged: bool) -> None:
        self.header, self.sheet, self.group, self.skip_ragged = header, header.sheet, group, skip_ragged
        self.positions = sorted({positions[0] for positions in header.positions.values()})
        self.named = max(filled_width(header.names), self.positions[-1] + 1)
        lengths = Counter(len(cells) for cells in header.first_rows if len(cells) >= self.named)
        self.usual = max(lengths, key=lambda length: (lengths[length], -length), default=self.named)
        limits.at_most(limits.COLUMNS, max(len(header.names), self.usual), "columns", self.sheet.place)
        self.waiting: list[Row] = []
        self.chunks: list[list[pa.Array]] = [[] for _ in self.positions]
        self.stored: list[list[bool]] = [[] for _ in self.positions]
        self.numbers: list[Ints] = [np.empty(0, np.int64)]
        self.ragged: list[int] = []
        self.bytes = 0

    def add(self, piece: Row | Run) -> None:
        if isinstance(piece, Run):
            self._keep_waiting(len(self.waiting))
            self._keep(piece.first_number + np.arange(len(piece.columns[0])), piece.columns)
        elif piece.number > self.header.bottom and not self._is_aside(piece.cells):
            self.waiting.append(piece)
            if len(self.waiting) * self.usual > _BATCH_CELLS and len(self.waiting) > 2 * LONGEST_FOOTER:
                self._keep_waiting(len(self.waiting) - LONGEST_FOOTER - 1)

    def finish(self) -> Body:
        self._keep_waiting(max(len(self.waiting) - LONGEST_FOOTER - 1, 0))
        last = [Row(number, [cell.strip() for cell in cells]) for number, cells in self.waiting]
        above = dict(zip(self.positions, self.chunks, strict=True))
        data = len(last) - footer_length(last, self.named, above)
        self._keep_waiting(data)
        cells, stored = {}, {}
        for name, (position, *_) in self.header.positions.items():
            index = self.positions.index(position)
            cells[name] = pa.chunked_array(self.chunks[index], pa.string())
            if not self.sheet.delimiter:
                stored[name] = np.array(self.stored[index], dtype=bool)
        return Body(
            cells, stored, np.concatenate(self.numbers), [row.cells for row in last[data:]], self.ragged
        )

    def shortcut(self, text: str, first_number: int) -> Run | None:
        """Lines parsed without a Python object for each cell, provided that each is a plain row of data."""
        names = [str(position) for position in range(self.usual)]
        # Cells past the header's end must be seen to be empty.
        wanted = [names[position] for position in self.positions] + names[len(self.header.names) :]
        data = text.encode()
        try:
            table = csv.read_csv(
                pa.BufferReader(data),
                csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                csv.ParseOptions(delimiter=self.sheet.delimiter, ignore_empty_lines=False),
                csv.ConvertOptions(
                    include_columns=wanted, column_types=dict.fromkeys(wanted, pa.string()), check_utf8=False
                ),
            )
        except ValueError:
            return None
        columns = [pc.utf8_trim_whitespace(column) for column in table.columns]
        columns, surplus = columns[: len(self.positions)], columns[len(self.positions) :]
        doubts = [pc.not_equal(column, "") for column in surplus]
        doubts.append(pc.equal(columns[0], self.header.names[self.positions[0]]))
        doubts.append(pc.starts_with(columns[0], "#"))
        if pc.any(pc.equal(columns[0], "")).as_py():
            doubts.append(pc.equal(pc.binary_join_element_wise(*columns, ""), ""))
        if '"' in text:
            last_line = text[text.rfind("\n", 0, -1) + 1 :]
            lines = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))
            if len(table) != lines or last_line.count('"') % 2:
                return None
            doubts += [pc.starts_with(column, '"') for column in columns]
        return None if any(pc.any(doubt).as_py() for doubt in doubts) else Run(first_number, columns)

    def _is_aside(self, cells: list[str]) -> bool:
        """Whether a row is blank, a comment, or the header again."""
        first = cells[0].strip() if cells else ""
        if not first and not "".join(cells).strip():
            return True
        if first.startswith("#"):
            short = bool(self.sheet.delimiter) and len(cells) < self.named
            if short or (_COMMENT.match(first) and not any(cells[1:])):
                return True
        names = self.header.names
        return first == names[0] and [cell.strip() for cell in cells[: self.named]] == names[: self.named]

    def _is_whole(self, row: Row) -> bool:
        """A row of another length may have lost or gained a cell anywhere, so none of it can be trusted."""
        length, widest = len(row.cells), len(self.header.names)
        if not self.sheet.delimiter or self.named <= length <= widest:
            return True
        if length == self.usual and not "".join(row.cells[widest:]).strip():
            return True
        if self.skip_ragged:
            self.ragged.append(row.number)
            return False
        remedy = (
            f"Put quotes round any cell that holds {self.sheet.delimiter!r}, or check {self.group}.delimiter."
            if length > widest
            else "Give the row a cell for every column, even an empty one; or was the file cut short?"
        )
        cause = f"the row has {length} cell{'s' * (length != 1)}, but the header has {self.named}."
        raise InputError(cause, f"{self.sheet.place}, row {row.number}", remedy)

    def _keep_waiting(self, count: int) -> None:
        rows = [row for row in self.waiting[:count] if self._is_whole(row)]
        del self.waiting[:count]
        if not rows:
            return
        columns = [[cells[at] if at < len(cells) else "" for _, cells in rows] for at in self.positions]
        if not self.sheet.delimiter:
            for stored, column in zip(self.stored, columns, strict=True):
                stored.extend(isinstance(cell, Stored) for cell in column)
        trimmed = [pc.utf8_trim_whitespace(pa.chunked_array([column], pa.string())) for column in columns]
        self._keep(np.array([row.number for row in rows], dtype=np.int64), trimmed)

    def _keep(self, numbers: Ints, columns: list[pa.ChunkedArray]) -> None:
        self.numbers.append(numbers)
        for chunks, column in zip(self.chunks, columns, strict=True):
            chunks.extend(column.chunks)
            self.bytes += column.get_total_buffer_size()
        limits.at_most(limits.ROWS, int(numbers[-1]), "rows", self.sheet.place)
        limits.at_most(limits.KEPT_BYTES, self.bytes, "bytes", self.sheet.place)
