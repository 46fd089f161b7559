"""Sixteen single-precision numbers that the processor works on at once.

A kernel holds all elements of a blade, or all stations of the support, in one value, and does plain
arithmetic with it. Each function here says in NumPy what it means, and then how it is compiled.
LLVM maps the result to whatever vector instructions the processor has.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import ArrayLike

from mudline.arrays import FAST_MATH, Floats

LANES = 16
Lanes = Any  # A row of LANES numbers, or one number that stands for all.

INDEX, VECTOR = ir.IntType(32), ir.VectorType(ir.FloatType(), LANES)
FLAGS = tuple(sorted(FAST_MATH))


def in_lanes(values: ArrayLike) -> Floats:
    """An array for `load`: in single precision, with its last axis filled up with zeros."""
    array = np.asarray(values, dtype=np.float32)
    rows = aligned(*array.shape[:-1], LANES)
    rows[..., : array.shape[-1]], rows[..., array.shape[-1] :] = array, 0.0
    return rows


def aligned(*shape: int) -> Floats:
    """An array that is not set yet, and in which no row straddles two lines of the cache."""
    size = math.prod(shape)
    room = np.empty(size + LANES, dtype=np.float32)
    start = -(room.ctypes.data // room.itemsize) % LANES
    return room[start : start + size].reshape(shape)


def load(array: Floats, *index: int) -> Lanes:
    """The row `array[index]`."""
    return array[index].copy()


def store(array: Floats, row: Lanes, *index: int) -> None:
    array[index] = row


def load_at(flat: Floats, start: int) -> Lanes:
    """The sixteen numbers from `flat[start]` on."""
    return flat[start : start + LANES].copy()


def store_at(flat: Floats, row: Lanes, start: int, count: int) -> None:
    """Write at most `count` of the row's numbers, from `flat[start]` on. The array must
    have room for all sixteen."""
    flat[start : start + min(count, LANES)] = row[:count]


def prefetch(table: Floats, row: int) -> None:
    """Start to bring the `row`-th sixteen numbers of the table into the cache, if there are any."""


def align_stack() -> None:
    """Rows that the registers cannot hold go to the calling function's stack. Align them there,
    as one that straddles two pages makes a loop up to twice as slow."""


def total(row: Lanes) -> float:
    return float(row.sum())


def if_positive(test: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(test > 0, then, otherwise)


def at_least(row: Lanes, bound: Lanes) -> Lanes:
    """The larger. What is not a number becomes the bound."""
    return np.where(row > bound, row, bound)


def at_most(row: Lanes, bound: Lanes) -> Lanes:
    return np.where(row < bound, row, bound)


def sqrt(row: Lanes) -> Lanes:
    return np.sqrt(row)


def floor(row: Lanes) -> Lanes:
    return np.floor(row)


class _LanesType(types.Type):
    pass


ROW_TYPE = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


def shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(INDEX, len(order))(order))


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == ROW_TYPE:
        return value
    number = context.cast(builder, value, kind, types.float32)
    row = builder.insert_element(VECTOR(ir.Undefined), number, INDEX(0))
    return shuffle(builder, row, row, [0] * LANES)


def _elementwise(function: Any, count: int, emit: Callable[..., Any]) -> None:
    """Teach numba a function of `count` values, each a row or a number, and one at least a row."""

    def result(*kinds: Any) -> Any:
        fit = all(kind == ROW_TYPE or isinstance(kind, types.Number) for kind in kinds)
        return ROW_TYPE if fit and ROW_TYPE in kinds else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    # Numba counts a typer's parameters.
    typers = [lambda a: result(a), lambda a, b: result(a, b), lambda a, b, c: result(a, b, c)]
    type_callable(function)(lambda _: typers[count - 1])
    for mix in np.ndindex((2,) * count):
        if not all(mix):
            lower_builtin(function, *((_LanesType, types.Number)[i] for i in mix))(lower)


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, *rows: getattr(builder, name)(*rows, flags=FLAGS)


def _intrinsic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, row: Any) -> Any:
        kind, symbol = ir.FunctionType(VECTOR, [VECTOR]), f"llvm.{name}.v{LANES}f32"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [row])

    return emit


for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _elementwise(getattr(operator, _name), 2, _instruction(_code))
    _elementwise(getattr(operator, f"i{_name}"), 2, _instruction(_code))
_elementwise(operator.neg, 1, _instruction("fneg"))
_elementwise(abs, 1, _intrinsic("fabs"))
_elementwise(sqrt, 1, _intrinsic("sqrt"))
_elementwise(floor, 1, _intrinsic("floor"))
_elementwise(at_least, 2, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
_elementwise(at_most, 2, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
_elementwise(if_positive, 3, lambda b, t, x, y: b.select(b.fcmp_ordered(">", t, t.type(0)), x, y))


def _is_table(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.dtype == types.float32 and kind.layout == "C"


def _indexed(function: Any, result: Any, *before: Any) -> Callable[[Any], None]:
    """Teach numba a function of a table, the values `before`, and up to three indices."""

    def typer(a: Any, b: Any = None, c: Any = None, d: Any = None, e: Any = None) -> Any:
        return result if _is_table(a) else None

    type_callable(function)(lambda _: typer)
    return lower_builtin(function, types.Array, *before, types.VarArg(types.Any))


def _row_pointer(context: Any, builder: Any, kinds: Any, values: Any, first: int) -> Any:
    array = context.make_array(kinds[0])(context, builder, values[0])
    offset = cgutils.intp_t(0)
    for axis, (value, kind) in enumerate(zip(values[first:], kinds[first:], strict=True)):
        offset = builder.mul(offset, builder.extract_value(array.shape, axis))
        offset = builder.add(offset, context.cast(builder, value, kind, types.intp))
    return builder.gep(builder.bitcast(array.data, VECTOR.as_pointer()), [offset])


@_indexed(load, ROW_TYPE)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature.args, values, 1), align=4)


@_indexed(store, types.none, _LanesType)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[1], _row_pointer(context, builder, signature.args, values, 2), align=4)
    return context.get_dummy_value()


def _pointer_at(context: Any, builder: Any, kind: Any, flat: Any, start: Any) -> Any:
    data = context.make_array(kind)(context, builder, flat).data
    return builder.bitcast(builder.gep(data, [start]), VECTOR.as_pointer())


@_indexed(load_at, ROW_TYPE)
def _load_at(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_pointer_at(context, builder, signature.args[0], *values), align=4)


@_indexed(store_at, types.none, _LanesType)
def _store_at(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    flat, row, start, count = values
    pointer = _pointer_at(context, builder, signature.args[0], flat, start)
    is_whole = builder.icmp_signed(">=", count, count.type(LANES))
    with builder.if_else(is_whole, likely=True) as (whole, part):
        with whole:
            builder.store(row, pointer, align=4)
        with part:
            limit = _spread(context, builder, count, signature.args[3])
            is_new = builder.fcmp_ordered("<", VECTOR(list(range(LANES))), limit)
            kept = builder.load(pointer, align=4)
            builder.store(builder.select(is_new, row, kept), pointer, align=4)
    return context.get_dummy_value()


@_indexed(prefetch, types.none)
def _prefetch(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    row = _row_pointer(context, builder, signature.args, values, 1)
    address = builder.bitcast(row, cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type, INDEX, INDEX, INDEX])
    hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(hint, [address, INDEX(0), INDEX(2), INDEX(1)])  # To read, soon, as data.
    return context.get_dummy_value()


type_callable(align_stack)(lambda _: lambda: types.none)


@lower_builtin(align_stack)
def _align_stack(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    slot = cgutils.alloca_once(builder, VECTOR)
    builder.asm(ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True)
    return context.get_dummy_value()


type_callable(total)(lambda _: lambda row: types.float64 if row == ROW_TYPE else None)


@lower_builtin(total, _LanesType)
def _total(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (row,) = values
    for half in (8, 4, 2, 1):
        low, high = (shuffle(builder, row, row, list(range(i, i + half))) for i in (0, half))
        row = builder.fadd(low, high)
    return builder.fpext(builder.extract_element(row, INDEX(0)), ir.DoubleType())
