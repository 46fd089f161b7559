"""The soil that holds a pile. SI units, with depths below the seabed as it is before any scour."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.text.documents import Strict
from mudline.turbine.tables import Stations, Table

MAX_LAYERS, MAX_SPRINGS, MAX_CURVES = 200, 500, 500
# What each kind of layer must give, besides its depths and its weight.
NEEDED = {
    "sand": ("friction_angle",),
    "clay": ("undrained_strength", "strain_50"),
    "pisa_sand": ("relative_density", "shear_modulus"),
    "pisa_clay": ("undrained_strength", "shear_modulus"),
}
_CLOSE = 0.005  # m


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


class SoilLayer(Strict):
    """`sand` and `clay` take API's p-y curves. A value with a `_bottom` changes linearly."""

    top: NonNegativeFloat
    bottom: PositiveFloat
    kind: Literal["sand", "clay", "pisa_sand", "pisa_clay"]
    submerged_weight: float = Field(ge=1e3, le=1.6e4)
    friction_angle: float | None = Field(None, ge=15, le=50)
    subgrade_modulus: float | None = Field(None, ge=5e5, le=5e8)
    """The initial modulus of subgrade reaction k. Unset: API's for the friction angle."""
    undrained_strength: float | None = Field(None, ge=0, le=3e6)
    undrained_strength_bottom: float | None = Field(None, ge=1e3, le=3e6)
    strain_50: float | None = Field(None, gt=0, le=0.05)
    """The strain at half the greatest stress of an undrained compression test."""
    j: float = Field(0.5, ge=0.2, le=1)
    """Matlock's empirical constant."""
    relative_density: float | None = Field(None, ge=0.1, le=1)
    shear_modulus: float | None = Field(None, ge=0, le=5e9)
    """The small-strain shear modulus G0."""
    shear_modulus_bottom: float | None = Field(None, ge=1e6, le=5e9)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.bottom <= self.top:
            raise ValueError("bottom must be deeper than top. Depths count down from the seabed.")
        if missing := [name for name in NEEDED[self.kind] if getattr(self, name) is None]:
            raise ValueError(f"a layer of {self.kind} needs {' and '.join(missing)}.")
        # Either may be zero at the seabed, but not throughout the layer.
        for name, least, unit in ("undrained_strength", 1e3, "kPa"), ("shear_modulus", 1e6, "MPa"):
            if name in NEEDED[self.kind] and max(self.ends(name)) < least:
                raise ValueError(f"{name} is below 1 {unit}, which no soil has. Check its unit.")
        return self

    def ends(self, name: str) -> tuple[float, float]:
        """A property at the layer's top and at its bottom."""
        return getattr(self, name), getattr(self, f"{name}_bottom") or getattr(self, name)


class Springs(Table):
    """Linear springs, each at its depth, or else `per_length` of pile and linear in between."""

    depth: list[NonNegativeFloat] = Field(min_length=1, max_length=MAX_SPRINGS)
    stiffness: list[NonNegativeFloat]
    coupling: list[float] | None = None
    rocking: list[NonNegativeFloat] | None = None
    per_length: bool = False

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if any(deeper <= depth for depth, deeper in pairwise(self.depth)):
            raise ValueError("each depth must be greater than the one before.")
        return self


class PyCurve(Table):
    """The `resistance` (N/m) to a `deflection` (m). It stays level beyond the last point."""

    depth: NonNegativeFloat
    deflection: Stations
    resistance: list[NonNegativeFloat]

    @model_validator(mode="after")
    def _from_zero(self) -> Self:
        if self.deflection[0] or self.resistance[0]:
            raise ValueError("a p-y curve starts at a deflection of 0, with no resistance.")
        return self


class Ground(Strict):
    """The soil around an embedded pile, as `layers`, as p-y `curves` or as `springs`."""

    layers: list[SoilLayer] = Field([], max_length=MAX_LAYERS)
    curves: list[PyCurve] = Field([], max_length=MAX_CURVES)
    springs: Springs | None = None
    cyclic: bool = True
    """Whether API's curves are those for cyclic loading, and not the static ones."""
    load: tuple[float, float] = (0.0, 0.0)
    """The shear and moment at the mudline under which the curves' secant stiffness is taken."""
    local_scour: NonNegativeFloat = 0.0
    """The depth of the hole around the pile, below what `global_scour` leaves."""
    global_scour: NonNegativeFloat = 0.0
    shear_deformation: bool = False
    """Whether the pile deforms in shear below the seabed."""
    is_variable: bool = True
    """Whether a study multiplies the soil's stiffness by its soil factor."""

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        if bool(self.layers) + bool(self.curves) + bool(self.springs) != 1:
            raise ValueError("give one of layers, curves and springs.")
        if any(b.depth <= a.depth for a, b in pairwise(self.curves)):
            raise ValueError("each curve must be deeper than the one before.")
        above = 0.0
        for layer in self.layers:
            if abs(layer.top - above) > _CLOSE:
                kind = "leave a gap" if layer.top > above else "overlap"
                low, high = sorted([above, layer.top])
                raise ValueError(
                    f"the layers {kind} from {low:g} to {high:g} m below the seabed. Start the "
                    "first at 0, and each other where the one above it ends."
                )
            above = layer.bottom
        return self

    @property
    def scour(self) -> float:
        """The depth (m) down to which nothing holds the pile."""
        return self.local_scour + self.global_scour

    @property
    def depths(self) -> list[float]:
        """Those (m) at which the description changes."""
        if self.springs:
            return self.springs.depth
        return [layer.bottom for layer in self.layers] or [curve.depth for curve in self.curves]

    @property
    def reach(self) -> float:
        """The depth (m) down to which the soil is known. A single spring stands for the soil as
        far as half-way to the next."""
        depths = self.depths
        is_lumped = self.springs and not self.springs.per_length and len(depths) > 1
        return depths[-1] + ((depths[-1] - depths[-2]) / 2 if is_lumped else 0.0)
