"""The `structure` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Listed, Millimetres, Percent, accepted, perhaps_in
from mudline.structure.vibration import USUAL_MARGIN
from mudline.text.documents import Strict
from mudline.turbine.support import Damping

MAX_CANS = 1000
Height = Annotated[float, Field(ge=-500, le=500), Millimetres]
Diameter = Annotated[float, Field(ge=0.3, lt=50), Millimetres]
StructureCheck = Literal["wall", "left_out_lines"]


class CanSettings(Strict):
    top: Height
    """The height of the can's top above mean sea level or the ground, in metres."""
    bottom: Height
    """That of its bottom."""
    diameter: Diameter | None = None
    """The outer diameter (m)."""
    diameter_top: Diameter | None = None
    """That at the top of a cone, in place of `diameter`."""
    diameter_bottom: Diameter | None = None
    """That at the bottom of a cone."""
    wall: Annotated[float, Field(gt=0, lt=1), Millimetres]
    """The wall thickness (m)."""

    @property
    def diameters(self) -> tuple[float, float]:
        """At the bottom and at the top."""
        usual = self.diameter or 0.0
        return self.diameter_bottom or usual, self.diameter_top or usual

    @model_validator(mode="after")
    def _upright(self) -> Self:
        if self.top < self.bottom + 0.05:
            raise ValueError(
                f"the top at {self.top:g} m must be above the bottom at {self.bottom:g} m, by 5 cm "
                "or more. Heights count upwards from mean sea level, and are negative under water."
            )
        return self

    @model_validator(mode="after")
    def _has_diameters(self) -> Self:
        is_cone = self.diameter_top and self.diameter_bottom
        if not all(self.diameters) or (is_cone and self.diameter not in (None, *self.diameters)):
            raise ValueError("give either diameter, or diameter_top and diameter_bottom.")
        return self


class SoilSettings(Strict):
    layers: str | None = None
    """A table of layers, each with API's or PISA's curves."""
    curves: str | None = None
    """In place of that, a table of your own p-y curves: `depth`, `y` and `p`."""
    springs: str | None = None
    """In place of that, a table of linear springs: `depth` and `stiffness`."""
    lateral: PositiveFloat | None = None
    """In place of a table, coupled springs at the mudline, or under a tower on land. In N/m."""
    coupling: float | None = None
    """Their coupling term, in N. It is negative, and its sign is turned if it is not."""
    rocking: PositiveFloat | None = None
    """Their rotational stiffness, in N m/rad."""
    cyclic: bool = True
    """Whether API's curves are those for cyclic loading, and not the static ones."""
    load: tuple[float, float] | None = None
    """The shear (N) and moment (N m) at the mudline for the curves' secant stiffness. `[0, 0]`
    gives the initial stiffness. Unset: a third of the rated thrust, acting at the hub."""
    shear_deformation: bool | None = None
    """Whether the pile is a Timoshenko beam below the seabed. Unset: only in PISA's soils."""

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        terms = [term is not None for term in (self.lateral, self.coupling, self.rocking)]
        if sum(map(bool, (self.layers, self.curves, self.springs, any(terms)))) != 1:
            raise ValueError("give one of layers, curves, springs, or lateral, coupling, rocking.")
        if any(terms) and not all(terms):
            raise ValueError("lateral, coupling and rocking go together. Give all three.")
        if self.lateral and (self.coupling or 0.0) ** 2 >= self.lateral * (self.rocking or 0.0):
            raise ValueError("coupling squared must be less than lateral times rocking.")
        return self


