"""The times along which a variable runs, in any calendar and zone."""

import re
from dataclasses import dataclass
from math import prod

import numpy as np
import pandas as pd
import xarray as xr

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.columns.names import plain
from mudline.site.columns.sheets import Findings
from mudline.site.formats.netcdf.variables import Contents, Variable, text_of
from mudline.text.tables import check_rows
from mudline.text.times import DAY, from_parts, parse_times, usual_step
from mudline.text.zones import to_utc, zone_named
from mudline.units import YEAR

_STEPS = {
    "nanosecond ns": 1e-9,
    "microsecond us": 1e-6,
    "millisecond msec ms": 1e-3,
    "second sec s": 1.0,
    "minute min": 60.0,
    "hour hr h": 3600.0,
    "day d": DAY,
    "week": 7 * DAY,
    "month": YEAR / 12,
    "year": YEAR,
}
_SINCE = re.compile(r"(\w+) +(?:since|after|from) +(.*\d.*)", re.IGNORECASE)
_ORIGIN = re.compile(
    r"(-?\d{1,4})[-/](\d\d?)[-/](\d\d?)"
    r"(?:[ t_]+(\d\d?)(?::(\d\d?)(?::(\d\d?\.?\d*))?)?)?(?![\d/])(.*)",
    re.IGNORECASE,
)
_TIME_NAME = re.compile(r"(valid|utc|iso)?(date)?times?(stamps?|index|utc|iso|str)?|dates?")
_MONTHS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MODEL_CALENDARS = {
    "noleap": _MONTHS,
    "365_day": _MONTHS,
    "all_leap": _MONTHS + (np.arange(12) == 1),
    "366_day": _MONTHS + (np.arange(12) == 1),
    "360_day": np.full(12, 30),
}
_FURTHEST = 9e9  # s from 1970. Anything beyond is a marker of a missing time.


@dataclass(frozen=True, eq=False)
class Axis:
    """The dimensions that make a sheet's rows: that of time, or a forecast's start and lead.

    Of their combinations, only `rows` are kept. `time` is in seconds since 1970, if it is known.
    """

    sizes: dict[str, int]
    rows: np.ndarray
    time: Floats | None = None
    zoned: bool = False

    def series(self, variable: Variable, values: np.ndarray) -> Floats:
        """The `values` of a variable that varies along no other dimension, one for each row."""
        return _flat(variable, values, self.sizes)[self.rows]

    def only(self, kept: np.ndarray) -> "Axis":
        time = None if self.time is None else self.time[kept]
        return Axis(self.sizes, self.rows[kept], time, self.zoned)

    def nearest_rows(self, other: "Axis") -> np.ndarray:
        """For each row, the row of `other` within half of the longer time step, or else -1."""
        if self.time is None or other.time is None:
            return np.full(len(self.rows), -1)
        times, first = np.unique(other.time, return_index=True)
        reach = max(usual_step(self.time), usual_step(times)) / 2
        wanted = pd.Index(np.nan_to_num(self.time, nan=2 * _FURTHEST))
        found = pd.Index(times[np.isfinite(times)]).get_indexer(wanted, "nearest", tolerance=reach)
        return np.append(first, -1)[found]


def is_clock(variable: Variable, settings: SiteSettings) -> bool:
    if _is_named(variable, settings):
        return True
    if re.search("bo?u?nds", variable.short_name.lower()):
        return False
    is_called = variable.standard_name == "time" or _TIME_NAME.fullmatch(plain(variable.short_name))
    return bool(is_called or _SINCE.fullmatch(variable.text("units")))


def clock_of(variable: Variable, clocks: list[Variable], settings: SiteSettings) -> Variable | None:
    """Of the file's `clocks`, the one that says when the variable's values hold."""

    def rank(clock: Variable) -> tuple[bool, bool, int, bool, bool, bool]:
        return (
            _is_named(clock, settings),
            bool(clock.dims),
            bool(_SINCE.fullmatch(clock.text("units"))) or not clock.is_numeric,
            "reference" not in clock.standard_name and "ref" not in clock.short_name.lower(),
            clock.standard_name == "time" or plain(clock.short_name) in ("time", "validtime"),
            clock.dims == (clock.name,),
        )

    fitting = [clock for clock in clocks if set(clock.dims) <= set(variable.dims)]
    return max(fitting, key=rank, default=None)


def lead_of(variable: Variable, clock: Variable, contents: Contents) -> Variable | None:
    """The coordinate that holds how long after its start a forecast holds."""
    for dim in variable.dims:
        lead = contents.variables.get(dim)
        if lead is None or lead is clock or not _step(lead.text("units")):
            continue
        is_called = re.match("step|lead|forecast_?(period|hour|time)", lead.short_name.lower())
        if is_called or lead.standard_name == "forecast_period":
            return lead
    return None


def axis_of(
    clock: Variable,
    lead: Variable | None,
    contents: Contents,
    settings: SiteSettings,
    findings: Findings,
) -> Axis:
    sizes = clock.sizes | (lead.sizes if lead else {})
    check_rows(count := prod(sizes.values()), str(contents.path))
    seconds, zoned = _seconds(clock, contents, settings, findings)
    time = _flat(clock, seconds.reshape(clock.stored.shape), sizes)
    ahead: Floats = np.zeros(count)
    if lead:
        ahead = _flat(lead, lead.numbers(), sizes) * _step(lead.text("units"))
        time = time if set(lead.dims) <= set(clock.dims) else time + ahead
    time = np.where(np.abs(time) < _FURTHEST, np.round(time), np.nan)
    if not np.isfinite(time).any():
        return Axis(sizes, np.arange(count))
    axis = Axis(sizes, np.arange(count), time, zoned)
    if not lead:
        return axis
    order = np.lexsort((ahead, time))
    kept = order[np.diff(time[order], prepend=-np.inf) != 0]
    if len(kept) < count:
        findings.note(
            f"The forecasts of {contents.path.name} overlap. Each time takes the shortest "
            f"'{lead.name}', and {count - len(kept):,} of the {count:,} rows are left out."
        )
    return axis.only(kept)


