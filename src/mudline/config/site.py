"""The `site` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Listed, Numbers, Percent, Texts, later
from mudline.config.site_models import (
    PARTITION_COLUMNS,
    WATER,
    Bounds,
    Distributions,
    IecClass,
    ModelSettings,
    SpreadingSettings,
)
from mudline.text.documents import Strict
from mudline.units import to_si

DEFAULT_SHEAR = 0.14
DEFAULT_INTENSITY = 0.12

Check = Literal[
    "mean_wind",
    "turbulence",
    "steep_sea",
    "sea_size",
    "out_of_range",
    "dead_sensor",
    "same_file",
    "directions",
    "markers",
    "long_means",
]


def _known_zone(zone: str | None) -> str | None:
    from mudline.text.zones import zone_of  # Slow to import.

    if zone is not None and zone_of(zone) is None:
        raise ValueError(f"'{zone}' is no time zone. Give one such as UTC-5 or Europe/Oslo.")
    return zone


Zone = Annotated[str | None, AfterValidator(_known_zone)]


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
    turbulence_intensity: Column | None = None
    """The standard deviation over the mean, in place of that. Its unit is `1` or `%`."""
    wind_direction: Column | None = None
    """The wind's direction, clockwise from north."""
    wind_east: Column | None = None
    """The wind's component towards the east, in place of its speed and direction."""
    wind_north: Column | None = None
    """Its component towards the north."""
    hs: Column | None = None
    """The significant wave height."""
    tp: Column | None = None
    """The peak wave period, or with the unit `Hz` or `rad/s` the peak frequency."""
    tz: Column | None = None
    """The zero-crossing period, in place of that."""
    tm01: Column | None = None
    """The mean period of the spectrum's first moment, in place of the peak period."""
    te: Column | None = None
    """The energy period, in place of the peak period."""
    wave_direction: Column | None = None
    """The waves' direction, clockwise from north."""
    misalignment: Column | None = None
    """The waves' direction less the wind's, in place of that."""
    wind_sea_hs: Column | None = later()
    """The significant height of the wind sea alone."""
    wind_sea_tp: Column | None = later()
    """Its peak period."""
    wind_sea_tz: Column | None = later()
    """Its zero-crossing period, in place of that."""
    wind_sea_tm01: Column | None = later()
    """Its mean period Tm01, in place of the peak period."""
    wind_sea_te: Column | None = later()
    """Its energy period, in place of the peak period."""
    wind_sea_direction: Column | None = later()
    """Its mean direction, clockwise from north."""
    swell_hs: Column | None = later()
    """The significant height of the swell alone."""
    swell_tp: Column | None = later()
    """Its peak period."""
    swell_tz: Column | None = later()
    """Its zero-crossing period, in place of that."""
    swell_tm01: Column | None = later()
    """Its mean period Tm01, in place of the peak period."""
    swell_te: Column | None = later()
    """Its energy period, in place of the peak period."""
    swell_direction: Column | None = later()
    """Its mean direction, clockwise from north."""
    shear_exponent: Column | None = None
    """Each row's own shear exponent."""
    air_density: Column | None = None
    """Each row's own air density."""
    inflow_angle: Column | None = None
    """Each row's own inflow angle."""
    water_level: Column | None = later()
    """The still water level above mean sea level."""
    current_speed: Column | None = later()
    """The current's speed at the surface."""
    current_direction: Column | None = later()
    """Where the current goes, clockwise from north."""
    time: Column | None = None
    """The date and time."""

    @property
    def names(self) -> list[str]:
        """The names of all columns that are given."""
        return [column.name for _, column in self if column]

    @property
    def of_quantities(self) -> dict[str, str]:
        """The name of each column that is given, by its key, except for the time."""
        return {key: column.name for key, column in self if column and key != "time"}


