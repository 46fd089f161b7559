"""The `fatigue` block."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Listed, Millimetres, Name, Numbers, accepted
from mudline.text.documents import Strict

# What a curve's unset keys stand for, by its `dnv`. Stored cycles are named without these, so a
# change here needs a new CURVE_VERSION.
_IN_SEA = {"environment": "cathodic_protection"}
_UNSET: dict[str | None, dict[str, Any]] = {
    "D": {"dnv": "D", **_IN_SEA, "thickness_exponent": 0.20, "reference_thickness": 0.025},
    "T": {**_IN_SEA, "thickness_exponent": 0.25, "reference_thickness": 0.016},
    None: {"thickness_exponent": 0.0, "reference_thickness": 0.025},
}
_Unusual = Literal[
    "diameter",
    "wall",
    "stress_concentration",
    "slopes",
    "log_a",
    "thickness_exponent",
    "reference_thickness",
    "initial_damage",
    "protection_years",
]


class CurveSettings(Strict):
    dnv: Literal["D", "T"] | None = None
    """A DNV-RP-C203 curve: `D` (the default) or `T`. `curve: T` is short for `{dnv: T}`."""
    environment: Literal["air", "cathodic_protection", "free_corrosion"] | None = None
    """Of a DNV curve. Unset: `air` for a turbine on land, and else `cathodic_protection`."""
    slopes: Numbers | None = None
    """The slopes m of your own curve, N = max(10^log_a S^-m)."""
    log_a: Numbers | None = None
    """Its intercepts, for ranges in MPa at a section and in the SI unit of a channel."""
    thickness_exponent: NonNegativeFloat | None = None
    """Unset: 0.20 for the D curve, 0.25 for the T curve, and 0 for your own."""
    reference_thickness: Annotated[float | None, Field(gt=0, lt=1), Millimetres] = None
    """In metres. Unset: 0.016 for the T curve, and 0.025 for the others."""
    thickness_floor: bool = True
    """Whether a wall thinner than the reference thickness is treated as that thick."""

    def spelled_out(self) -> Self:
        """The same curve, with no key left to a default."""
        unset = {key: value for key, value in self._defaults.items() if getattr(self, key) is None}
        return self.model_copy(update=unset)

    def shortest(self) -> Self:
        """The same curve, with no key that says what the default does."""
        usual = {key: None for key, value in self._defaults.items() if getattr(self, key) == value}
        return self.model_copy(update=usual)

    def by_default_in(self, environment: str) -> Self:
        if self.slopes or self.environment:
            return self
        return self.model_copy(update={"environment": environment})

    @property
    def _defaults(self) -> dict[str, Any]:
        return _UNSET[None if self.slopes else self.dnv or "D"]

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"dnv": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_curve(self) -> Self:
        if self.slopes is None and self.log_a is None:
            return self
        if self.dnv or self.environment:
            raise ValueError("give either dnv and environment, or slopes and log_a, not both.")
        if not (self.slopes and self.log_a and len(self.slopes) == len(self.log_a)):
            raise ValueError(
                "give one log_a for each of the slopes, as in slopes: [3], log_a: [12]."
            )
        if not all(0 < slope <= 50 for slope in self.slopes):
            raise ValueError("slopes must be above 0 and at most 50. Give m, without a minus sign.")
        if not all(abs(a / m) < 30 for a, m in zip(self.log_a, self.slopes, strict=True)):
            if min(self.slopes) < 1:
                raise ValueError("slopes are too small for log_a. Give m, such as 3, and not 1/m.")
            logarithms = [round(math.log10(a), 3) if a > 1e4 else a for a in self.log_a]
            example = f", as in log_a: {logarithms}" * (logarithms != self.log_a)
            raise ValueError(
                f"log_a is too large. Give the base-10 logarithm of the intercept{example}."
            )
        return self


class DetailSettings(Strict):
    channel: str | None = None
    """Count this output channel as it is. Unset: the detail is a tube's section."""
    section: str | None = None
    """The section's loads are the channels `<section>_mx` and so on. Unset: the detail's name."""
    height: float | None = None
    """Puts the section that many metres above still water, or land. Not for a deck."""
    diameter: Annotated[float | None, Field(gt=0, lt=50), Millimetres] = None
    """The section's outer diameter (m). Unset: the turbine's."""
    wall: PositiveFloat | None = None
    """Its wall thickness (m), for the stress and the thickness correction. Unset: the turbine's."""
    stress: Literal["signed_von_mises", "von_mises", "normal"] = "signed_von_mises"
    """The stress that is counted at a section."""
    stress_concentration: PositiveFloat = 1.0
    """A factor on every range."""
    curve: CurveSettings = CurveSettings()
    """The S-N curve."""
    initial_damage: NonNegativeFloat = 0.0
    """The Miner sum before service, as from pile driving. It enters the probabilities."""
    protection_years: NonNegativeFloat | None = None
    """The years after which the corrosion protection ends. It enters the probabilities."""
    unprotected_curve: CurveSettings | None = None
    """The curve from then on, by default in free corrosion. Unset: the same DNV curve."""
    accept: Annotated[list[_Unusual], Listed] = accepted()
    """Keys of the detail or its curves whose unusual values are meant."""

    @model_validator(mode="after")
    def _both_curves(self) -> Self:
        if self.unprotected_curve and self.protection_years is None:
            raise ValueError("unprotected_curve needs protection_years.")
        if self.protection_years is not None and self.curve.slopes and not self.unprotected_curve:
            raise ValueError("with a curve of your own, protection_years needs unprotected_curve.")
        return self

    @model_validator(mode="after")
    def _unprotected_channel(self) -> Self:
        if self.channel and self.unprotected_curve and not self.unprotected_curve.slopes:
            raise ValueError("a channel's unprotected_curve needs slopes and log_a.")
        return self

    @model_validator(mode="after")
    def _channel_or_section(self) -> Self:
        if self.channel is None:
            return self
        is_placed = self.section or self.diameter or self.height is not None
        if is_placed or self.stress != "signed_von_mises":
            raise ValueError("a channel has no section, height, diameter or stress. Remove those.")
        return self

    @model_validator(mode="after")
    def _curve_of_channel(self) -> Self:
        if self.channel is None:
            return self
        if self.curve.slopes is None:
            raise ValueError(
                "a channel needs a curve for ranges in its SI unit, as in "
                "curve: {slopes: [3], log_a: [21]}."
            )
        if bool(self.curve.thickness_exponent) != (self.wall is not None):
            raise ValueError("a channel's thickness correction needs wall and thickness_exponent.")
        return self


class FatigueSettings(Strict):
    lifetime_years: PositiveFloat = 25.0
    """Years of 365.25 days."""
    azimuths: int = Field(36, ge=4, le=360)
    """The number of evenly spaced azimuths around each section, starting at north."""
    counter: Literal["compiled", "rainflow"] = "compiled"
    """`rainflow` counts with the package of that name: the same cycles, more slowly."""
    details: dict[Name, DetailSettings] = Field({"mudline": DetailSettings()}, min_length=1)
    """The places to assess, by name. Unset: the section `mudline`, or on land `tower_base`."""
    accept: Annotated[list[Literal["lifetime_years"]], Listed] = accepted()
    """Keys whose unusual values are meant."""

    @field_validator("details", mode="before")
    @classmethod
    def _bare_names(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {name: {} if detail is None else detail for name, detail in value.items()}
