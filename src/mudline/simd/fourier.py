"""The inverse real Fourier transform of many columns at once, in place and in single precision.

A real series of 2 N samples is one complex series of N, whose real and imaginary parts alternate.
Its transform is split into short ones of two lengths whose product is N (Bailey's four steps), so
that the whole array passes through the processor's cache only twice. The short transforms are
Cooley and Tukey's, on sixteen columns at once.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.compiled import compiled
from mudline.simd import OPTIONS, SOURCES, kernel
from mudline.simd.lanes import (
    LANES,
    Lanes,
    align_stack,
    aligned,
    load,
    load_at,
    prefetch,
    store,
    store_at,
)

Complex = tuple[Lanes, Lanes]
_Ahead = tuple[Floats, int, int]  # An array, and the start and stride of what is soon to be read.
_LEAD = 2 * LANES  # Columns that are fetched before they are read.
_SIN_THIRD = math.sin(2 * math.pi / 3)
_COS_FIFTHS = math.cos(2 * math.pi / 5), math.cos(4 * math.pi / 5)
_SIN_FIFTHS = math.sin(2 * math.pi / 5), math.sin(4 * math.pi / 5)


class _Short(NamedTuple):
    """A transform that fits the processor's first cache."""

    radices: Indices
    place: Indices
    """Where each input starts, so that the output comes in order."""
    roots: Floats
    """(power, real or imaginary part) of the root of unity."""


class Spectrum:
    """The complex amplitudes of real series of `samples` values, in so many `columns`.

    `values` has the shape (row, real or imaginary part, column), and is not set at first. The
    amplitudes of harmonic k, from 0 to `samples` / 2, belong in the row `rows[k]`. Those of the
    first and the last must be real. The length must be one that `is_fast`.
    """

    def __init__(self, samples: int, columns: int) -> None:
        self.rows, self._first, self._second, self._roots = _plan(samples)
        size = (samples + 2) * columns
        self._flat = aligned(size + LANES)  # The last load of a row reaches beyond it.
        self._flat[size:] = 0.0
        self.values = self._flat[:size].reshape(-1, 2, columns)

    def into_series(self) -> Floats:
        """Return (sample, column), as `irfft` with `norm="forward"` does. It replaces `values`."""
        first, second, roots = self._first, self._second, self._roots
        work = aligned(2, max(len(first.place), len(second.place)), 2, LANES)
        columns = self.values.shape[2]
        _transform(self._flat, columns, self.rows, first, second, roots, work)
        return self.values[:-1].reshape(-1, columns)


