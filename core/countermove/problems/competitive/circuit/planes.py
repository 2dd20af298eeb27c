"""A *plane* has one bit for each of many simulations. Kernels combine planes with &, |, ^ and ~.

Each of those is a vector instruction or two on registers. Loops over arrays of words compile to code that
is several times slower.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

WORDS = 4
BITS = 64 * WORDS
Plane = Any
# One plane in each row.
Planes = NDArray[np.uint64]


def empty_planes(count: int) -> Planes:
    """All bits are clear. The table starts at a cache line, so that no plane straddles two."""
    spare = np.zeros((count + 1) * WORDS + 8, np.uint64)
    return spare[-spare.ctypes.data % 64 // 8 :][: count * WORDS].reshape(count, WORDS)


class _PlaneType(types.Type):
    pass


_PLANE, _VECTOR = _PlaneType("Plane"), ir.VectorType(ir.IntType(64), WORDS)


@register_model(_PlaneType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _PlaneType) -> None:
        super().__init__(manager, kind, _VECTOR)


def _define(function: Callable[..., Any], instruction: str) -> None:
    def of_one(plane: Any) -> Any:
        return _PLANE if plane == _PLANE else None

    def of_two(left: Any, right: Any) -> Any:
        return of_one(left) and of_one(right)

    def emit(_: Any, builder: Any, __: Any, planes: Any) -> Any:
        return getattr(builder, instruction)(*planes)

    count = 1 if function is operator.invert else 2
    type_callable(function)(lambda _: (of_one, of_two)[count - 1])
    lower_builtin(function, *[_PlaneType] * count)(emit)


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.invert, "not_")


def _operation(code: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(code))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table, row = signature.args[:2]
    start = context.make_array(table)(context, builder, arguments[0]).data
    offset = context.cast(builder, arguments[1], row, types.intp)
    return builder.gep(builder.bitcast(start, _VECTOR.as_pointer()), [offset])


@_operation
def read(_: Any, table: Any, row: Any) -> Any:
    """`read(table, row)`, from a contiguous table. As elsewhere in kernels, the row is not checked."""
    return _PLANE(table, row), lambda *call: call[1].load(_address(*call), align=8)


@_operation
def write(_: Any, table: Any, row: Any, plane: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(table, row, plane), emit


@_operation
def nowhere(_: Any) -> Any:
    """The plane with no bit set."""
    return _PLANE(), lambda *_: _VECTOR(None)


@_operation
def anywhere(_: Any, plane: Any) -> Any:
    """Whether any bit is set."""

    def emit(_: Any, builder: Any, __: Any, planes: Any) -> Any:
        whole = ir.IntType(BITS)
        return builder.icmp_unsigned("!=", builder.bitcast(planes[0], whole), whole(0))

    return types.boolean(plane), emit
