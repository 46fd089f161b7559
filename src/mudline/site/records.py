"""One file's wind at the hub and its waves, in SI units, with NaN for missing values."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.site.choosing import Chooser, Reading
from mudline.site.names import COMPONENTS, VARIABLES
from mudline.site.shear import shear_from_heights
from mudline.site.sheets import Findings, Sheet

# The peak period over other periods, for JONSWAP's spectrum with gamma 3.3.
PERIOD_RATIOS = {"tm01": 1.198, "te": 1.107}
PER_ROW = ("shear_exponent", "air_density", "inflow_angle")


@dataclass(frozen=True)
class Source:
    """What a column holds as the file has it: its `valid` values, and their `total` in SI units."""

    name: str
    unit: str
    valid: int
    total: float
    height: float | None = None

    @classmethod
    def of(cls, reading: Reading) -> "Source":
        valid = reading.values[np.isfinite(reading.values)]
        return cls(
            reading.source,
            reading.unit,
            len(valid),
            float(valid.sum()),
            reading.field.meaning.height,
        )


@dataclass(eq=False)
class Record:
    """`values` has `time` if the file does. `settled` says that its waves' sense is certain."""

    name: str
    format: str
    values: pd.DataFrame
    sources: dict[str, Source]
    columns: list[str]
    zoned: bool
    settled: bool = False
    needs_height: bool = False

    def has(self, key: str) -> bool:
        return key in self.values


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
    names = [field.label for field in sheet.fields if field.name]
    record = Record(
        sheet.path.name, sheet.format, pd.DataFrame(index=range(sheet.rows)), {}, names, sheet.zoned
    )
    readings = _wind(chooser, settings, hub_height, findings) if wind else {}
    if waves:
        readings |= _waves(chooser, settings, readings.get("wind_speed"), findings)
    for key, reading in readings.items():
        record.sources[key] = Source.of(reading)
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
    if speed := readings.get("wind_speed"):
        _bring_to_hub(record, speed, chooser, settings, hub_height, findings)
    if sheet.time is not None:
        record.values["time"] = sheet.time
    return record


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
    speed = chooser.read("wind_speed", near)
    if speed is None and (east := chooser.read("wind_east", near)):
        north = chooser.read("wind_north", chooser.height(east.field) or near, east)
        if north:
            both = f"{east.source}, {north.source}"
            speed = replace(east, source=both, values=np.hypot(east.values, north.values))
            angles = np.degrees(np.arctan2(-east.values, -north.values)) % 360
            readings["wind_direction"] = replace(speed, unit="deg", values=angles)
    if speed is None:
        return {}
    readings["wind_speed"], near = speed, chooser.height(speed.field) or near
    for key in ("wind_std", "wind_direction", *PER_ROW):
        is_set = key in PER_ROW and getattr(settings, key) is not None
        if not is_set and (reading := chooser.read(key, near, speed)):
            readings[key] = reading
    if "wind_std" not in readings and (ratio := chooser.read("turbulence_intensity", near, speed)):
        product = f"{ratio.source} x {speed.source}"
        readings["wind_std"] = replace(ratio, source=product, values=ratio.values * speed.values)
    if (
        (direction := readings.get("wind_direction"))
        and direction.field.meaning.vague
        and settings.waves
    ):
        findings.ask(
            f"'{direction.source}' could be the direction of the wind or of the waves. Name it in "
            "site.columns.wind_direction or site.columns.wave_direction.",
            columns={"wind_direction": direction.source},
        )
    return readings


def _waves(
    chooser: Chooser, settings: SiteSettings, speed: Reading | None, findings: Findings
) -> dict[str, Reading]:
    if (hs := chooser.read("hs", 0, speed)) is None:
        return {}
    readings = {"hs": hs}
    peak = None if chooser.is_named("tz") else chooser.read("tp", 0)
    if peak:
        readings["tp"] = peak
    for key, ratio in ({"tz": settings.tp_over_tz} | PERIOD_RATIOS).items():
        lacks_peak = "tp" not in readings or np.isnan(readings["tp"].values).all()
        if lacks_peak and (other := chooser.read(key, 0)) and np.isfinite(other.values).any():
            readings[key] = other
            readings["tp"] = replace(
                other, source=f"{ratio:g} x {other.source}", values=ratio * other.values
            )
            rule = "site.tp_over_tz" if key == "tz" else "JONSWAP's spectrum with gamma 3.3"
            findings.note(
                f"There is no peak period, so Tp is {ratio:g} times {key.capitalize()} "
                f"('{other.source}') for the whole lifetime. The ratio is that of {rule}."
            )
    if direction := chooser.read("wave_direction", 0) or chooser.read("peak_direction", 0):
        readings["wave_direction"] = direction
    return readings


def _bring_to_hub(
    record: Record,
    speed: Reading,
    chooser: Chooser,
    settings: SiteSettings,
    hub: float,
    findings: Findings,
) -> None:
    height = chooser.height(speed.field)
    record.needs_height = height is None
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
    height = height or settings.wind_height or hub
    record.sources["wind_speed"] = replace(
        record.sources["wind_speed"], height=chooser.height(speed.field) or settings.wind_height
    )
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
