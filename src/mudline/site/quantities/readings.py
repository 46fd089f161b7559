"""The wind and the sea that a file's columns give, directly or through other quantities."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mudline.config.site import SiteSettings
from mudline.site.columns.names import PER_ROW
from mudline.site.columns.sheets import Findings, as_typed
from mudline.site.quantities.choosing import Chooser, Reading
from mudline.site.quantities.periods import MOMENTS, peak_period

_FAR = 1e6  # m
_LEAST_OF_THE_WIND = 0.4


def read_wind(
    chooser: Chooser, settings: SiteSettings, hub: float, findings: Findings
) -> dict[str, Reading]:
    heights = set(map(chooser.height, chooser.options("wind_speed") + chooser.options("wind_east")))
    near = settings.wind_height if settings.wind_height and settings.wind_height in heights else hub
    readings = _speed_and_components(chooser, near)
    if (speed := readings.get("wind_speed")) is None:
        return {}
    near = chooser.height(speed.field) or near
    for key in ("wind_std", "wind_direction", *PER_ROW):
        is_set = key in PER_ROW and getattr(settings, key) is not None
        is_set |= key == "wind_std" and chooser.is_named("turbulence_intensity")
        # Components that were taken in place of a speed are also nearer than its vane.
        if key in readings and chooser.options("wind_speed") and not chooser.is_named(key):
            continue
        if not is_set and (reading := chooser.read(key, near, speed)):
            readings[key] = reading
    lacks_std = is_empty(readings.get("wind_std"))
    if lacks_std and (ratio := chooser.read("turbulence_intensity", near, speed)):
        product = f"{ratio.source} x {speed.source}"
        readings["turbulence_intensity"] = ratio
        readings["wind_std"] = ratio.derive(product, ratio.values * speed.values)
    direction = readings.get("wind_direction")
    if direction and direction.field.meaning.vague and settings.waves:
        cause = f"'{direction.source}' could be the direction of the wind or of the waves."
        remedy = "Name it in site.columns.wind_direction or site.columns.wave_direction"
        answer = {"wind_direction": direction.source}
        findings.ask(f"{cause} {remedy}, as in {as_typed(columns=answer)}.", columns=answer)
    return readings


def _speed_and_components(chooser: Chooser, near: float) -> dict[str, Reading]:
    """Components count where they are nearer to the hub than any speed, or give the direction."""

    def distance(key: str, unknown: float) -> float:
        heights = map(chooser.height, chooser.options(key))
        gaps = (abs(height - near) if height else unknown for height in heights)
        return min(gaps, default=np.inf)

    is_nearer = distance("wind_east", _FAR) < distance("wind_speed", 0)
    is_nearer = (is_nearer or chooser.is_named("wind_east")) and not chooser.is_named("wind_speed")
    speed = None if is_nearer else chooser.read("wind_speed", near)
    readings = {"wind_speed": speed} if speed else {}
    if speed and chooser.options("wind_direction"):
        return readings
    east = chooser.read("wind_east", near, speed)
    north = east and chooser.read("wind_north", chooser.height(east.field) or near, east)
    if not east or not north:
        return readings
    size = np.hypot(east.values, north.values)
    if speed and pd.Series(size / np.maximum(speed.values, 0.1)).median() < _LEAST_OF_THE_WIND:
        east.field.is_used = north.field.is_used = False  # They are a current's.
        return readings
    both = east.derive(f"{east.source}, {north.source}", size)
    angles = np.degrees(np.arctan2(-east.values, -north.values)) % 360
    direction = replace(both, unit="deg", values=angles)
    return {"wind_speed": speed or both, "wind_direction": direction}


def read_waves(
    chooser: Chooser, settings: SiteSettings, speed: Reading | None, findings: Findings
) -> dict[str, Reading]:
    if (hs := chooser.read("hs", 0, speed)) is None:
        return {}
    readings = {"hs": hs}
    kinds = ("tp", "peak_frequency", *MOMENTS)
    for kind in [kind for kind in kinds[::-1] if chooser.is_named(kind)][:1] or kinds:
        if is_empty(readings.get("tp")) and (period := chooser.read(kind, 0)):
            if kind == "tp":
                readings["tp"] = period
            elif not is_empty(period):
                readings |= {
                    kind: period,
                    "tp": derived_peak_period(kind, period, hs, settings, findings),
                }
    kinds = ("wave_direction", "misalignment", "peak_direction")
    for kind in [kind for kind in kinds if chooser.is_named(kind)][:1] or kinds:
        if is_empty(readings.get("wave_direction")) and (direction := chooser.read(kind, 0)):
            readings["misalignment" if kind == "misalignment" else "wave_direction"] = direction
            if kind == "misalignment":
                break
    return readings


def is_empty(reading: Reading | None) -> bool:
    return reading is None or bool(np.isnan(reading.values).all())


def derived_peak_period(
    kind: str, other: Reading, hs: Reading, settings: SiteSettings, findings: Findings
) -> Reading:
    if kind == "peak_frequency":
        return other.derive(f"1 / {other.source}", 1 / other.values)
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
    ratio = f"{' to '.join(span)} times {kind.capitalize()} ('{other.source}')"
    findings.note(f"There is no peak period, so Tp is {ratio}. {rule}")
    return other.derive(f"{source} {other.source}", values)
