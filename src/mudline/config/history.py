"""The `history` block: what a turbine in service has met, and what was measured and inspected."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    model_validator,
)

from mudline.config.fields import Listed, Name, Numbers, Percent, Texts
from mudline.config.findings import (
    CrackSettings,
    DampingMeasurement,
    Date,
    DetectionSettings,
    FrequencyMeasurement,
    GaugeSettings,
    Inspection,
    InspectionMethod,
    Repair,
)
from mudline.config.site import Check, Column, Columns, SiteSettings, Zone
from mudline.errors import suggest
from mudline.text.documents import Strict

MOST_ENTRIES, MOST_MEASUREMENTS, LONGEST_SERVICE = 2000, 20, 100
#: X0 (m) and b of DNV-RP-C210's probability of detection, in good, normal and bad conditions.
_DETECTION = {"good": (0.40e-3, 1.43), "normal": (0.45e-3, 0.90), "bad": (1.16e-3, 0.90)}
_METHODS = "eddy_current", "magnetic_particles", "acfm"
_AS_THE_SITE = (
    "columns time_zone date_order wave_convention wind_height ignore flags missing_values accept"
)


def _codes(value: Any) -> Any:
    return [str(code) for code in (value if isinstance(value, list) else [value])]


Codes = Annotated[list[str], BeforeValidator(_codes)]
OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, dict) else value)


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
