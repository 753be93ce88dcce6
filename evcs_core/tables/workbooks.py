"""Reads the sheets of Excel workbooks as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any

from ..errors import InputError
from . import limits
from .sheet import Row, Shortcut, Stored, filled_width

_LAST_ROW = 1 << 20
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_PERCENT = re.compile(r"[0#]%")


class WorkbookSheet:
    delimiter = ""
    guessed_encoding = False

    def __init__(self, name: str, place: str, hidden: bool, read: Callable[[], Iterator[list[str]]]) -> None:
        self.name, self.place, self.hidden, self._read = name, f"{place}, sheet '{name}'", hidden, read
        self.head = [row.cells for row in islice(self.rows(), limits.HEAD_ROWS)]

    def rows(self, shortcut: Shortcut | None = None) -> Iterator[Row]:
        rows, count = enumerate(self._read(), 1), 0
        while True:
            with _library(self.place):
                batch = list(islice(rows, limits.HEAD_ROWS))
            if not batch:
                return
            count += sum(len(cells) for _, cells in batch)
            limits.at_most(limits.WORKBOOK_CELLS, count, "cells", self.place)
            limits.at_most(_LAST_ROW, batch[-1][0], "rows", self.place)
            yield from (Row(number, cells[: filled_width(cells)]) for number, cells in batch)


def xlsx_sheets(data: bytes, place: str) -> list[WorkbookSheet]:
    import openpyxl

    with _library(place):
        load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
        values = load(io.BytesIO(data), data_only=True).worksheets
        formulas = load(io.BytesIO(data)).worksheets if _has_uncalculated(data) else [None] * len(values)
    limits.at_most(limits.SHEETS, len(values), "sheets", place)
    return [
        WorkbookSheet(sheet.title, place, sheet.sheet_state != "visible", partial(_xlsx_rows, sheet, twin))
        for sheet, twin in zip(values, formulas, strict=True)
    ]


def xls_sheets(data: bytes, place: str) -> list[WorkbookSheet]:
    import xlrd

    with _library(place):
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    limits.at_most(limits.SHEETS, book.nsheets, "sheets", place)
    return [
        WorkbookSheet(sheet.name, place, bool(sheet.visibility), partial(_xls_rows, sheet, book.datemode))
        for sheet in book.sheets()
    ]


@contextmanager
def _library(place: str) -> Iterator[None]:
    """The libraries warn of styles that do not matter here, and fail in many ways on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        cause = "the workbook is damaged, protected by a password, or not Excel's."
        raise InputError(cause, place, "Open it and save it again as .xlsx or CSV.") from error


def _has_uncalculated(data: bytes) -> bool:
    """Whether a program wrote formulas without results, which would pass for empty cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if "worksheets/" in name:
                with archive.open(name) as part:
                    if any(map(_UNCALCULATED.search, iter(partial(part.read, 1 << 22), b""))):
                        return True
    return False


def _xlsx_rows(sheet: Any, formulas: Any) -> Iterator[list[str]]:
    # Some programs record a wrong extent, which would cut the table short.
    sheet.reset_dimensions()
    if formulas is None:
        yield from ([_xlsx_text(cell) for cell in cells] for cells in sheet.iter_rows())
        return
    formulas.reset_dimensions()
    for cells, twins in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            _xlsx_text(twin if cell.value is None and cell.data_type != "str" else cell)
            for cell, twin in zip(cells, twins, strict=True)
        ]


def _xlsx_text(cell: Any) -> str:
    if cell.data_type == "n" and cell.value is not None and _PERCENT.search(cell.number_format):
        return Stored(f"{100 * cell.value:.15g}%")
    return _text(cell.value)


def _xls_rows(sheet: Any, datemode: int) -> Iterator[list[str]]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            # No table holds dates of the epoch's first year: those are times of day, or durations.
            span = cell.value < 366
            return timedelta(days=cell.value) if span else xlrd.xldate_as_datetime(cell.value, datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return ([_text(value(cell)) for cell in cells] for cells in sheet.get_rows())


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            return Stored(repr(value).removesuffix(".0"))
        case datetime():
            # Dates are stored as fractions of a day, so 01:00 may come back as 00:59:59.999.
            return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        case date():
            return value.isoformat()
        case time():
            return _text(datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.min)
        case timedelta():
            seconds = round(abs(value.total_seconds()))
            sign = "-" if value < timedelta(0) else ""
            return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(value).strip()
