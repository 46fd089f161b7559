"""The `fatigue` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from mudline.config.curves import CurveSettings, Unusual
from mudline.config.fields import Listed, Millimetres, Name, accepted, later
from mudline.config.moorings import LineSettings, MooringSettings
from mudline.config.welds import WeldsSettings
from mudline.errors import InputError
from mudline.text.documents import Strict

_Unusual = Literal["diameter", "wall", Unusual]


class DetailSettings(Strict):
    channel: str | None = None
    """Count this output channel as it is. Unset: the detail is a tube's section."""
    section: str | None = None
    """The section's loads are the channels `<section>_mx` and so on. Unset: the detail's name."""
    height: float | None = None
    """Puts the section that many metres above still water, or land."""
    diameter: Annotated[float | None, Field(gt=0, lt=50), Millimetres] = None
    """The section's outer diameter (m). Unset: the turbine's."""
    wall: PositiveFloat | None = None
    """Its wall thickness (m), for the stress and the thickness correction. Unset: the turbine's."""
    stress: Literal["signed_von_mises", "von_mises", "normal"] = "signed_von_mises"
    """The stress that is counted at a section. In a study with a `structure` or `welds`, a detail
    with a `height` takes `normal`, and needs no new run, unless another is named here."""
    stress_concentration: PositiveFloat = 1.0
    """A factor on every range."""
    curve: CurveSettings = CurveSettings()
    """The S-N curve."""
    line: LineSettings | None = later()
    """In place of `curve`, for a channel that is a mooring line's tension: its T-N curve."""
    initial_damage: NonNegativeFloat = 0.0
    """The Miner sum before service, as from pile driving. It enters the probabilities."""
    protection_years: NonNegativeFloat | None = None
    """The years after which the corrosion protection ends. It enters the probabilities."""
    unprotected_curve: CurveSettings | None = None
    """The curve from then on, by default in free corrosion. Unset: the same DNV curve."""
    accept: Annotated[list[_Unusual], Listed] = accepted()
    """Keys of the detail or its curves whose unusual values are meant."""

    def with_line(self, years: float) -> Self:
        """With any `line` completed for a lifetime of so many `years`, and as its `curve`."""
        if not self.line:
            return self
        line = self.line.completed(years)
        if line.is_chain and line.corroded_diameter < (line.diameter or 0.0) * 3 / 4:
            raise InputError(
                f"{self.channel}: a corrosion allowance of {line.corrosion_allowance:g} m leaves "
                f"less than half of a chain of {line.diameter:g} m. Give both in metres."
            )
        return self.model_copy(update={"line": line, "curve": line.in_newtons})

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
    def _a_line(self) -> Self:
        if not self.line:
            return self
        if not self.channel or self.wall or self.curve != CurveSettings():
            raise ValueError("a line is a channel of tension, and has no other curve and no wall.")
        if self.protection_years is not None:
            raise ValueError("a line has no protection_years. Give its corrosion_allowance.")
        if fault := self.line.lack or self.line.surplus:
            raise ValueError(f"line: {fault}")
        return self

    @model_validator(mode="after")
    def _curve_of_channel(self) -> Self:
        if self.channel is None or self.line:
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
    """The places to assess, by name. Unset: the section `mudline`, or without a pile
    `tower_base`."""
    welds: WeldsSettings | None = later()
    """Assess a weld at each joint of cans, inside and outside. `welds: {}` takes the defaults."""
    moorings: MooringSettings | None = later()
    """Assess the tension along a floater's lines. Unset: with the defaults on the built-in
    simulator, and not at all on another."""
    long_cycles: bool = later(default=True)
    """Whether to count the cycles that span runs, where the record has times."""
    accept: Annotated[list[Literal["lifetime_years"]], Listed] = accepted()
    """Keys whose unusual values are meant."""

    @field_validator("welds", mode="before")
    @classmethod
    def _switch(cls, value: Any) -> Any:
        switches: dict[str, Any] = {"true": {}, "false": None}
        return switches.get(str(value).lower(), value)

    @field_validator("moorings", mode="before")
    @classmethod
    def _enabled(cls, value: Any) -> Any:
        return {"enabled": value} if isinstance(value, str | bool) else value

    @field_validator("details", mode="before")
    @classmethod
    def _bare_names(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {name: {} if detail is None else detail for name, detail in value.items()}
