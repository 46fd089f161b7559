"""A rigid hull under the tower, as a turbine file has it.

Units are SI. The hull's axes start at the still water level on the tower's axis, with z upwards.
"""

import math
from typing import Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.text.documents import Strict
from mudline.turbine.hydrodynamics import Matrix, PotentialFlow, Six
from mudline.turbine.moorings import Moorings, Point

MOTIONS = {
    "surge": "m",
    "sway": "m",
    "heave": "m",
    "platform_roll": "deg",
    "platform_pitch": "deg",
    "platform_yaw": "deg",
}


class Member(Strict):
    """A round member, which the flow across it loads by Morison's equation."""

    start: Point
    end: Point
    diameter: tuple[PositiveFloat, PositiveFloat]
    """At those two."""
    drag_coefficient: NonNegativeFloat
    added_mass_coefficient: NonNegativeFloat = 0.0
    pressure_coefficient: NonNegativeFloat = 1.0
    is_in_potential_flow: bool = False
    """Whether that has its buoyancy, its added mass and the waves' push, which leaves its drag."""

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if math.dist(self.start, self.end) < 1e-6:
            raise ValueError("a member's start and end must differ.")
        return self


class Plate(Strict):
    """A member's end or taper, or a heave plate, which the flow along its normal loads."""

    position: Point
    normal: Point
    """Towards the water."""
    drag_area: NonNegativeFloat = 0.0
    """The drag is half the water's density, times this and the squared velocity."""
    is_one_sided: bool = False
    """Whether only a flow that leaves the face drags it."""
    added_volume: NonNegativeFloat = 0.0
    """Of the water that moves with it."""
    pressure_area: float = 0.0
    """On which the waves' pressure acts."""

    @model_validator(mode="after")
    def _has_normal(self) -> Self:
        if not any(self.normal):
            raise ValueError("a plate's normal must have a length.")
        return self


class Floater(Strict):
    mass: PositiveFloat
    """With its ballast, and without the tower."""
    centre: Point
    """Of that mass."""
    inertia: tuple[Point, Point, Point]
    """The tensor about that centre."""
    potential_flow: PotentialFlow | None = None
    members: list[Member] = Field([], max_length=2000)
    plates: list[Plate] = Field([], max_length=2000)
    preload: Six | None = None
    stiffness: Matrix | None = None
    """It adds to that of the buoyancy, the weight and the moorings."""
    linear_damping: Matrix | None = None
    quadratic_damping: Matrix | None = None
    """On each velocity times its size. Those of surge and sway are relative to the current."""
    moorings: Moorings

    @model_validator(mode="after")
    def _a_body(self) -> Self:
        inertia = np.array(self.inertia)
        if not np.allclose(inertia, inertia.T) or np.linalg.eigvalsh(inertia).min() < 0:
            raise ValueError("inertia must be symmetric, with no negative principal value.")
        return self