def _flat(variable: Variable, values: np.ndarray, sizes: dict[str, int]) -> Floats:
    single = [dim for dim in variable.dims if dim not in sizes]
    return xr.Variable(variable.dims, values).squeeze(single).set_dims(sizes).to_numpy().ravel()


def _is_named(variable: Variable, settings: SiteSettings) -> bool:
    column = settings.columns.time
    return column is not None and plain(column.name) == plain(variable.name)


def _step(unit: str) -> float:
    """The seconds in a unit of time, or 0."""
    spellings = {unit.lower(), unit.lower().removesuffix("s")}
    return next((step for names, step in _STEPS.items() if spellings & set(names.split())), 0.0)


def _seconds(
    clock: Variable, contents: Contents, settings: SiteSettings, findings: Findings
) -> tuple[Floats, bool]:
    """The times in UTC, and whether their zone is known. CF's times are in UTC by default."""
    file, units = contents.path.name, clock.text("units")
    zone = clock.text("time_zone", "timezone") or contents.header.text("time_zone", "timezone")

    def spelt(cells: pd.Series) -> tuple[Floats, bool]:
        times = parse_times(cells, settings.date_order)
        if not times.settled:
            orders = " or ".join(times.rivals)
            cause = f"The dates of '{clock.name}' in {file} can be read as {orders}."
            findings.ask(f"{cause} Say which with site.date_order.", date_order=times.rivals[0])
        return times.seconds, times.zoned

    since = _SINCE.fullmatch(units)
    if not clock.is_numeric:
        texts = pd.Series([text_of(cell) for cell in clock.stored.to_numpy().ravel()], dtype=str)
        seconds, zoned = spelt(texts.str.replace("_", " "))
    elif since and _step(since[1]):
        elapsed, zoned = clock.numbers().ravel() * _step(since[1]), False
        if origin := _ORIGIN.fullmatch(since[2]):
            seconds = _in_calendar(elapsed, origin, clock, file, findings)
            zone = origin[7].strip() or zone or "Z"
        else:
            date = re.sub(r"-(?=\d\d?:)", " ", since[2].upper(), count=1)
            start, zoned = spelt(pd.Series([date]))
            seconds, zone = start + elapsed, zone or "Z"
    elif units.lower().startswith("day as %y%m%d"):
        days, zoned = clock.numbers().ravel(), False
        seconds = from_parts(days // 1e4, days // 100 % 100, days // 1 % 100, days % 1 * DAY)
    else:
        numbers = pd.Series(clock.numbers().ravel())
        # Numbers that count the rows or the hours of a record are no dates.
        is_dated = numbers.min() > 15e3 and (numbers.min() > 1e7 or not _step(units))
        seconds, zoned = spelt(numbers) if is_dated else (np.full(len(numbers), np.nan), False)
    if zoned or not zone:
        return seconds, zoned
    # UDUNITS allows an offset without a sign, as in ARM's `0:00`.
    prefix = "UTC+" if zone[0].isdigit() else "UTC" if zone[0] in "+-" else ""
    if found := zone_named("UTC" if zone.upper() == "Z" else prefix + zone):
        return to_utc(np.where(np.abs(seconds) < _FURTHEST, seconds, np.nan), found), True
    findings.note(f"The time zone '{zone}' of {file} is not known, and is not applied.")
    return seconds, False


def _in_calendar(
    elapsed: Floats, origin: re.Match[str], clock: Variable, file: str, findings: Findings
) -> Floats:
    year, month, day, hour, minute = (int(part or 0) for part in origin.groups()[:5])
    elapsed = elapsed + 3600 * hour + 60 * minute + float(origin[6] or 0)
    calendar = clock.text("calendar").lower()
    if (months := _MODEL_CALENDARS.get(calendar)) is None:
        is_julian = calendar == "julian" or (year < 1583 and calendar != "proleptic_gregorian")
        year += is_julian and year < 0  # The Julian calendar has no year 0.
        start = np.datetime64(12 * (year - 1970) + month - 1, "M").astype("datetime64[D]")
        century = (year - (month < 3)) // 100
        days = start.astype(float) + day - 1 + is_julian * (century - century // 4 - 2)
        return elapsed + days * DAY
    findings.note(
        f"{file} has a model's calendar, {calendar}. Each of its days is put on the real day that "
        "is as far into the year."
    )
    length = months.sum()
    days, in_day = np.divmod(np.round(elapsed), DAY)
    years, days = np.divmod(days + months[: month - 1].sum() + day - 1, length)
    years = np.nan_to_num(years + year - 1970).clip(-4000, 4000).astype(int)
    new_years = np.array([years, years + 1]).astype("datetime64[Y]")
    first, last = new_years.astype("datetime64[D]").astype(float)
    if length == 365:
        days = days + (last - first == 366) * (days >= 59)
    else:
        days = np.floor((days + 0.5) * (last - first) / length)
    return (first + days) * DAY + in_day
