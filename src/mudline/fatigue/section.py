"""Stress at the outer surface of a circular tube."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numba
import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats, matched
from mudline.compiled import compiled
from mudline.errors import InputError, suggest

LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
STRESSES = ("signed_von_mises", "von_mises", "normal")


@dataclass(frozen=True)
class Section:
    """A section is a tube of outer `diameter` and `wall` thickness (m), with its axis along z."""

    diameter: float
    wall: float

    def __post_init__(self) -> None:
        if not 0 < 2 * self.wall <= self.diameter < math.inf:
            raise InputError(
                f"A wall of {self.wall} m does not fit a diameter of {self.diameter} m. It must be "
                "positive and at most half the diameter."
            )

    @property
    def area(self) -> float:
        """This is the area of the wall's cross-section (m^2)."""
        return math.pi * self.wall * (self.diameter - self.wall)

    @property
    def modulus(self) -> float:
        """This is the elastic section modulus (m^3) in bending, which is half that in torsion."""
        inner = self.diameter - 2 * self.wall
        return math.pi * (self.diameter**4 - inner**4) / (32 * self.diameter)

    def stresses(
        self, loads: Mapping[str, ArrayLike], angles: ArrayLike, kind: str = "signed_von_mises"
    ) -> Iterator[Floats]:
        """Yield the stress history (MPa) at each of `angles`, in degrees counter-clockwise from x.

        `loads` are what the structure above puts on the section, in N and N m: `mx` and `my`, and
        any of `fx`, `fy`, `fz` and `mz`. Tension is positive. The shear stress is that of torsion
        and of the transverse forces in a thin wall. Signed von Mises stress is
        sign(normal) sqrt(normal^2 + 3 shear^2).
        """
        table, form = self.unit_stresses(loads), stress_form(kind)
        radians = np.radians(np.atleast_1d(angles), dtype=float)
        return (_stress(table, angle, *form) for angle in radians)

    def unit_stresses(self, loads: Mapping[str, ArrayLike]) -> Floats:
        """Return the largest stress (MPa) that each of six loads causes alone (load, sample)."""
        if not {"mx", "my"} <= loads.keys() <= set(LOADS):
            raise InputError(f"A section needs mx and my among {LOADS}, but has {list(loads)}.")
        histories = matched("A section's loads", *(loads.get(name, 0.0) for name in LOADS))
        table = np.array(histories, dtype=float)
        force, moment = 1e-6 / self.area, 1e-6 / self.modulus
        table *= np.array([2 * force, 2 * force, force, moment, moment, moment / 2])[:, None]
        return table.reshape(len(LOADS), -1)


def stress_form(kind: str) -> tuple[bool, bool]:
    """Whether that kind of stress has shear in it, and whether it has a sign."""
    if kind not in STRESSES:
        raise InputError(f"There is no stress '{kind}'. {suggest(kind, STRESSES)}")
    return kind != "normal", kind != "von_mises"


def angles_of_azimuths(azimuths: ArrayLike, wind_direction: Floats | float) -> Floats:
    """Where `azimuths` (degrees from north) lie in the turbine frame, whose x points downwind."""
    return (wind_direction + 180.0 - np.asarray(azimuths, dtype=float)) % 360.0


@compiled()
def _stress(table: Floats, angle: float, with_shear: bool, signed: bool) -> Floats:
    stress = np.empty(table.shape[1])
    fill_measure(stress, table, angle, with_shear, signed)
    return to_stress(stress, with_shear)


@numba.njit
def fill_measure(
    measure: Floats, table: Floats, angle: float, with_shear: bool, signed: bool
) -> None:
    """A measure that rises and falls with the stress: with shear, its square with its sign. So a
    count needs the slow square root only at the reversals."""
    cos, sin = math.cos(angle), math.sin(angle)
    for i in range(len(measure)):
        normal = table[2, i] + table[3, i] * sin - table[4, i] * cos
        shear = table[5, i] - table[0, i] * sin + table[1, i] * cos
        size = normal * normal + 3 * shear * shear if with_shear else abs(normal)
        measure[i] = -size if signed and normal < 0 else size


@numba.njit
def to_stress(measure: Floats, with_shear: bool) -> Floats:
    """In place."""
    if with_shear:
        for i in range(len(measure)):
            measure[i] = math.copysign(math.sqrt(abs(measure[i])), measure[i])
    return measure
