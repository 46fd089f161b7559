"""Bladed's outputs. Each group is a header `.%NN` and its text or binary data `.$NN`, in SI units.

A variable with stations becomes one channel for each, as in `Blade 1 My (Root axes), at 0 m`.
A run's project file `.$PJ` holds no results, and stands for all the groups beside it.
"""

import math
import os
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.aligned import AlignedRows, text_bytes
from mudline.outputs.names import GROUPED, STATION
from mudline.outputs.raw import RawOutput, check_pair, cut_short, file_bytes
from mudline.outputs.rows import fortran_number, row_lines
from mudline.text.decoding import read_text
from mudline.text.ledger import Ledger
from mudline.text.tables import MAX_BYTES, check_rows

# Bladed gives dimensions: force, length, time, mass, angle, power, or none.
_UNITS = {
    "F": "N",
    "FL": "N m",
    "FL/L": "N",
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
_KEY = re.compile(r"([A-Z]{3,})(?:\s+|$)")
_WORD = re.compile(r"'([^']*)'|(\S+)")
_MOST_CHANNELS = 1_000_000

Entries = dict[str, list[str]]


@dataclass(frozen=True)
class _Group:
    """`time` is None if the last axis, which `along` names, is another one."""

    header: Path
    entries: Entries
    variables: list[str]
    stations: list[str]
    along: str
    time: Floats | None

    @property
    def title(self) -> str:
        return " ".join(self.entries.get("GENLAB", [self.header.suffix[1:]]))

    @property
    def why_unread(self) -> str:
        cause = f"is no time series: Bladed's group '{self.title}' runs along '{self.along}'."
        return f"{cause} Choose a group of loads."

    @property
    def units(self) -> list[str]:
        units = [_UNITS.get(unit, f"Bladed's {unit}") for unit in self.entries["VARUNIT"]]
        return units * len(self.stations)

    @cached_property
    def decoded(self) -> tuple[Callable[[int], Floats], Ledger]:
        """What gives each channel's values, and the account of the lines of a text file."""
        data, ledger = pair_of(self.header)[1], Ledger()
        shape = int(self.entries["DIMENS"][-1]), len(self.stations) * len(self.variables)
        check_pair(self.header, data)
        if self.entries["ACCESS"] == ["S"]:
            rows = AlignedRows.find(text_bytes(data))
            if rows and rows.count * rows.width == math.prod(shape) and not shape[1] % rows.width:
                rows.enter(ledger)
                width, step = rows.width, shape[1] // rows.width  # Lines for each time.
                return lambda i: rows.column(i % width, slice(i // width, None, step)), ledger
            lines = read_text(data, MAX_BYTES).split("\n")
            words = " ".join(lines[i] for i in row_lines(data, lines, ledger)).split()
            try:
                values = np.array(words, dtype=float)
            except ValueError:
                values = np.array(list(map(fortran_number, words)))
        else:
            kind, packed = np.dtype(_FORMATS[self.entries["FORMAT"][0]]), file_bytes(data)
            if len(packed) % kind.itemsize:
                raise cut_short(data)
            values = np.frombuffer(packed, kind)
        if values.size != math.prod(shape):
            detail = f"it has {values.size:,} values, and its header states {math.prod(shape):,}"
            raise cut_short(data, detail)
        return lambda i: values[i :: shape[1]].astype(float), ledger


def pair_of(path: Path) -> tuple[Path, Path]:
    """The header and the data, of which `path` is one. The header's name for it is often stale."""
    return path.with_suffix(f".%{path.suffix[2:]}"), path.with_suffix(f".${path.suffix[2:]}")


def groups_of(project: Path) -> list[Path]:
    """The headers of the run, whose name Bladed may have written in another case."""
    start = f"{project.stem}.%".lower()
    # Thousands of runs may share the folder, and making a path of each name would take long.
    beside = os.listdir(project.parent) if project.is_file() else []  # noqa: PTH208
    named = (project.with_name(name) for name in beside if name.lower().startswith(start))
    found = sorted(path for path in named if path.name[len(start) :].isdecimal())
    return [path for path in found if path.stem == project.stem] or found


def read_bladed(path: Path) -> RawOutput:
    """`path` is either file of a group."""
    header, data = pair_of(path)
    check_pair(header, data)
    group = _read_header(header)
    if group.time is None:
        raise InputError(f"{path} {group.why_unread}")
    column, ledger = group.decoded
    names = [variable + station for station in group.stations for variable in group.variables]
    return RawOutput(path, group.time, names, group.units, column, ledger=ledger)


def read_project(path: Path) -> RawOutput:
    """A group's data is read only once one of its channels is wanted."""
    groups, remarks = [], []
    for header in groups_of(path):
        try:
            check_pair(*pair_of(header))
            groups.append(_read_header(header))
        except InputError as error:
            remarks.append(f"A group of the run is left out: {error}")
    others = {name: g.why_unread for g in groups if g.time is None for name in g.variables}
    # A variable that several groups have is told apart by the group's title.
    uses = Counter(name for g in groups if g.time is not None for name in set(g.variables))
    names, units, times, places = [], [], [], []
    for number, group in enumerate(groups):
        if group.time is not None:
            labels = [(group.title + GROUPED) * (uses[name] > 1) + name for name in group.variables]
            names += [name + station for station in group.stations for name in labels]
            units += group.units
            times += [group.time] * len(group.units)
            places += [(number, i) for i in range(len(group.units))]
    if not names:
        cause = (
            f"{path} is a Bladed project file, which holds no results. They are in the run's "
            f".%NN and .$NN files, such as {path.stem}.%25 and {path.stem}.$25, and no such time "
            "series lies beside it. Copy them there, or give one of them."
        )
        raise InputError(" ".join([cause, *remarks]))

    @cache
    def columns_of(number: int) -> Callable[[int], Floats]:
        columns, ledger = groups[number].decoded
        remarks.extend(ledger.notes(str(pair_of(groups[number].header)[1])))
        return columns

    def column(i: int) -> Floats:
        return columns_of(places[i][0])(places[i][1])

    return RawOutput(path, times, names, units, column, remarks=remarks, others=others)


def _read_header(header: Path) -> _Group:
    text = read_text(header, MAX_BYTES)
    try:
        entries, *axes = _sections(text)
        if re.search(r"\nSTEP\s+[\d.]+([eE][-+]?0*)?\Z", text) and _has_exponents(axes[-1]):
            raise ValueError  # The step has lost its exponent.
        count, *sizes = map(int, entries["DIMENS"])
        check_rows(sizes[-1], str(header))
        is_listed = len(entries["VARIAB"]) == len(entries["VARUNIT"]) == count
        is_readable = entries["FORMAT"][0] in _FORMATS and entries["ACCESS"]
        has_channels = 0 < count * math.prod(sizes[:-1]) < _MOST_CHANNELS
        if not (is_listed and len(axes) == len(sizes) and is_readable and has_channels):
            raise ValueError
        labels = [_labels(axis, size) for axis, size in zip(axes[:-1], sizes, strict=False)]
        # The first axis changes fastest in the data.
        places = [" ".join(reversed(place)) for place in product(*reversed(labels))]
        time = _time(axes[-1], sizes[-1])
        is_scaled = any(float(scale) != 1 for scale in entries.get("VARSCALE", []))
    except InputError:
        raise
    except (KeyError, IndexError, ValueError):
        raise cut_short(header, "it is not the whole header of a Bladed output") from None
    if is_scaled:
        raise InputError(
            f"{header} has scale factors (VARSCALE), which are not read. Export the loads from "
            "Bladed as a table."
        )
    stations = [place and STATION + place for place in places]
    along = " ".join(axes[-1]["AXISLAB"])
    return _Group(header, entries, entries["VARIAB"], stations, along, time)


def _sections(text: str) -> list[Entries]:
    """The words of each key: first the group's own, and then those of each axis.

    A line may wrap without indentation, and a name such as MYT then looks like a key. So a list
    goes on until it is as long as DIMENS states.
    """
    sections: list[dict[str, str]] = [{}]
    key, length, entries = "", 0, sections[0]
    for line in text.split("\n"):
        found = _KEY.match(line)
        words = entries.get(key, "")
        if not found or (length and (len(_words(words)) < length or words.count("'") % 2)):
            entries[key] = f"{words} {line.strip()}"
            continue
        key = found[1]
        if key == "ULOADS":
            break  # Statistics follow.
        sections += [{}] * (key == "AXISLAB")
        entries = sections[-1] if key.startswith("AXI") or key in ("MIN", "STEP") else sections[0]
        entries[key] = line[found.end() :].strip()
        axis = {"VARIAB": 0, "VARUNIT": 0, "AXITICK": len(sections) - 1}.get(key)
        length = 0 if axis is None else int(sections[0]["DIMENS"].split()[axis])
    return [{key: _words(text) for key, text in section.items()} for section in sections]


def _has_exponents(axis: Entries) -> bool:
    return "E" in "".join(axis.get("MIN", [])).upper()


def _words(text: str) -> list[str]:
    return ["".join(word) for word in _WORD.findall(text)]


def _values(axis: Entries, size: int) -> Floats:
    if "AXIVAL" in axis:
        return np.array(axis["AXIVAL"], dtype=float).reshape(size)
    # The step is stored in single precision, as 5.0000001E-002.
    return float(axis["MIN"][0]) + float(f"{float(axis['STEP'][0]):.7g}") * np.arange(size)


def _time(axis: Entries, size: int) -> Floats | None:
    label = " ".join(axis["AXISLAB"]).lower()
    is_time = axis["AXIUNIT"] == ["T"] and ("AXIVAL" not in axis or label.startswith("time"))
    return _values(axis, size) if is_time else None


def _labels(axis: Entries, size: int) -> list[str]:
    if "AXIVAL" in axis:
        unit = " m" if axis.get("AXIUNIT") == ["L"] else ""
        return [f"{value:.6g}{unit}" for value in _values(axis, size)]
    labels = axis.get("AXITICK") or [f"station {i + 1}" for i in range(size)]
    if len(labels) != size:
        raise ValueError
    return labels
