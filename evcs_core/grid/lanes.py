"""A Numba value that holds one number for each of `LANES` cases, and computes on all at once.

Kernels written with it read like scalar code, and compile to the processor's vector instructions by
construction, not at the optimizer's discretion. Every lane runs the same instructions, so a case's result
does not depend on its place in a batch. In memory, lanes are the last axis of a C-ordered float64 array.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

LANES = 8  # a block of 1,500 buses then fits in a cache of 512 kB; 16 and 32 measure slower
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
Lanes = Any  # exists only inside compiled code


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Lanes as they are; a scalar copied into every lane."""
    if kind == _lanes:
        return value
    scalar = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(ir.Constant(_VECTOR, None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _lanewise(emit: Callable[..., Any], *kinds: Any, returns: Any = _lanes) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *(_spread(context, builder, *pair) for pair in zip(kinds, values, strict=True)))

    return returns(*kinds), generate


def _unary(emit: Callable[..., Any], returns: Any = _lanes) -> Any:
    return intrinsic(lambda _, a: _lanewise(emit, a, returns=returns))


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b: _lanewise(emit, a, b))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64")
        return builder.call(function, [value])

    return emit


def _any_positive(builder: Any, value: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", value, ir.Constant(_VECTOR, None)), ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, ir.IntType(LANES)(0))


def _where_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _row(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(LANES))]), _VECTOR.as_pointer())


def _load(_: Any, array: Any, row: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, array, *values), align=8, typ=_VECTOR)

    return _lanes(array, types.intp), generate


def _store(_: Any, array: Any, row: Any, value: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        spread = _spread(context, builder, value, values[2])
        builder.store(spread, _row(context, builder, array, *values[:2]), align=8)

    return types.void(array, types.intp, value), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    apply = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))
    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if _lanes in (a, b) else None)


load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
fill = _unary(lambda builder, value: value)
sqrt = _unary(_llvm("sqrt"))
magnitude = _unary(_llvm("fabs"))
any_positive = _unary(_any_positive, types.boolean)
greater = _binary(lambda builder, a, b: _where_less(builder, a, b, b, a))
lesser = _binary(lambda builder, a, b: _where_less(builder, b, a, b, a))
where_less: Any = intrinsic(lambda _, a, b, then, otherwise: _lanewise(_where_less, a, b, then, otherwise))
"""`then` where a < b, else `otherwise`; a NaN is not less."""

_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
