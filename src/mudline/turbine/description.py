"""What a turbine file holds. SI units, angles in degrees, heights above still water or land."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.errors import suggest
from mudline.identity import fingerprint
from mudline.operating import OperatingRange
from mudline.text.documents import Strict
from mudline.turbine.additions import unused_additions
from mudline.turbine.controllers import AnyController
from mudline.turbine.flexibility import BladeBending, TorsionSpring, TowerBending
from mudline.turbine.tables import Stations, Table

FORMAT = 1


class Operation(Strict):
    """The mean hub wind speeds (m/s) between which the turbine produces power."""

    cut_in: PositiveFloat
    """The cut-in wind speed, in m/s."""
    cut_out: PositiveFloat
    """The cut-out wind speed, in m/s."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.cut_out <= self.cut_in:
            raise ValueError("cut_out must be above cut_in.")
        return self

    @property
    def range(self) -> OperatingRange:
        """The operating range (m/s), which tests whether a wind speed lies within it."""
        return OperatingRange(self.cut_in, self.cut_out)


class Environment(Strict):
    air_density: PositiveFloat
    water_density: PositiveFloat = 1025.0
    water_depth: NonNegativeFloat = 0.0
    """Zero on land."""
    gravity: PositiveFloat


class Rotor(Strict):
    """An upwind rotor that turns clockwise as seen from upwind."""

    blades: int = Field(ge=3, le=3)
    hub_radius: PositiveFloat
    tip_radius: PositiveFloat
    cone: float
    """Positive when the blades lean upwind."""
    tilt: float
    """Positive when the hub end of the shaft is the higher one."""
    overhang: PositiveFloat
    """From the tower's axis to the rotor's apex, along the shaft."""
    shaft_height: float
    """Of the shaft above the tower's top, on the tower's axis."""
    hub_mass: NonNegativeFloat
    hub_inertia: NonNegativeFloat


class BladeShape(Table):
    span: Stations
    """Distance from the blade's root."""
    chord: list[PositiveFloat]
    twist: list[float]
    airfoil: list[str]
    downwind_offset: list[float] | None = None
    """Of the aerodynamic centre from the pitch axis, at zero pitch."""
    forward_offset: list[float] | None = None
    downwind_lean: list[float] | None = None
    """The angle of a pre-bent blade's axis to the pitch axis."""


class BladeStructure(Table):
    span: Stations
    mass: list[PositiveFloat]
    flap_stiffness: list[PositiveFloat]
    edge_stiffness: list[PositiveFloat]
    twist: list[float]
    damping_ratio: NonNegativeFloat
    modes: BladeBending | None = None
    """Without them the blade bends in its own three lowest modes."""


class Aerodynamics(Strict):
    """The parts of the blade-element momentum model that are in use."""

    induction: bool = True
    tangential_induction: bool = True
    axial_drag: bool = False
    """Whether drag adds to the axial induction."""
    tangential_drag: bool = False
    tip_loss: bool = True
    hub_loss: bool = True
    skew_factor: NonNegativeFloat = 15 * math.pi / 32
    """Pitt and Peters's, which moves induction to the downwind side of a yawed rotor."""
    wake_time: NonNegativeFloat | None = None
    """Øye's slow time constant, with 0 for a wake in equilibrium. Unset: it follows the wind."""
    disc_mean: Literal["area", "nodes"] = "area"
    """What weights the mean wind that sets the wake's skew and time constant."""
    tower_influence: bool = True
    unsteady_model: Literal["leishman_beddoes", "state_space"] = "leishman_beddoes"
    """The second is that of Hansen et al. (2004), which returns to the polar in steady flow."""
    unsteady_span: tuple[float, float] = (0.0, 1.0)
    """The shares of the tip's radius between which aerofoils are unsteady."""


class AttachedFlow(Strict):
    """The line that an aerofoil's normal force follows until the flow separates."""

    zero_lift_angle: float = Field(gt=-30, lt=30)
    zero_lift_drag: NonNegativeFloat
    normal_slope: float = Field(gt=1, lt=15)
    """Per radian."""


class Polar(Table):
    angle: Stations
    lift: list[float]
    drag: list[float]
    attached: AttachedFlow | None = None
    """Without it the aerofoil has no unsteady aerodynamics."""

    @model_validator(mode="after")
    def _whole_circle(self) -> Self:
        if self.angle[0] > -179.9 or self.angle[-1] < 179.9:
            raise ValueError("the angles must run from -180 to 180 degrees.")
        return self


class Nacelle(Strict):
    mass: PositiveFloat
    centre_downwind: float
    centre_height: float
    """Of the centre of mass above the tower's top."""
    yaw_inertia: NonNegativeFloat
    """About the tower's axis."""
    centre_left: float = 0.0
    """Looking downwind."""
    yaw_spring: TorsionSpring | None = None
    """Without it the yaw bearing is rigid."""


class Drivetrain(Strict):
    gear_ratio: PositiveFloat
    generator_inertia: PositiveFloat
    """About the high-speed shaft."""
    stiffness: PositiveFloat | None = None
    """Without it the shaft is rigid."""
    damping: NonNegativeFloat = 0.0
    gearbox_efficiency: float = Field(gt=0, le=1)
    generator_efficiency: float = Field(gt=0, le=1)


