"""A table's times, from one column or from several."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.errors import InputError, suggest
from mudline.site.columns.names import plain
from mudline.site.columns.sheets import Findings, Sheet, fields_named
from mudline.text.headers import MISSING
from mudline.text.tables import Table
from mudline.text.times import DAY, Times, from_count, from_parts, is_regular, parse_times
from mudline.text.zones import HOURS, says_local, to_utc, zone_in_preamble, zone_named, zone_of

_WORDS = "time|date|datum|dato|fecha|zeit|uhrzeit|tid|hora|heure|tmstamp|yyyymmdd|hhmm"
_STAMP = re.compile(
    rf"(?:valid|obs|observation|start|end|utc|local)?(?:{_WORDS})(?!zone|step|e$|al).*"
)
_ANYWHERE = re.compile(rf".*(?:{_WORDS}|epoch|unix)(?!zone|step|e$|al).*|utc|gmt")
_ZONE = re.compile(r"timezone|tzone|tzinfo|(?:utc|gmt)offset(s|seconds|min|minutes|h|hours)?")
_PARTS = (
    "yy yyyy yr year aa jahr",
    "mm mo mon month monat",
    "dd dy day tag",
    "hh hr h hour stunde",
    "mm mn min minute",
    "doy dayofyear julianday jday",
)
_SPANS = ((1900, 2100), (1, 12), (1, 31), (0, 24), (0, 59))
LEADING = 9  # The columns among which a time is looked for by its values.


def is_clock(name: str) -> bool:
    text = plain(name)
    return bool(_STAMP.fullmatch(text)) or any(text in part.split() for part in _PARTS)


def may_be_clock(name: str) -> bool:
    """A name such as `Epoch Time` is the clock only if its values are evenly spaced times."""
    return is_clock(name) or any(pattern.fullmatch(plain(name)) for pattern in (_ANYWHERE, _ZONE))


def read_times(table: Table, sheet: Sheet, settings: SiteSettings, findings: Findings) -> None:
    """Give `sheet` its times, in UTC where the file states their zone."""
    ignored = sheet.ignored(settings)
    names = ["" if field in ignored else plain(field.name) for field in sheet.fields]
    stamps = [i for i, name in enumerate(names) if _STAMP.fullmatch(name)]
    are_data = [bool(field.meaning.quantity) for field in sheet.fields]
    parts = _part_columns(["" if are_data[i] else name for i, name in enumerate(names)])
    others = [i for i, name in enumerate(names) if i not in stamps and _ANYWHERE.fullmatch(name)]
    # Dates stand near the start of a row, whatever their name.
    first_columns = [i for i, name in enumerate(names[:LEADING]) if name]
    leading = [i for i in first_columns if i not in stamps + others]
    others += [i for i in leading if _is_dated(table.cells[i])]
    # A time of day may be named by its zone alone, as in `MST`.
    clocks = stamps + [i for i in leading if table.names[i] in HOURS or _is_clocked(table.cells[i])]
    if (given := settings.columns.time) and (named := fields_named(sheet.fields, given.name)):
        column = sheet.fields.index(named[0])
        found = _from_stamp(table, [column], [], clocks, parts, settings)
    elif given and not stamps and not parts:
        hint = suggest(given.name, (field.label for field in sheet.fields))
        raise InputError(f"{table.path} has no column '{given.name}' (site.columns.time). {hint}")
    elif parts.keys() >= {0, 1, 2} or parts.keys() >= {0, 5}:
        found = _from_parts(table, parts, clocks)
    else:
        stamps.sort(key=lambda i: not re.search("utc|gmt", f"{names[i]}{table.units[i]}".lower()))
        found = _from_stamp(table, stamps, others, clocks, parts, settings)
        found = found or _from_numbers(table, first_columns)
    file = table.path.name
    if found is None or np.isnan(found[0].seconds).all():
        if stamps:
            findings.note(
                f"'{table.names[stamps[0]]}' in {file} holds no dates that can be read (such as "
                f"'{table.cells[stamps[0]].iloc[0]}'), so seasons, repeats and stuck sensors are "
                "not checked." + " Check site.date_order." * bool(settings.date_order)
            )
        return
    times, columns = found
    for column in columns:
        sheet.fields[column].is_used = True
    _check_order(times, table, columns[0], findings)
    sheet.labelled = _labelled(times, table, columns[0], findings)
    sheet.time, sheet.zoned = times.seconds, times.zoned
    if not times.zoned:
        _into_utc(table, sheet, times.seconds, columns, settings, findings)


def _into_utc(
    table: Table,
    sheet: Sheet,
    seconds: Floats,
    columns: list[int],
    settings: SiteSettings,
    findings: Findings,
) -> None:
    """The zone may stand in a column, in the time's name, or above or below the table."""
    titles = " ".join(f"{table.names[i]} {table.units[i] or ''}" for i in columns)
    zone = zone_named(titles) or zone_in_preamble(table.preamble + table.ledger.footer)
    zones = [(zone or zone_of(settings.time_zone or ""), np.ones(len(seconds), dtype=bool))]
    for i, field in enumerate(sheet.fields):
        if (found := _ZONE.fullmatch(plain(field.name))) and not zone_named(titles):
            cells = table.cells[i].astype(str)
            rows_with = {text: (cells == text).to_numpy() for text in cells.dropna().unique()[:9]}
            row_zones = [(zone_of(text, found[1] or ""), rows) for text, rows in rows_with.items()]
            if row_zones and all(zone for zone, _ in row_zones):
                zones, field.is_used = row_zones, True
    sheet.time, sheet.zoned = seconds.copy(), zones[0][0] is not None
    sheet.is_local = not sheet.zoned and says_local(" ".join([titles, *table.preamble]))
    for zone, rows in zones:
        if zone:
            sheet.time[rows] = to_utc(seconds[rows], zone)
    if not np.array_equal(sheet.time, seconds, equal_nan=True):
        named = " and ".join(str(zone) for zone, _ in zones)
        findings.note(f"The times of {table.path.name} are in {named}, and are turned into UTC.")


