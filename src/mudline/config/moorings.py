"""The fatigue of mooring lines: `fatigue.moorings`, and a detail's `line`."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from mudline.config.curves import CurveSettings
from mudline.config.fields import Millimetres, Percent, perhaps_in
from mudline.tension_curves import TENSION_CURVES, TensionCurveName, chain_unit
from mudline.text.documents import Strict

CORROSION = 0.0004  # m of a chain's diameter in a year
MEAN_LOAD, _OWN_FACTOR = 0.3, 10.0
SIZES = "diameter", "corrosion_allowance", "breaking_strength", "mean_load"
_Force = Annotated[float | None, Field(ge=1e5, le=2e8), perhaps_in(kN=1e3, MN=1e6)]


class LineSettings(Strict):
    curve: TensionCurveName | None = None
    """The T-N curve. Unset: `dnv_studless` for chain. Wire and rope have no default."""
    slope: Annotated[float | None, Field(ge=1, le=30)] = None
    """The m of your own curve N R^m = K, in which R is the range over the breaking strength."""
    intercept: PositiveFloat | None = None
    """Its K."""
    diameter: Annotated[float | None, Field(ge=0.01, le=0.3), Millimetres] = None
    """A chain's nominal one (m), which is its bar's when new. Unset: the turbine's."""
    corrosion_allowance: Annotated[float | None, Field(ge=0, le=0.06), Millimetres] = None
    """What that diameter loses in the whole lifetime (m). Half of it is taken off. Unset: 0.4 mm a
    year."""
    breaking_strength: _Force = None
    """In N, for a wire's curve or your own, which takes no corrosion off it."""
    mean_load: Annotated[float | None, Field(gt=0, lt=1), Percent] = None
    """A wire's mean tension over that. Unset: 0.3."""
    safety_factor: float | None = Field(None, ge=1, le=100)
    """On the damage. Unset: 8 on DNV's curves, 3 on API's, and 10 on your own."""

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if (self.slope is None) != (self.intercept is None) or (self.curve and self.slope):
            raise ValueError("give either curve, or both slope and intercept.")
        return self

    @property
    def is_chain(self) -> bool:
        """Whether its curve is one of the standards' for chain."""
        return not self.slope and TENSION_CURVES[self.curve or "dnv_studless"].is_for_chain

    @property
    def lack(self) -> str | None:
        """What its curve still needs."""
        if self.is_chain:
            return None if self.diameter else "a chain's curve needs its diameter."
        return None if self.breaking_strength else "that curve needs a breaking_strength."

    @property
    def sizes(self) -> set[str]:
        """Those of `SIZES` that its curve uses."""
        if self.is_chain:
            return {"diameter", "corrosion_allowance"}
        return {"breaking_strength"} if self.slope else {"breaking_strength", "mean_load"}

    @property
    def surplus(self) -> str | None:
        """What is given in vain."""
        unused = [key for key in SIZES if key not in self.sizes and getattr(self, key) is not None]
        if not unused:
            return None
        return (
            f"its curve takes {' and '.join(sorted(self.sizes))}, and no {unused[0]}. Remove that."
        )

    def completed(self, years: float) -> Self:
        """With all keys that its curve uses, and no others, for a lifetime of so many `years`."""
        name = None if self.slope else self.curve or "dnv_studless"
        usual: dict[str, Any] = {
            "safety_factor": TENSION_CURVES[name].safety_factor if name else _OWN_FACTOR
        }
        of_sizes = {"corrosion_allowance": round(CORROSION * years, 6), "mean_load": MEAN_LOAD}
        usual |= {key: of_sizes.get(key) for key in self.sizes}
        given = self.model_dump(include={*usual, "slope", "intercept"}, exclude_none=True)
        return self.model_copy(
            update=dict.fromkeys(LineSettings.model_fields) | usual | given | {"curve": name}
        )

    @property
    def in_newtons(self) -> CurveSettings:
        """The curve of one that is `completed`."""
        slope, log_a = self.slope or 0.0, math.log10(self.intercept or 1.0)
        if self.curve:
            named = TENSION_CURVES[self.curve]
            slope, log_a = named.slope, named.log_a - named.by_mean_load * (self.mean_load or 0.0)
        unit = self.breaking_strength or chain_unit(str(self.curve), self.corroded_diameter)
        return CurveSettings(slopes=[slope], log_a=[round(log_a + slope * math.log10(unit), 9)])

    @property
    def corroded_diameter(self) -> float:
        return (self.diameter or 0.0) - (self.corrosion_allowance or 0.0) / 2

    @property
    def label(self) -> str:
        """Of one that is `completed`."""
        name = (
            TENSION_CURVES[self.curve].label
            if self.curve
            else f"N R^{self.slope:g} = {self.intercept:g}"
        )
        if self.breaking_strength:
            return f"{name}, {self.breaking_strength / 1e6:.4g} MN"
        return f"{name}, {1000 * self.corroded_diameter:.4g} mm at mid-life"


class MooringSettings(LineSettings):
    enabled: bool = True
    """`moorings: false` is short for `{enabled: false}`."""
    types: dict[str, LineSettings] = Field({})
    """By the names of the turbine's line types, the keys that differ from the above."""
    points: Literal["all", "fairleads"] = "all"
    """`all` are both ends of each segment, and places at most a quarter of the line apart."""
