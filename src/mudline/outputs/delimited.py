"""Time series in a CSV file: a `time` column, and units in brackets or on a line of their own."""

import re
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.raw import READABLE, RawOutput, seconds_in
from mudline.outputs.rows import check_times
from mudline.text.decoding import read_pieces
from mudline.text.headers import Header, find_header
from mudline.text.tables import MAX_BYTES, SHORT, Table, read_table
from mudline.text.workbooks import is_workbook

# The likeliest names first. A unit may be joined to the name, as in `time_ms`.
_TIMES = (
    re.compile("time"),
    re.compile("t"),
    re.compile(r"(?:time|t)[ _/]+(?:in )?(?P<unit>m?s|m?sec|secs|seconds|min)"),
    re.compile(
        r"(?:sim(?:ulation|ulated)?|elapsed|relative|run)[ _]?time|time from start.*|"
        r"time[ _]?stamp|date[ _/]?time|seconds|zeit|tid|tijd|temps|tiempo"
    ),
)
# QBlade and pyDatView write `Time_[s]`.
_JOINT = "_~ "


def read_delimited(path: Path) -> RawOutput:
    try:
        table = read_table(path, _is_time)
    except InputError:
        _refuse_if_no_series(path)
        raise
    clock, unit = _find_clock(path, table)
    table.refuse_short_rows()
    time, lines = _seconds(table, clock, unit), table.cells.index.to_numpy()
    check_times(path, time, lines)
    titles = zip(table.names, table.units, strict=True)
    names = [name.rstrip(_JOINT) if stated else name for name, stated in titles]
    names[clock] = ""
    remarks = []
    if (short := table.cells[SHORT].to_numpy()).any():
        remarks.append(
            f"{path} has fewer cells than names in {short.sum():,} of its rows, first in line "
            f"{lines[short.argmax()]:,}. It is assumed that the last cells are the missing ones."
        )
    units = [unit or "" for unit in table.units]
    return RawOutput(
        path, time, names, units, table.numbers, 1, ledger=table.ledger, remarks=remarks
    )


def _is_time(name: str) -> bool:
    return any(_matches(pattern, name) for pattern in _TIMES)


def _matches(pattern: re.Pattern[str], name: str) -> re.Match[str] | None:
    return pattern.fullmatch(name.lower().rstrip(_JOINT))


def _refuse_if_no_series(path: Path) -> None:
    """A file that is no table of time series is not to be faulted for its rows."""
    if is_workbook(path):
        return
    header = find_header(next(read_pieces(path, MAX_BYTES), "").split("\n"), _is_time)
    if header.score >= 0:
        _find_clock(path, header)
    elif re.match(r"[-+]?\.?\d", header.names[0]):
        raise InputError(
            f"{path} has numbers, but no header. Start it with a line of names, such as "
            "`time [s],load [kN]`. The .dat file of HAWC2 or BHawC needs its .sel file beside it."
        )


def _find_clock(path: Path, header: Header | Table) -> tuple[int, str]:
    """The column of times, and its unit."""
    for pattern in _TIMES:
        for column, name in enumerate(header.names):
            if found := _matches(pattern, name):
                return column, header.units[column] or found.groupdict().get("unit") or "s"
    raise InputError(
        f"{path} has no column 'time'; it has {', '.join(header.names)[:300]}. If it is a table of "
        f"time series, name the column of times `time [s]`. {READABLE}"
    )


def _seconds(table: Table, clock: int, unit: str) -> Floats:
    """Measured loads may have dates and clock times, which then count from the first."""
    cells = table.cells[clock]
    if re.search(r"\d:\d\d", str(cells.iloc[0])):
        return _from_first(table, clock)
    if not (seconds := seconds_in(unit)):
        raise InputError(f"{table.path} has its time in '{unit}'. Give it in seconds.")
    return table.numbers(clock) * seconds


def _from_first(table: Table, clock: int) -> Floats:
    from mudline.text.times import parse_times  # It needs pandas, which is slow to import.

    cells = table.cells[clock]
    if re.match(r"\s*\d+:\d\d:", str(cells.iloc[0])):
        cells = "2000-01-01 " + cells.astype(str)  # A clock time needs some date.
    seconds = parse_times(cells).seconds
    if np.isnan(seconds[0]):
        raise InputError(
            f"{table.path}, line {cells.index[0]}: the time '{cells.iloc[0]}' is not understood. "
            "Give seconds, or dates such as 2021-03-01 12:00:00.05."
        )
    return np.asarray(np.round(seconds - seconds[0], 6))
