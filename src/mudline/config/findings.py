"""What was measured and inspected on a turbine in service, in the `history` block."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    field_validator,
    model_validator,
)

from mudline.config.fields import Millimetres, Name, Percent, Texts
from mudline.config.site import Column
from mudline.text.documents import Strict
from mudline.units import si_unit

#: The SI units of what a gauge may give: a bending moment, a stress or a strain.
GAUGE_UNITS = "N m", "Pa", "m/m"
GAUGE_REMEDY = "Give a moment, a stress or a strain, such as kN-m, MPa or microstrain."


def _date(value: Any) -> dt.date:
    try:
        day = dt.datetime.fromisoformat(str(value)).date()
    except ValueError:
        cause = f"'{str(value)[:40]}' is no date of the calendar."
        raise ValueError(f"{cause} Give the year, the month and the day: 2021-06-30.") from None
    if not 1970 <= day.year <= 2200:
        raise ValueError(f"{day} is no date in a turbine's life. Check the year.")
    return day


Date = Annotated[dt.date, BeforeValidator(_date)]
Share = Annotated[float, Field(ge=0, le=0.5), Percent]


class FrequencyMeasurement(Strict):
    value: float = Field(gt=0.01, le=20)
    """A natural frequency of the support structure (Hz), best measured while the rotor idles."""
    std: PositiveFloat
    """The standard deviation of its error (Hz)."""
    mode: Literal["fore_aft", "side_to_side"] = "fore_aft"
    """The direction of the mode."""
    order: Literal[1, 2] = 1
    """Whether it is the first or the second in that direction."""
    model_error: Share = 0.01
    """The coefficient of variation of the model's frequency, for all that is no system variable."""

    @field_validator("order", mode="before")
    @classmethod
    def _number(cls, value: Any) -> Any:
        return int(value) if str(value).isdigit() else value


class DampingMeasurement(Strict):
    value: Annotated[float, Field(gt=0, le=0.2), Percent]
    """The first mode's share of critical damping, without the rotor's, such as 0.012."""
    std: Annotated[float, Field(gt=0, le=0.1), Percent]
    """The standard deviation of its error."""
    mode: Literal["fore_aft", "side_to_side"] = "side_to_side"
    """The direction of the mode."""
    model_error: Share = 0.05
    """The coefficient of variation for the air's damping that is left in it."""


class GaugeSettings(Strict):
    records: Texts = Field(min_length=1)
    """Tables with times: a damage-equivalent load (DEL) for each ten minutes, or the gauge's time
    series at 4 Hz or more."""
    column: Column
    """The gauge's column. Its unit is that of a bending moment, a stress or a strain."""
    height: float | None = Field(None, ge=-300, le=400)
    """Where it is (m), in a study with welds or a structure of its own."""
    detail: Name | None = None
    """In place of that, the detail at whose section it is."""
    direction: Literal["fore_aft", "side_to_side"] | None = None
    """For a moment that turns with the nacelle."""
    azimuth: float | None = Field(None, ge=0, le=360)
    """In place of that, where on the tube it is fixed, in degrees clockwise from north."""
    side: Literal["inside", "outside"] = "inside"
    """The surface on which a stress or a strain is measured."""
    slope: float = Field(4.0, ge=2, le=12)
    """The S-N slope m of the DELs."""
    cycles: PositiveFloat = 600.0
    """The equivalent cycles of a DEL in ten minutes. 600 is 1 Hz. A DEL is a range."""
    error: Annotated[float, Field(ge=0.001, le=0.5), Percent] = 0.03
    """The coefficient of variation of its calibration, which no amount of data lessens."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        for one, other in (("height", "detail"), ("direction", "azimuth")):
            if (getattr(self, one) is None) == (getattr(self, other) is None):
                raise ValueError(f"a gauge needs either {one} or {other}.")
        if self.column.unit and si_unit(self.column.unit) not in GAUGE_UNITS:
            raise ValueError(f"'{self.column.unit}' is no unit of a gauge. {GAUGE_REMEDY}")
        return self


class DetectionSettings(Strict):
    x0: Annotated[float, Field(gt=0, le=0.2), Millimetres]
    """The depth (m) of a crack that is found half the time."""
    b: float = Field(ge=0.3, le=10)
    """The exponent in the probability of detection, 1 - 1 / (1 + (a / x0)^b)."""


class InspectionMethod(Strict):
    method: Name = "eddy_current"
    """`eddy_current`, `magnetic_particles`, `acfm`, or one of `history.methods`."""
    conditions: Literal["good", "normal", "bad"] = "normal"
    """The working conditions, for those three."""


class Inspection(InspectionMethod):
    weld: str
    """The name of a weld or of a detail, as the report has it."""
    date: Date
    """When it was inspected."""
    depth: Annotated[Annotated[float, Field(gt=0, le=0.3)] | None, Millimetres] = None
    """The depth of the crack that was found (m). Unset: nothing was found."""
    depth_std: Annotated[float, Field(ge=1e-5, le=0.02), Millimetres] = 0.0005
    """The standard deviation of that depth's error (m)."""


class Repair(Strict):
    weld: str
    """The name of a weld or of a detail."""
    date: Date
    """When it was renewed. It is as good as new from then on, all around the tube."""


class CrackSettings(Strict):
    initial_depth: Annotated[float, Field(ge=1e-5, le=0.005), Millimetres] = 0.00015
    """The mean of the lognormal depth of a new weld's crack (m)."""
    initial_variation: float = Field(0.66, ge=0.01, le=1.5)
    """Its coefficient of variation."""
    aspect_ratio: float = Field(0.2, ge=0.1, le=1)
    """The crack's depth over half its length."""
    critical_depth: Annotated[float, Field(ge=0.1, le=1), Percent] = 1.0
    """The share of the wall at which the weld has failed."""