class GrowthSettings(Strict):
    thickness: Annotated[float, Field(gt=0, le=0.5), Millimetres]
    """In metres. `marine_growth: 0.1` is short for `{thickness: 0.1}`."""
    top: Height = 2.0
    """The height up to which it grows."""
    bottom: Height | None = None
    """The height down to which it grows. Unset: the seabed."""
    density: Annotated[float, Field(ge=500, le=3000), perhaps_in(**{"t/m^3": 1e3})] = 1325.0
    """In kg/m^3."""
    drag_coefficient: float | None = Field(None, ge=0, le=3)
    """Where it grows. Unset: that of the clean pile."""
    added_mass_coefficient: float | None = Field(None, ge=0, le=2)
    """Likewise."""

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"thickness": value} if isinstance(value, str | int | float) else value

    @model_validator(mode="after")
    def _upright(self) -> Self:
        if self.bottom is not None and self.bottom >= self.top:
            raise ValueError("top must be above bottom. Heights are negative under water.")
        return self


class StructureSettings(Strict):
    water_depth: Annotated[float | None, Field(ge=0, le=200), Millimetres] = None
    """Below mean sea level (m), and 0 on land. Unset: the turbine's."""
    cans: str | list[CanSettings] | None = None
    """A table of cans, as CSV or a workbook, or a list of them. They replace the turbine's support
    up to the highest of them."""
    density: Annotated[float, Field(ge=1000, le=20_000), perhaps_in(**{"t/m^3": 1e3})] = 7850.0
    """Of the cans, in kg/m^3. Raise it to allow for flanges and paint."""
    youngs_modulus: Annotated[float, Field(ge=1e10, le=5e11), perhaps_in(GPa=1e9, MPa=1e6)] = 210e9
    """Of the cans, in Pa."""
    point_masses: dict[Height, Annotated[float, Field(gt=0, le=1e7)]] | None = None
    """In kg by their heights, as in `{15: 400000}`. Unset: the turbine's."""
    flooded: bool | None = None
    """Whether the pile holds water up to mean sea level. Unset: as the turbine's pile."""
    marine_growth: GrowthSettings | None = None
    """It adds to the diameter and the mass of the pile, or of a floater's lines. Unset: the
    turbine's, which is usually none."""
    drag_coefficient: float | None = Field(None, ge=0, le=3)
    """Morison's Cd. Unset: the turbine's, or 1."""
    added_mass_coefficient: float | None = Field(None, ge=0, le=2)
    """Morison's Ca, which is the inertia coefficient Cm less 1. Unset: the turbine's, or 1."""
    diffraction: bool | None = None
    """MacCamy and Fuchs's correction. Unset: on for cans of 7 m or more at the waterline."""
    soil: SoilSettings | None = None
    """What holds the pile. Unset: the turbine's soil."""
    local_scour: NonNegativeFloat | None = None
    """The depth of the scour hole around the pile (m)."""
    global_scour: NonNegativeFloat | None = None
    """How far the whole seabed is lowered (m)."""
    damping: Damping | None = None
    """The share of critical in the first modes, without the rotor's, as a number or by its parts.
    Unset: the turbine's."""
    frequency_margin: Annotated[float, Field(ge=0, le=0.5), Percent] = USUAL_MARGIN
    """A first natural frequency within this share of the 1P or the 3P range gets a warning."""
    accept: Annotated[list[StructureCheck], Listed] = accepted()
    """The checks of the tables that are not to stop the study."""

    @field_validator("cans")
    @classmethod
    def _some(cls, cans: Any) -> Any:
        if isinstance(cans, list) and not 0 < len(cans) <= MAX_CANS:
            raise ValueError(f"must list from 1 to {MAX_CANS:,} cans.")
        return cans

    @model_validator(mode="after")
    def _steel_of_cans(self) -> Self:
        for key in ("density", "youngs_modulus") if self.cans is None else ():
            if getattr(self, key) != type(self).model_fields[key].default:
                raise ValueError(f"{key} is that of the cans. Give cans, or remove it.")
        return self

    @property
    def files(self) -> list[str]:
        """The paths of its tables."""
        soil = [self.soil.layers, self.soil.curves, self.soil.springs] if self.soil else []
        return [name for name in (self.cans, *soil) if isinstance(name, str)]
