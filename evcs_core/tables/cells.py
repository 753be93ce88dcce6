"""One column's cells as text or as numbers, and the messages for cells that are neither."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Bools, Floats, Ints, Texts
from ..errors import InputError, listing
from . import limits
from .columns import Column
from .numbers import (
    blanked,
    decimal_marks,
    first_ambiguous,
    is_missing,
    own_decimal_mark,
    parse_numbers,
    without_percent,
)
from .options import DECIMALS, TableOptions
from .sheet import Sheet, Stored, shown
from .writing import unescaped

# What other scripts look like when taken for Windows-1252.
_GARBLED = re.compile(r"[^\x00-\x7f]{4}|[\xa1-\xaf\xb4-\xbf]{2}|\ufffd|[a-z][£¥³¹¼½¾¿][a-z]")
_YES = ("1", "true", "t", "yes", "y", "x", "on", "wahr", "vrai")
_NO = ("0", "false", "f", "no", "n", "off", "falsch", "faux")
_NO_FRACTION = re.compile(r"[.,]0*$")


@dataclass(frozen=True)
class Cells:
    name: str
    column: Column
    header: str
    unit: str
    text: pa.ChunkedArray
    stored: Bools | None
    neighbours: Sequence[pa.ChunkedArray]
    """All the columns that were read, which may show how this one is spelt."""
    sheet: Sheet
    place: Callable[[int], str]
    options: TableOptions
    group: str
    scale: Floats | float = 1.0
    """From each row's own unit to the column's."""

    def distinct(self) -> tuple[list[str], Ints]:
        """The different cells, and for each row the index of its cell."""
        encoded = pc.dictionary_encode(self.text.combine_chunks())
        return encoded.dictionary.to_pylist(), np.asarray(encoded.indices, dtype=np.int64)

    def texts(self) -> Texts:
        texts, index = self.distinct()
        if self.sheet.guessed_encoding:
            garbled = np.array([bool(_GARBLED.search(text)) for text in texts], dtype=bool)[index]
            remedy = f"Save the file as UTF-8, or set {self.group}.encoding, such as cp1250, cp1251 or gbk."
            self.refuse(garbled, "seems to be in another encoding", remedy)
        # NumPy gives every text the room of the longest.
        room = 4 * max(map(len, texts), default=0) * index.size
        limits.at_most(limits.KEPT_BYTES, room, "bytes", f"{self.sheet.place}, column {shown(self.header)}")
        return np.array([unicodedata.normalize("NFC", unescaped(text)) for text in texts], dtype=str)[index]

    def flags(self, default: bool, yes: tuple[str, ...], no: tuple[str, ...]) -> Bools:
        texts, index = self.distinct()
        known = dict.fromkeys(_YES + yes, 1.0) | dict.fromkeys(_NO + no, 0.0)
        values = np.array([known.get(_NO_FRACTION.sub("", text.lower()), np.nan) for text in texts])[index]
        self.refuse_unread(np.isnan(values), "is neither yes nor no", "Write 1 or 0.")
        return np.where(np.isnan(values), default, values == 1)

    def numbers(self, strict: bool) -> Floats:
        factor = self.factor()
        text, percent = without_percent(self.text)
        typed = text if self.stored is None else blanked(text, self.stored)
        decimal = DECIMALS.get(self.options.decimal or "") or own_decimal_mark(typed) or self._mark(typed)
        values = parse_numbers(text, decimal)
        if self.stored is not None and decimal != ".":
            values = np.where(self.stored, parse_numbers(text, "."), values)
        if strict:
            remedy = f"Write a plain number such as 1234{decimal}5, or leave the cell empty."
            self.refuse_unread(np.isnan(values), "is not a number", remedy)
        values[np.isin(values, self.column.missing)] = np.nan
        values *= self.scale
        if percent.any():
            per_cent = self.column.factor("%") or (1.0 if self.unit == "%" else 0.01)
            return values * np.where(percent, per_cent, factor)
        return values * factor

    def factor(self) -> float:
        """What converts the file's figures to the reader's unit."""
        if not self.column.units or not (self.unit or self.column.unit_required):
            return 1.0
        factor = self.column.factor(self.unit)
        if factor is None:
            raise self.unit_error(list(self.column.units))
        return factor

    def unit_error(self, known: list[str]) -> InputError:
        fault = f"has the unknown unit {shown(self.unit)}" if self.unit else "does not state its unit"
        remedy = f"Add +{self.group}.units.{self.name}=UNIT, with one of: {listing(known, 20)}."
        return InputError(f"column {shown(self.header)} {fault}.", self.sheet.place, remedy)

    def refuse(self, where: Bools, fault: str, remedy: str) -> None:
        """Refuse the first cell that is marked, if any is."""
        if count := int(where.sum()):
            more = f" So it is in {count - 1:,} more row{'s' * (count > 2)}." if count > 1 else ""
            raise self.error(int(where.argmax()), f"{fault}.{more}", remedy)

    def refuse_unread(self, unread: Bools, fault: str, remedy: str) -> None:
        """Refuse cells that gave no value, unless they say that there is none."""
        if unread.any():
            self.refuse(unread & ~is_missing(self.text), fault, remedy)

    def error(self, row: int, fault: str, remedy: str) -> InputError:
        cause = f"{shown(self.text[row].as_py())} in column {shown(self.header)} {fault}"
        return InputError(cause, self.place(row), remedy)

    def _mark(self, text: pa.ChunkedArray) -> str:
        """The decimal mark of a column like 1.234, going by the rest of the file."""
        head = [cell for cells in self.sheet.head for cell in cells if not isinstance(cell, Stored)]
        others = self.neighbours if self.stored is None else []
        marks = set(decimal_marks([pa.chunked_array([head], pa.string()), *others]))
        # Those who write decimal commas do not part their cells with commas.
        if self.sheet.delimiter == "," and not pc.any(pc.match_substring(text, ",")).as_py():
            marks = set() if marks == {","} else {"."}
        if len(marks) == 1:
            return marks.pop()
        remedy = f"Set {self.group}.decimal=point or {self.group}.decimal=comma."
        raise self.error(first_ambiguous(text) or 0, "may have a decimal or a thousands mark.", remedy)
