"""What each reader makes of a solver's file, before any channel is decoded."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.series import NUMBERED, Series, find_channel
from mudline.units import is_unit, to_si


@dataclass(frozen=True)
class RawOutput:
    """`time` is in seconds. `column(i)` decodes the channel `names[i]`, in the file's `units[i]`.

    `first_number` is the first channel's number in the file, which tells like names apart.
    """

    path: Path
    time: Floats
    names: list[str]
    units: list[str]
    column: Callable[[int], Floats]
    first_number: int = 2

    def series(self, wanted: Iterable[str] | None = None) -> Series:
        """Channels in SI units. One whose unit is absent or unknown keeps its numbers and that
        spelling, so that it is an error only when it is used."""
        if (
            len(self.time) < 2
            or not (np.diff(self.time) > 0).all()
            or not np.isfinite(self.time[-1])
        ):
            raise InputError(f"{self.path} needs two or more times, which must increase.")
        columns = self._columns()
        try:
            names = columns if wanted is None else [find_channel(columns, name) for name in wanted]
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        channels, units = {}, {}
        for name in names:
            unit = self.units[columns[name]]
            units[name], factor = to_si(unit) if is_unit(unit) else (unit, 1.0)
            channels[name] = self.column(columns[name]) * factor
        return Series(self.time, channels, units)

    def _columns(self) -> dict[str, int]:
        uses, columns = Counter(self.names), dict[str, int]()
        for i, name in enumerate(self.names):
            if name and (uses[name] == 1 or self._is_one_channel(name)):
                columns.setdefault(name, i)
            elif name:
                columns[f"{name}{NUMBERED}{i + self.first_number}"] = i
        return columns

    def _is_one_channel(self, name: str) -> bool:
        """Whether all columns of this name are alike, as when a channel was asked for twice."""
        first, *others = (i for i, other in enumerate(self.names) if other == name)
        return all(
            self.units[i] == self.units[first]
            and np.array_equal(self.column(i), self.column(first))
            for i in others
        )


def file_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def cut_short(path: Path) -> InputError:
    return InputError(f"{path} is cut short or garbled. Copy it again, or repeat the run.")


def number_rows(path: Path, lines: list[str], width: int) -> Floats:
    """Rows of `width` numbers, as Fortran writes them. One that did not fit its field is NaN."""
    lines = [line for line in lines if line.strip()]
    if not lines or any(len(line.split()) != width for line in (lines[0], lines[-1])):
        raise cut_short(path)
    try:
        return np.loadtxt(lines, comments=None, ndmin=2)
    except ValueError:
        rows = [[_fortran_number(word) for word in line.split()] for line in lines]
    if any(len(row) != width for row in rows):
        raise cut_short(path)
    return np.array(rows)


def _fortran_number(word: str) -> float:
    text = word.lower().replace("d", "e")
    if len(text) > 5 and text[-4] in "+-" and text[-5] != "e":
        text = f"{text[:-4]}e{text[-4:]}"  # An exponent of three digits pushes out its letter.
    try:
        return float(text)
    except ValueError:
        return np.nan
