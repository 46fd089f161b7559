"""The `history` block: what a turbine in service has met, and what was measured and inspected."""

import datetime as dt
from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    field_validator,
    model_validator,
)

from mudline.config.fields import Listed, Millimetres, Name, Numbers, Percent, Texts
from mudline.config.site import Check, Column, Columns, SiteSettings, Zone
from mudline.errors import suggest
from mudline.text.documents import Strict
from mudline.units import si_unit

MOST_ENTRIES, MOST_MEASUREMENTS, LONGEST_SERVICE = 2000, 20, 100
#: X0 (m) and b of DNV-RP-C210's probability of detection, in good, normal and bad conditions.
_DETECTION = {"good": (0.40e-3, 1.43), "normal": (0.45e-3, 0.90), "bad": (1.16e-3, 0.90)}
_METHODS = "eddy_current", "magnetic_particles", "acfm"
#: The SI units of what a gauge may give: a bending moment, a stress or a strain.
GAUGE_UNITS = "N m", "Pa", "m/m"
GAUGE_REMEDY = "Give a moment, a stress or a strain, such as kN-m, MPa or microstrain."
_AS_THE_SITE = (
    "columns time_zone date_order wave_convention wind_height ignore flags missing_values accept"
)


def _date(value: Any) -> dt.date:
    try:
        day = dt.datetime.fromisoformat(str(value)).date()
    except ValueError:
        cause = f"'{str(value)[:40]}' is no date of the calendar."
        raise ValueError(f"{cause} Give the year, the month and the day: 2021-06-30.") from None
    if not 1970 <= day.year <= 2200:
        raise ValueError(f"{day} is no date in a turbine's life. Check the year.")
    return day


def _codes(value: Any) -> Any:
    return [str(code) for code in (value if isinstance(value, list) else [value])]


Date = Annotated[dt.date, BeforeValidator(_date)]
Codes = Annotated[list[str], BeforeValidator(_codes)]
OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, dict) else value)
Share = Annotated[float, Field(ge=0, le=0.5), Percent]


class ScadaColumns(Columns):
    power: Column | None = None
    """The mean active power. This and the next two need no unit."""
    rotor_speed: Column | None = None
    """The mean speed of the rotor or of the generator."""
    pitch: Column | None = None
    """The mean pitch angle, in degrees."""
    nacelle_direction: Column | None = None
    """Where the rotor faces, in degrees clockwise from north."""
    turbine: Column | None = None
    """The turbine's name, in a file of several."""


