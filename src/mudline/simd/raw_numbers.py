"""The raw numbers of NumPy's default generator, PCG64 (O'Neill 2014), in half of its time.

Each state is a linear function of the last, modulo 2^128, so a processor waits for every step.
Here the odd and the even states each advance by two steps at once, side by side.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from mudline.simd import kernel

_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645
_WORD, _WIDE = 64, ir.IntType(128)
Wide = tuple[np.uint64, np.uint64]  # The lower and the upper word.


def stream_of(rng: np.random.Generator) -> np.ndarray:
    """The next two states of a PCG64 generator, and the factor and the term of two steps, as
    (number, word). The generator itself does not move."""
    now = rng.bit_generator.state["state"]
    first = now["state"] * _MULTIPLIER + now["inc"]
    second = first * _MULTIPLIER + now["inc"]
    numbers = first, second, _MULTIPLIER**2, (_MULTIPLIER + 1) * now["inc"]
    return np.array([_words(number) for number in numbers])


@kernel
def fill_raw(raw: np.ndarray, stream: np.ndarray) -> None:
    """With the `stream`'s next numbers, of which there must be an even count."""
    first, second = (stream[0, 0], stream[0, 1]), (stream[1, 0], stream[1, 1])
    factor, term = (stream[2, 0], stream[2, 1]), (stream[3, 0], stream[3, 1])
    for i in range(len(raw) // 2):
        raw[2 * i], raw[2 * i + 1] = _output(first), _output(second)
        first, second = _multiply_add(first, factor, term), _multiply_add(second, factor, term)
    (stream[0, 0], stream[0, 1]), (stream[1, 0], stream[1, 1]) = first, second


@kernel
def _output(state: Wide) -> np.uint64:
    mixed, turn = state[0] ^ state[1], state[1] >> np.uint64(58)
    return mixed >> turn | mixed << ((np.uint64(_WORD) - turn) & np.uint64(_WORD - 1))


def _words(number: int) -> Wide:
    upper, lower = divmod(number % 4**_WORD, 2**_WORD)
    return np.uint64(lower), np.uint64(upper)


def _multiply_add(a: Wide, b: Wide, c: Wide) -> Wide:
    x, y, z = (int(lower) + (int(upper) << _WORD) for lower, upper in (a, b, c))
    return _words(x * y + z)


_PAIR = types.UniTuple(types.uint64, 2)
type_callable(_multiply_add)(lambda _: lambda a, b, c: _PAIR)


@lower_builtin(_multiply_add, _PAIR, _PAIR, _PAIR)
def _compiled_multiply_add(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    def joined(pair: Any) -> Any:
        lower, upper = (builder.zext(builder.extract_value(pair, i), _WIDE) for i in (0, 1))
        return builder.or_(lower, builder.shl(upper, _WIDE(_WORD)))

    x, y, z = map(joined, values)
    result = builder.add(builder.mul(x, y), z)
    parts = result, builder.lshr(result, _WIDE(_WORD))
    return context.make_tuple(builder, _PAIR, [builder.trunc(p, ir.IntType(_WORD)) for p in parts])
