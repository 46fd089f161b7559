"""Sea surfaces with the JONSWAP spectrum of IEC 61400-3, annex B."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import fft

from mudline.arrays import Floats, generator
from mudline.errors import InputError
from mudline.waves.spreading import Spreading

# As in OpenFAST's reference decks. Morison's equation overstates the load of shorter waves.
HIGHEST_FREQUENCY = 3.2  # rad/s
_TIME_STEP = 0.1
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class WaveSystem:
    """A wind sea, a swell or a whole sea, of significant height `hs` (m) and peak period `tp` (s).

    Its `heading` is in degrees counter-clockwise from the whole sea's. Without `spreading` it is
    long-crested.
    """

    hs: float
    tp: float
    heading: float = 0.0
    spreading: Spreading | None = None


@dataclass(frozen=True)
class Sea:
    """A repeating sea has the surface `elevation` (m) at the pile, every `time_step` (s).

    Unless all its waves go one way, it has `headings`: where the wave of each frequency of the
    elevation's real Fourier transform goes, in degrees counter-clockwise from the sea's heading.
    """

    elevation: Floats
    time_step: float
    headings: Floats | None = None

    @property
    def period(self) -> float:
        """The sea repeats after this time (s)."""
        return len(self.elevation) * self.time_step

    def turned(self, degrees: float) -> Self:
        """The same surface, with all its waves turned counter-clockwise by this angle."""
        unturned = (
            np.zeros(len(self.elevation) // 2 + 1) if self.headings is None else self.headings
        )
        return replace(self, headings=unturned + degrees)

    def components(self) -> Floats:
        """Rows of frequency (rad/s), amplitude (m), heading and phase (degrees), for the waves up
        to `HIGHEST_FREQUENCY`. Each adds amplitude x cos(frequency x time + phase) to the surface.
        """
        spectrum = fft.rfft(self.elevation, norm="forward")
        omega = 2 * np.pi * fft.rfftfreq(len(self.elevation), self.time_step)
        headings = 0 * omega if self.headings is None else self.headings
        rows = np.column_stack(
            [omega, 2 * np.abs(spectrum), headings, np.angle(spectrum, deg=True)]
        )
        return rows[(omega > 0) & (omega <= HIGHEST_FREQUENCY)]


def peak_enhancement(hs: float, tp: float) -> float:
    """JONSWAP's gamma: 5 for steep seas, falling to 1 for swell."""
    return float(np.clip(math.exp(5.75 - 1.15 * tp / math.sqrt(hs)), 1.0, 5.0))


def spectral_moment(order: int, gamma: float) -> float:
    """A moment of the whole spectrum over frequency relative to the peak's, up to a factor."""
    ratio = np.geomspace(0.2, 1000, 4000)
    return float(np.trapezoid(ratio ** (order + 1) * _shape(ratio, gamma), np.log(ratio)))


def generate_waves(hs: float, tp: float, *, duration: float, seed: int) -> Sea:
    """Return a JONSWAP sea (IEC 61400-3, annex B) of at least `duration` seconds.

    The amplitudes are fixed, and the `seed` decides the phases. `hs` (m) is four standard
    deviations of the whole spectrum, and `tp` (s) its peak period. The part above
    `HIGHEST_FREQUENCY` is left out: 2.7% of `hs` at a `tp` of 4 s, and 0.2% at 8 s.
    """
    return generate_sea([WaveSystem(hs, tp)], duration=duration, seed=seed)


def generate_sea(systems: Sequence[WaveSystem], *, duration: float, seed: int) -> Sea:
    """Return the sum of these wave `systems`, each as `generate_waves` makes it.

    Each frequency has one direction, as OpenFAST needs. So the systems take the frequencies in
    turn, and a sea of two repeats after twice the `duration`, which gives each as many as it has
    alone. Within a spread system, neighbouring frequencies sample its directions evenly.
    """
    for system in systems:
        if not (system.hs >= 0 and duration > 0 and (system.tp > 0 or system.hs == 0)):
            raise InputError(
                "A sea needs a wave height of zero or more, and a positive period and duration; "
                f"got {system.hs} m, {system.tp} s and {duration} s."
            )
    steps = 2 * fft.next_fast_len(math.ceil(duration / _TIME_STEP / 2), real=True)
    if not (systems := [system for system in systems if system.hs]):
        return Sea(np.zeros(steps), _TIME_STEP)
    steps *= len(systems)
    omega, rng = 2 * np.pi * fft.rfftfreq(steps, _TIME_STEP)[1:], generator(seed)
    phase = rng.uniform(0, 2 * np.pi, len(omega))
    variance, headings = np.zeros((2, len(omega)))
    for i, system in enumerate(systems):
        own, gamma = np.arange(i, len(omega), len(systems)), peak_enhancement(system.hs, system.tp)
        shape = _shape(omega[own] * system.tp / (2 * np.pi), gamma)
        kept = own[omega[own] <= HIGHEST_FREQUENCY]
        variance[kept] = shape[: len(kept)] * ((system.hs / 4) ** 2 / shape.sum())
        shares = (rng.random() + _GOLDEN * np.arange(len(kept))) % 1
        headings[own] = system.heading
        headings[kept] += system.spreading.angles(shares) if system.spreading else 0.0
    spectrum = np.concatenate([[0.0], np.sqrt(variance / 2) * np.exp(1j * phase)])
    elevation = fft.irfft(spectrum, steps, norm="forward")
    return Sea(elevation, _TIME_STEP, np.append(0.0, headings) if headings.any() else None)


def _shape(ratio: Floats, gamma: float) -> Floats:
    """The spectrum, up to a factor, at frequencies relative to the peak's."""
    width = np.where(ratio <= 1, 0.07, 0.09)
    peak = gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    return ratio**-5 * np.exp(-1.25 * ratio**-4) * peak
