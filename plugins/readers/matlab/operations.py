"""Operators and built-in functions, on real matrices."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .values import Matrix, NotFollowed, Struct, Value, check_size, matrix, numeric

CONSTANTS: dict[str, float | bool] = {
    "pi": np.pi, "Inf": np.inf, "inf": np.inf, "NaN": np.nan, "nan": np.nan, "eps": 2.0**-52,
    "true": True, "false": False,
}  # fmt: skip
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "==": np.equal, "~=": np.not_equal, "!=": np.not_equal, "<": np.less, "<=": np.less_equal,
    ">": np.greater, ">=": np.greater_equal,
    "&": np.logical_and, "&&": np.logical_and, "|": np.logical_or, "||": np.logical_or,
}  # fmt: skip
_CELL_BY_CELL: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt, "exp": np.exp, "log": np.log, "log10": np.log10, "abs": np.abs,
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "deg2rad": np.deg2rad, "rad2deg": np.rad2deg, "floor": np.floor, "ceil": np.ceil,
    "round": lambda x: np.copysign(np.floor(np.abs(x) + 0.5), x),  # NumPy's rounds halves to even
    "isnan": np.isnan, "isinf": np.isinf, "double": np.asarray,
}  # fmt: skip


def binary(operator: str, left: Matrix, right: Matrix) -> Matrix:
    single = left.cells.size == 1, right.cells.size == 1
    if not {"*": any(single), "/": single[1], "^": all(single)}.get(operator, True):
        raise NotFollowed(f"'{operator}' is matrix algebra here; '.{operator}' works cell by cell")
    if not all(single):
        try:
            check_size(*np.broadcast_shapes(left.cells.shape, right.cells.shape))
        except ValueError:
            raise NotFollowed(f"the sizes {shape_of(left)} and {shape_of(right)} do not agree") from None
    cells = _OPERATORS[operator.lstrip(".")](left.floats, right.floats)
    if operator.endswith("^"):
        _check_real(operator, cells, left.floats + right.floats)
    return matrix(cells, left, right)


def unary(operator: str, value: Matrix) -> Matrix:
    if operator in "~!":
        return matrix(value.cells == 0, value)
    return matrix(-value.floats if operator == "-" else value.floats, value)


def span(start: float, step: float, stop: float) -> Matrix:
    """`start:step:stop`."""
    count = max(np.floor((stop - start) / step + 1e-10) + 1, 0) if step else 0
    check_size(count)
    return matrix(start + step * np.arange(int(count)))


def call(name: str, arguments: Sequence[Value]) -> Value:
    if name == "struct":
        keys = [key for key in arguments[::2] if isinstance(key, str)]
        if 2 * len(keys) == len(arguments):
            return Struct(dict(zip(keys, arguments[1::2], strict=True)))
    given = [numeric(argument) for argument in arguments]
    match name, given:
        case _, [x] if name in _CELL_BY_CELL:
            cells = _CELL_BY_CELL[name](x.floats)
            _check_real(name, cells, x.floats)
            return matrix(cells, x)
        case "zeros" | "ones", [_] | [_, _]:
            sizes = np.concatenate([size.floats.ravel() for size in given])
            if sizes.size in (1, 2) and (sizes >= 0).all() and (sizes == np.floor(sizes)).all():
                check_size(sizes[0], sizes[-1])
                return matrix(np.full((int(sizes[0]), int(sizes[-1])), float(name == "ones")))
        case "size", [x]:
            return matrix(np.array(x.cells.shape, dtype=float))
        case "size", [x, axis] if axis.scalar() in (1, 2):
            return matrix(float(x.cells.shape[int(axis.scalar()) - 1]))
        case "numel", [x]:
            return matrix(float(x.cells.size))
        case "length", [x]:
            return matrix(float(max(x.cells.shape) if x.cells.size else 0))
        case "sum", [x]:
            return matrix(x.floats.sum(axis=None if len(x.cells) <= 1 else 0))
        case "find", [x]:
            found = np.flatnonzero(x.cells.T) + 1.0
            return matrix(found if len(x.cells) == 1 else found[:, None])
    raise NotFollowed(f"{name} is not understood with these arguments")


def is_function(name: str) -> bool:
    return name in _CELL_BY_CELL or name in (
        "struct",
        "zeros",
        "ones",
        "size",
        "numel",
        "length",
        "sum",
        "find",
    )


def shape_of(value: Matrix) -> str:
    return "×".join(map(str, value.cells.shape))


def _check_real(name: str, result: Any, given: Any) -> None:
    if (np.isnan(result) & ~np.isnan(given)).any():
        raise NotFollowed(f"the result of '{name}' is not a real number")
