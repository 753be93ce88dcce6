"""Reading, writing, deleting and joining parts of a matrix. A subscript of `None` is the bare `:`."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from evcs_core.arrays import Ints

from .operations import shape_of
from .values import Matrix, NotFollowed, check_size, matrix

Subscripts = Sequence[Matrix | None]


def read(source: Matrix, subscripts: Subscripts) -> Matrix:
    if len(subscripts) == 1:
        index, flat = subscripts[0], source.cells.ravel(order="F")
        cells = flat[_positions(index, flat.size)]
        if (
            index is not None
            and index.cells.dtype != bool
            and (flat.size == 1 or 1 not in source.cells.shape)
        ):
            return matrix(cells.reshape(index.cells.shape, order="F"))
        as_row = index is not None and len((source if 1 in source.cells.shape else index).cells) == 1
        return matrix(cells if as_row else cells[:, None])
    rows, columns = _rows_and_columns(source, subscripts)
    return Matrix(source.cells[np.ix_(rows, columns)], source.lines[rows])


def write(target: Matrix, subscripts: Subscripts, value: Matrix, line: int) -> Matrix:
    """`target(subscripts) = value`. The matrix grows with zeros, and its new rows belong to `line`."""
    if len(subscripts) == 1:
        return _write_linear(target, subscripts[0], value, line)
    # On an empty matrix, a bare colon takes its extent from the value.
    extent = target if target.cells.shape != (0, 0) else value
    rows, columns = _rows_and_columns(extent, subscripts, growing=True)
    if value.cells.size != 1 and np.squeeze(value.cells).shape != tuple(
        count for count in (rows.size, columns.size) if count != 1
    ):
        raise NotFollowed(f"{shape_of(value)} values do not fit {rows.size}×{columns.size} cells")
    height, width = target.cells.shape
    shape = max(height, rows.max(initial=-1) + 1), max(width, columns.max(initial=-1) + 1)
    check_size(*shape)
    cells = np.zeros(shape, dtype=np.result_type(target.cells, value.cells))
    cells[:height, :width] = target.cells
    cells[np.ix_(rows, columns)] = value.cells.reshape(
        (rows.size, columns.size) if value.cells.size != 1 else ()
    )
    return Matrix(cells, np.r_[target.lines, np.full(shape[0] - height, line)])


def delete(target: Matrix, subscripts: Subscripts) -> Matrix:
    """`target(rows, :) = []` or `target(:, columns) = []`."""
    if len(subscripts) != 2 or None not in subscripts:
        raise NotFollowed("only whole rows or columns can be deleted")
    rows, columns = _rows_and_columns(target, subscripts)
    if subscripts[1] is None:
        return Matrix(np.delete(target.cells, rows, axis=0), np.delete(target.lines, rows))
    return Matrix(np.delete(target.cells, columns, axis=1), target.lines)


def join(rows: Sequence[tuple[int, Sequence[Matrix | list[float]]]]) -> Matrix:
    """The matrix in square brackets, from each row's line and parts. A list holds plain numbers."""
    blocks = [(line, block) for line, parts in rows if (block := _side_by_side(parts, line)).cells.size]
    if not blocks:
        return matrix(np.empty((0, 0)))
    usual = Counter(block.cells.shape[1] for _, block in blocks).most_common(1)[0][0]
    for line, block in blocks:
        if (width := block.cells.shape[1]) != usual:
            remedy = "Give every row the same columns, and write decimals with a point."
            raise NotFollowed(f"this row has {width} values where others have {usual}", line, remedy)
    return Matrix(np.vstack([b.cells for _, b in blocks]), np.concatenate([b.lines for _, b in blocks]))


def _side_by_side(parts: Sequence[Matrix | list[float]], line: int) -> Matrix:
    arrays = [part.cells if isinstance(part, Matrix) else np.array([part]) for part in parts]
    arrays = [array for array in arrays if array.size] or [np.empty((0, 0))]
    if len({len(array) for array in arrays}) > 1:
        raise NotFollowed("the parts of this row differ in height", line)
    cells = np.concatenate(arrays, axis=1)
    if len(cells) == 1:
        return Matrix(cells, np.array([line]))
    known = (part for part in parts if isinstance(part, Matrix) and part.lines.any())
    return matrix(cells, *known)


def _write_linear(target: Matrix, index: Matrix | None, value: Matrix, line: int) -> Matrix:
    height, width = target.cells.shape
    positions = _positions(index, target.cells.size, growing=height <= 1 or width == 1)
    where, one, cells = matrix(positions + 1.0), matrix(1.0), matrix(value.cells.ravel(order="F"))
    if height <= 1:
        return write(target, (one, where), cells, line)
    column = write(matrix(target.cells.reshape((-1, 1), order="F"), target), (where, one), cells, line)
    return column if width == 1 else Matrix(column.cells.reshape((height, width), order="F"), target.lines)


def _rows_and_columns(source: Matrix, subscripts: Subscripts, growing: bool = False) -> tuple[Ints, Ints]:
    if len(subscripts) != 2:
        raise NotFollowed(f"a matrix takes one or two subscripts, not {len(subscripts)}")
    rows, columns = (_positions(subscripts[axis], source.cells.shape[axis], growing) for axis in (0, 1))
    check_size(rows.size, columns.size)
    return rows, columns


def _positions(index: Matrix | None, extent: int, growing: bool = False) -> Ints:
    if index is None:
        return np.arange(extent)
    given = index.cells.ravel(order="F")
    numbers = np.flatnonzero(given) + 1 if given.dtype == bool else given
    for wrong in numbers[~(numbers >= 1) | (numbers != np.floor(numbers))][:1]:
        raise NotFollowed(f"the subscript {wrong:g} is not a positive whole number")
    if (last := numbers.max(initial=0)) > extent and not growing:
        raise NotFollowed(f"the subscript {last:g} is beyond the last, {extent}")
    check_size(last)
    return np.asarray(numbers, dtype=np.int64) - 1
