"""The times of a turbine's own records, each of which must be one that can have been."""

import time

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.site.columns.sheets import Findings, Sheet
from mudline.text.times import DAY
from mudline.units import YEAR

TEN_MINUTES = 600.0
_STRAY, _APART = 0.01, 2 * YEAR


def date_of(seconds: float) -> str:
    """The day, in UTC, of so many seconds since 1970."""
    return str(np.datetime64(int(seconds), "s").astype("datetime64[D]"))


def times_of(sheet: Sheet, clock: list[int]) -> Floats:
    """`clock` are the columns that gave them. A row that is empty or a footer has NaN."""
    name = sheet.path.name
    if sheet.time is None:
        raise InputError(
            f"{name} has no dates that can be read. Name their column in history.columns.time, and "
            "check history.date_order."
        )
    is_bad = np.isnan(sheet.time) & ~(False if sheet.labelled is None else sheet.labelled)
    if is_bad.any() and clock and (texts := sheet.fields[clock[0]].texts):
        cells = texts()[is_bad].dropna().astype(str)
        if len(cells := cells[cells.str.contains(r"\d")]):
            raise InputError(
                f"{name}, line {cells.index[0]}: '{cells.iloc[0][:40]}' is no possible date and "
                f"time{f', and nor are {len(cells) - 1:,} more' * (len(cells) > 1)}. Correct or "
                "remove the line."
            )
    return sheet.time


def check_span(times: Floats, findings: Findings) -> None:
    """The sorted `times` set the turbine's age, so one slip in a year would add decades to it."""
    for place in np.flatnonzero(np.diff(times) > _APART) + 1:
        if min(place, len(times) - place) <= max(_STRAY * len(times), 1):
            stray, rest = times[[place - 1, place]][:: 1 if 2 * place < len(times) else -1]
            raise InputError(
                f"The SCADA has a few rows dated {date_of(stray)}, and then none nearer than "
                f"{date_of(rest)}. That looks like a wrong clock. Correct or remove those rows."
            )
    if times[0] > (today := time.time()) + DAY:
        raise InputError(
            f"The SCADA begins on {date_of(times[0])}, which is in the future. Check its years, "
            "and history.date_order."
        )
    if times[-1] > today + 2 * DAY:
        findings.note(
            f"The SCADA runs until {date_of(times[-1])}, which is in the future. No real turbine's "
            "does, so check its dates."
        )
