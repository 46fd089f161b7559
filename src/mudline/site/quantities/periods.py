"""The peak period of the sea that is simulated, from another of its periods."""

from functools import cache

import numpy as np

from mudline.arrays import Floats
from mudline.waves.jonswap import peak_enhancement, spectral_moment

# The two moments of the spectrum whose ratio defines each period.
MOMENTS = {"tz": (0, 2), "tm01": (0, 1), "te": (-1, 0)}


def peak_period(kind: str, period: Floats, hs: Floats) -> Floats:
    """Tp (s) such that JONSWAP's spectrum has that `period`, with the gamma that Hs and Tp give it.

    Gamma depends on Tp / sqrt(Hs) alone, so one table of that against period / sqrt(Hs) serves.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return period * np.interp(np.where(hs > 0, period / np.sqrt(hs), np.inf), *_ratios(kind))


@cache
def _ratios(kind: str) -> tuple[Floats, Floats]:
    low, high = MOMENTS[kind]
    peaks = np.linspace(3.5, 5.1, 161)  # Gamma is constant beyond both ends.
    gammas = [peak_enhancement(1.0, peak) for peak in peaks]
    moments = np.array([spectral_moment(high, g) / spectral_moment(low, g) for g in gammas])
    ratios = moments ** (1 / (high - low))
    # Just below gamma 1's range the period hardly grows with Tp, and must not fall.
    return np.maximum.accumulate(peaks / ratios), ratios
