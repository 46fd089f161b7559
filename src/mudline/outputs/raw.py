"""What each reader makes of a solver's file, before any channel is decoded."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.names import NUMBERED, ROUNDED, find_channel, like_named, split_unit
from mudline.outputs.series import Series
from mudline.text.ledger import Ledger
from mudline.units import is_unit, si_unit, to_si

READABLE = (
    "The formats that are read are OpenFAST (.outb, .out), HAWC2 and BHawC (.sel with .dat, "
    ".hdf5), Bladed (.$PJ, or .%NN with .$NN), SIMA (.h5), NetCDF, mudline's own series, and "
    "tables with a column of times (CSV, text, .xlsx)."
)
# Units that a clock may have, beside those that any channel may.
_SECONDS = {
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("us", "µs", "μs", "microseconds"), 1e-6),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys(("h", "hr", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
_LINES_LEFT_OUT = (
    "have an output with lines that were left out, such as repeated headers or a footer. "
    "`mudline damage` counts them for a file"
)
_IRREGULAR = "have an irregular output file. `mudline damage` says in what way"


@dataclass(frozen=True)
class RawOutput:
    """`column(i)` decodes the channel `names[i]`, in the file's `units[i]`.

    `time` is in seconds. Where channels differ in it, it is a list that has each one's.
    `first_number` is the first channel's number in the file, which tells like names apart.
    `ledger` accounts for the lines of a text file, and `remarks` tell what else is irregular.
    `others` says of each further name in the file why it is no channel.
    """

    path: Path
    time: Floats | list[Floats]
    names: list[str]
    units: list[str]
    column: Callable[[int], Floats]
    first_number: int = 2
    ledger: Ledger = field(default_factory=Ledger)
    remarks: list[str] = field(default_factory=list)
    others: Mapping[str, str] = field(default_factory=dict)

    @property
    def notes(self) -> list[str]:
        """What a user should know of the file, as far as it was decoded."""
        return [*self.ledger.notes(str(self.path)), *self.remarks]

    @cached_property
    def columns(self) -> dict[str, int]:
        """The index of each channel, by a name that no other has."""
        uses, columns = Counter(self.names), dict[str, int]()
        for i, name in enumerate(self.names):
            if name and (uses[name] == 1 or self._is_one_channel(name)):
                columns.setdefault(name, i)
            elif name:
                columns[f"{name}{NUMBERED}{i + self.first_number}"] = i
        return columns

    def series(
        self,
        wanted: Iterable[str] | None = None,
        needed: Iterable[str] = (),
        only: Iterable[str] | None = None,
    ) -> Series:
        """Channels in SI units. One whose unit is absent or unknown keeps its numbers and that
        spelling, so that it is an error only when it is used, unless it is `wanted` as `name [kN]`.

        With none wanted, it has all that share their times with the `needed`, or else with most.
        With `only`, it has of those just the `needed` and any that `only` names, and no other is
        decoded. Both are spelt as for `Series.derive`. If a needed channel is absent, all are kept,
        so that the error can offer their names.
        """
        if wanted is None:
            meant = [self._meant_by(source) for source in needed]
            found = dict.fromkeys(self._on_one_clock(meant))
            if only is not None and all(meant):
                kept = set().union(*meant, *map(self._meant_by, only))
                found = {name: None for name in found if name in kept} or found
        else:
            found = dict(map(self._find, wanted))
        time = self._time_of(list(found))
        channels, units = {}, {}
        for name in found:
            unit = self.units[self.columns[name]]
            units[name], factor = to_si(unit) if is_unit(unit) else (unit, 1.0)
            channels[name] = self.column(self.columns[name]) * factor
        notes = {_LINES_LEFT_OUT: self.ledger.notes(""), _IRREGULAR: self.remarks}
        series = Series(time, channels, units, tuple(note for note in notes if notes[note]))
        return series.derive({name: f"{name} [{unit}]" for name, unit in found.items() if unit})

    def _find(self, wanted: str) -> tuple[str, str | None]:
        """The channel, and the unit that `wanted` gives it where that is news."""
        source, given = split_unit(self.columns, wanted)
        if not like_named(self.columns, source) and (other := like_named(self.others, source)):
            raise InputError(f"{self.path}: '{other[0]}' {self.others[other[0]]}")
        try:
            name = find_channel(self.columns, source)
        except InputError as error:
            raise InputError(" ".join([f"{self.path}: {error}", *self.remarks])) from None
        stated = self.units[self.columns[name]]
        return name, None if given and is_unit(stated) and to_si(given) == to_si(stated) else given

    def _meant_by(self, source: str) -> set[str]:
        """The channels that `source` could mean, with or without its sign and its unit."""
        signed = source.removesuffix(ROUNDED)
        names = (split_unit(self.columns, text)[0] for text in {signed, signed.lstrip("- ")})
        return {found for name in names for found in like_named(self.columns, name)}

    def _on_one_clock(self, needed: list[set[str]]) -> list[str]:
        if not isinstance(self.time, list):
            return list(self.columns)
        clocks: dict[tuple[float, ...], list[str]] = {}
        for name, i in self.columns.items():
            clocks.setdefault((len(self.time[i]), *self.time[i][:2]), []).append(name)
        return max(
            clocks.values(),
            key=lambda names: (sum(not meant.isdisjoint(names) for meant in needed), len(names)),
        )

    def _time_of(self, names: list[str]) -> Floats:
        time = self.time
        if isinstance(time, list):
            time, *others = [time[self.columns[name]] for name in names] or time[:1]
            for name, other in zip(names[1:], others, strict=True):
                if other is not time and not np.array_equal(other, time):
                    cause = f"'{names[0]}' and '{name}' have different times."
                    raise InputError(f"{self.path}: {cause} Read them one by one.")
        if len(time) < 2 or not (np.diff(time) > 0).all() or not np.isfinite(time[-1]):
            raise InputError(f"{self.path} needs two or more times, which must increase.")
        return time

    def _is_one_channel(self, name: str) -> bool:
        """Whether all columns of this name are alike, as when a channel was asked for twice."""
        first, *others = (i for i, other in enumerate(self.names) if other == name)
        return all(
            self.units[i] == self.units[first]
            and np.array_equal(self.column(i), self.column(first))
            for i in others
        )


def seconds_in(unit: str) -> float | None:
    """The length of a unit of time. None for any other unit."""
    if is_unit(unit):
        return to_si(unit)[1] if si_unit(unit) == "s" else None
    return _SECONDS.get(unit.strip().lower())


def file_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def cut_short(path: Path, detail: str = "") -> InputError:
    cause = f"cut short or garbled: {detail}" if detail else "cut short or garbled"
    return InputError(f"{path} is {cause}. Copy it again, or repeat the run.")


def check_pair(header: Path, data: Path) -> None:
    """A solver that keeps a header and its numbers in two files needs both to be read."""
    for there, missing, part in ((header, data, "numbers"), (data, header, "names and units")):
        if there.exists() and not missing.exists():
            raise InputError(
                f"{there} needs {missing.name} beside it, which holds its {part} and does not "
                "exist. Copy both files."
            )
