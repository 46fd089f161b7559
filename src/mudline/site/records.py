"""One file's wind at the hub and its waves, in SI units, with NaN for missing values."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.site.choosing import Chooser, Reading
from mudline.site.names import COMPONENTS, QUANTITIES, VARIABLES
from mudline.site.periods import MOMENTS, peak_period
from mudline.site.shear import shear_from_heights
from mudline.site.sheets import Field, Findings, Sheet, as_typed, fields_named

PER_ROW = ("shear_exponent", "air_density", "inflow_angle")
# Columns of a record's values that mark rows which the file itself spoils.
SHORT, LABELLED = "short", "labelled"
_FEW_MARKERS = 3  # More different values than this are measurements.


@dataclass(frozen=True)
class Source:
    """What a column holds as the file has it: its `valid` values, and their `total` in SI units.

    `median` is that of its numbers in its own `unit`, and `outside` the share of them that is
    beyond the physical range and does not look like markers.
    """

    name: str
    unit: str
    valid: int
    total: float
    height: float | None
    median: float
    outside: float
    is_constant: bool
    could_be_radians: bool
    is_derived: bool
    is_ours: bool

    @classmethod
    def of(cls, reading: Reading, key: str) -> "Source":
        valid, raw = reading.values[np.isfinite(reading.values)], reading.field.values
        (low, high), scaled = QUANTITIES[key].limits, raw * reading.factor
        # Loggers have many codes just below 1,000 and 10,000.
        is_number = (raw > -90) & (raw < 9000) & ((raw < 990) | (raw >= 1000))
        beyond = raw[is_number & ((scaled < low) | (scaled > high + 1e-6))]
        is_measured = len(np.unique(beyond)) > _FEW_MARKERS
        numbers = raw[is_number if is_measured else np.isfinite(reading.values)]
        is_small = bool(len(valid) and np.abs(valid).max() <= 6.3)
        return cls(
            reading.source,
            reading.unit,
            len(valid),
            float(valid.sum()),
            reading.field.meaning.height,
            median=float(np.median(numbers)) if len(numbers) else np.nan,
            outside=len(beyond) / len(numbers) if is_measured else 0.0,
            is_constant=bool(len(valid) and np.ptp(valid) == 0),
            could_be_radians=is_small and len(np.unique(valid)) > _FEW_MARKERS,
            is_derived=reading.is_derived,
            is_ours=reading.field.meaning.is_ours,
        )


@dataclass(eq=False)
class Record:
    """`values` has `time` if the file does. `settled` says that its waves' sense is certain.

    `offers` has, for a quantity that it lacks, the likeliest entry for `site.columns`.
    """

    sheet: Sheet
    values: pd.DataFrame
    sources: dict[str, Source]
    settled: bool = False
    needs_height: bool = False
    offers: dict[str, dict[str, object]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.sheet.path.name

    @property
    def unused(self) -> list[str]:
        return [field.label for field in self.sheet.fields if not field.is_used]

    def has(self, key: str) -> bool:
        return key in self.values

    def has_values(self, key: str) -> bool:
        return self.has(key) and bool(self.values[key].notna().any())

    def spare(self, settings: SiteSettings) -> list[Field]:
        """The unused columns that the config does not ignore."""
        fields = self.sheet.fields
        ignored = [field for name in settings.ignore for field in fields_named(fields, name)]
        return [field for field in fields if not field.is_used and field not in ignored]


def record_of(
    sheet: Sheet,
    settings: SiteSettings,
    hub_height: float,
    findings: Findings,
    *,
    wind: bool = True,
    waves: bool = True,
) -> Record:
    """`wind` and `waves` say which of the two the file is to give."""
    chooser = Chooser(sheet, settings, hub_height, findings)
    record = Record(sheet, pd.DataFrame(index=range(sheet.rows)), {})
    readings = _wind(chooser, settings, hub_height, findings) if wind else {}
    if waves:
        readings |= _waves(chooser, settings, readings.get("wind_speed"), findings)
    for key, reading in readings.items():
        record.sources[key] = Source.of(reading, key)
        if key in VARIABLES:
            record.values[key] = reading.values
    for key, convention in (("wind", settings.wind_convention), ("wave", settings.wave_convention)):
        if f"{key}_direction" in readings:
            reading = readings[f"{key}_direction"]
            meaning = reading.field.meaning
            is_towards = (
                convention == "towards"
                if convention and meaning.quantity not in COMPONENTS
                else meaning.towards
            )
            record.values[f"{key}_direction"] = (reading.values + 180 * is_towards) % 360
            if is_towards and not convention:
                findings.note(
                    f"'{reading.source}' says where the {key} goes, and is turned by 180°."
                )
            record.settled = meaning.is_ours
    if misalignment := readings.get("misalignment"):
        _turn_from_the_wind(record, misalignment, findings)
    if speed := readings.get("wind_speed"):
        _bring_to_hub(record, speed, chooser, settings, hub_height, findings)
    if sheet.time is not None:
        record.values["time"] = sheet.time
    for name, rows in ((SHORT, sheet.short), (LABELLED, sheet.labelled)):
        if rows is not None and rows.any():
            record.values.loc[rows] = np.nan
            record.values[name] = rows
    return record


def _turn_from_the_wind(record: Record, misalignment: Reading, findings: Findings) -> None:
    if not record.has("wind_direction"):
        record.values["wind_direction"] = 0.0
    directions = (record.values["wind_direction"] + misalignment.values) % 360
    record.values["wave_direction"], record.settled = directions, True
    derived = replace(misalignment, values=directions.to_numpy(), is_derived=True)
    record.sources["wave_direction"] = Source.of(derived, "wave_direction")
    findings.note(
        f"'{misalignment.source}' is taken as the waves' direction less the wind's, clockwise."
    )


def _wind(
    chooser: Chooser, settings: SiteSettings, hub: float, findings: Findings
) -> dict[str, Reading]:
    heights = {
        chooser.height(field)
        for key in ("wind_speed", "wind_east")
        for field in chooser.options(key)
    }
    near = settings.wind_height if settings.wind_height and settings.wind_height in heights else hub
    readings = {}

    def distance(key: str) -> float:
        own = map(chooser.height, chooser.options(key))
        return min((abs(height - near) if height else 0.0 for height in own), default=np.inf)

    # Components count where they are nearer to the hub than any speed, or alone give a direction.
    is_nearer = chooser.is_named("wind_east") or distance("wind_east") < distance("wind_speed")
    is_nearer = is_nearer and not chooser.is_named("wind_speed")
    has_vane = bool(chooser.options("wind_direction"))
    speed = None if is_nearer else chooser.read("wind_speed", near)
    if (is_nearer or not has_vane) and (east := chooser.read("wind_east", near, speed)):
        north = chooser.read("wind_north", chooser.height(east.field) or near, east)
        if north:
            both = replace(east, source=f"{east.source}, {north.source}", is_derived=True)
            speed = speed or replace(both, values=np.hypot(east.values, north.values))
            angles = np.degrees(np.arctan2(-east.values, -north.values)) % 360
            readings["wind_direction"] = replace(both, unit="deg", values=angles)
    if speed is None:
        return {}
    readings["wind_speed"], near = speed, chooser.height(speed.field) or near
    for key in ("wind_std", "wind_direction", *PER_ROW):
        is_set = key in PER_ROW and getattr(settings, key) is not None
        is_set |= key == "wind_std" and chooser.is_named("turbulence_intensity")
        if not is_set and (reading := chooser.read(key, near, speed)):
            readings[key] = reading
    if _is_empty(readings.get("wind_std")) and (
        ratio := chooser.read("turbulence_intensity", near, speed)
    ):
        product = f"{ratio.source} x {speed.source}"
        readings["turbulence_intensity"] = ratio
        readings["wind_std"] = replace(
            ratio, source=product, values=ratio.values * speed.values, is_derived=True
        )
    if (
        (direction := readings.get("wind_direction"))
        and direction.field.meaning.vague
        and settings.waves
    ):
        findings.ask(
            f"'{direction.source}' could be the direction of the wind or of the waves. Name it in "
            "site.columns.wind_direction or site.columns.wave_direction, as in "
            f"{as_typed(columns={'wind_direction': direction.source})}.",
            columns={"wind_direction": direction.source},
        )
    return readings


def _waves(
    chooser: Chooser, settings: SiteSettings, speed: Reading | None, findings: Findings
) -> dict[str, Reading]:
    if (hs := chooser.read("hs", 0, speed)) is None:
        return {}
    readings = {"hs": hs}
    kinds = ("tp", "peak_frequency", *MOMENTS)
    for kind in [kind for kind in kinds[::-1] if chooser.is_named(kind)][:1] or kinds:
        if _is_empty(readings.get("tp")) and (period := chooser.read(kind, 0)):
            if kind == "tp":
                readings["tp"] = period
            elif not _is_empty(period):
                readings |= {kind: period, "tp": _peak_period(kind, period, hs, settings, findings)}
    kinds = ("wave_direction", "misalignment", "peak_direction")
    for kind in [kind for kind in kinds if chooser.is_named(kind)][:1] or kinds:
        if _is_empty(readings.get("wave_direction")) and (direction := chooser.read(kind, 0)):
            readings["misalignment" if kind == "misalignment" else "wave_direction"] = direction
            if kind == "misalignment":
                break
    return readings


def _is_empty(reading: Reading | None) -> bool:
    return reading is None or bool(np.isnan(reading.values).all())


def _peak_period(
    kind: str, other: Reading, hs: Reading, settings: SiteSettings, findings: Findings
) -> Reading:
    if kind == "peak_frequency":
        return replace(
            other, source=f"1 / {other.source}", values=1 / other.values, is_derived=True
        )
    if kind == "tz" and settings.tp_over_tz:
        values, source = settings.tp_over_tz * other.values, f"{settings.tp_over_tz:g} x"
        rule = "The ratio is that of site.tp_over_tz, whatever the gamma of the simulated spectrum."
    else:
        values, source = peak_period(kind, other.values, hs.values), "Tp of"
        rule = (
            f"Each ratio gives the simulated JONSWAP spectrum that {kind.capitalize()}, with the "
            "gamma that follows from Hs and Tp."
        )
    ratios = np.append(values[other.values > 0] / other.values[other.values > 0], np.nan)
    span = dict.fromkeys(f"{r:.4g}" for r in pd.Series(ratios).agg(["min", "max"]).round(3))
    findings.note(
        f"There is no peak period, so Tp is {' to '.join(span)} times {kind.capitalize()} "
        f"('{other.source}'). {rule}"
    )
    return replace(other, source=f"{source} {other.source}", values=values, is_derived=True)


def _bring_to_hub(
    record: Record,
    speed: Reading,
    chooser: Chooser,
    settings: SiteSettings,
    hub: float,
    findings: Findings,
) -> None:
    height, stated = chooser.height(speed.field), record.sheet.height
    record.needs_height = height is None
    if height is None and stated and settings.wind_height not in (None, stated):
        findings.note(
            f"{record.name} states a height of {stated:g} m, and site.wind_height overrules it."
        )
    height = height or (None if settings.wind_height else stated)
    known = height or settings.wind_height
    if height is None and not settings.wind_height:
        if speed.field.meaning.is_ours:
            findings.note(
                f"site.wind_height is not set, so '{speed.source}' is taken to be at the hub, "
                f"{hub:g} m."
            )
        else:
            findings.ask(
                f"{record.name} does not say at what height '{speed.source}' was measured. Set "
                "site.wind_height, in metres above the sea or the ground.",
                wind_height=None,
            )
    height = known or hub
    record.sources["wind_speed"] = replace(record.sources["wind_speed"], height=known)
    exponent: Floats | float = (
        DEFAULT_SHEAR if settings.shear_exponent is None else settings.shear_exponent
    )
    if settings.shear_exponent is None and not record.has("shear_exponent"):
        own = shear_from_heights(chooser, speed, hub, findings)
        if own is not None:
            record.values["shear_exponent"] = own
    if record.has("shear_exponent"):
        exponent = (
            record.values["shear_exponent"]
            .fillna(record.values["shear_exponent"].median())
            .fillna(DEFAULT_SHEAR)
            .to_numpy()
        )
        how = "each row's own exponent"
    else:
        how = f"the exponent {exponent:g}, a factor of {(hub / height) ** exponent:.3f}"
    record.values["wind_speed"] *= (hub / height) ** exponent
    if height != hub:
        findings.note(
            f"Wind is scaled from {height:g} m to the hub at {hub:g} m by a power law with {how}."
        )