class SiteSettings(Strict):
    """The config's `site` block, which tells `read_site` where the conditions come from.

    Give either `records`, or one or more of `scatter`, `iec_class` and `distributions`.
    """

    records: Texts = Field([])
    """Files of wind and waves over time, or patterns with `*`."""
    wave_records: Texts = Field([])
    """Files that give the waves, whatever `records` hold. They are matched to the wind in time."""
    wind_height: PositiveFloat | None = None
    """Height of the wind speed (m), where the file does not give it."""
    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north. Of a grid, the nearest point is read."""
    longitude: float | None = Field(None, ge=-180, le=360)
    """Degrees east."""
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    """How to read a date such as 01/02/03, where the file does not show it."""
    time_zone: Zone = None
    """Of a table that states none, as in `UTC+1` or `Europe/Oslo`. Not for NetCDF. Unset: UTC."""
    wind_convention: Literal["from", "towards"] | None = None
    """What the wind direction means. Unset: `from`, unless the file says otherwise."""
    wave_convention: Literal["from", "towards"] | None = None
    """Likewise for waves. If it is unset and they run against the wind, the study stops."""
    columns: Columns = Columns()
    """Columns that are not found by their names, or have no unit."""
    ignore: Texts = Field([])
    """The names of columns to leave out."""
    flags: dict[str, Texts] = Field({})
    """For a table's column of quality flags, the codes that mean good, as in `{Hs_qc: [1, 2]}`."""
    accept: Annotated[list[Check], Listed] = Field([])
    """The checks against physics that are only to warn, as the record is known to be right."""
    missing_values: Numbers = Field([])
    """Numbers that mark a missing value, besides those outside the physical range."""
    drop_stuck: bool = True
    """Drop the rows in which a sensor is stuck at one value."""
    waves: bool = True
    """`false` runs the study on wind alone."""
    water: bool | None = later()
    """Whether columns of water level and current are found by their names. Unset: only in a study
    with a `structure`. Those that `columns` names are always read."""
    partitions: bool | None = later()
    """Whether a record's wind sea and swell are simulated as two wave systems. Unset: only in a
    study with a `structure`, or if `columns` or `spreading` names one of them."""
    spreading: SpreadingSettings | None = later()
    """The directional spreading of the waves. Unset: they are long-crested."""
    shear_exponent: float | None = Field(None, ge=-0.2, le=0.6)
    """Scales wind to the hub, and shapes it across the rotor. Unset: the record's own, or 0.14."""
    air_density: float | None = Field(None, ge=0.5, le=2)
    """In kg/m^3. Unset: the record's own, or the turbine's."""
    inflow_angle: float | None = Field(None, ge=-30, le=30)
    """Degrees by which the wind rises towards the rotor. Unset: the record's own, or 0."""
    turbulence_intensity: Annotated[float, Field(gt=0, le=0.4), Percent] | None = None
    """IEC's reference intensity, where no turbulence is given. Unset: the class's, or 0.12."""
    turbulence_model: Literal["lognormal", "design"] = "lognormal"
    """Draws from IEC 61400-1's distribution of the standard deviation, or its 90% design value."""
    tp_over_tz: float | None = Field(None, ge=1, le=2)
    """Turns a zero-crossing period into a peak period. Unset: that of each simulated spectrum."""
    reweight_seasons: bool = False
    """Give each month of the year its due share, whatever its share of the record."""
    bounds: Bounds = Bounds()
    """Truncation: conditions outside these ranges are left out."""
    model: ModelSettings = ModelSettings()
    """What yields the candidate conditions. `model: bernstein` is short for `{kind: bernstein}`."""
    scatter: str | None = None
    """In place of a record: a table of conditions and their probabilities."""
    iec_class: IecClass | None = None
    """In place of a record: a wind class of IEC 61400-1, such as `IB`."""
    distributions: Distributions = Distributions()
    """In place of a record: each variable's distribution, independent of the others. Those of
    the water level and the current may also stand beside a record."""

    @property
    def files(self) -> list[str]:
        """The paths of all files that the site is read from."""
        return [*self.records, *self.wave_records, *filter(None, [self.scatter])]

    @property
    def water_variables(self) -> list[str]:
        """Those of the water level and the current that the site may give."""
        given = self.columns, self.distributions
        return [name for name in WATER if self.water or any(getattr(each, name) for each in given)]

    @property
    def reads_partitions(self) -> bool:
        """Whether wind sea and swell are read, where the files have them."""
        return bool(self.partitions or self._names_partitions)

    @property
    def _names_partitions(self) -> bool:
        is_spread = bool(self.spreading and self.spreading.is_by_system)
        return is_spread or any(getattr(self.columns, key) for key in PARTITION_COLUMNS)

    @property
    def _is_stated(self) -> bool:
        weather = [given for name, given in self.distributions if name not in WATER]
        return bool(self.scatter or self.iec_class or any(weather))

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.records and self._is_stated:
            raise ValueError("give either records, or scatter, iec_class and distributions.")
        if not self.records and not self._is_stated:
            raise ValueError("records is required, or else scatter, iec_class or distributions.")
        needs_records = self.model.kind != "record" or self.wave_records or self.reweight_seasons
        if self._is_stated and needs_records:
            raise ValueError("model.kind, wave_records and reweight_seasons need records.")
        return self

    @model_validator(mode="after")
    def _partitions_agree(self) -> Self:
        if self.partitions is False and self._names_partitions:
            raise ValueError(
                "partitions is false. Take wind sea and swell out of columns and spreading."
            )
        return self

    @model_validator(mode="after")
    def _whole_position(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude.")
        return self

    @model_validator(mode="after")
    def _one_turbulence(self) -> Self:
        if self.iec_class and self.turbulence_intensity:
            raise ValueError("iec_class sets the turbulence. Remove turbulence_intensity.")
        return self
