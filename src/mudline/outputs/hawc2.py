"""HAWC2's and BHawC's outputs: a `.sel` file with its text or binary `.dat` file, or HDF5.

HAWC2's names repeat, so each ends with the channel's number, as in `Mx coo: tower #17`.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.errors import InputError
from mudline.outputs.aligned import AlignedRows, text_bytes
from mudline.outputs.names import NUMBERED
from mudline.outputs.raw import RawOutput, check_pair, cut_short, file_bytes
from mudline.outputs.rows import check_times, number_rows
from mudline.text.decoding import read_text
from mudline.text.ledger import HEADER, Ledger
from mudline.text.tables import MAX_BYTES

# BHawC states no format: its numbers are text.
_SIZES = re.compile(
    r"Scans\s+Channels.*\n\s*(\d+)\s+(\d+)\s+(\d*\.?\d+(?:[eE][-+]?\d+)?)\.?[ \t]*(\w*)\s*\n"
    r"([ \t]*Channel.*)\n"
)
_NAME, _UNIT = slice(12, 43), slice(43, 54)
_BHAWC_CHANNEL = re.compile(r"(\s*\d+\s.*?)\s*\[([^\[\]]*)\]\s*")


def pair_of(path: Path) -> tuple[Path, Path]:
    """The header and the data, of which `path` is one. Their suffixes may be in either case."""

    def beside(suffix: str) -> Path:
        cases = [suffix.upper(), suffix] if path.suffix.isupper() else [suffix, suffix.upper()]
        paths = [path.with_suffix(case) for case in cases]
        return next((other for other in paths if other.exists()), paths[0])

    return beside(".sel"), beside(".dat")


def read_sel(path: Path) -> RawOutput:
    """`path` is either file of the pair."""
    header, data = pair_of(path)
    text = read_text(header, MAX_BYTES)
    sizes = _SIZES.search(text)
    if not sizes:
        raise InputError(
            f"{header} is no header of HAWC2 or BHawC: it has no line of scans and channels."
        )
    scans, count, duration, kind = int(sizes[1]), int(sizes[2]), float(sizes[3]), sizes[4].upper()
    if kind not in ("ASCII", "BINARY", ""):
        raise InputError(
            f"{header} describes results in the format {kind}, which is not read. Let HAWC2 write "
            "hawc_binary, hawc_ascii or gtsdf."
        )
    check_pair(header, data)
    lines = [line for line in text[sizes.end() :].split("\n") if line.strip()]
    if not 0 < count <= len(lines):
        raise cut_short(header)
    if not kind:
        return _read_bhawc(path, sizes[5], lines[:count], scans)
    ledger = Ledger()
    if kind == "ASCII":
        column = _text_columns(data, scans, count, ledger)[0]
    else:
        scales, packed = _scales(header, text, count), file_bytes(data)
        if len(packed) != 2 * scans * count or not scans:
            raise cut_short(data, f"it has {len(packed):,} bytes in place of {2 * scans * count:,}")
        table = np.frombuffer(packed, "<i2").reshape(count, scans)

        def column(i: int, /) -> Floats:
            return table[i] * scales[i]

    names = [line[_NAME].strip() for line in lines[:count]]
    clock = column(0) if names[0] == "Time" else None
    time, remarks = _times(header, scans, duration, clock)
    numbered = [f"{name}{NUMBERED}{i + 1}" for i, name in enumerate(names)]
    units = [line[_UNIT].strip() for line in lines[:count]]
    return RawOutput(path, time, numbered, units, column, ledger=ledger, remarks=remarks)


def _times(
    header: Path, scans: int, duration: float, clock: Floats | None
) -> tuple[Floats, list[str]]:
    """Sixteen bits are too few for the time channel, the `clock`, so it gives only the end."""
    step, end = duration / scans, duration
    if clock is not None and np.isfinite(clock).all():
        end, span = float(clock[-1]), float(clock[-1] - clock[0])
        if span > 0 and abs(span - step * (scans - 1)) > 0.01 * span + 1e-4 * abs(end):
            remark = (
                f"{header} states a duration of {duration:g} s, but its time channel covers "
                f"{span:g} s. The time channel is used."
            )
            return np.linspace(clock[0], end, scans), [remark]
    return step * (np.arange(1 - scans, 1) + round(end / step)) if step else np.zeros(scans), []


def _read_bhawc(path: Path, titles: str, lines: list[str], scans: int) -> RawOutput:
    """Each of `lines` has a number, a description, a label and a unit. Channel 1 is the time."""
    header, data = pair_of(path)
    names, units, start = [], [], titles.find("Label")
    for number, line in enumerate(lines, 1):
        if not (found := _BHAWC_CHANNEL.fullmatch(line)):
            raise cut_short(header, f"channel {number} has no unit in brackets")
        words = found[1]
        is_aligned = "\t" not in words and 0 < start < len(words) and words[start - 1] == " "
        label = words[start:] if is_aligned else re.split(r"\t|\s\s", words)[-1]
        names.append(f"{' '.join(label.split())}{NUMBERED}{number}")
        units.append(found[2].strip())
    if units[0] != "s":
        raise InputError(f"{header} has no time in seconds as its first channel. Write one.")
    ledger = Ledger()
    column, numbers = _text_columns(data, scans, len(lines), ledger)
    check_times(data, time := column(0), numbers)
    return RawOutput(path, time, names, units, column, ledger=ledger)


def _text_columns(
    data: Path, scans: int, count: int, ledger: Ledger
) -> tuple[Callable[[int], Floats], Indices]:
    """What gives each column, and the line of each row."""
    rows = AlignedRows.find(text_bytes(data))
    if rows and (rows.count, rows.width) == (scans, count):
        rows.enter(ledger)
        return rows.column, 1 + np.arange(scans)
    table, lines = number_rows(data, read_text(data, MAX_BYTES).split("\n"), count, ledger)
    if len(table) != scans:
        raise cut_short(data, f"it has {len(table):,} rows, and its header states {scans:,}")
    return lambda i: table[:, i], lines


def _scales(header: Path, text: str, count: int) -> Floats:
    above, title, _ = text.rpartition("Scale factors")
    ledger = Ledger()
    ledger.skip(HEADER, 1, above.count("\n") + 1)
    scales = number_rows(header, text.split("\n"), 1, ledger)[0].ravel() if title else np.empty(0)
    if len(scales) != count:
        raise cut_short(header, f"it has {len(scales)} scale factors for {count} channels")
    return scales


def read_gtsdf(path: Path, file: Any) -> RawOutput:
    """The open HDF5 `file`, in DTU's General Time Series Data Format. Time is channel 1."""
    times, blocks = [], list[tuple[np.ndarray, ...]]()
    for number in range(int(np.ravel(file.attrs["no_blocks"])[0])):
        block = file[f"block{number:04}"]
        packed = block["data"][()]
        scaling = block.get("gains", np.ones(1)), block.get("offsets", np.zeros(1))
        width = blocks[0][0].shape[1] if blocks else packed.shape[1]
        if packed.shape[1:] != (width,) or packed.dtype.kind not in "fiu":
            raise cut_short(path)
        blocks.append((packed, *(np.broadcast_to(part[()], packed.shape) for part in scaling)))
        ticks = block["time"][()].astype(float) if "time" in block else np.arange(len(packed))
        times.append(block.attrs.get("time_start", 0.0) + block.attrs.get("time_step", 1.0) * ticks)

    def column(i: int) -> Floats:
        return np.concatenate([_unpacked(*(part[:, i] for part in block)) for block in blocks])

    blank = np.full(blocks[0][0].shape[1], b"")
    labels = (file.get(key, blank)[()] for key in ("attribute_names", "attribute_units"))
    names, units = ([word.decode(errors="replace").strip() for word in words] for words in labels)
    numbered = [f"{name}{NUMBERED}{i + 2}" for i, name in enumerate(names)]
    return RawOutput(path, np.concatenate(times), numbered, units, column)


def _unpacked(packed: np.ndarray, gains: np.ndarray, offsets: np.ndarray) -> Floats:
    values = packed.astype(float)
    if packed.dtype.kind in "iu":
        values[packed == np.iinfo(packed.dtype).max] = np.nan
    return values * gains + offsets
