"""The peaks and valleys of a history, and the inner cycles among them.

Few samples are reversals, and no processor can foresee which. So the steps between samples are
compared many at once, each gives one bit of a word, and only the bits of reversals are visited.
"""

from collections.abc import Callable

import numba
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

from mudline.arrays import Floats

_WORD = 60  # Steps. A signed word of 64 bits has room for them and for a carry.


def _lowest_bit(word: int) -> int:
    return int(word & -word).bit_length() - 1


@overload(_lowest_bit)
def _compiled_lowest_bit(word: int) -> Callable[[int], int]:
    def lowest(word: int) -> int:
        return trailing_zeros(word)

    return lowest


@numba.njit(forceinline=True, _nrt=False)
def _steps(values: Floats, start: int, count: int) -> tuple[int, int]:
    """The bits of the steps that rise and of those that are level, from the sample `start` on."""
    rises = level = 0
    for i in range(count):
        before, after = values[numba.uint64(start + i)], values[numba.uint64(start + i + 1)]
        rises |= 1 << i if after > before else 0
        level |= 1 << i if after == before else 0
    return rises, level


@numba.njit(_nrt=False)
def keep_reversals(values: Floats, points: Floats) -> int:
    """Fill `points` with the first sample, the peaks and valleys, and the last sample, and return
    their number. A plateau counts once."""
    if len(values) == 0:
        return 0
    points[0], first, steps = values[0], 0, len(values) - 1
    while first < steps and values[first + 1] == values[0]:
        first += 1
    if first == steps:
        return 1
    found, was_rising = 1, int(values[first + 1] > values[first])
    for start in range(first, steps, _WORD):
        count = min(_WORD, steps - start)
        # A count that the compiler knows becomes straight vector code.
        is_whole = count == _WORD
        rises, level = _steps(values, start, _WORD) if is_whole else _steps(values, start, count)
        # A plateau after a rise counts as rising. The addition's carry runs along it and clears it.
        rises |= level & ~(level + (level & (rises << 1 | was_rising)))
        turns = (rises ^ (rises << 1 | was_rising)) & ((1 << count) - 1)
        was_rising = rises >> (count - 1)
        while turns:
            points[numba.uint64(found)] = values[numba.uint64(start + _lowest_bit(turns))]
            found, turns = found + 1, turns & (turns - 1)
    points[found] = values[steps]
    return found + 1


@numba.njit(_nrt=False)
def strip_inner_cycles(points: Floats, ends: Floats) -> tuple[int, int]:
    """Take out of the reversals most of the whole cycles, which is quicker than a stack finds them.

    Returns how many `points` are left, and of how many cycles the `ends` (cycle, 2) have been set.
    Every rainflow rule closes a range that lies within both its neighbours. Each sweep takes all of
    those at once, without a branch, for as long as that pays.
    """
    left, closed, before = len(points), 0, 2 * len(points)
    while left >= 4 and 8 * left < 7 * before:
        a, b, c = points[0], points[1], points[2]
        kept, was_inner = 1, False
        for i in range(3, left):
            d = points[numba.uint64(i)]
            is_inner = (abs(c - b) < abs(b - a)) & (abs(c - b) <= abs(d - c))
            ends[numba.uint64(closed), 0], ends[numba.uint64(closed), 1] = b, c
            points[numba.uint64(kept)] = b
            closed, kept = closed + is_inner, kept + 1 - (is_inner | was_inner)
            a, b, c, was_inner = b, c, d, is_inner
        points[kept] = b
        points[kept + 1 - was_inner] = c
        before, left = left, kept + 2 - was_inner
    return left, closed
