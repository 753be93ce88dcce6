"""What a variable can hold, and the bounds on its size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evcs_core.arrays import Ints

MOST_CELLS = 3_000_000  # in one matrix
MOST_CELLS_HELD = 20_000_000
MOST_FIELDS = 2_000
MOST_NESTING = 24


class NotFollowed(Exception):
    """Code that is wrong, or outside the subset. `line` is 0 until someone knows it."""

    def __init__(self, reason: str, line: int = 0, remedy: str = "") -> None:
        super().__init__(reason)
        self.reason, self.line, self.remedy = reason, line, remedy


@dataclass(frozen=True)
class Unknown:
    """The result of a statement that could not be followed. It is an error only if the data depend on it."""

    reason: str
    line: int
    remedy: str = ""
    origin: Unknown | None = None
    """The first unknown value of the chain that led here."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """Floats or booleans in two dimensions, and the line on which each row was written (0 if on none)."""

    cells: NDArray[Any]
    lines: Ints

    @property
    def floats(self) -> NDArray[np.float64]:
        return self.cells.astype(np.float64, copy=False)

    def scalar(self) -> float:
        if self.cells.size != 1:
            raise NotFollowed(f"one number is needed where there are {self.cells.size}")
        return float(self.cells[0, 0])


@dataclass(frozen=True, eq=False)
class Struct:
    """Values by name: a struct, or all the variables of a file."""

    fields: Mapping[str, Value] = field(default_factory=dict)

    @cached_property
    def size(self) -> int:
        return sum(1 + size_of(value) for value in self.fields.values())

    def at(self, path: Sequence[str]) -> Value | None:
        """The value of `a.b.c`. A field of an unknown value is that unknown value."""
        value: Value | None = self
        for name in path:
            if not isinstance(value, Unknown):
                value = value.fields.get(name) if isinstance(value, Struct) else None
        return value

    def with_value(self, path: Sequence[str], value: Value) -> Struct:
        if len(path) > 1:
            inner = self.fields.get(path[0])
            if isinstance(inner, Unknown):
                return self
            value = (inner if isinstance(inner, Struct) else Struct()).with_value(path[1:], value)
        changed = Struct({**self.fields, path[0]: value})
        if len(changed.fields) > MOST_FIELDS or changed.size > MOST_CELLS_HELD:
            raise NotFollowed("the variables are too many or too large")
        return changed


Value: TypeAlias = Matrix | Struct | Unknown | str


def size_of(value: Value) -> int:
    if isinstance(value, Matrix):
        return max(value.cells.size, value.lines.size)
    return value.size if isinstance(value, Struct) else 0


def matrix(cells: ArrayLike, *like: Matrix) -> Matrix:
    """A matrix whose rows keep the lines of the first of `like` that has as many."""
    array = np.atleast_2d(cells)
    for other in like:
        if other.lines.size == len(array):
            return Matrix(array, other.lines)
    return Matrix(array, np.zeros(len(array), dtype=np.int64))


def numeric(value: Value) -> Matrix:
    if not isinstance(value, Matrix):
        raise NotFollowed(
            f"{'text' if isinstance(value, str) else 'a struct'} stands where a number is needed"
        )
    return value


def check_size(rows: float, columns: float = 1) -> None:
    """Call this before making a matrix."""
    if not max(rows, columns, rows * columns) <= MOST_CELLS:
        raise NotFollowed(f"the matrix would have more than {MOST_CELLS:,} cells")
