"""The `site` block."""

from typing import Any, Literal

from pydantic import Field, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Numbers, Texts
from mudline.text.documents import Strict
from mudline.units import to_si


class Column(Strict):
    name: str
    """The column's name in the header. `wind_speed: WS` is short for `{name: WS}`."""
    unit: str | None = None
    """Its unit, where the file gives none or a wrong one."""

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value

    @field_validator("unit")
    @classmethod
    def _known(cls, unit: str | None) -> str | None:
        if unit is not None:
            to_si(unit)
        return unit


class Columns(Strict):
    wind_speed: Column | None = None
    """The mean wind speed."""
    wind_std: Column | None = None
    """Its standard deviation, taken to be the same at the hub. Each column has the keys above."""
    wind_direction: Column | None = None
    """Where the wind comes from, clockwise from north."""
    hs: Column | None = None
    """The significant wave height."""
    tp: Column | None = None
    """The peak wave period."""
    wave_direction: Column | None = None
    """The waves' direction, clockwise from north."""


class SiteSettings(Strict):
    records: Texts = Field(min_length=1)
    """CSV or NDBC files, or patterns with `*`. Every row stands for an equal share of time."""
    wind_height: PositiveFloat | None = None
    """Height of the wind measurement (m). Needed unless the column's name gives it."""
    shear_exponent: float = Field(0.14, ge=-0.2, le=0.6)
    """Of the power law that scales wind to the hub, and shapes it across the rotor."""
    air_density: float | None = Field(None, ge=0.5, le=2)
    """In kg/m^3. Unset: the turbine's."""
    inflow_angle: float = Field(0.0, ge=-30, le=30)
    """Degrees by which the wind rises towards the rotor."""
    turbulence_intensity: float = Field(0.12, gt=0, le=0.4)
    """IEC 61400-1's reference intensity, for rows without a deviation of wind speed."""
    waves: bool = True
    """`false` runs the study on wind alone."""
    wave_convention: Literal["from", "towards"] | None = None
    """What the wave direction means. Unset: `from`, and the study stops if the data disagree."""
    missing_values: Numbers = Field([])
    """Numbers that mark a missing value, besides those outside the physical range."""
    columns: Columns = Columns()
    """Columns that are not found by their names."""
