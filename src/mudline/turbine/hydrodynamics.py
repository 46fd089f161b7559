"""A hull's potential-flow data, as a turbine file has them.

Units are SI and frequencies are in rad/s. The loads 1 to 6 are the forces along, and the moments
about, x, y and z at the still water level on the tower's axis. A heading is where the waves go, in
degrees counter-clockwise from x. Complex values are for a wave whose elevation there is
Re(exp(i omega t)), and are written as their real and imaginary parts.
"""

from functools import lru_cache
from textwrap import wrap
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.arrays import Floats
from mudline.text.documents import Strict
from mudline.turbine.tables import Stations

Six = Annotated[list[float], Field(min_length=6, max_length=6)]
Matrix = Annotated[list[Six], Field(min_length=6, max_length=6)]
MIRROR = np.array([1, -1, 1, -1, 1, -1])  # What a reflection in the plane y = 0 does to the loads.
_WIDEST_GAP = 90.0  # degrees


class ByFrequency(Strict):
    """Its `records` are one text, which is read far faster than as many YAML values. Each has two
    labels, of which the second is a load, and then its values. A missing record is zero."""

    frequency: Stations
    records: str

    @property
    def width(self) -> int:
        """The number of values in a record."""
        return len(self.frequency)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        numbers = _numbers(self.records)
        if self.frequency[0] <= 0:
            raise ValueError("the frequencies must be positive.")
        if not len(numbers) or len(numbers) % (2 + self.width):
            raise ValueError(f"each of the records needs two labels and {self.width} values.")
        if not np.isin(self.rows[:, 1], range(1, 7)).all():
            raise ValueError("a record's second label must be a load from 1 to 6.")
        if len(np.unique(self.rows[:, :2], axis=0)) < len(self.rows):
            raise ValueError("two records have the same labels. Keep one.")
        return self

    @property
    def rows(self) -> Floats:
        return _numbers(self.records).reshape(-1, 2 + self.width)

    def by_label(self) -> tuple[Floats, Floats]:
        """The first labels in rising order, and the values (label, load, value)."""
        rows = self.rows
        labels, place = np.unique(rows[:, 0], return_inverse=True)
        values = np.zeros((len(labels), 6, self.width))
        values[place, rows[:, 1].astype(int) - 1] = rows[:, 2:]
        return labels, values


@lru_cache(maxsize=32)
def _numbers(text: str) -> Floats:
    try:
        numbers = np.array(text.split(), dtype=float)
    except ValueError as error:
        raise ValueError(f"the records must be numbers: {error}.") from None
    if not np.isfinite(numbers).all():
        raise ValueError("the records must be finite numbers.")
    numbers.flags.writeable = False
    return numbers


def as_records(labels: Floats, values: np.ndarray) -> str:
    """The text of `values` (label, load, value) to four digits, without the records of zeros."""
    lines = []
    for label, loads in zip(labels, np.ascontiguousarray(values).view(float), strict=True):
        for load in np.flatnonzero(loads.any(axis=1)):
            words = " ".join(f"{value:.4g}".replace("e+0", "e") for value in loads[load])
            lines += wrap(f"{label:g} {load + 1} {words}", 88, subsequent_indent="  ")
    return "\n".join(lines) + "\n"


class Radiation(ByFrequency):
    """The damping matrix. A record's first label is the motion."""

    memory: PositiveFloat = Field(60.0, le=600)
    """For how many seconds a motion's waves act on the hull."""

    @model_validator(mode="after")
    def _of_motions(self) -> Self:
        if not np.isin(self.rows[:, 0], range(1, 7)).all():
            raise ValueError("a record's first label must be a motion from 1 to 6.")
        return self

    @property
    def damping(self) -> Floats:
        """(load, motion, frequency)."""
        motions, values = self.by_label()
        matrix = np.zeros((6, 6, self.width))
        matrix[:, motions.astype(int) - 1] = values.transpose(1, 0, 2)
        return matrix


class Excitation(ByFrequency):
    """The loads per metre of a wave's amplitude. A record's first label is the heading."""

    is_mirrored: bool = False
    """Whether the hull is symmetric about y = 0, so that the headings run from 0 to 180 only."""

    @property
    def width(self) -> int:
        return 2 * len(self.frequency)

    @model_validator(mode="after")
    def _all_around(self) -> Self:
        headings = self.around()[0]
        if np.diff(headings).max() > _WIDEST_GAP:
            low = int(np.diff(headings).argmax())
            raise ValueError(
                f"the waves' loads have no heading between {headings[low]:g} and "
                f"{headings[low + 1]:g} degrees. A floater does not turn, so give them all around."
            )
        return self

    def around(self) -> tuple[Floats, np.ndarray]:
        """The headings over a whole turn, with both its ends, and (heading, load, frequency)."""
        headings, values = self.by_label()
        loads = values.view(complex)
        if self.is_mirrored:
            headings = np.append(headings, -headings)
            loads = np.concatenate([loads, MIRROR[:, None] * loads])
        headings, first = np.unique(headings % 360, return_index=True)
        return np.append(headings, headings[0] + 360), loads[[*first, first[0]]]


class SecondOrder(ByFrequency):
    """The loads per squared metre of amplitude, of waves that go one way. A record's first label
    is that heading, and a sea takes the nearest, turned with it."""

    kind: Literal["mean", "newman", "difference", "sum"]
    """The first two have the mean drift at each frequency. The others have the quadratic transfer
    function's complex values at the pairs of frequencies (1, 1), (2, 1), (2, 2), (3, 1), ..."""
    band: tuple[NonNegativeFloat, PositiveFloat] = (0.0, 10.0)
    """The differences or the sums of frequencies at which such a function acts."""

    @property
    def width(self) -> int:
        count = len(self.frequency)
        return count * (count + 1) if self.kind in ("difference", "sum") else count


class PotentialFlow(Strict):
    """The part of the hull that a diffraction program has solved."""

    volume: NonNegativeFloat
    """What it displaces."""
    centre: tuple[float, float] = (0.0, 0.0)
    """Of its buoyancy."""
    hydrostatics: Matrix
    """The stiffness of the buoyancy alone, without that of any weight."""
    added_mass: Matrix
    """At infinite frequency."""
    radiation: Radiation | None = None
    excitation: Excitation | None = None
    second_order: list[SecondOrder] = Field([], max_length=2)
