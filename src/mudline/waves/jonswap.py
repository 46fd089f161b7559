"""Sea surfaces with the JONSWAP spectrum of IEC 61400-3, annex B."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from mudline.arrays import Floats, generator
from mudline.errors import InputError

# As in OpenFAST's reference decks. Morison's equation overstates the load of shorter waves.
HIGHEST_FREQUENCY = 3.2  # rad/s
_TIME_STEP = 0.1


@dataclass(frozen=True)
class Sea:
    """A repeating sea has the surface `elevation` (m) at the pile, every `time_step` (s)."""

    elevation: Floats
    time_step: float

    @property
    def period(self) -> float:
        """The sea repeats after this time (s)."""
        return len(self.elevation) * self.time_step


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
    if not (hs >= 0 and duration > 0 and (tp > 0 or hs == 0)):
        raise InputError(
            "A sea needs a wave height of zero or more, and a positive period and duration; "
            f"got {hs} m, {tp} s and {duration} s."
        )
    steps = 2 * fft.next_fast_len(math.ceil(duration / _TIME_STEP / 2), real=True)
    if hs == 0:
        return Sea(np.zeros(steps), _TIME_STEP)
    omega = 2 * np.pi * fft.rfftfreq(steps, _TIME_STEP)[1:]
    variance = _shape(omega * tp / (2 * np.pi), peak_enhancement(hs, tp))
    variance *= (hs / 4) ** 2 / variance.sum()
    variance[omega > HIGHEST_FREQUENCY] = 0.0
    phase = generator(seed).uniform(0, 2 * np.pi, len(omega))
    spectrum = np.concatenate([[0.0], np.sqrt(variance / 2) * np.exp(1j * phase)])
    return Sea(fft.irfft(spectrum, steps, norm="forward"), _TIME_STEP)


def _shape(ratio: Floats, gamma: float) -> Floats:
    """The spectrum, up to a factor, at frequencies relative to the peak's."""
    width = np.where(ratio <= 1, 0.07, 0.09)
    peak = gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    return ratio**-5 * np.exp(-1.25 * ratio**-4) * peak
