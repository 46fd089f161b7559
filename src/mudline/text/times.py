"""Dates and times as people spell them, to seconds since 1970."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.text.zones import HOURS

DateOrder = Literal["day_first", "month_first", "year_first"]
DAY = 86400.0

# Where year, month and day stand among a date's three numbers.
_ORDERS: dict[DateOrder, tuple[int, int, int]] = {
    "day_first": (2, 1, 0),
    "month_first": (2, 0, 1),
    "year_first": (0, 1, 2),
}
_MONTHS = (
    "jan ene",
    "feb fév fev",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mei maj",
    "jun juin",
    "jul juil",
    "aug aoû aou ago",
    "sep",
    "oct okt",
    "nov",
    "dec dez déc des dic",
)
_STEMS = {stem: month for month, stems in enumerate(_MONTHS, 1) for stem in stems.split()}
_CLOCK = re.compile(r"(?<![\d:+])\d{1,2}:\d\d|(?<=\dT)\d{4}|(?<=^\d{8}[ _])\d{4}")
_CLOCK_PARTS = re.compile(
    r"(\d{1,2}):?(\d\d)(?::?(\d\d(?:[.,]\d+)?))?[\sT]*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?\s*"
    r"(?:([-+])(\d{1,2})(?::?(\d\d))?)?",
    re.IGNORECASE,
)
# The range of each count, its step in seconds, and its value in 1970: the days of Excel and of
# MATLAB, and seconds and milliseconds since 1970, which are in UTC.
_COUNTS = (
    (15e3, 75e3, DAY, 25569),
    (7e5, 7.7e5, DAY, 719529),
    (1e8, 1.9e9, 1, 0),
    (3e11, 4e12, 1e-3, 0),
)
_SINCE = re.compile(r"(second|minute|hour|day)s? since (.+)", re.IGNORECASE)
_PIVOT = 50
_FEWEST_MIXED = 3


@dataclass(frozen=True)
class Times:
    """`seconds` are NaN where unreadable, and in UTC if `zoned`.

    `rivals` are the orders of day and month that the dates allow, if they allow several. The first
    is the one taken, and `settled` says whether the rows' even spacing proves it. A
    spreadsheet may leave dates in both orders, and the file then `is_mixed`.
    """

    seconds: Floats
    zoned: bool = False
    rivals: tuple[DateOrder, ...] = ()
    settled: bool = True
    is_mixed: bool = False


def parse_times(cells: pd.Series, order: DateOrder | None = None) -> Times:
    """Times from text, from day numbers, or from seconds since 1970."""
    if cells.dtype.kind in "fiu":
        early, late = cells.quantile([0.02, 0.98])
        for low, high, factor, origin in _COUNTS:
            if low < early <= late < high:
                return Times(np.round((cells.to_numpy(dtype=float) - origin) * factor), not origin)
        # SWAN writes 20210301.013000.
        has_clock = 1.8e7 < early <= late < 2.2e7 and bool((cells % 1).any())
        cells = cells.map(f"{{:.{6 * has_clock}f}}".format).str.replace(".", "")
    day_of, days, clock_of, clocks = _days_and_clocks(cells.fillna("").astype(str).tolist())
    in_day = np.array([_clock(clock) for clock in clocks])
    zoned = bool(in_day[:, 1].any())

    fields = [_fields(day) for day in days]
    orders = [order] if order else _ORDERS
    dates = {name: np.array([_date(*field, name) for field in fields]) for name in orders}
    if not order:
        changes = np.r_[True, np.diff(day_of) != 0]
        runs = day_of[changes]
        mixed = _in_mixed_orders(dates["day_first"][runs], dates["month_first"][runs])
        if mixed is not None:
            return Times(mixed[np.cumsum(changes) - 1] + in_day[clock_of, 0], zoned, is_mixed=True)
    readings = {name: midnights[day_of] + in_day[clock_of, 0] for name, midnights in dates.items()}
    most = max(np.isfinite(seconds).sum() for seconds in readings.values())
    rivals: dict[DateOrder, Floats] = {}
    for name, seconds in readings.items():
        is_new = not any(np.array_equal(seconds, old, equal_nan=True) for old in rivals.values())
        if is_new and np.isfinite(seconds).sum() == most:
            rivals[name] = seconds
    if len(rivals) == 1:
        return Times(next(iter(rivals.values())), zoned)
    best, second, *_ = ranked = sorted(rivals, key=lambda name: _jumps(rivals[name]))
    settled = _step(rivals[best]) < DAY and _jumps(rivals[best]) < _jumps(rivals[second])
    return Times(rivals[best], zoned, tuple(ranked), settled)


def from_count(cells: pd.Series, unit: str | None) -> Times | None:
    """Times whose `unit` is such as `days since 1950-01-01`."""
    if not (found := _SINCE.fullmatch(unit or "")) or cells.dtype.kind not in "fiu":
        return None
    step = {"second": 1, "minute": 60, "hour": 3600, "day": DAY}[found[1].lower()]
    origin = parse_times(pd.Series([found[2]]), "year_first")
    return Times(np.round(origin.seconds + step * cells.to_numpy(dtype=float)), origin.zoned)


def usual_step(seconds: Floats | pd.Series) -> float:
    """The median time between rows, in seconds."""
    steps = np.diff(np.unique(np.asarray(seconds)[np.isfinite(seconds)]))
    return float(np.median(steps)) if len(steps) else 0.0


def is_regular(seconds: Floats) -> bool:
    """Whether most times are a whole number of one step apart, of a minute to a day."""
    steps = np.round(np.diff(np.unique(seconds[np.isfinite(seconds)])) / 60)
    if not len(steps) or not 1 <= (usual := np.quantile(steps, 0.2, method="lower")) <= DAY / 60:
        return False
    return bool((steps % usual == 0).mean() > 0.8)


def from_parts(year: Floats, month: Floats, day: Floats, seconds: Floats) -> Floats:
    """Times from columns of their own, and the seconds since midnight."""
    year = np.where(year < 100, year + np.where(year < _PIVOT, 2000, 1900), year)
    code_of, codes = pd.factorize(1e4 * year + 100 * month + day)
    days = np.full(len(codes), np.nan)
    for i in np.flatnonzero(np.isfinite(codes)):
        days[i] = _midnight(int(codes[i] // 1e4), int(codes[i] // 100 % 100), int(codes[i] % 100))
    in_day = np.where((seconds >= 0) & (seconds <= DAY), seconds, np.nan)
    return np.append(days, np.nan)[code_of] + in_day


def _days_and_clocks(texts: list[str]) -> tuple[np.ndarray, ...]:
    """The distinct dates and times of day, each after the index into them for every text."""

    def cut_of(text: str) -> int:
        return found.start() if (found := _CLOCK.search(text)) else len(text)

    def parted(days: list[str], clocks: list[str]) -> tuple[np.ndarray, ...]:
        return *pd.factorize(np.array(days, object)), *pd.factorize(np.array(clocks, object))

    # Most files have every clock at the same place, which the few distinct parts can confirm.
    cut = cut_of(texts[0]) if texts else 0
    parts = parted([text[:cut] for text in texts], [text[cut:] for text in texts])
    _, days, _, clocks = parts
    trials = [day + clocks[0] for day in days] + [days[0] + clock for clock in clocks]
    if all(cut_of(text) == cut for text in trials):
        return parts
    cuts = list(zip(texts, map(cut_of, texts), strict=True))
    return parted([text[:cut] for text, cut in cuts], [text[cut:] for text, cut in cuts])


def _in_mixed_orders(day_first: Floats, month_first: Floats) -> Floats | None:
    """Where some dates need the day first and others the month, each is the one nearer to the date
    before it. None if one order serves."""
    both = np.column_stack([day_first, month_first])
    alone = np.isfinite(both) & np.isnan(both[:, ::-1])
    if alone.sum(axis=0).min() < _FEWEST_MIXED:
        return None
    days, start = np.full(len(both), np.nan), int(alone.any(axis=1).argmax())
    for indices in (range(start, len(both)), range(start, -1, -1)):
        last = np.nanmax(both[start])
        for i in (i for i in indices if np.isfinite(both[i]).any()):
            days[i] = last = both[i, np.nanargmin(np.abs(both[i] - last))]
    return days


def _steps(seconds: Floats) -> Floats:
    steps = np.abs(np.diff(seconds[np.isfinite(seconds)]))
    return steps[steps > 0]


def _step(seconds: Floats) -> float:
    return float(np.median(steps)) if len(steps := _steps(seconds)) else np.inf


def _jumps(seconds: Floats) -> int:
    """How often a row does not follow closely on the one before it."""
    return int((_steps(seconds) > min(1.5 * _step(seconds), 1.5 * DAY)).sum())


def _clock(text: str) -> tuple[float, bool]:
    """Seconds after midnight, and whether the text names its zone."""
    if not text:
        return 0.0, False
    if (zone := text.rpartition(" ")[2]) in HOURS:
        text = f"{text.removesuffix(zone)}{HOURS[zone]:+}"
    if not (found := _CLOCK_PARTS.fullmatch(text.strip())):
        return np.nan, False
    hour, minute, second, half, utc, sign, *ahead = found.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    seconds = 3600 * hours + 60 * int(minute) + float((second or "0").replace(",", "."))
    offset = (3600 * int(ahead[0]) + 60 * int(ahead[1] or 0)) * int(f"{sign}1") if sign else 0
    return (seconds - offset if seconds <= DAY and int(minute) < 60 else np.nan), bool(utc or sign)


def _fields(text: str) -> tuple[list[str], int | None]:
    """A date's numbers, and its month if that is a word."""
    numbers = re.findall(r"[0-9]+", text)
    if numbers and len(packed := numbers[0]) in (8, 10, 12, 14):
        numbers[:1] = [packed[:4], *re.findall("..", packed[4:])]
    words = re.findall(r"[^\W\d_]{3,}", text.lower())
    months = [month for word in words for stem, month in _STEMS.items() if word.startswith(stem)]
    return numbers, months[-1] if months else None