def _from_parts(table: Table, parts: dict[int, int], clocks: list[int]) -> tuple[Times, list[int]]:
    short = [i for i in clocks if 3 not in parts and table.cells[i].astype(str).str.len().max() < 9]
    seconds, used = _time_of_day(table, short, parts)
    year = table.numbers(parts[0])
    if parts.keys() >= {1, 2}:
        days = from_parts(year, table.numbers(parts[1]), table.numbers(parts[2]), seconds)
    else:
        days = from_parts(year, 0 * year + 1, 0 * year + 1, seconds)
        days += DAY * (table.numbers(parts[5]) - 1)
    return Times(np.round(days)), [*parts.values(), *used]


def _from_stamp(
    table: Table,
    likely: list[int],
    possible: list[int],
    beside: list[int],
    parts: dict[int, int],
    settings: SiteSettings,
) -> tuple[Times, list[int]] | None:
    """The first column that holds dates, with any time of day from those `beside` it."""
    for column in [*likely, *possible]:
        cells = table.column(column)
        times = from_count(cells, table.units[column]) or parse_times(cells, settings.date_order)
        if np.isfinite(times.seconds).mean() <= 0.5:
            continue
        if column not in likely and cells.dtype.kind in "fiu" and not is_regular(times.seconds):
            continue
        used = [column]
        if not np.nansum(times.seconds % DAY):
            seconds, more = _time_of_day(table, [i for i in beside if i != column], parts)
            if more and np.isfinite(seconds).mean() > 0.5:
                dates = cells.astype(str).str.removesuffix(" 00:00:00").str.removesuffix(".0")
                whole = parse_times(dates + _as_clock(seconds), settings.date_order)
                times, used = replace(whole, zoned=times.zoned), [column, *more]
        return times, used
    return None


