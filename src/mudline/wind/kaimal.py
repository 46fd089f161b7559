"""IEC 61400-1 (edition 3, annex B) Kaimal turbulence, by Veers's spectral method."""

import math
from functools import lru_cache

import numpy as np

from mudline.arrays import Floats, Indices, generator
from mudline.errors import InputError
from mudline.wind.field import WindField, WindGrid

# Standard deviations and integral scales of the u, v and w components, relative to the
# longitudinal standard deviation and to the turbulence scale parameter.
STD_RATIOS = (1.0, 0.8, 0.5)
SCALE_RATIOS = (8.1, 2.7, 0.66)
MAX_INFLOW = 30.0  # degrees

# Coherence depends on frequency and speed only through its decay per metre. Decays are rounded to
# this relative step, which moves no coherence by more than 0.006, so that a few hundred Cholesky
# factors serve every frequency of every field.
_DECAY_STEP = 0.03
_NEGLIGIBLE_COHERENCE = 1e-3


def generate_wind(
    wind_speed: float,
    wind_std: float,
    *,
    hub_height: float,
    grid: WindGrid,
    duration: float,
    seed: int,
    shear_exponent: float = 0.14,
    time_step: float = 0.125,
    inflow_angle: float = 0.0,
) -> WindField:
    """Return a periodic field of IEC 61400-1's Kaimal turbulence, of at least `duration` seconds.

    `wind_speed` and `wind_std` (m/s) are at `hub_height` (m), and the mean follows a power law.
    Over the whole field the grid point nearest the hub has exactly that standard deviation, and
    every other has it on average. As in TurbSim, only the longitudinal component is coherent in
    space, and the `inflow_angle` (degrees, positive upwards) tilts each velocity but not the grid.
    """
    # These are slow to import, and every cluster job loads this package.
    from scipy import fft

    from mudline.simd.fourier import Spectrum
    from mudline.wind.synthesis import draw_waves, mix_waves, tilt

    if not (wind_speed > 0 and wind_std >= 0 and duration > 0 and grid.bottom > 0):
        raise InputError(
            "A wind field needs a positive speed and duration, a standard deviation of zero or "
            f"more, and a grid above the sea; got {wind_speed} m/s, {duration} s, {wind_std} m/s, "
            f"{grid}."
        )
    if not (abs(inflow_angle) <= MAX_INFLOW and abs(shear_exponent) <= 1):
        raise InputError(
            f"The inflow angle must be within {MAX_INFLOW:g} degrees and the shear exponent within "
            f"1; got {inflow_angle:g} and {shear_exponent:g}."
        )
    steps = 2 * fft.next_fast_len(max(2, math.ceil(duration / time_step / 2)), real=True)
    frequency = np.arange(1, steps // 2) / (steps * time_step)
    scale = 0.7 * min(hub_height, 60.0)
    shares = [_variance_shares(frequency, ratio * scale / wind_speed) for ratio in SCALE_RATIOS]
    variance = np.column_stack(shares) * [(ratio * wind_std) ** 2 for ratio in STD_RATIOS]

    spectrum = Spectrum(steps, grid.rows * grid.columns * 3)
    draw_waves(spectrum, np.sqrt(variance / 2), generator(seed))
    decay = 12 * np.hypot(frequency / wind_speed, 0.12 / (SCALE_RATIOS[0] * scale))
    factors = (
        (harmonics, _coherence_factor(grid, hub_height, level))
        for level, harmonics in _coherence_levels(decay, grid)
    )
    mix_waves(spectrum, factors, _outwards(grid, hub_height))
    profile = wind_speed * (grid.z / hub_height) ** shear_exponent
    spectrum.values[spectrum.rows[[0, -1]]] = 0.0
    spectrum.values[spectrum.rows[0], 0, ::3] = np.repeat(profile, grid.columns)

    velocity = spectrum.into_series().reshape(steps, grid.rows, grid.columns, 3)
    if angle := math.radians(inflow_angle):
        tilt(velocity.reshape(-1), np.float32(math.cos(angle)), np.float32(math.sin(angle)))
    return WindField(velocity, grid, time_step, wind_speed)


def _variance_shares(frequency: Floats, time_scale: float) -> Floats:
    """Each frequency's share of the variance.

    The lowest one also takes what lies outside the resolved band. Scaling the whole field up to
    the variance instead would lift the frequencies that cause fatigue above the Kaimal spectrum.
    """
    shares = 4 * time_scale / (1 + 6 * frequency * time_scale) ** (5 / 3) * frequency[0]
    shares[0] += 1 - shares.sum()
    return shares


def _coherence_levels(decay: Floats, grid: WindGrid) -> list[tuple[int, slice]]:
    """Each rounded `decay` (1/m) that leaves any coherence exp(-decay r), with its harmonics."""
    spacing = min(grid.row_step, grid.column_step)
    coherent = decay * spacing < -math.log(_NEGLIGIBLE_COHERENCE)
    levels = np.round(np.log(decay[coherent]) / _DECAY_STEP).astype(int)
    found = (part.tolist() for part in np.unique(levels, return_index=True, return_counts=True))
    return [(level, slice(1 + i, 1 + i + count)) for level, i, count in zip(*found, strict=True)]


def _points(grid: WindGrid) -> tuple[Floats, Floats]:
    return np.tile(grid.y, grid.rows), np.repeat(grid.z, grid.columns)


def _outwards(grid: WindGrid, hub_height: float) -> Indices:
    """The points, in the order of their distance from the hub."""
    y, z = _points(grid)
    return np.argsort(np.hypot(y, z - hub_height), kind="stable")


@lru_cache(maxsize=2)
def _distances(grid: WindGrid, hub_height: float) -> Floats:
    y, z = (axis[_outwards(grid, hub_height)] for axis in _points(grid))
    return np.hypot(y[:, None] - y, z[:, None] - z)


@lru_cache(maxsize=256)
def _coherence_factor(grid: WindGrid, hub_height: float, level: int) -> Floats:
    """A square root of the coherence matrix in which the hub has one term, so a fixed amplitude."""
    from mudline.wind.synthesis import packed

    coherence = np.exp(-math.exp(level * _DECAY_STEP) * _distances(grid, hub_height))
    factor = np.linalg.cholesky(coherence)
    factor[np.abs(factor) < 1e-12] = 0.0  # Subnormal numbers would slow every product.
    return packed(factor)
