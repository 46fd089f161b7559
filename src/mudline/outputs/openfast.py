"""OpenFAST's text and binary outputs.

The openfast-io package fails on text files that are Latin-1 or end in a blank line, and decodes all
channels where one is wanted. The layout is that of `WrBinFAST` in OpenFAST's `NWTC_IO.f90`.
"""

import re
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.raw import RawOutput, cut_short, file_bytes, number_rows
from mudline.text.decoding import read_text
from mudline.text.tables import MAX_BYTES

_WITH_TIME, _WITHOUT_TIME, _UNPACKED, _LONG_NAMES = 1, 2, 3, 4
_HEADER_LINES = 50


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
        raise InputError(f"{path} is no OpenFAST binary output: its format number is {variant}.")
    length = int(cursor.take("<i2")[0]) if variant == _LONG_NAMES else 10
    channels, steps = cursor.take("<i4", 2).tolist()
    if min(length, channels, steps) < 1:
        raise cut_short(path)
    first, second = cursor.take("<f8", 2)
    slopes, offsets = cursor.take("<f4", 0 if variant == _UNPACKED else 2 * channels).reshape(2, -1)
    cursor.take("S1", int(cursor.take("<i4")[0]))
    names, units = cursor.words(length, channels + 1), cursor.words(length, channels + 1)
    packed_time = cursor.take("<i4", steps if variant == _WITH_TIME else 0)
    table = cursor.take("<f8" if variant == _UNPACKED else "<i2", steps * channels).reshape(
        steps, -1
    )
    with np.errstate(all="ignore"):
        time = (
            (packed_time - second) / first
            if variant == _WITH_TIME
            else first + second * np.arange(steps)
        )

    def column(i: int) -> Floats:
        if variant == _UNPACKED:
            return table[:, i]
        slope = float(slopes[i]) if np.isfinite(slopes[i]) and slopes[i] else np.nan
        return (table[:, i] - float(offsets[i])) / slope

    return RawOutput(path, time, names[1:], [unit.strip("()") for unit in units[1:]], column)


def read_ascii(path: Path) -> RawOutput:
    lines = read_text(path, MAX_BYTES).split("\n")
    for start, line in enumerate(lines[: min(_HEADER_LINES, len(lines) - 1)]):
        names, units = line.split(), re.findall(r"\(([^()]*)\)|(INVALID)", lines[start + 1])
        if names and names[0].lower() == "time" and len(units) == len(names):
            break
    else:
        from mudline.outputs.delimited import read_delimited

        return read_delimited(path)  # Other solvers use this suffix too.
    # Fields have a fixed width, so a last line without its end is whole only if it is as long.
    if lines[-1].strip() and len(lines[-1].rstrip()) < len(lines[-2].rstrip()):
        raise cut_short(path)
    table = number_rows(path, lines[start + 2 :], len(names))
    return RawOutput(
        path,
        table[:, 0],
        names[1:],
        ["".join(unit) for unit in units[1:]],
        lambda i: table[:, i + 1],
    )


def _decode(word: bytes) -> str:
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1")
