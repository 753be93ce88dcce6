"""Every distinct row that a search has scored. Results are read from here, so no optimizer can misreport."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..compiled import kernel

Scorer = Callable[[Floats], tuple[Floats, Floats]]
"""From rows to their costs (rows, objectives) and violations (rows,)."""


class Record:
    def __init__(self, width: int, objectives: int, score: Scorer) -> None:
        self.submitted = 0
        """Rows, repeats included."""
        self.sizes_proven = False
        """Whether the best sizes of every choice of sites have been found or ruled out."""
        self.progress: Callable[[int], None] | None = None
        """Told how many more distinct rows have been scored."""
        self._score, self._size = score, 0
        self._rows, self._costs = np.empty((0, width)), np.empty((0, objectives))
        self._violation, self._found_after = np.empty(0), np.empty(0, np.int64)
        self._slots = np.full(1, -1)

    def __len__(self) -> int:
        return self._size

    @property
    def rows(self) -> Floats:
        return self._rows[: self._size]

    @property
    def costs(self) -> Floats:
        return self._costs[: self._size]

    @property
    def violation(self) -> Floats:
        return self._violation[: self._size]

    @property
    def found_after(self) -> Ints:
        """How many rows had been submitted when each was first scored."""
        return self._found_after[: self._size]

    def look_up(self, rows: Floats, score: Scorer | None = None) -> Ints:
        """Where these rows stand in the record, after scoring those that are new."""
        self._make_room(self._size + len(rows))
        bits = np.ascontiguousarray(rows + 0.0).view(np.uint64)  # adding 0 makes −0 into 0
        index, size = _enter(bits, self._rows.view(np.uint64), self._size, self._slots)
        if size > self._size:
            new = slice(self._size, size)
            try:
                self._costs[new], self._violation[new] = (score or self._score)(self._rows[new])
            except BaseException:
                self._slots[self._slots >= self._size] = -1  # no unscored row may pass for a result
                raise
            highest_so_far = np.maximum.accumulate(index)
            self._found_after[new] = (
                self.submitted + 1 + np.searchsorted(highest_so_far, range(new.start, size))
            )
            self._size = size
            if self.progress:
                self.progress(size - new.start)
        self.submitted += len(rows)
        return index

    def _make_room(self, size: int) -> None:
        if size <= len(self._rows):
            return
        capacity = 1 << max(10, (size - 1).bit_length())
        for name in ("_rows", "_costs", "_violation", "_found_after"):
            old = getattr(self, name)
            setattr(self, name, np.empty((capacity, *old.shape[1:]), old.dtype))
            getattr(self, name)[: self._size] = old[: self._size]
        self._slots = np.full(2 * capacity, -1)
        _enter(self.rows.view(np.uint64), self._rows.view(np.uint64), 0, self._slots)


@kernel
def _enter(rows: NDArray[np.uint64], known: NDArray[np.uint64], size: int, slots: Ints) -> tuple[Ints, int]:
    """A hash table with linear probing: each row's index in `known`, appending those that are not there."""
    index = np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        mixed = np.uint64(0)
        for word in rows[i]:
            mixed = (mixed ^ word ^ (word >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(29)
        slot = np.int64(mixed >> np.uint64(16)) & (slots.size - 1)
        while slots[slot] >= 0:
            column = 0
            while column < rows.shape[1] and known[slots[slot], column] == rows[i, column]:
                column += 1
            if column == rows.shape[1]:
                break
            slot = (slot + 1) & (slots.size - 1)
        if slots[slot] < 0:
            for column in range(rows.shape[1]):
                known[size, column] = rows[i, column]
            slots[slot] = size
            size += 1
        index[i] = slots[slot]
    return index, size
