"""Time series in a CSV file: a `time` column, and units in brackets or on a line of their own."""

from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.outputs.series import Series
from mudline.text.tables import read_table
from mudline.units import is_unit, to_si

_TIME = ("time", "t")


def read_csv(path: Path) -> Series:
    """Every channel, in SI units. One whose unit is absent or unknown keeps its numbers and that
    spelling, so that it is an error only when it is used."""
    table = read_table(path, lambda name: name.lower() in _TIME)
    lowered = [name.lower() for name in table.names]
    clock = next((lowered.index(name) for name in _TIME if name in lowered), None)
    if clock is None:
        raise InputError(f"{path} has no column 'time'; it has {', '.join(table.names)}.")
    base, factor = to_si(table.units[clock] or "s")
    time = table.numbers(clock) * factor
    wrong = ~np.isfinite(time) | (np.diff(time, prepend=-np.inf) <= 0)
    if base != "s" or wrong.any():
        line = table.cells.index[int(np.argmax(wrong))]
        raise InputError(f"{path}, line {line}: the time must be in seconds, and must increase.")

    channels, units = {}, {}
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        if column == clock or not name:
            continue
        if name in channels:
            raise InputError(f"{path} has two columns named '{name}'. Give each its own name.")
        units[name], factor = to_si(unit) if unit and is_unit(unit) else (unit or "", 1.0)
        channels[name] = table.numbers(column) * factor
    return Series(time, channels, units)
