"""The unused columns that could supply a quantity, by their names, units or values."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.site.columns.names import COMPONENTS, plain
from mudline.site.columns.sheets import Field
from mudline.site.columns.words import is_an_extreme, is_of_something_else, words_of
from mudline.site.quantities.sources import sample_of
from mudline.text.times import is_regular, parse_times
from mudline.units import is_unit, to_si

_ENOUGH = 20  # Values, to judge a column by them alone.
_DEVIATION = r"\w*std\w*|\w{0,4}sd|sdv?|sigma\w*|sig|σ\w?|dev|deviation|dispersion|var|variance|rms"
_INTENSITY = r"turb\w*|ti|iu|iref"
_DIRECTION = (
    r"\w*dir|dir\w*|\w*direction|\w*richtung|\w*retning|theta\w*|θ\w*|azimuth|heading|bearing|vane"
    r"|th[pmq]|dpm?|dm|dmd|[mp]wd|wd|ddd?|drct|azim|yaw"
)
_WAVES = r"\w*wave\w*|wv\w*|\w*swell\w*|sea|hs\w*|hm0|\w*height|period|peak|mwd|th[pmq]|dpm?|dm|dmd"
_WIND = r"\w*wind\w*|wnd\w*|ws|wd|wdir|vane|nacelle|yaw|vent|viento"
_SPEED = r"\w*wind\w*|ws\w*|\w*speed|spd|vel\w*|ff?"
_NOT_A_SPEED = f"{_DEVIATION}|{_DIRECTION}|{_INTENSITY}|{_WAVES}"
_PARTITION = r"\w*swell\w*|\w*wind\w*|ww|sw|partition"
_STATUS = r"status|state|avail\w*|downtime|operat\w*|fault\w*|alarm\w*|stop\w*|running|curtail\w*"
_OF_INSTRUMENTS = (
    r"data|sensor|logger|lidar|gps|signal|qc|quality|sea|batt\w*"
    r"|flags?|sonic|anemometer|instrument|wiper|ice|road|\d+"
)


@dataclass(frozen=True)
class Candidate:
    """`key` is the one in `site.columns` that would read it, in that `unit` if it has none."""

    field: Field
    key: str
    reason: str
    unit: str | None = None

    @property
    def answer(self) -> dict[str, object]:
        label = self.field.label
        return {self.key: {"name": label, "unit": self.unit} if self.unit else label}


class _Column:
    def __init__(self, field: Field, record: pd.DataFrame) -> None:
        self._some = sample_of(len(record))
        self.field, self.record = field, record[self._some]
        self.text = f"{field.label} {re.split(r'[(;.]', field.description)[0]}"
        unit = (field.unit or "").strip()
        if re.fullmatch(r"(?i)(°|deg(rees?)?)[ _]?(n|t|m|true|north|mag\w*)", unit):
            unit = "deg"
        self.base, self._factor = to_si(unit) if is_unit(unit) else (unit or None, 1.0)
        self.is_other = is_of_something_else(self.text)
        self.is_extreme = is_an_extreme(self.text)

    def says(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words_of(self.text))

    @cached_property
    def raw(self) -> Floats:
        try:
            return self.field.load()[self._some]
        except InputError:  # Its decimal mark is in doubt, which matters only if it is read.
            return np.full(len(self.record), np.nan)

    @cached_property
    def values(self) -> Floats:
        """In SI units, without what looks like a marker."""
        return np.where((self.raw > -99) & (self.raw < 990), self.raw * self._factor, np.nan)

    @cached_property
    def known(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    def has_median(self, low: float, high: float) -> bool:
        return bool(len(self.known) and low <= np.median(self.known) <= high)

    def beside(self, key: str) -> tuple[Floats, Floats]:
        """Its values and those of a variable, in the rows that have both."""
        other = self.record[key].to_numpy() if key in self.record else np.nan * self.values
        both = np.isfinite(self.values + other)
        return self.values[both], other[both]

    def correlation(self, key: str) -> float:
        values, other = self.beside(key)
        is_varied = len(values) >= _ENOUGH and np.ptp(values) > 0 and np.ptp(other) > 0
        found = float(np.corrcoef(values, other)[0, 1]) if is_varied else 0.0
        return found if found**2 * len(values) > 16 else 0.0  # Less may be chance.

    def offer(self, key: str, reason: str, unit: str) -> Candidate:
        return Candidate(self.field, key, reason, None if self.base else unit)


def candidates(key: str, fields: list[Field], record: pd.DataFrame) -> list[Candidate]:
    """Those of `fields` that could give `key`, the likeliest first. `record` has what was read."""
    columns = (_Column(field, record) for field in fields if not field.meaning.is_bin)
    found = filter(None, map(_TESTS[key], columns))
    return sorted(found, key=lambda candidate: ("name", "unit", "values").index(candidate.reason))


def _turbulence(column: _Column) -> Candidate | None:
    is_foreign = column.is_other or column.is_extreme or column.says(f"{_DIRECTION}|{_WAVES}")
    if is_foreign or column.base not in (None, "m/s", "1", "m^2/s^2"):
        return None
    if column.field.meaning.quantity not in (None, "wind_std", "turbulence_intensity"):
        return None
    values, speed = column.beside("wind_speed")
    both = (speed > 0) & (values > 0)
    if both.sum() < min(_ENOUGH, len(column.record) / 2) or (values < 0).mean() > 0.05:
        return None
    ratio, follows = np.median(values[both] / speed[both]), column.correlation("wind_speed")
    if column.says(_INTENSITY) and column.base != "m/s" and (column.base or follows < 0.4):
        return column.offer("turbulence_intensity", "name", "%" if np.median(values) > 1 else "1")
    if column.base == "1":
        return None
    if column.says(_INTENSITY) or (column.says(_DEVIATION) and 0.005 < ratio < 0.5):
        return column.offer("wind_std", "name", "m2/s2" if column.says("var|variance") else "m/s")
    if column.base == "m/s" and 0.02 < ratio < 0.35:
        return column.offer("wind_std", "unit", "m/s")
    if 0.04 < ratio < 0.25 and follows > max(0.4, column.correlation("hs")):
        return column.offer("wind_std", "values", "m/s")
    return None


def _direction(column: _Column, key: str) -> Candidate | None:
    wanted, other = (_WAVES, _WIND) if key == "wave_direction" else (_WIND, _WAVES)
    if column.is_other or column.is_extreme or column.says(rf"{_DEVIATION}|spr\w*"):
        return None
    if column.base not in (None, "deg") or (column.says(other) and not column.says(wanted)):
        return None
    angles = column.known
    if column.field.meaning.quantity or not len(angles) or np.abs(angles).max() > 360:
        return None
    if len(angles) >= _ENOUGH and np.ptp(angles) == 0:
        return None
    if column.says(r"rel|relative|wrt|misalign\w*"):
        return column.offer("misalignment", "name", "deg") if key == "wave_direction" else None
    if column.says(_DIRECTION):
        return column.offer(key, "name", "deg")
    is_counter = len(angles) > 1 and (np.diff(angles) >= 0).mean() > 0.9
    if is_counter or np.ptp(angles) < 60 or (angles == 0).mean() > 0.3:
        return None
    if column.base == "deg":
        return column.offer(key, "unit", "deg")
    first, second = column.beside("wind_direction" if wanted == _WAVES else "wave_direction")
    turns = np.exp(1j * np.radians(first - second))
    follows = len(turns) >= _ENOUGH and abs(turns.mean()) > 0.5 and np.ptp(second) >= 60
    fills_the_circle = len(angles) >= _ENOUGH and angles.max() > 340 and 0 <= angles.min() < 20
    is_likely = fills_the_circle or (follows and abs(np.angle(turns.mean(), deg=True)) < 60)
    return column.offer(key, "values", "deg") if is_likely else None


def _time(column: _Column) -> Candidate | None:
    if not column.field.texts or column.field.meaning.quantity or column.base not in (None, "s"):
        return None
    cells = column.field.texts().dropna()[:2000]
    if len(cells) < 5:
        return None
    steps = np.diff(seconds := parse_times(cells).seconds)
    # A row's number may pass for one of Excel's days, or for seconds since 1970.
    is_counter = cells.dtype.kind in "iu" and np.median(np.diff(cells)) < 60
    in_order = max((steps >= 0).mean(), (steps <= 0).mean()) > 0.9
    is_time = in_order and not is_counter and (cells.dtype.kind not in "fiu" or is_regular(seconds))
    return Candidate(column.field, "time", "values") if is_time and np.nanmax(abs(steps)) else None


def _downtime(column: _Column) -> Candidate | None:
    if column.field.meaning.quantity or column.field.meaning.height or column.says(_OF_INSTRUMENTS):
        return None
    if column.says(_STATUS):
        cells = column.field.texts() if column.field.texts else pd.Series(column.values)
        return Candidate(column.field, "downtime", "name") if cells.nunique() > 1 else None
    is_power = column.base == "W" or column.says("power")
    if is_power and not column.says(r"reactive|factor|wave\w*|density|theoretical\w*|supply"):
        power, speed = column.raw, column.record["wind_speed"].to_numpy()
        producing = power[np.isfinite(power) & (speed > 6) & (speed < 20)] > 0
        if len(producing) >= _ENOUGH and 0.3 < producing.mean() < 0.99:
            return Candidate(column.field, "downtime", "values")
    return None


def _measure(
    key: str, unit: str, words: str, foreign: str, low: float, high: float
) -> Callable[[_Column], Candidate | None]:
    """The test for a quantity that its unit or a word in its name, and its size, give away."""

    def test(column: _Column) -> Candidate | None:
        is_taken = column.field.meaning.quantity not in (None, *COMPONENTS)
        if is_taken or column.is_other or column.is_extreme or column.says(foreign):
            return None
        if column.base not in (None, unit) or not column.has_median(low, high):
            return None
        if column.says(words) or re.fullmatch(words, plain(column.field.name)):
            return column.offer(key, "name", unit)
        return column.offer(key, "unit", unit) if column.base else None

    return test


_TESTS: dict[str, Callable[[_Column], Candidate | None]] = {
    "wind_speed": _measure("wind_speed", "m/s", _SPEED, _NOT_A_SPEED, 1.5, 40),
    "wind_std": _turbulence,
    "wind_direction": lambda column: _direction(column, "wind_direction"),
    "hs": _measure("hs", "m", r"h[sm]\w*|h13|\w*height|\w*hgt", f"{_PARTITION}|mean|avg", 0.1, 8),
    "tp": _measure("tp", "s", r"tp\w*|\w*peak\w*|pk\w*|dominant|\w*period|per", _PARTITION, 2, 20),
    "wave_direction": lambda column: _direction(column, "wave_direction"),
    "time": _time,
    "downtime": _downtime,
}
