"""Sums of damage over periods, each of which has its own wind direction.

Damage is known at the `ANGLES` in the turbine frame, and between them by its Fourier series. A sum
is kept as that series' terms (..., harmonic, place, angle), which give it at any azimuth.
"""

from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.moments import DIRECTIONS
from mudline.fatigue.section import angles_of_azimuths

#: Damage is alike at opposite sides of a tube, so it is kept at these angles in the turbine frame.
ANGLES = np.arange(DIRECTIONS // 2) * 360 / DIRECTIONS
_ORDERS = 2 * np.arange(len(ANGLES) // 2 + 1)
_WEIGHTS = np.where((_ORDERS == 0) | (len(ANGLES) == _ORDERS), 1, 2) / len(ANGLES)


class Side(NamedTuple):
    """A place around a tube: an azimuth, or an angle in the turbine frame if it `turns` with the
    nacelle. Its methods take the directions of the wind."""

    degrees: float
    turns: bool = False

    def angles(self, winds: Floats) -> Floats:
        return 0 * winds + self.degrees if self.turns else angles_of_azimuths(self.degrees, winds)

    def azimuths(self, winds: Floats) -> Floats:
        return Side(self.degrees, not self.turns).angles(winds)


def no_sums(bins: int, places: int) -> np.ndarray:
    return np.zeros((bins, len(_ORDERS), places, len(ANGLES)), complex)


def summed(values: Floats, amounts: Floats, directions: Floats) -> np.ndarray:
    """The sum of `values` (row, place, angle) times `amounts`, in winds from these `directions`."""
    turns = amounts * np.exp(1j * np.outer(_ORDERS, np.radians(directions)))
    real, imaginary = (np.tensordot(part, values, 1) for part in (turns.real, turns.imag))
    return real + 1j * imaginary


def turned(sums: np.ndarray, turns: Floats) -> np.ndarray:
    """The mean of the `sums` with all their winds turned by each of these angles (degrees)."""
    return sums * np.exp(1j * np.outer(_ORDERS, np.radians(turns))).mean(axis=1)[:, None, None]


def at_azimuths(sums: np.ndarray, azimuths: Floats | None) -> Floats:
    """From one place's `sums` (..., harmonic, angle) to (..., azimuth). A channel has no
    azimuths."""
    angles = np.radians((np.zeros(1) if azimuths is None else azimuths)[:, None] + ANGLES)
    terms = _WEIGHTS[:, None, None] * np.exp(-1j * _ORDERS[:, None, None] * angles)
    return np.maximum(np.einsum("...ha,hza->...z", sums, terms).real, 0.0)


def at_angles(values: Floats, angles: Floats) -> Floats:
    """From `values` (row, angle) to each row's at one of these `angles` in the turbine frame."""
    turns = np.radians(angles[:, None] - ANGLES)[..., None] * _ORDERS
    return np.sum(values * (np.cos(turns) @ _WEIGHTS), axis=1)
