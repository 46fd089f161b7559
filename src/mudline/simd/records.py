"""Reading a table at a different place for each lane.

A record is eight neighbouring numbers of a single-precision table. Whole records are loaded and
then transposed, which is far quicker than loading each number. As in `mudline.simd.lanes`, each
function says in NumPy what it means, and then how it is compiled.
"""

from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from mudline.arrays import Floats
from mudline.simd.lanes import FLAGS, INDEX, LANES, ROW_TYPE, Lanes, aligned, shuffle

RECORD = 8
Place = tuple[Lanes, ...]  # Whole numbers, for the table's first axes.
_INDICES, _RECORD = ir.VectorType(INDEX, LANES), ir.VectorType(ir.FloatType(), RECORD)


def as_table(values: np.ndarray) -> Floats:
    """The `values` in single precision, with room for a record that starts at their last number.
    They are copied only if they do not have both already."""
    owner = values.base
    is_fit = values.dtype == np.float32 and values.flags.carray
    if is_fit and isinstance(owner, np.ndarray) and owner.flags.c_contiguous:
        room = owner.ctypes.data + owner.nbytes - (values.ctypes.data + values.nbytes)
        if room >= RECORD * values.itemsize:
            return np.asarray(values)
    table = aligned(values.size + RECORD)[: values.size].reshape(values.shape)
    table[...] = values
    return table


def gather(table: Floats, place: Place) -> tuple[Lanes, ...]:
    """For each lane, the record that starts at `table[place]`. What lies beyond the table's end
    means nothing, and must be there: see `as_table`."""
    start = sum(i.astype(int) * step // 4 for i, step in zip(place, table.strides, strict=False))
    return tuple(table.take(start + offset, mode="clip") for offset in range(RECORD))


def blend(
    table: Floats, places: tuple[Place, ...], weights: tuple[Lanes, ...]
) -> tuple[Lanes, ...]:
    """A weighted sum of records, for the price of one transposition. They are those at the
    `places`, and then those one step further along the second axis."""
    further = ((first, second + 1, *rest) for first, second, *rest in places)
    records = np.array([gather(table, place) for place in (*places, *further)])
    return tuple(np.sum(records * np.array(weights)[:, None], axis=0))


def _is_table(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.dtype == types.float32 and kind.layout == "C"


_ROWS = types.UniTuple(ROW_TYPE, RECORD)
type_callable(gather)(lambda _: lambda table, place: _ROWS if _is_table(table) else None)
type_callable(blend)(lambda _: lambda table, places, weights: _ROWS if _is_table(table) else None)


def _numbers(builder: Any, row: Any) -> list[Any]:
    """A row's numbers, by way of memory, as loading one is quicker than extracting it. An empty
    instruction hides the address from LLVM, which would otherwise extract them after all."""
    slot, kind = cgutils.alloca_once(builder, row.type), row.type.element.as_pointer()
    builder.store(row, slot)
    start = builder.bitcast(slot, kind)
    hidden = builder.asm(ir.FunctionType(kind, [kind]), "", "=r,0", [start], side_effect=False)
    return [builder.gep(hidden, [INDEX(lane)]) for lane in range(LANES)]


def _repeated(builder: Any, number: Any, count: int) -> Any:
    row = builder.insert_element(ir.VectorType(number.type, count)(ir.Undefined), number, INDEX(0))
    return shuffle(builder, row, row, [0] * count)


def _starts(builder: Any, table: Any, place: Any) -> list[Any]:
    starts = _INDICES(0)
    for axis, index in enumerate(cgutils.unpack_tuple(builder, place)):
        stride = builder.lshr(builder.extract_value(table.strides, axis), cgutils.intp_t(2))
        steps = _repeated(builder, builder.trunc(stride, INDEX), LANES)
        starts = builder.add(starts, builder.mul(builder.fptosi(index, _INDICES), steps))
    return _numbers(builder, starts)


def _record(builder: Any, data: Any, start: Any) -> Any:
    address = builder.gep(data, [builder.zext(builder.load(start), cgutils.intp_t)])
    return builder.load(builder.bitcast(address, _RECORD.as_pointer()), align=4)


def _interleaved(builder: Any, first: Any, second: Any, pattern: list[int]) -> Any:
    """In each four lanes, the `pattern` picks from the first's (0 to 3) and the second's."""
    order = [four + i % 4 + i // 4 * LANES for four in range(0, LANES, 4) for i in pattern]
    return shuffle(builder, first, second, order)


def _transposed(builder: Any, records: list[Any]) -> list[Any]:
    """It works on blocks of four by four, within which every processor shuffles quickly."""
    rows = []
    for half in (0, 4):
        fours = [*range(half, half + 4), *range(RECORD + half, RECORD + half + 4)]
        pairs = [shuffle(builder, records[i], records[i + 4], fours) for i in range(LANES - 4)]
        a, b, c, d = (shuffle(builder, pairs[i], pairs[i + 8], [*range(LANES)]) for i in range(4))
        for pattern in ([0, 4, 1, 5], [2, 6, 3, 7]):
            ab, cd = _interleaved(builder, a, b, pattern), _interleaved(builder, c, d, pattern)
            rows += [_interleaved(builder, ab, cd, p) for p in ([0, 1, 4, 5], [2, 3, 6, 7])]
    return rows


@lower_builtin(gather, types.Array, types.UniTuple)
def _gather(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    records = [_record(builder, table.data, start) for start in _starts(builder, table, values[1])]
    return context.make_tuple(builder, _ROWS, _transposed(builder, records))


@lower_builtin(blend, types.Array, types.UniTuple, types.UniTuple)
def _blend(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    starts = [_starts(builder, table, place) for place in cgutils.unpack_tuple(builder, values[1])]
    weights = [_numbers(builder, row) for row in cgutils.unpack_tuple(builder, values[2])]
    further = cgutils.pointer_add(builder, table.data, builder.extract_value(table.strides, 1))
    records, corners = [_RECORD(0)] * LANES, list(product((table.data, further), starts))
    for lane in range(LANES):
        for (data, start), weight in zip(corners, weights, strict=True):
            factor = _repeated(builder, builder.load(weight[lane]), RECORD)
            term = builder.fmul(factor, _record(builder, data, start[lane]), flags=FLAGS)
            records[lane] = builder.fadd(records[lane], term, flags=FLAGS)
    return context.make_tuple(builder, _ROWS, _transposed(builder, records))
