"""What a turbine file holds. SI units, angles in degrees, heights above still water or land."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.errors import InputError, suggest
from mudline.identity import fingerprint
from mudline.operating import OperatingRange
from mudline.text.documents import Strict
from mudline.turbine.additions import unused_additions
from mudline.turbine.controllers import AnyController
from mudline.turbine.flexibility import BladeBending, TorsionSpring
from mudline.turbine.floater import Floater
from mudline.turbine.ground import Soil
from mudline.turbine.support import Current, Damping, Monopile, Tower, Tube
from mudline.turbine.tables import Stations, Table

FORMAT = 1
_MEETS = 0.05  # m
_HIGHEST_TIDE = 15.0  # m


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
    """Below mean sea level, and zero on land."""
    gravity: PositiveFloat
    water_level: float = 0.0
    """Of still water above mean sea level, in a run that gives none."""
    currents: list[Current] = Field([], max_length=3)
    """They add up, in a run that gives none."""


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


def attached_line(polar: Mapping[str, Any], **given: float) -> dict[str, float] | None:
    """A polar's `attached`, from the straight part of its lift but for the keys that are `given`.
    A round root has no lift, and so has none."""
    angle, lift, drag = (np.array(polar[name]) for name in ("angle", "lift", "drag"))
    straight = np.linspace(-2, 4, 13)
    slope, at_zero = np.polyfit(straight, np.interp(straight, angle, lift), 1)
    zero = -at_zero / slope if abs(at_zero) < 20 * slope else 0.0
    found = zero, np.interp(zero, angle, drag), np.degrees(slope)
    line = {key: float(f"{v:.6g}") for key, v in zip(AttachedFlow.model_fields, found, strict=True)}
    line |= given
    return line if 1 < line["normal_slope"] < 15 and abs(line["zero_lift_angle"]) < 30 else None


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


class Turbine(Strict):
    """A three-bladed turbine on land, a monopile or a floater, with a field for each of its blocks.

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
    floater: Floater | None = None
    foundation: Soil | None = None
    """The springs under a tower on land. Without them it is clamped."""
    damping: Damping | None = None
    """It replaces the `damping_time` of the tower and the pile."""
    nodes_at_steps: bool = False
    """Whether the beam's elements end at the tube's steps, and so follow each can exactly."""
    joints: Stations | None = None
    """The heights at which cans meet. Unset: those of the pile's and the tower's tables."""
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
            if not pile.ground:
                joints["the pile's foot and the sea bed"] = pile.height[0] - sea_bed
            joints["the pile's top and the tower's base"] = pile.height[-1] - self.tower.height[0]
        elif self.floater:
            if not self.environment.water_depth or self.tower.height[0] < 0:
                raise ValueError("a floater needs a water_depth, and a tower above the water.")
        elif self.environment.water_depth or self.tower.height[0] < 0:
            raise ValueError(
                "a turbine without a monopile or a floater stands on land. Its water_depth must be "
                "0, and its tower must start at a height of 0 or more."
            )
        for joint, gap in joints.items():
            if abs(gap) > _MEETS:
                raise ValueError(f"{joint} are {abs(gap):.2f} m apart. Make them meet.")
        if pile and pile.height[-1] < 0:
            raise ValueError("the pile must reach above the still water level.")
        if self.hub_height <= self.rotor.tip_radius:
            raise ValueError("the blades reach the sea. Check tip_radius and the tower's height.")
        return self

    @model_validator(mode="after")
    def _stands(self) -> Self:
        if self.monopile and self.foundation:
            raise ValueError("foundation is for a tower on land. A pile has soil or ground.")
        if self.floater and (self.monopile or self.foundation):
            raise ValueError("a floater has no monopile and no foundation. Remove that block.")
        if self.environment.water_level or self.environment.currents:
            self.check_water_level(self.environment.water_level)
        if self.monopile and (ground := self.monopile.ground):
            length = self.foot - self.toe
            if length - ground.scour < _MEETS:
                raise ValueError(
                    f"the pile's toe at {self.toe:g} m is not in the soil, which starts at "
                    f"{self.foot - ground.scour:g} m. Lengthen the pile, or check the scour."
                )
            if ground.reach < length - _MEETS:
                raise ValueError(
                    f"the soil is given to {ground.depths[-1]:g} m below the seabed, but the "
                    f"pile's toe is {length:g} m below it. Give the soil down to the toe."
                )
        return self

    @property
    def hub_height(self) -> float:
        """The height (m) of the rotor's apex, to the millimetre."""
        rise = self.rotor.overhang * math.sin(math.radians(self.rotor.tilt))
        return round(self.tower.height[-1] + self.rotor.shaft_height + rise, 3)

    @property
    def support_kind(self) -> Literal["land", "monopile", "floater"]:
        """The name of what carries the tower, by the block that the turbine file has."""
        return "monopile" if self.monopile else "floater" if self.floater else "land"

    @property
    def has_soil(self) -> bool:
        """Whether the support has soil springs that a soil factor may scale."""
        pile = self.monopile
        soil = (pile.soil or pile.ground) if pile else self.foundation
        return bool(soil and soil.is_variable)

    @property
    def foot(self) -> float:
        """The height (m) at which the structure meets the ground, before any scour."""
        return -self.environment.water_depth if self.monopile and self.monopile.ground else self.toe

    @property
    def toe(self) -> float:
        """The height (m) at which the structure ends below."""
        return (self.monopile or self.tower).height[0]

    @property
    def seabed(self) -> float:
        """The height (m) down to which the water flows, which global scour lowers."""
        ground = self.monopile.ground if self.monopile else None
        return -self.environment.water_depth - (ground.global_scour if ground else 0.0)

    @property
    def tubes(self) -> list[Tube]:
        """Any pile, and then the tower."""
        return [self.monopile, self.tower] if self.monopile else [self.tower]

    @property
    def sections(self) -> dict[str, float]:
        """The heights (m) of the sections at which every run gives loads, by their names."""
        base, top = self.tower.height[0], self.tower.height[-1]
        pile = {"mudline": self.foot} if self.support_kind == "monopile" else {}
        return pile | {"tower_base": base, "yaw_bearing": top}

    def check_water_level(self, level: float) -> None:
        """Raise `InputError` unless still water at this height (m) is somewhere on the pile.
        A floater rises with the water."""
        if self.support_kind == "land":
            raise InputError(f"{self.name} stands on land. Leave out the water level.")
        if self.floater:
            if not abs(level) <= _HIGHEST_TIDE:
                cause = f"A water level of {level:g} m is beyond any tide."
                raise InputError(f"{cause} Levels count from mean sea level.")
        elif not self.seabed < level <= self.tower.height[0]:
            raise InputError(
                f"A water level of {level:g} m is not between the seabed at {self.seabed:g} m and "
                f"the pile's top at {self.tower.height[0]:g} m. Levels count from mean sea level."
            )

    def size_at(self, height: float) -> tuple[float, float]:
        """Return the outer diameter and the wall thickness (m) at a `height` (m). A wall that is
        not known is 0. On a step, the sizes are those of the can with the thinner wall."""
        sides = [size for tube in reversed(self.tubes) for size in tube.sizes_around(height)]
        tube = self.tubes[0] if height < self.tower.height[0] else self.tower
        return min(sides, key=lambda size: size[1], default=tube.size_at(height))

    def fingerprint(self) -> str:
        """Return a hash of all that changes a run, so not of name, credit or operating range."""
        labels = dict.fromkeys(("format", "name", "credit", "operation", "joints"), True)
        return fingerprint(self.model_dump(exclude=unused_additions(self) | labels))