class Tower(Table):
    height: Stations
    diameter: list[PositiveFloat]
    mass: list[PositiveFloat]
    stiffness: list[PositiveFloat]
    wall: list[PositiveFloat] | None = None
    """Only for the stress at a section."""
    drag_coefficient: NonNegativeFloat
    damping_time: NonNegativeFloat
    """Damping matrix over stiffness matrix, in seconds."""
    fore_aft_factor: PositiveFloat = 1.0
    """On the stiffness."""
    side_factor: PositiveFloat = 1.0
    modes: TowerBending | None = None
    """Without them the tower bends as a beam does."""


class Soil(Strict):
    """Coupled springs at the mudline, for displacement and for slope in the same direction."""

    lateral: PositiveFloat
    coupling: float
    rocking: PositiveFloat
    is_variable: bool = True
    """Whether a study multiplies them by its soil factor."""

    @model_validator(mode="after")
    def _stable(self) -> Self:
        if self.coupling**2 >= self.lateral * self.rocking:
            raise ValueError("coupling squared must be less than lateral times rocking.")
        return self


class Monopile(Table):
    height: Stations
    diameter: list[PositiveFloat]
    wall: list[PositiveFloat]
    density: PositiveFloat
    youngs_modulus: PositiveFloat
    shear_modulus: PositiveFloat
    drag_coefficient: NonNegativeFloat
    added_mass_coefficient: NonNegativeFloat
    damping_time: NonNegativeFloat
    """Damping matrix over stiffness matrix of the pile and the springs, in seconds."""
    soil: Soil | None = None
    """Without springs the pile is clamped at the mudline."""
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


class Turbine(Strict):
    """A three-bladed turbine on a monopile or on land, with a field for each block of its file.

    Units are SI, angles are in degrees, and heights count from the still water level or the ground.
    """

    format: int = Field(default=FORMAT, ge=1, le=FORMAT)
    name: str
    credit: str = ""
    operation: Operation
    environment: Environment
    rotor: Rotor
    nacelle: Nacelle
    drivetrain: Drivetrain
    controller: AnyController
    tower: Tower
    monopile: Monopile | None = None
    blade_shape: BladeShape
    blade_structure: BladeStructure
    airfoils: dict[str, Polar]
    aerodynamics: Aerodynamics = Aerodynamics()

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        for name in self.blade_shape.airfoil:
            if name not in self.airfoils:
                raise ValueError(f"airfoil '{name}' has no polar. {suggest(name, self.airfoils)}")
        length = self.rotor.tip_radius - self.rotor.hub_radius
        joints = {
            "blade_shape's last span and the tip": self.blade_shape.span[-1] - length,
            "blade_structure's last span and the tip": self.blade_structure.span[-1] - length,
        }
        if pile := self.monopile:
            sea_bed = -self.environment.water_depth
            joints["the pile's foot and the sea bed"] = pile.height[0] - sea_bed
            joints["the pile's top and the tower's base"] = pile.height[-1] - self.tower.height[0]
        elif self.environment.water_depth or self.tower.height[0] < 0:
            raise ValueError(
                "a turbine without a monopile stands on land. Its water_depth must be 0, and its "
                "tower must start at a height of 0 or more."
            )
        for joint, gap in joints.items():
            if abs(gap) > 0.05:
                raise ValueError(f"{joint} are {abs(gap):.2f} m apart. Make them meet.")
        if pile and pile.height[-1] < 0:
            raise ValueError("the pile must reach above the still water level.")
        if self.hub_height <= self.rotor.tip_radius:
            raise ValueError("the blades reach the sea. Check tip_radius and the tower's height.")
        return self

    @property
    def hub_height(self) -> float:
        """The height (m) of the rotor's apex, to the millimetre."""
        rise = self.rotor.overhang * math.sin(math.radians(self.rotor.tilt))
        return round(self.tower.height[-1] + self.rotor.shaft_height + rise, 3)

    @property
    def support_kind(self) -> Literal["land", "monopile"]:
        """The name of what carries the tower, by the block that the turbine file has."""
        return "monopile" if self.monopile else "land"

    @property
    def has_soil(self) -> bool:
        """Whether the support has soil springs that a soil factor may scale."""
        return bool(self.monopile and self.monopile.soil and self.monopile.soil.is_variable)

    @property
    def foot(self) -> float:
        """The height (m) at which the structure meets the ground."""
        return (self.monopile or self.tower).height[0]

    @property
    def sections(self) -> dict[str, float]:
        """The heights (m) of the sections at which every run gives loads, by their names."""
        base, top = self.tower.height[0], self.tower.height[-1]
        pile = {"mudline": self.foot} if self.support_kind == "monopile" else {}
        return pile | {"tower_base": base, "yaw_bearing": top}

    def size_at(self, height: float) -> tuple[float, float]:
        """Return the outer diameter and the wall thickness (m) at a `height` (m). A wall that is
        not known is 0. At the joint of pile and tower, the sizes are the tower's."""
        part = self.monopile if self.monopile and height < self.tower.height[0] else self.tower
        walls = part.wall or [0.0] * len(part.height)
        diameter, wall = (np.interp(height, part.height, size) for size in (part.diameter, walls))
        return round(float(diameter), 6), round(float(wall), 6)

    def fingerprint(self) -> str:
        """Return a hash of all that changes a run, so not of name, credit or operating range."""
        labels = dict.fromkeys(("format", "name", "credit", "operation"), True)
        return fingerprint(self.model_dump(exclude=unused_additions(self) | labels))
