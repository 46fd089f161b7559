"""Time series in a CSV file: a `time` column, and units in brackets or on a line of their own."""

from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.outputs.raw import RawOutput
from mudline.text.tables import read_table
from mudline.units import to_si

_TIME = ("time", "t")


def read_delimited(path: Path) -> RawOutput:
    table = read_table(path, lambda name: name.lower() in _TIME)
    lowered = [name.lower() for name in table.names]
    clock = next((lowered.index(name) for name in _TIME if name in lowered), None)
    if clock is None:
        raise InputError(f"{path} has no column 'time'; it has {', '.join(table.names)[:300]}.")
    base, factor = to_si(table.units[clock] or "s")
    time = table.numbers(clock) * factor
    wrong = ~np.isfinite(time) | (np.diff(time, prepend=-np.inf) <= 0)
    if base != "s" or wrong.any():
        line = table.cells.index[int(np.argmax(wrong))]
        raise InputError(
            f"{path}, line {line}: the time must be a number of seconds, and increase."
        )
    names = ["" if column == clock else name for column, name in enumerate(table.names)]
    return RawOutput(
        path, time, names, [unit or "" for unit in table.units], table.numbers, first_number=1
    )
