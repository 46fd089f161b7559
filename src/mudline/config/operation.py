"""The `operation` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Listed, Percent, accepted, later
from mudline.text.documents import Strict

# One event in every ten minutes of a year.
_Yearly = Annotated[float, Field(ge=0, le=52_596)]


class ManoeuvreSettings(Strict):
    cut_in: _Yearly | None = None
    """How many there are in a year at the cut-in wind speed. Unset: 1,000, or the record's."""
    rated: _Yearly = 50.0
    """How many there are in a year at the rated wind speed."""
    cut_out: _Yearly | None = None
    """How many there are in a year at the cut-out wind speed. Unset: 50, or the record's."""
    pitch_rate: float = Field(2.0, ge=0.2, le=20)
    """How fast the blades turn (deg/s)."""


class EventSettings(Strict):
    enabled: bool = True
    """`events: false` is short for `enabled: false`."""
    counts: Literal["iec", "record"] = "iec"
    """`record` counts how often the record's wind crosses cut-in and cut-out."""
    start_up: ManoeuvreSettings = ManoeuvreSettings()
    """DLC 3.1."""
    shut_down: ManoeuvreSettings = ManoeuvreSettings()
    """DLC 4.1. It takes the same keys."""
    emergency_stops: _Yearly = 20.0
    """DLC 2.4: the faults in a year that end in an emergency stop, at any wind in the range."""
    emergency_pitch_rate: float | None = Field(None, ge=0.2, le=20)
    """How fast the blades then turn (deg/s). Unset: as fast as the controller allows."""
    rated_wind_speed: PositiveFloat | None = None
    """In m/s. Unset: the turbine's."""
    seeds: int = Field(6, ge=2, le=1000)
    """The runs of each event at each wind speed. Each has its own directions and sea state."""
    duration: float | None = Field(None, ge=20, le=1200)
    """The seconds that are simulated and counted after an event begins. Unset: 300 for a start-up,
    which is slow in a weak wind, and 150 for a stop."""


class OperationSettings(Strict):
    cut_in: PositiveFloat | None = None
    """The lowest mean hub wind with production (m/s). Unset: the turbine's, or 3 for a deck."""
    cut_out: PositiveFloat | None = None
    """The highest. Unset: the turbine's, or 25 for a deck."""
    downtime: Annotated[float, Field(ge=0, le=1), Percent] = 0.0
    """The share of the time in that range for which the turbine idles, such as 0.05 (DLC 7.2)."""
    outages: _Yearly = later(50.0)
    """How many stops a year make up that downtime. It matters for the long cycles only."""
    commissioning_years: NonNegativeFloat = later(0.0)
    """The part of `fatigue.lifetime_years` for which the rotor idles before it has power."""
    events: EventSettings | None = later()
    """Start-ups, shut-downs and emergency stops. `events: true` takes the defaults. Unset: a study
    with `fatigue.welds` or a `history` has them, and any other has none."""
    accept: Annotated[list[Literal["cut_in", "cut_out", "downtime"]], Listed] = accepted()
    """Keys whose unusual values are meant."""

    @field_validator("events", mode="before")
    @classmethod
    def _switch(cls, value: Any) -> Any:
        is_switch = str(value).lower() in ("true", "false")
        return {"enabled": value} if is_switch else value

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.cut_in and self.cut_out and self.cut_out <= self.cut_in:
            raise ValueError(
                f"cut_out ({self.cut_out:g} m/s) must be above cut_in ({self.cut_in:g} m/s)."
            )
        return self
