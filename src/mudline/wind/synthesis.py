"""The compiled steps of Veers's method: waves of random phase, and their mixing between points."""

import math
from collections.abc import Iterable

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.compiled import compiled
from mudline.simd import OPTIONS, SOURCES, kernel
from mudline.simd.circle import Real, small_cos_sin
from mudline.simd.fourier import Spectrum
from mudline.simd.lanes import LANES, aligned, load, store
from mudline.simd.raw_numbers import fill_raw, stream_of

_BATCH = 4  # Harmonics whose phases are drawn together, from an even count of raw numbers.
_TOGETHER = 4  # Real and imaginary parts that share each load of a coherence factor.
_TURN = 2**24  # It has as many bits as a single-precision random number.


def draw_waves(spectrum: Spectrum, amplitudes: Floats, rng: np.random.Generator) -> None:
    """Give all harmonics but the first and the last these `amplitudes` (harmonic, component).

    The phases are 2 pi times `rng.random((harmonics, points, 3), dtype=np.float32)`. That takes the
    upper 24 bits of each half of the generator's raw numbers, the lower half first. The `rng`
    itself does not move, so each field needs one of its own.
    """
    rows, columns = spectrum.rows[1:-1], spectrum.values.shape[2]
    amplitudes, sizes = amplitudes.astype(np.float32), np.empty(columns, dtype=np.float32)
    raw = np.empty(_BATCH * columns // 2, dtype=np.uint64)
    bits = raw.view(np.int32).reshape(_BATCH, columns)
    _set_waves(spectrum.values, rows, amplitudes, stream_of(rng), raw, bits, sizes)


def packed(factor: Floats) -> Floats:
    """A lower triangular matrix as `mix_waves` reads it: for each sixteen of its rows, the columns
    as far as the diagonal."""
    square = np.pad(factor, (0, -len(factor) % LANES))
    ends = range(LANES, len(square) + 1, LANES)
    table = aligned(sum(ends), LANES)
    return np.concatenate([square[end - LANES : end, :end].T for end in ends], out=table)


def mix_waves(spectrum: Spectrum, factors: Iterable[tuple[slice, Floats]], order: Indices) -> None:
    """Multiply the first component of some harmonics by their `packed` factor, whose i-th row gives
    the point `order[i]`."""
    given, mixed = np.zeros((2, _TOGETHER, math.ceil(len(order) / LANES) * LANES), dtype=np.float32)
    blocks = mixed.reshape(_TOGETHER, -1, LANES)
    for harmonics, factor in factors:
        _mix(spectrum.values, spectrum.rows[harmonics], factor, order, given, blocks, mixed)


@kernel
def _phasor(bits: int) -> tuple[Real, Real]:
    """The cosine and sine of a phase, by doubling a quarter of it twice."""
    turn = np.float32(np.int32(bits >> 8))
    cos, sin = small_cos_sin(turn * np.float32(math.pi / 2 / _TURN))
    for _ in range(2):
        cos, sin = cos * cos - sin * sin, (cos + cos) * sin
    return cos, sin


@compiled(SOURCES, **OPTIONS)
def _set_waves(
    values: Floats,
    rows: Indices,
    amplitudes: Floats,
    stream: np.ndarray,
    raw: np.ndarray,
    bits: np.ndarray,
    sizes: Floats,
) -> None:
    """`bits` (harmonic, column) are the halves of the `raw` numbers."""
    for i in range(len(rows)):
        if i % _BATCH == 0:
            fill_raw(raw, stream)
        u, v, w = amplitudes[i, 0], amplitudes[i, 1], amplitudes[i, 2]
        for point in range(len(sizes) // 3):
            sizes[3 * point], sizes[3 * point + 1], sizes[3 * point + 2] = u, v, w
        real, imaginary = values[rows[i], 0], values[rows[i], 1]
        for column in range(len(sizes)):
            cos, sin = _phasor(bits[i % _BATCH, column])
            real[column], imaginary[column] = sizes[column] * cos, sizes[column] * sin


@kernel
def _multiply(factor: Floats, given: Floats, mixed: Floats) -> None:
    start = 0
    for block in range(mixed.shape[1]):
        a = b = c = d = 0 * load(factor, start)
        for j in range((block + 1) * LANES):
            column = load(factor, start + j)
            a, b = a + column * given[0, j], b + column * given[1, j]
            c, d = c + column * given[2, j], d + column * given[3, j]
        start += (block + 1) * LANES
        store(mixed, a, 0, block)
        store(mixed, b, 1, block)
        store(mixed, c, 2, block)
        store(mixed, d, 3, block)


@compiled(SOURCES, **OPTIONS)
def _mix(
    values: Floats,
    rows: Indices,
    factor: Floats,
    order: Indices,
    given: Floats,
    blocks: Floats,
    mixed: Floats,
) -> None:
    """`blocks` is `mixed`, cut into lanes."""
    for first in range(0, len(rows), _TOGETHER // 2):
        parts = min(_TOGETHER, 2 * (len(rows) - first))
        for part in range(parts):
            waves = values[rows[first + part // 2], part % 2]
            for i in range(len(order)):
                given[part, i] = waves[3 * i]
        _multiply(factor, given, blocks)
        for part in range(parts):
            waves = values[rows[first + part // 2], part % 2]
            for i in range(len(order)):
                waves[np.uint64(3 * order[i])] = mixed[part, i]


@compiled(SOURCES, **OPTIONS)
def tilt(velocity: Floats, cos: np.float32, sin: np.float32) -> None:
    """Turn each three components of a flat array upwards, in place."""
    for i in range(len(velocity) // 3):
        u, w = velocity[3 * i], velocity[3 * i + 2]
        velocity[3 * i], velocity[3 * i + 2] = cos * u - sin * w, sin * u + cos * w