def is_fast(samples: int) -> bool:
    """Whether the number is even, and has no prime factor above 5."""
    return samples > 0 and 2 * math.prod(_radices(samples // 2)) == samples


def _radices(length: int) -> list[int]:
    found = []
    for radix in (5, 4, 3, 2):
        while length > 1 and length % radix == 0:
            found.append(radix)
            length //= radix
    return found


def _roots(count: int) -> Floats:
    angle = 2 * np.pi / count * np.arange(count)
    return np.column_stack([np.cos(angle), np.sin(angle)]).astype(np.float32)


def _short(length: int) -> _Short:
    radices = _radices(length)
    place = np.arange(length).reshape(radices[::-1]).T.ravel()
    return _Short(np.array(radices, dtype=np.int64), place, _roots(length))


@lru_cache(maxsize=8)
def _plan(samples: int) -> tuple[Indices, _Short, _Short, Floats]:
    if not is_fast(samples):
        raise ValueError(f"The length {samples} is odd, or has a prime factor above 5.")
    half = samples // 2
    first = max(n for n in range(1, math.isqrt(half) + 1) if half % n == 0)
    second, harmonic = half // first, np.arange(half)
    rows = np.append(harmonic % second * first + harmonic // second, half)
    return rows, _short(first), _short(second), _roots(samples)


@kernel
def _plus(a: Complex, b: Complex) -> Complex:
    return a[0] + b[0], a[1] + b[1]


@kernel
def _minus(a: Complex, b: Complex) -> Complex:
    return a[0] - b[0], a[1] - b[1]


@kernel
def _times(factor: float, a: Complex) -> Complex:
    return factor * a[0], factor * a[1]


@kernel
def _times_i(a: Complex) -> Complex:
    return -a[1], a[0]


@kernel
def _turned(a: Complex, roots: Floats, power: int) -> Complex:
    if power == 0:
        return a
    cos, sin = roots[np.uint64(power), 0], roots[np.uint64(power), 1]
    return a[0] * cos - a[1] * sin, a[0] * sin + a[1] * cos


@kernel
def _get(work: Floats, at: int) -> Complex:
    return load(work, at, 0), load(work, at, 1)


@kernel
def _put(work: Floats, at: int, value: Complex) -> None:
    store(work, value[0], at, 0)
    store(work, value[1], at, 1)


@kernel
def _put_pair(work: Floats, plus: int, minus: int, mean: Complex, gap: Complex) -> None:
    _put(work, plus, _plus(mean, gap))
    _put(work, minus, _minus(mean, gap))


@kernel
def _butterfly(work: Floats, radix: int, at: int, step: int, roots: Floats, power: int) -> None:
    """Transform `radix` values that lie `step` apart, the n-th turned by n times that `power`."""
    a, b = _get(work, at), _turned(_get(work, at + step), roots, power)
    if radix == 2:
        _put_pair(work, at, at + step, a, b)
        return
    c = _turned(_get(work, at + 2 * step), roots, 2 * power)
    if radix == 3:
        _put(work, at, _plus(a, _plus(b, c)))
        mean, gap = _minus(a, _times(0.5, _plus(b, c))), _times(_SIN_THIRD, _minus(b, c))
        _put_pair(work, at + step, at + 2 * step, mean, _times_i(gap))
        return
    d = _turned(_get(work, at + 3 * step), roots, 3 * power)
    if radix == 4:
        _put_pair(work, at, at + 2 * step, _plus(a, c), _plus(b, d))
        _put_pair(work, at + step, at + 3 * step, _minus(a, c), _times_i(_minus(b, d)))
        return
    e = _turned(_get(work, at + 4 * step), roots, 4 * power)
    sums, gaps = (_plus(b, e), _plus(c, d)), (_minus(b, e), _minus(c, d))
    _put(work, at, _plus(a, _plus(sums[0], sums[1])))
    mean = _plus(a, _plus(_times(_COS_FIFTHS[0], sums[0]), _times(_COS_FIFTHS[1], sums[1])))
    gap = _plus(_times(_SIN_FIFTHS[0], gaps[0]), _times(_SIN_FIFTHS[1], gaps[1]))
    _put_pair(work, at + step, at + 4 * step, mean, _times_i(gap))
    mean = _plus(a, _plus(_times(_COS_FIFTHS[1], sums[0]), _times(_COS_FIFTHS[0], sums[1])))
    gap = _minus(_times(_SIN_FIFTHS[1], gaps[0]), _times(_SIN_FIFTHS[0], gaps[1]))
    _put_pair(work, at + 2 * step, at + 3 * step, mean, _times_i(gap))


@kernel
def _join(work: Floats, radix: int, done: int, roots: Floats, ahead: _Ahead) -> None:
    """Make transforms of `radix` times as many values as are `done`."""
    blocks = len(roots) // (radix * done)
    for block in range(blocks):  # These need no turning, which the compiler then sees.
        _fetch(ahead, block * radix, radix)
        _butterfly(work, radix, block * radix * done, done, roots, 0)
    for k in range(1, done):
        for block in range(blocks):
            _fetch(ahead, (k * blocks + block) * radix, radix)
            _butterfly(work, radix, block * radix * done + k, done, roots, k * blocks)


@kernel
def _fetch(ahead: _Ahead, first: int, count: int) -> None:
    flat, start, stride = ahead
    for row in range(count):
        prefetch(flat, (start + (first + row) * stride) // LANES)


@kernel
def _transform_short(work: Floats, short: _Short, ahead: _Ahead, columns: int) -> None:
    """Meanwhile it asks for the next columns' real and then imaginary parts, as no processor
    follows so many rows by itself."""
    done, (flat, start, stride) = 1, ahead
    for stage in range(len(short.radices)):
        radix, ahead = short.radices[stage], (flat, start + min(stage, 1) * columns, stride)
        # Each radix has code of its own, as shared code would run out of registers.
        if radix == 5:
            _join(work, 5, done, short.roots, ahead)
        elif radix == 4:
            _join(work, 4, done, short.roots, ahead)
        elif radix == 3:
            _join(work, 3, done, short.roots, ahead)
        else:
            _join(work, 2, done, short.roots, ahead)
        done *= radix


@kernel
def _read(flat: Floats, columns: int, row: int, column: int) -> Complex:
    start = 2 * row * columns + column
    return load_at(flat, start), load_at(flat, start + columns)


@kernel
def _write(flat: Floats, columns: int, row: int, column: int, value: Complex) -> None:
    store_at(flat, value[0], 2 * row * columns + column, columns - column)
    store_at(flat, value[1], (2 * row + 1) * columns + column, columns - column)


@kernel
def _fold(own: Complex, mirror: Complex, roots: Floats, harmonic: int) -> tuple[Complex, Complex]:
    """The complex series' amplitudes at a harmonic k and at N - k, from the real series'."""
    conjugate = mirror[0], -mirror[1]
    even, odd = _plus(own, conjugate), _times_i(_turned(_minus(own, conjugate), roots, harmonic))
    return _plus(even, odd), (even[0] - odd[0], odd[1] - even[1])


@kernel
def _first_pass(
    flat: Floats, columns: int, rows: Indices, short: _Short, roots: Floats, work: Floats
) -> None:
    """Transform each group of harmonics that leave one remainder, with its mirror image."""
    half, length = len(rows) - 1, len(short.place)
    groups, own_work, mirror_work = half // length, work[0], work[1]
    for group in range(groups // 2 + 1):
        has_mirror = 0 < group < groups - group
        for column in range(0, columns, LANES):
            for i in range(length):
                k = group + groups * i
                own = _read(flat, columns, rows[k], column)
                own, mirror = _fold(own, _read(flat, columns, rows[half - k], column), roots, k)
                _put(own_work, short.place[i], own)
                _put(mirror_work, short.place[length - 1 - i], mirror)
            for side in range(1 + has_mirror):
                part, remainder = work[side], groups - group if side else group
                start = 2 * remainder * length * columns + column + _LEAD
                _transform_short(part, short, (flat, start, 2 * columns), columns)
                for i in range(length):
                    value = _turned(_get(part, i), roots, 2 * remainder * i)
                    _write(flat, columns, remainder * length + i, column, value)


@kernel
def _second_pass(flat: Floats, columns: int, groups: int, short: _Short, work: Floats) -> None:
    for group in range(groups):
        for column in range(0, columns, LANES):
            for i in range(len(short.place)):
                _put(work, short.place[i], _read(flat, columns, group + groups * i, column))
            start = 2 * group * columns + column + _LEAD
            _transform_short(work, short, (flat, start, 2 * groups * columns), columns)
            for i in range(len(short.place)):
                _write(flat, columns, group + groups * i, column, _get(work, i))


@compiled(SOURCES, **OPTIONS)
def _transform(
    flat: Floats,
    columns: int,
    rows: Indices,
    first: _Short,
    second: _Short,
    roots: Floats,
    work: Floats,
) -> None:
    align_stack()
    _first_pass(flat, columns, rows, first, roots, work)
    _second_pass(flat, columns, len(first.place), second, work[0])
