"""A table's times, from one column or from several."""

import re

import numpy as np

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.errors import InputError, suggest
from mudline.site.names import plain
from mudline.site.sheets import Findings
from mudline.text.tables import Table
from mudline.text.times import DAY, Times, from_parts, parse_times

_STAMP = re.compile(
    r"(?:valid|obs|observation|start|end|utc|local)?"
    r"(?:time|date|datum|dato|fecha|zeit|uhrzeit|tid|hora|heure|tmstamp|zeitstempel)(?!zone|step).*"
)
_PARTS = ("yy yyyy yr year", "mm mo mon month", "dd dy day", "hh hr h hour", "mm mn min minute")


def is_clock(name: str) -> bool:
    text = plain(name)
    return bool(_STAMP.fullmatch(text)) or any(text in part.split() for part in _PARTS)


def read_times(table: Table, settings: SiteSettings, findings: Findings) -> Times | None:
    names, file = [plain(name) for name in table.names], table.path.name
    stamps = [i for i, name in enumerate(names) if _STAMP.fullmatch(name)]
    parts = _part_columns(names)
    if (given := settings.columns.time) and plain(given.name) in names:
        stamps, parts = [names.index(plain(given.name))], {}
    elif given and not stamps and not parts:
        hint = suggest(given.name, filter(None, table.names))
        raise InputError(f"{table.path} has no column '{given.name}' (site.columns.time). {hint}")
    if parts.keys() >= {0, 1, 2}:
        year, month, day = (table.numbers(parts[i]) for i in range(3))
        seconds = sum(
            (table.numbers(parts[i]) * size for i, size in ((3, 3600), (4, 60)) if i in parts),
            0 * day,
        )
        return _checked(Times(from_parts(year, month, day, seconds)), table, parts[0], findings)

    # An index that was saved without a name is often the time.
    columns = stamps or [0] * (not names[0] and table.cells[0].dtype.kind not in "fiu")
    tried = ((column, parse_times(table.cells[column], settings.date_order)) for column in columns)
    column, times = next(
        ((c, t) for c, t in tried if np.isfinite(t.seconds).mean() > 0.5), (0, None)
    )
    if times is None:
        if stamps:
            findings.note(
                f"'{table.names[stamps[0]]}' in {file} holds no dates that can be read (such as "
                f"'{table.cells[stamps[0]].iloc[0]}'), so seasons, repeats and stuck sensors are "
                "not checked." + " Check site.date_order." * bool(settings.date_order)
            )
        return None
    beside = [
        other for other in (*stamps, *(parts[i] for i in (3,) if i in parts)) if other != column
    ]
    if beside and not np.nansum(times.seconds % DAY):
        seconds = _time_of_day(table, beside[0]) + (
            60 * table.numbers(parts[4]) if 4 in parts else 0
        )
        if np.isfinite(seconds).mean() > 0.5:
            dates = (
                table.cells[column].astype(str).str.removesuffix(" 00:00:00").str.removesuffix(".0")
            )
            times = parse_times(dates + _as_clock(seconds), settings.date_order)
    if times.rivals:
        example, taken = table.cells[column].dropna().iloc[0], times.rivals[0]
        if times.settled:
            findings.note(
                f"Dates such as '{example}' are read {taken.replace('_', ' ')}, as only then do "
                "the rows follow on evenly. site.date_order overrules that."
            )
        else:
            findings.ask(
                f"The dates of {file}, such as '{example}', can be read in more than one way. Set "
                f"site.date_order to {' or '.join(times.rivals)}.",
                date_order=taken,
            )
    return _checked(times, table, column, findings)


def _part_columns(names: list[str]) -> dict[int, int]:
    """The column of the year, month, day, hour and minute. `mm` is first month, then minute."""
    found: dict[int, int] = {}
    for column, name in enumerate(names):
        options = [i for i, part in enumerate(_PARTS) if name in part.split() and i not in found]
        if options and (options[0] != 4 or found.get(3) == column - 1):
            found[options[0]] = column
    return found


def _time_of_day(table: Table, column: int) -> Floats:
    """From `13:50`, from hours, or from `1350`."""
    cells = table.cells[column]
    if cells.dtype.kind not in "fiu":
        return parse_times("1970-01-01 " + cells.astype(str)).seconds
    values = table.numbers(column)
    return 3600 * values if cells.max() <= 24 else 3600 * (values // 100) + 60 * (values % 100)


def _as_clock(seconds: Floats) -> np.ndarray:
    distinct, codes = np.unique(
        np.nan_to_num(seconds, nan=-1).round().astype(int), return_inverse=True
    )
    texts = [
        f" {s // 3600}:{s // 60 % 60:02}:{s % 60:02}" if s >= 0 else " 99:99" for s in distinct
    ]
    return np.array(texts, dtype=object)[codes]


def _checked(times: Times, table: Table, column: int, findings: Findings) -> Times | None:
    unread = np.isnan(times.seconds)
    if unread.any():
        findings.note(
            f"{unread.sum():,} rows of {table.path.name} have no readable time in "
            f"'{table.names[column]}', the first in line {table.cells.index[unread.argmax()]}."
        )
    return None if unread.all() else times
