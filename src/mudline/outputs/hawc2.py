"""HAWC2's outputs: a `.sel` file with its text or binary `.dat` file, or HDF5.

HAWC2's names repeat, so each ends with the channel's number, as in `Mx coo: tower #17`.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.raw import RawOutput, cut_short, file_bytes, number_rows
from mudline.outputs.series import NUMBERED
from mudline.text.decoding import read_text
from mudline.text.tables import MAX_BYTES

_SIZES = re.compile(
    r"Scans\s+Channels.*\n\s*(\d+)\s+(\d+)\s+([\d.eE+]+)\s+(ASCII|BINARY)\s*\n\s*Channel.*\n"
)
_NAME, _UNIT = slice(12, 43), slice(43, 54)


def read_sel(path: Path) -> RawOutput:
    """`path` is either file of the pair."""
    header, data = (
        path.with_suffix(s.upper() if path.suffix.isupper() else s) for s in (".sel", ".dat")
    )
    text = read_text(header, MAX_BYTES)
    sizes = _SIZES.search(text)
    if not sizes:
        raise InputError(f"{header} is no HAWC2 header: it has no line of scans and channels.")
    scans, count, duration = int(sizes[1]), int(sizes[2]), float(sizes[3])
    lines = [line for line in text[sizes.end() :].split("\n") if line.strip()]
    if not 0 < count <= len(lines):
        raise cut_short(header)
    if sizes[4] == "ASCII":
        table = number_rows(data, read_text(data, MAX_BYTES).split("\n"), count).T
        scales: Floats = np.ones(count)
    else:
        scales, packed = number_rows(header, lines[count + 2 :], 1).ravel(), file_bytes(data)
        if len(packed) != 2 * scans * count:
            raise cut_short(data)
        table = np.frombuffer(packed, "<i2").reshape(count, scans)
    if table.shape[1] != scans or len(scales) != count:
        raise cut_short(data)

    names = [line[_NAME].strip() for line in lines[:count]]
    # Sixteen bits are too few for the time channel itself, so it gives only the end.
    end = float(table[0, -1] * scales[0]) if names[0] == "Time" else duration
    step = duration / scans
    time = step * (np.arange(1 - scans, 1) + round(end / step)) if step else np.zeros(scans)
    numbered = [f"{name}{NUMBERED}{i + 1}" for i, name in enumerate(names)]
    return RawOutput(
        path,
        time,
        numbered,
        [line[_UNIT].strip() for line in lines[:count]],
        lambda i: table[i] * scales[i],
    )


def read_gtsdf(path: Path, file: Any) -> RawOutput:
    """The open HDF5 `file`, in DTU's General Time Series Data Format. Time is channel 1."""
    times, tables = [], []
    for number in range(int(np.ravel(file.attrs["no_blocks"])[0])):
        block = file[f"block{number:04}"]
        packed = block["data"][()]
        table = packed.astype(float)
        if packed.dtype.kind in "iu":
            table[packed == np.iinfo(packed.dtype).max] = np.nan
        tables.append(
            table * block.get("gains", np.ones(1))[()] + block.get("offsets", np.zeros(1))[()]
        )
        ticks = block["time"][()].astype(float) if "time" in block else np.arange(len(table))
        times.append(block.attrs.get("time_start", 0.0) + block.attrs.get("time_step", 1.0) * ticks)
    table = np.concatenate(tables)
    names, units = (
        [word.decode(errors="replace").strip() for word in file[key][()]]
        if key in file
        else [""] * table.shape[1]
        for key in ("attribute_names", "attribute_units")
    )
    numbered = [f"{name}{NUMBERED}{i + 2}" for i, name in enumerate(names)]
    return RawOutput(path, np.concatenate(times), numbered, units, lambda i: table[:, i])
