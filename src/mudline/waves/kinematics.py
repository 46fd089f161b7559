"""Water motion under a sea surface, by Airy's theory without stretching."""

import numpy as np
from scipy import fft, special

from mudline.arrays import Floats
from mudline.waves.jonswap import HIGHEST_FREQUENCY, Sea


def wave_number(omega: Floats, depth: float, gravity: float) -> Floats:
    """Solve omega^2 = g k tanh(k h) for k (1/m), by Newton's method from Eckart's estimate."""
    deep = omega**2 * depth / gravity
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(5):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return kh / depth


def diffraction_factor(ka: Floats) -> np.ndarray:
    """A round pile's inertia force over that in long waves (MacCamy and Fuchs 1954).

    `ka` is the wave number times the radius. The factor is complex, for waves in exp(i omega t).
    """
    return 2 / (np.pi * ka**2) / (special.yvp(1, ka) + 1j * special.jvp(1, ka))


def water_kinematics(
    sea: Sea,
    heights: Floats,
    *,
    depth: float,
    gravity: float,
    samples: int,
    diameters: Floats | None = None,
    single_precision: bool = False,
) -> tuple[Floats, Floats, Floats]:
    """Return the elevation (time), and the velocity and acceleration (time, height), in SI units.

    They follow Airy's theory, along the waves' heading, at `samples` even steps over the `sea`'s
    period. `heights` run from -`depth` to 0. Waves above `HIGHEST_FREQUENCY` are left out, and with
    them a record's rounding noise. With a pile's `diameters` at those heights, the acceleration is
    the one that gives Morison's equation the force of a diffracted wave. Of waves that go several
    ways, `sea.turned(-90)` gives the motion to the left of the heading. With `single_precision`,
    the velocity and the acceleration take a fraction of the time.
    """
    spectrum = fft.rfft(sea.elevation, norm="forward")
    omega = 2 * np.pi * fft.rfftfreq(len(sea.elevation), sea.time_step)
    below_nyquist = (len(sea.elevation) + 1) // 2
    count = min(int(np.searchsorted(omega, HIGHEST_FREQUENCY, side="right")), below_nyquist)
    spectrum, omega = spectrum[:count], omega[1:count]

    k, z = wave_number(omega, depth, gravity), np.asarray(heights)[:, None]
    # cosh(k (z + h)) / sinh(k h), written so that it cannot overflow in deep water.
    decay = (np.exp(k * z) + np.exp(-k * (z + 2 * depth))) / -np.expm1(-2 * k * depth)
    velocity = omega * decay * spectrum[1:]
    if sea.headings is not None:
        velocity *= np.cos(np.radians(sea.headings[1:count]))
    acceleration = 1j * omega * velocity
    if diameters is not None:
        acceleration *= diffraction_factor(k * np.asarray(diameters)[:, None] / 2)

    series = single_series if single_precision else _series
    elevation = fft.irfft(spectrum, samples, norm="forward")
    return elevation, series(velocity, samples), series(acceleration, samples)


def _series(waves: np.ndarray, samples: int) -> Floats:
    """(time, height) from the amplitudes (height, harmonic), which start at the first harmonic."""
    padded = np.pad(waves, ((0, 0), (1, 0)))
    return np.ascontiguousarray(fft.irfft(padded, samples, norm="forward").T)


def single_series(waves: np.ndarray, samples: int) -> Floats:
    """The same in single precision. A series is twice the real part of its waves' sum."""
    from mudline.simd.fourier import Spectrum, is_fast  # Numba is slow to import.

    heights, harmonics = waves.shape
    if not (is_fast(samples) and harmonics < samples // 2):
        return _series(waves.astype(np.complex64), samples)
    spectrum = Spectrum(samples, heights)
    spectrum.values.fill(0.0)
    rows = spectrum.rows[1 : harmonics + 1]
    spectrum.values[rows, 0], spectrum.values[rows, 1] = waves.real.T, waves.imag.T
    return spectrum.into_series()