class StatusSettings(Strict):
    column: str
    """The name of the column that has the turbine's status."""
    producing: Codes = Field(min_length=1)
    """Its words or codes for power production."""
    idling: Codes = Field([])
    """Those for standing or idling. Unset: all others. If it is set, any other is an error."""
    faults: Codes = Field([])
    """Those that an emergency stop leads to. Any other stop is a normal one."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if both := set(self.producing) & {*self.idling, *self.faults}:
            raise ValueError(f"'{min(both)}' cannot mean both production and a stop. Remove one.")
        return self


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


class HistorySettings(Strict):
    records: Texts = Field(min_length=1)
    """The turbine's SCADA files, or patterns with `*`."""
    wave_records: Texts = Field([])
    """A buoy's or a hindcast's waves. Unset: the SCADA's own, or the site's at the same times."""
    status: StatusSettings | None = None
    """Unset: the operating state follows from power, rotor speed and pitch."""
    turbine: str | None = None
    """Which turbine to read, of files that have several."""
    start: Date | None = None
    """When the structure was installed. Unset: when the record begins."""
    years: float | None = Field(None, gt=0, le=LONGEST_SERVICE)
    """The wanted life, counted from `start`. Unset: `fatigue.lifetime_years`."""
    availability: Annotated[Annotated[float, Field(ge=0, le=1)] | None, Percent] = None
    """In future, the share of the time between cut-in and cut-out in which the turbine produces.
    Unset: the record's."""
    north_offset: float = Field(0.0, ge=-360, le=360)
    """Degrees to add to the SCADA's directions, so that they count from true north."""
    columns: ScadaColumns = ScadaColumns()
    """Columns that are not found by their names. It takes the keys of `site.columns` too."""
    time_zone: Zone = None
    """As under `site`. For a file that the site reads too, this and the next seven keys are by
    default the site's."""
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    """As under `site`."""
    wave_convention: Literal["from", "towards"] | None = None
    """As under `site`."""
    wind_height: PositiveFloat | None = None
    """As under `site`. Unset: the wind is that at the hub."""
    ignore: Texts = Field([])
    """As under `site`."""
    flags: dict[str, Texts] = Field({})
    """As under `site`."""
    missing_values: Numbers = Field([])
    """As under `site`."""
    accept: Annotated[list[Check], Listed] = Field([])
    """As under `site`."""
    drop_stuck: bool = True
    """As under `site`."""
    frequencies: Annotated[list[FrequencyMeasurement], OneOrMore] = Field(
        [], max_length=MOST_MEASUREMENTS
    )
    """Measured natural frequencies."""
    damping: Annotated[list[DampingMeasurement], OneOrMore] = Field(
        [], max_length=MOST_MEASUREMENTS
    )
    """Measured damping."""
    gauges: Annotated[list[GaugeSettings], OneOrMore] = Field([], max_length=MOST_MEASUREMENTS)
    """Strain gauges, or the DELs that were measured with them."""
    inspections: Annotated[list[Inspection], OneOrMore] = Field([], max_length=MOST_ENTRIES)
    """Those that were made."""
    repairs: Annotated[list[Repair], OneOrMore] = Field([], max_length=MOST_ENTRIES)
    """Those that were made."""
    plan: InspectionMethod = InspectionMethod()
    """How the planned inspections will be made."""
    methods: dict[Name, DetectionSettings] = Field({})
    """Your own methods of inspection, by name."""
    cracks: CrackSettings = CrackSettings()
    """The crack growth model."""

    @property
    def files(self) -> list[str]:
        """The paths of all files that the history is read from."""
        of_gauges = (name for gauge in self.gauges for name in gauge.records)
        return [*self.records, *self.wave_records, *of_gauges]

    def detection(self, given: InspectionMethod) -> tuple[float, float]:
        """X0 (m) and b of that method's probability of detection."""
        own = self.methods.get(given.method)
        return (own.x0, own.b) if own else _DETECTION[given.conditions]

    def reading(self, site: SiteSettings) -> SiteSettings:
        """The settings with which the site's readers take its records."""
        is_shared = set(site.files) & {*self.records, *self.wave_records}
        keys = {key: getattr(self, key) for key in _AS_THE_SITE.split()}
        if is_shared:
            keys |= {key: getattr(site, key) for key in keys if not keys[key]}
            keys["columns"] = ScadaColumns(**dict(site.columns) | _given(self.columns))
        keys |= {key: getattr(site, key) for key in ("latitude", "longitude", "waves")}
        keys |= {"shear_exponent": site.shear_exponent, "tp_over_tz": site.tp_over_tz}
        keys["drop_stuck"] = self.drop_stuck
        return SiteSettings(records=self.records, wave_records=self.wave_records, **keys)

    @model_validator(mode="after")
    def _known_methods(self) -> Self:
        known = [*_METHODS, *self.methods]
        for name in (each.method for each in (self.plan, *self.inspections)):
            if name not in known:
                raise ValueError(
                    f"'{name}' is no method of inspection. {suggest(name, known)} Describe your "
                    f"own under history.methods, as in {name}: {{x0: 0.002, b: 1.2}}."
                )
        return self

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        made = Counter((each.weld, each.date, each.method) for each in self.inspections)
        for weld, date, _ in (key for key, count in made.items() if count > 1):
            raise ValueError(
                f"the inspection of {weld} on {date} is listed more than once, and would count as "
                "further evidence. List it once, with the deepest crack that it found."
            )
        return self

    @model_validator(mode="after")
    def _after_the_start(self) -> Self:
        for what, entries in (("inspection", self.inspections), ("repair", self.repairs)):
            for entry in entries:
                if self.start and entry.date < self.start:
                    raise ValueError(
                        f"the {what} of {entry.weld} on {entry.date} is before the start, "
                        f"{self.start}. Correct one of the dates."
                    )
        return self


def _given(columns: Columns) -> dict[str, Column]:
    return {key: column for key, column in columns if column}