def _date(numbers: list[str], month: int | None, order: DateOrder) -> float:
    """Any numbers after the date's are hours, minutes and seconds."""
    if month and numbers:
        order, numbers = "day_first", [numbers[0], str(month), *numbers[1:]]
    if not 3 <= len(numbers) <= 6 or max(map(len, numbers)) > 4:
        return np.nan
    places = _ORDERS["year_first" if len(numbers[0]) == 4 else order]
    year, month_number, day = (numbers[i] for i in places)
    if len(year) not in (2, 4) or len(day) > 2:
        return np.nan
    full_year = int(year) + (len(year) == 2) * (2000 if int(year) < _PIVOT else 1900)
    clock = numbers[3:]
    if clock and len(clock[0]) == 4:
        clock = [clock[0][:2], clock[0][2:]]
    seconds = sum(int(part) * size for part, size in zip(clock, (3600, 60, 1), strict=False))
    midnight = _midnight(full_year, int(month_number), int(day))
    return midnight + (seconds if seconds <= DAY else np.nan)


def _midnight(year: int, month: int, day: int) -> float:
    try:
        date = dt.date(year, month, day)
    except (ValueError, OverflowError):
        return np.nan
    return (date - dt.date(1970, 1, 1)).days * DAY if 1800 < year < 2200 else np.nan
