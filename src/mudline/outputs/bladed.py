"""Bladed's outputs: a header `.%NN`, and its text or binary data `.$NN`, in SI units.

A variable with stations becomes one channel for each, as in `Blade 1 My (Root axes), at 0 m`.
"""

import re
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.outputs.raw import RawOutput, cut_short, file_bytes
from mudline.outputs.series import STATION
from mudline.text.decoding import read_text
from mudline.text.tables import MAX_BYTES

# Bladed gives dimensions: force, length, time, mass, angle, power, or none.
_UNITS = {
    "F": "N",
    "FL": "N m",
    "F/L": "N/m",
    "F/LL": "Pa",
    "L": "m",
    "L/T": "m/s",
    "L/TT": "m/s^2",
    "T": "s",
    "M": "kg",
    "A": "rad",
    "A/T": "rad/s",
    "A/TT": "rad/s^2",
    "P": "W",
    "N": "1",
}
_FORMATS = {"R*4": "<f4", "R*8": "<f8", "I*4": "<i4"}
_ENTRY = re.compile(r"^([A-Z]+)[ \t]+(.*(?:\n[ \t]+.*)*)", re.MULTILINE)


def read_bladed(path: Path) -> RawOutput:
    """`path` is either file of the pair. The header's own name for the data is often stale."""
    header, data = (path.with_suffix(f".{mark}{path.suffix[2:]}") for mark in "%$")
    # An axis's keys repeat, and time is the last axis.
    entries: dict[str, list[list[str]]] = {}
    for key, text in _ENTRY.findall(read_text(header, MAX_BYTES)):
        entries.setdefault(key, []).append(
            ["".join(word) for word in re.findall(r"'([^']*)'|(\S+)", text)]
        )
    try:
        *shape, steps = map(int, entries["DIMENS"][0])
        variables, units = entries["VARIAB"][0], entries["VARUNIT"][0]
        stations = _stations(entries, shape[1]) if len(shape) == 2 else [""]
        start, step = float(entries["MIN"][-1][0]), float(entries["STEP"][-1][0])
        is_text, kind = entries["ACCESS"][0] == ["S"], _FORMATS[entries["FORMAT"][0][0]]
        if not (
            len(shape) <= 2
            and len(variables) == len(units) == shape[0]
            and entries["AXIUNIT"][-1] == ["T"]
        ):
            raise ValueError
    except (KeyError, IndexError, ValueError):
        raise InputError(f"{header} is not the header of a Bladed time series.") from None
    try:
        values = (
            np.array(file_bytes(data).split(), dtype=float)
            if is_text
            else np.frombuffer(file_bytes(data), kind)
        )
        table = values.reshape(steps, len(stations) * len(variables))
    except ValueError as error:
        raise error if isinstance(error, InputError) else cut_short(data) from None
    return RawOutput(
        path,
        start + float(f"{step:.7g}") * np.arange(steps),
        [variable + station for station in stations for variable in variables],
        [_UNITS.get(unit, f"Bladed's {unit}") for unit in units] * len(stations),
        lambda i: table[:, i].astype(float),
    )


def _stations(entries: dict[str, list[list[str]]], count: int) -> list[str]:
    if "AXIVAL" in entries:
        unit = " m" if entries["AXIUNIT"][0] == ["L"] else ""
        labels = [f"{float(value):.6g}{unit}" for value in entries["AXIVAL"][0]]
    else:
        labels = (
            entries["AXITICK"][0]
            if "AXITICK" in entries
            else [f"station {i + 1}" for i in range(count)]
        )
    if len(labels) != count:
        raise ValueError
    return [STATION + label for label in labels]
