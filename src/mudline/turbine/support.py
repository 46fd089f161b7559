"""What carries the nacelle, as a turbine file has it. SI units, and heights above mean sea level
or the ground. A step in a tube's size takes a millimetre, from the height of the joint upwards."""

from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.arrays import Floats
from mudline.text.documents import Strict
from mudline.turbine.flexibility import TorsionSpring, TowerBending
from mudline.turbine.ground import Ground, Soil
from mudline.turbine.tables import Stations, Table

STEP = 0.001  # m
#: From this diameter (m) on, waves of up to 4.7 s are shorter than five diameters, and diffract.
LARGE_PILE = 7.0
_MOST_DAMPING = 0.15


class Current(Strict):
    """A steady flow, whose `speed` is that at the surface."""

    speed: float
    profile: Literal["power", "uniform", "linear"] = "power"
    """With the 1/7 power of the height over the seabed, the same throughout, or gone at `depth`."""
    depth: PositiveFloat = 20.0
    heading: float | None = None
    """Where it goes, in degrees counter-clockwise from where the wind goes. Unset: as the waves.
    In a floater's file it counts from the hull's x axis."""

    def at(self, heights: Floats, seabed: float, level: float, wave_heading: float) -> Floats:
        """The flow (x or y, ...) at `heights` between the `seabed` and the water's `level`."""
        profiles = {
            "power": ((heights - seabed) / (level - seabed)) ** (1 / 7),
            "uniform": np.ones_like(heights),
            "linear": np.maximum(1 + (heights - level) / self.depth, 0.0),
        }
        angle = np.radians(wave_heading if self.heading is None else self.heading)
        return np.multiply.outer(
            [np.cos(angle), np.sin(angle)], self.speed * profiles[self.profile]
        )


class MarineGrowth(Table):
    """There is none beyond the first and the last height."""

    height: Stations
    thickness: list[NonNegativeFloat]
    density: NonNegativeFloat
    drag_coefficient: NonNegativeFloat
    added_mass_coefficient: NonNegativeFloat


class Damping(Strict):
    """Shares of critical damping, which add up. A number alone is short for `{combined: ...}`."""

    steel: NonNegativeFloat = 0.0
    """That of the steel and its joints, as a share of critical such as 0.002."""
    soil: NonNegativeFloat = 0.0
    """That of the soil."""
    water: NonNegativeFloat = 0.0
    """That of wave radiation. The simulator has the water's drag besides."""
    damper: NonNegativeFloat = 0.0
    """What a tuned damper adds. It acts on the first fore-aft and side-to-side modes alone."""
    combined: NonNegativeFloat = 0.0
    """Any part that is not told apart."""

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"combined": value} if isinstance(value, str | int | float) else value

    @model_validator(mode="after")
    def _a_share(self) -> Self:
        if self.total > _MOST_DAMPING:
            raise ValueError(
                f"{self.total:g} of critical is more than any structure has. If that is in "
                f"percent, give {self.total / 100:g} in all."
            )
        return self

    @property
    def total(self) -> float:
        """That of the first modes."""
        return sum(share for _, share in self)


class Tube(Table):
    height: Stations
    diameter: list[PositiveFloat]
    wall: list[PositiveFloat] | None = None
    """A tower's is only for the stress at a section."""

    def size_at(self, height: float) -> tuple[float, float]:
        """The outer diameter and the wall (m), with 0 for a wall that is not known."""
        walls = self.wall or [0.0] * len(self.height)
        diameter, wall = (np.interp(height, self.height, size) for size in (self.diameter, walls))
        return round(float(diameter), 6), round(float(wall), 6)

    def sizes_around(self, height: float) -> list[tuple[float, float]]:
        """Those of the stations that this height is on, which are two at a step."""
        steps = [pair for pair in pairwise(self.height) if is_step(*pair)]
        places = [*steps, (self.height[0],) * 2, (self.height[-1],) * 2]
        near = (pair for pair in places if pair[0] - STEP / 2 <= height <= pair[1] + STEP / 2)
        return [self.size_at(station) for pair in near for station in pair]


def is_step(low: float, high: float) -> bool:
    """Whether two stations are so close that they are the two sides of one joint."""
    return high - low < 11 * STEP


class Tower(Tube):
    mass: list[PositiveFloat]
    stiffness: list[PositiveFloat]
    drag_coefficient: NonNegativeFloat
    damping_time: NonNegativeFloat
    """Damping matrix over stiffness matrix, in seconds."""
    fore_aft_factor: PositiveFloat = 1.0
    """On the stiffness."""
    side_factor: PositiveFloat = 1.0
    modes: TowerBending | None = None
    """Without them the tower bends as a beam does."""
    point_masses: dict[float, PositiveFloat] = Field({})
    """By their heights, such as those of flanges and platforms."""


def tower_columns(
    diameter: ArrayLike, wall: ArrayLike, density: float, youngs_modulus: float
) -> dict[str, Floats]:
    """The `mass` and the `stiffness` of a `Tower` that is a plain tube of these sizes."""
    outer = np.asarray(diameter, float)
    inner = outer - 2 * np.asarray(wall, float)
    return {
        "mass": density * np.pi / 4 * (outer**2 - inner**2),
        "stiffness": youngs_modulus * np.pi / 64 * (outer**4 - inner**4),
    }


class Monopile(Tube):
    wall: list[PositiveFloat]
    density: PositiveFloat
    youngs_modulus: PositiveFloat
    shear_modulus: PositiveFloat
    drag_coefficient: NonNegativeFloat
    added_mass_coefficient: NonNegativeFloat
    damping_time: NonNegativeFloat
    """Damping matrix over stiffness matrix of the pile and the springs, in seconds."""
    soil: Soil | None = None
    """Without these springs or a `ground`, the pile is clamped at the mudline."""
    ground: Ground | None = None
    """The soil around a pile whose first height is its toe, below the seabed."""
    marine_growth: MarineGrowth | None = None
    point_masses: dict[float, PositiveFloat] = Field({})
    """By their heights, such as that of the transition piece."""
    flooded_to: float | None = None
    """The level of the water inside."""
    diffraction: bool = False
    """Whether the waves' force is always corrected after MacCamy and Fuchs."""
    torsion: TorsionSpring | None = None
    """Of the pile and its soil, at the pile's top. Without it the pile does not twist."""
    static_shapes: bool = False
    """Whether the pile bends only as loads on its top bend it (Guyan's reduction)."""
    shear_deformation: bool = True

    @model_validator(mode="after")
    def _hollow(self) -> Self:
        if any(2 * wall > size for wall, size in zip(self.wall, self.diameter, strict=False)):
            raise ValueError("a wall is thicker than half the diameter. Both are in metres.")
        return self

    @model_validator(mode="after")
    def _held_once(self) -> Self:
        if self.soil and self.ground:
            raise ValueError("give either soil, for springs at the mudline, or ground.")
        return self
