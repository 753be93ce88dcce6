"""Columns that a table may lack."""

import numpy as np

from ..arrays import Floats, Texts
from ..errors import InputError
from .table import Table


def optional_texts(table: Table, column: str) -> Texts:
    return table.texts(column) if table.has(column) else np.full(len(table), "")


def optional_amounts(table: Table, column: str) -> Floats:
    """Numbers that are not negative, and NaN where the cell or the column is missing."""
    values = table.numbers(column) if table.has(column) else np.full(len(table), np.nan)
    for row in np.flatnonzero((values < 0) | np.isinf(values))[:1]:
        raise InputError(f"{column} is {values[row]:g}.", table.place(row), "Give a number of 0 or more.")
    return values
