"""Turns cells into numbers, with either decimal mark."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Bools, Floats
from .sheet import MISSING, SPREADSHEET_ERROR

# Full-width forms, the typographic minus and narrow spaces. NFKC would also make 102 of 10².
_PLAIN = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | str.maketrans("−–\xa0\u202f\u2009’", "--   '")
# 1.234 or 1,234: a fraction in one country and thousands in the next.
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_SAMPLE = 1_000


def parse_numbers(cells: pa.ChunkedArray, decimal: str) -> Floats:
    """NaN where a cell is no finite number with this decimal mark."""
    if decimal == ".":
        try:
            return _finite(pc.cast(_or_null(cells, pc.not_equal(cells, "")), pa.float64()))
        except pa.ArrowInvalid:
            pass
    cells = _plain(cells)
    cells = _or_null(cells, pc.match_substring_regex(cells, _spelling(decimal)))
    for separator in " '.,".replace(decimal, ""):
        cells = pc.replace_substring(cells, separator, "")
    return _finite(pc.cast(pc.replace_substring(cells, ",", "."), pa.float64()))


def decimal_marks(columns: Iterable[pa.ChunkedArray]) -> dict[str, int]:
    """The decimal marks that some cells prove, each with how many do."""
    marks: dict[str, int] = {}
    for cells in map(_plain, columns):
        point, comma = (pc.match_substring_regex(cells, _spelling(mark)) for mark in ".,")
        for mark, only in ((".", pc.and_not(point, comma)), (",", pc.and_not(comma, point))):
            if count := pc.sum(only).as_py():
                marks[mark] = marks.get(mark, 0) + count
    return marks


def own_decimal_mark(cells: pa.ChunkedArray) -> str | None:
    """The mark that most of a column's cells prove, or None if it takes more than the column to tell."""
    # Cells further down that disagree with the first ones will be refused as no numbers.
    if not (marks := decimal_marks([cells[:_SAMPLE]])):
        if not _has(cells, ".") and not _has(cells, ","):
            return "."
        marks = decimal_marks([cells[_SAMPLE:]])
    if marks:
        return max(marks, key=lambda mark: marks[mark])
    return "." if first_ambiguous(cells) is None else None


def first_ambiguous(cells: pa.ChunkedArray) -> int | None:
    row: int = pc.index(pc.match_substring_regex(_plain(cells), _EITHER), True).as_py()
    return None if row < 0 else row


def is_missing(cells: pa.ChunkedArray) -> Bools:
    return np.asarray(pc.is_in(pc.utf8_lower(cells), pa.array(MISSING)), dtype=bool)


def spreadsheet_errors(cells: pa.ChunkedArray) -> Bools:
    if not _has(cells, "#") and not _has(cells, "Err:"):
        return np.zeros(len(cells), dtype=bool)
    return np.asarray(pc.match_substring_regex(cells, SPREADSHEET_ERROR, ignore_case=True), dtype=bool)


def without_percent(cells: pa.ChunkedArray) -> tuple[pa.ChunkedArray, Bools]:
    """The cells without their per cent signs, and which had one."""
    signed = np.asarray(pc.ends_with(cells, "%"), dtype=bool)
    return (pc.replace_substring_regex(cells, r"(\d)[\s\pZ]?%$", r"\1") if signed.any() else cells), signed


def blanked(cells: pa.ChunkedArray, where: Bools, blank: str = "") -> pa.ChunkedArray:
    return pc.if_else(where, blank, cells)


def _spelling(decimal: str) -> str:
    other = "," if decimal == "." else "."
    # Groups of three, or India's groups of two before the last three.
    grouped = rf"[1-9]\d{{0,2}}([{other} ']\d{{3}})+|[1-9]\d?([{other}]\d\d)+[{other}]\d{{3}}"
    return rf"^[-+]?((\d+|{grouped})([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?$"


def _plain(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    if pc.all(pc.string_is_ascii(cells), min_count=0).as_py():
        return cells
    chunks = [[cell.translate(_PLAIN) for cell in chunk.to_pylist()] for chunk in cells.chunks]
    return pa.chunked_array(chunks, pa.string())


def _has(cells: pa.ChunkedArray, mark: str) -> bool:
    # Searching the bytes of all cells at once is many times as fast as searching each cell.
    buffers = (chunk.buffers()[2] for chunk in cells.chunks)
    return any(buffer is not None and mark.encode() in buffer.to_pybytes() for buffer in buffers)


def _or_null(cells: pa.ChunkedArray, keep: pa.ChunkedArray) -> pa.ChunkedArray:
    return cells if pc.all(keep).as_py() else pc.if_else(keep, cells, pa.scalar(None, pa.string()))


def _finite(numbers: pa.ChunkedArray) -> Floats:
    values = np.asarray(numbers.to_numpy(), dtype=np.float64)
    return np.where(np.isfinite(values), values, np.nan)
