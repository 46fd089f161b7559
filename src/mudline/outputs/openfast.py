"""OpenFAST's text and binary outputs.

The openfast-io package fails on text files that are Latin-1 or end in a blank line, and decodes all
channels where one is wanted. The format is that of `WrBinFAST` in OpenFAST's `NWTC_IO.f90`.
"""

import io
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.errors import InputError
from mudline.outputs.aligned import AlignedRows, text_bytes
from mudline.outputs.delimited import read_delimited
from mudline.outputs.raw import RawOutput, cut_short, file_bytes, seconds_in
from mudline.outputs.rows import check_times, number_rows
from mudline.text.decoding import read_text
from mudline.text.ledger import HEADER, PREAMBLE, Ledger
from mudline.text.tables import MAX_BYTES

_WITH_TIME, _WITHOUT_TIME, _UNPACKED, _LONG_NAMES = 1, 2, 3, 4
_HEADER_LINES = 50
_TIME = re.compile(r"\s*time\s", re.IGNORECASE)
_HEADER_AGAIN = re.compile(r"\s*[(\[]?(time|s|sec)[)\]]?\s", re.IGNORECASE)
# SubDyn writes its time's unit without brackets, and MAP++ writes its units with two pairs.
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\S+")
_BRACKETS = "()[] "


class _Cursor:
    def __init__(self, path: Path) -> None:
        self._path, self._data, self._position = path, file_bytes(path), 0

    def take(self, kind: str, count: int = 1) -> np.ndarray:
        start, self._position = self._position, self._position + np.dtype(kind).itemsize * count
        if count < 0 or self._position > len(self._data):
            raise cut_short(self._path)
        return np.frombuffer(self._data, kind, count, start)

    def words(self, length: int, count: int) -> list[str]:
        return [_decode(word).strip() for word in self.take(f"S{length}", count).tolist()]


def read_binary(path: Path) -> RawOutput:
    cursor = _Cursor(path)
    variant = int(cursor.take("<i2")[0])
    if variant not in (_WITH_TIME, _WITHOUT_TIME, _UNPACKED, _LONG_NAMES):
        raise InputError(
            f"{path} is no OpenFAST binary output: its format number is {variant}. If it is a "
            "text file, give it the suffix .out."
        )
    length = int(cursor.take("<i2")[0]) if variant == _LONG_NAMES else 10
    channels, steps = cursor.take("<i4", 2).tolist()
    if min(length, channels, steps) < 1:
        raise cut_short(path)
    first, second = cursor.take("<f8", 2)
    slopes, offsets = cursor.take("<f4", 0 if variant == _UNPACKED else 2 * channels).reshape(2, -1)
    cursor.take("S1", int(cursor.take("<i4")[0]))
    names, units = cursor.words(length, channels + 1), cursor.words(length, channels + 1)
    packed_time = cursor.take("<i4", steps if variant == _WITH_TIME else 0)
    values = cursor.take("<f8" if variant == _UNPACKED else "<i2", steps * channels)
    table, has_time = values.reshape(steps, -1), variant == _WITH_TIME
    with np.errstate(all="ignore"):
        time = (packed_time - second) / first if has_time else first + second * np.arange(steps)

    def column(i: int) -> Floats:
        if variant == _UNPACKED:
            return table[:, i]
        slope = float(slopes[i]) if np.isfinite(slopes[i]) and slopes[i] else np.nan
        return (table[:, i] - float(offsets[i])) / slope

    return RawOutput(path, time, names[1:], [unit.strip(_BRACKETS) for unit in units[1:]], column)


def read_ascii(path: Path) -> RawOutput:
    """The main output, or that of a module or its driver."""
    if output := _read_aligned(path):
        return output
    lines = read_text(path, MAX_BYTES).split("\n")
    start = next((i for i in range(min(_HEADER_LINES, len(lines))) if _header(lines, i)), None)
    if start is None:
        return read_delimited(path)  # Other solvers use this suffix too.
    names, units = _header(lines, start) or ([], [])
    header = [line.split() for line in lines[start : start + 2]]
    later = (line.split() for line in lines[start + 2 :] if _HEADER_AGAIN.match(line))
    if any(len(words) > 1 and words not in header for words in later):
        return read_delimited(path)  # Each block then has its own names and units.
    ledger = _ledger(start)
    table, numbers = number_rows(path, lines, len(names), ledger, lines[: start + 2])
    return _text_output(path, names, units, lambda i: table[:, i], numbers, ledger)


def _read_aligned(path: Path) -> RawOutput | None:
    """A file just as the solver wrote it, or None."""
    content = text_bytes(path)
    head = list(islice(io.BytesIO(content), _HEADER_LINES))
    lines = [_decode(line) for line in head]
    for start in range(len(lines)):
        if header := _header(lines, start):
            rows = AlignedRows.find(content, sum(map(len, head[: start + 2])))
            if not rows or rows.width != len(header[0]):
                return None
            rows.enter(ledger := _ledger(start))
            numbers = start + 3 + np.arange(rows.count)
            return _text_output(path, *header, rows.column, numbers, ledger)
    return None


def _ledger(start: int) -> Ledger:
    """The account of the lines down to the units, where the names are in the line `start`."""
    ledger = Ledger()
    ledger.skip(PREAMBLE, 1, start)
    ledger.skip(HEADER, start + 1, 2)
    return ledger


def _text_output(
    path: Path,
    names: list[str],
    units: list[str],
    column: Callable[[int], Floats],
    lines: Indices,
    ledger: Ledger,
) -> RawOutput:
    """The first `column` is the time."""
    time, remarks = _spread(path, column(0) * (seconds_in(units[0]) or 1.0), lines)
    check_times(path, time, lines)
    return RawOutput(
        path, time, names[1:], units[1:], lambda i: column(i + 1), ledger=ledger, remarks=remarks
    )


def _header(lines: list[str], start: int) -> tuple[list[str], list[str]] | None:
    """The names and units, if they stand in this line and the next."""
    if not _TIME.match(lines[start]) or start + 1 == len(lines):
        return None
    names, below = lines[start].split(), lines[start + 1]
    units = [unit.strip(_BRACKETS) for unit in _UNIT.findall(below)]
    return (names, units) if len(units) == len(names) and seconds_in(units[0]) else None


def _spread(path: Path, time: Floats, lines: Indices) -> tuple[Floats, list[str]]:
    """Rows share a time where it has too few digits, or where a module wrote each iteration of a
    step. All are kept, and spread between the times around them, which changes no load range."""
    steps = np.diff(time)
    if not ((steps >= 0).all() and (steps == 0).any() and time[-1] > time[0]):
        return time, []
    ends = np.append(np.flatnonzero(steps), len(steps))
    ends[0] = 0
    remark = (
        f"{path} repeats the time of the row above in {(steps == 0).sum():,} of its rows, first in "
        f"line {lines[np.argmin(steps) + 1]:,}. They are kept, in their order."
    )
    return np.interp(np.arange(len(time)), ends, time[ends]), [remark]


def _decode(word: bytes) -> str:
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1")