def _is_dated(cells: pd.Series) -> bool:
    some = cells.iloc[:: max(1, len(cells) // 50)].dropna()
    if cells.dtype.kind in "fiu" or some.nunique() < min(2, len(cells)):
        return False
    return bool(np.isfinite(parse_times(some).seconds).mean() > 0.5)


def _is_clocked(cells: pd.Series) -> bool:
    clock = r"\s*\d\d?:\d\d(:\d\d)?\s*"
    return cells.dtype.kind not in "fiu" and bool(cells[:50].astype(str).str.fullmatch(clock).all())


def _from_numbers(table: Table, columns: list[int]) -> tuple[Times, list[int]] | None:
    """Year, month, day and hour side by side under unknown names, or year and month alone."""
    for year in (i for i in columns[:-1] if table.cells[i].dtype.kind in "fiu"):
        parts: list[Floats] = []
        for column, (low, high) in zip(columns[columns.index(year) :], _SPANS, strict=False):
            cells = table.cells[column]
            is_numeric = cells.dtype.kind in "fiu"
            if not (is_numeric and (cells.between(low, high) & (cells % 1 == 0)).all()):
                break
            parts.append(table.numbers(column))
        if len(parts) >= 2:
            day, hour, minute = [*parts, *np.array([[1], [0], [0]])[len(parts) - 2 :]][2:]
            seconds = from_parts(parts[0], parts[1], day, 3600 * hour + 60 * minute)
            if len(seconds) > 5 and (np.diff(seconds) > 0).mean() > 0.9:
                return Times(seconds), columns[columns.index(year) :][: len(parts)]
    return None


def _part_columns(names: list[str]) -> dict[int, int]:
    """The column of the year, month, day, hour and minute. `mm` is first month, then minute."""
    found: dict[int, int] = {}
    for column, name in enumerate(names):
        options = [i for i, part in enumerate(_PARTS) if name in part.split() and i not in found]
        if options and (options[0] != 4 or found.get(3) == column - 1):
            found[options[0]] = column
    return found


def _time_of_day(
    table: Table, stamps: list[int], parts: dict[int, int]
) -> tuple[Floats, list[int]]:
    """Seconds from `13:50`, from `1350`, or from hours and minutes, and the columns used."""
    used = stamps[:1] or [parts[i] for i in (3, 4) if i in parts and 3 in parts]
    if not used:
        return np.zeros(len(table.cells)), []
    cells, values = table.cells[used[0]], table.numbers(used[0])
    if np.isnan(values).mean() > 0.5:
        return parse_times("1970-01-01 " + cells.astype(str)).seconds, used[:1]
    if np.nanmax(values) > 24 or plain(table.names[used[0]]) == "hhmm":
        return 3600 * (values // 100) + 60 * (values % 100), used[:1]
    return 3600 * values + sum(60 * table.numbers(column) for column in used[1:]), used


def _as_clock(seconds: Floats) -> np.ndarray:
    whole = np.nan_to_num(seconds, nan=-1).round().astype(int)
    times, codes = np.unique(whole, return_inverse=True)
    texts = [f" {s // 3600}:{s // 60 % 60:02}:{s % 60:02}" if s >= 0 else " 99:99" for s in times]
    return np.array(texts, dtype=object)[codes]


def _check_order(times: Times, table: Table, column: int, findings: Findings) -> None:
    if times.is_mixed:
        findings.note(
            f"Some dates of {table.path.name} have the day first and others the month. Each is "
            "read so that it follows on from the one before it."
        )
    if not times.rivals:
        return
    example, taken = table.column(column).dropna().iloc[0], times.rivals[0]
    if times.settled:
        findings.note(
            f"Dates such as '{example}' are read {taken.replace('_', ' ')}, as only then do "
            "the rows follow on evenly. site.date_order overrules that."
        )
    else:
        findings.ask(
            f"The dates of {table.path.name}, such as '{example}', can be read in more than one "
            f"way. Set site.date_order to {' or '.join(times.rivals)}.",
            date_order=taken,
        )


def _labelled(times: Times, table: Table, column: int, findings: Findings) -> np.ndarray:
    """The rows with a word in place of a time, such as a column's mean. Others stay."""
    unread = np.isnan(times.seconds)
    cells = pd.Series(table.column(column)[unread]).fillna("").astype(str)
    labelled = np.zeros(len(unread), dtype=bool)
    word = re.compile(r"[^\W\d]{2}\D*$")
    labelled[unread] = [bool(word.match(cell)) and not MISSING.fullmatch(cell) for cell in cells]
    if (unread := unread & ~labelled).any():
        cause = f"{unread.sum():,} rows of {table.path.name} have no readable time"
        line = table.cells.index[unread.argmax()]
        findings.note(f"{cause} in '{table.names[column]}', the first in line {line}.")
    return labelled
