"""The table of a load set: runs that exist as files, and the part of the life that each stands for.

Every job reads it, so the readers of tables are imported only on use.
"""

import math
import re
import unicodedata
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import product, repeat
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import InputError
from mudline.loadcases.load_case import PRODUCTION, Event
from mudline.loadcases.names import AFTER_FAULT, IDLING

if TYPE_CHECKING:
    from mudline.text.columns import Columns

MAX_RUNS = 100_000
EVENTS = "events"

# Names of columns are in lower case and without signs, the best first.
_NAMES = {
    "file": "file filename filepath path outputfile output resultfile resultsfile files "
    "timeseries run runname simulation",
    "load_case": "loadcase dlc designloadcase dlcname dlcno dlcnumber loadcasename lc",
    "group": "group bin groupid binid seedgroup",
    # Seeds are expected to differ within a group, so their values are not needed.
    "seed": "seed seedno seednumber windseed turbulenceseed",
    "wave_seed": "waveseed",
}
# In the order of the fields of `LoadRun`.
_OPTIONAL = {
    "wind_speed": ("m/s", "windspeed meanwindspeed hubwindspeed wsp ws vhub uhub uref wind u v"),
    "wind_direction": ("deg", "winddirection winddir wdir wd"),
    "hs": ("m", "hs hm0 significantwaveheight waveheight wavehs"),
    "tp": ("s", "tp peakperiod peakwaveperiod wavepeakperiod wavetp"),
    "wave_direction": ("deg", "wavedirection wavedir meanwavedirection mwd"),
    "yaw": ("deg", "yaw yawerror yawmisalignment yawoffset yawangle"),
    "start": ("s", "start starttime tstart timestart tmin"),
    "end": ("s", "end endtime tend timeend stop stoptime tstop timestop tmax"),
}
_WINDOW = "start", "end"
_UNIT_ENDINGS = {"m/s": ("", "ms"), "s": ("", "s", "sec")}
# The number of each design load case (DLC) in IEC 61400-1, and what else it is called.
_LOAD_CASES = {
    PRODUCTION: ("12", "production powerproduction normalproduction operation normaloperation"),
    IDLING: ("64", "idling idle parked parkedidling standstill"),
    AFTER_FAULT: ("72", "idlingafterfault idlingafterafault idlingwithfault parkedfault"),
    Event.START_UP.value: ("31", "startup startups start normalstart normalstartup"),
    Event.SHUT_DOWN.value: ("41", "shutdown shutdowns stop normalstop normalshutdown"),
    Event.EMERGENCY_STOP.value: ("24", "emergencystop emergencystops emergencyshutdown estop"),
}
_DLC = re.compile(r"(?:iec\W*)?(dlc[\W_]*)?(\d)([.,_ p-]?)(\d)[a-z]?(?![a-z\d])(.*)")
_SEED = re.compile(r"seed|reali[sz]ation|repetition|replicate", re.IGNORECASE)
_ROW_NAME = re.compile(
    r"(case|run|row|sim|simulation|job|file)?(id|no|nr|num|number|index|name)?|column\d+|n|i"
)
_OUTPUT = re.compile(r"\.(outb?|sel|dat|[$%](\d+|pj)|nc|h5|hdf5|csv)\"?\s*[\t,;| ]", re.IGNORECASE)
_NUMBER_IN_A_CELL = re.compile(r"(^|[\t,;| ])\"?\d[\d.eE+-]*\s?%?\"?([\t,;| ]|$)")
_MANY_LOAD_CASES = 30
_LARGEST_YAW = 45.0  # deg


@dataclass(frozen=True)
class LoadRun:
    """The run in `file`, from that `line` of the table.

    A stationary run stands for so many `seconds` of the life, and an event for so many `events` in
    the whole life. The other of the two is 0, and both are for a row of weight zero. The seeds of
    one condition share a `group`, counted from 0. `start` and `end` (s) bound the part of the file
    that is counted. The conditions are in m/s, m, s and degrees, as the table has them.
    """

    file: Path
    line: int
    load_case: str
    seconds: float
    events: float
    group: int
    wind_speed: float | None = None
    wind_direction: float | None = None
    hs: float | None = None
    tp: float | None = None
    wave_direction: float | None = None
    yaw: float | None = None
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True)
class LoadSet:
    """The `rows` in the table's order. Unless the table `has_groups`, nothing in it shows which
    runs are seeds of one condition, and each row is a group of its own."""

    rows: tuple[LoadRun, ...]
    warnings: tuple[str, ...]
    has_groups: bool = False


def read_load_set(
    path: Path, lifetime_years: float, *, covers: float = 1.0, check_files: bool = True
) -> LoadSet:
    """Read a table of files and weights, from delimited text or .xlsx.

    The stationary runs must add up to the share of the life that the table `covers`, within 1%.
    Weights are used as given. Without `check_files`, no run's file is looked at.
    """
    from mudline.loadcases import load_set_files as files
    from mudline.loadcases import load_set_weights as weights
    from mudline.text.columns import Columns, name_lines

    if not (0 < lifetime_years < math.inf and 0 <= covers <= 1):
        raise InputError(
            "A load set needs a lifetime above 0 years, and simulator.covers from 0 to 1. They are "
            f"{lifetime_years:g} and {covers:g}."
        )
    spellings = _NAMES | weights.SPELLINGS
    for key, (unit, words) in _OPTIONAL.items():
        endings = _UNIT_ENDINGS.get(unit, ("",))
        spellings[key] = " ".join(map("".join, product(words.split(), endings)))
    columns = Columns(path, spellings)
    if "file" not in columns or not any(key in columns for key in weights.SPELLINGS):
        raise InputError(
            f"{path} needs the column `file`, and one of `probability`, `hours` and `events`, with "
            f"a row of numbers below. It has {', '.join(columns.names[:12])}."
        )
    if len(columns.lines) > MAX_RUNS:
        raise InputError(f"{path} has more rows than the limit of {MAX_RUNS:,}.")
    columns.use(*_NAMES)
    warnings = _check_left_out_lines(columns)
    given, faults = weights.read_weights(columns)
    paths = files.paths_of(columns.cells("file"), path)
    faults += files.file_faults(paths, columns.lines, look=check_files)
    optional = {key: _optional(columns, key) for key in _OPTIONAL if key in columns}
    faults += _range_faults(optional, columns.lines)
    if faults:
        if len(given) < len(paths) and columns.unused:
            faults.append(f"These columns are not read: {', '.join(columns.unused)}.")
        raise InputError("\n  ".join([f"{path} cannot be used as a load set:", *faults]))
    names = _load_cases(columns, [weight.is_event for weight in given])
    groups = _groups(columns, list(zip(names, given, strict=True)), optional)
    exposure = weights.exposure_of(given, groups, path, lifetime_years, covers)
    fields = paths, columns.lines, names, exposure.seconds, exposure.events
    conditions = (optional.get(key, repeat(None)) for key in _OPTIONAL)
    rows = tuple(map(LoadRun, *fields, groups or range(len(paths)), *conditions))
    if unweighted := [row.line for row in rows if not (row.seconds or row.events)]:
        warnings.append(
            f"{path.name}, {name_lines(unweighted)}: the weight is zero, so the run adds no damage."
        )
    warnings += exposure.warnings + _condition_warnings(columns, rows) + columns.notes("run")
    return LoadSet(rows, tuple(warnings), has_groups=groups is not None)


def load_case_named(text: str, *, is_dlc: bool = False) -> str:
    """The load case that `text` spells, or else `text`. Two bare digits, as in `12`, could be a
    row's number, so they are an IEC number only in a column that `is_dlc`."""
    spelt = unicodedata.normalize("NFKC", text).lower()
    match = _DLC.fullmatch(re.sub(r"^(\d[.,]\d)0*e\+?0+$", r"\1", spelt))
    if match and (match[1] or match[3] or is_dlc):
        number, words = match[2] + match[4], _plain(match[5])
    else:
        number, words = None, _plain(spelt)
    for name, (dlc, spellings) in _LOAD_CASES.items():
        is_named = words in spellings.split()
        if (number is None and is_named) or (number == dlc and (is_named or not words)):
            return name
    return text


def _load_cases(columns: "Columns", are_events: list[bool]) -> list[str]:
    defaults = [EVENTS if is_event else PRODUCTION for is_event in are_events]
    if "load_case" not in columns:
        return defaults
    cells, is_dlc = columns.cells("load_case"), "dlc" in columns.header("load_case").lower()
    named = {cell: load_case_named(cell, is_dlc=is_dlc) for cell in set(cells)}
    return [named[cell] or default for cell, default in zip(cells, defaults, strict=True)]


def _optional(columns: "Columns", key: str) -> list[float | None]:
    unit = _OPTIONAL[key][0]
    if unit == "s" and re.search(r"[\s_]ms$", columns.header(key)):
        raise InputError(f"{columns.path}: give the column {columns.header(key)} in seconds.")
    values = columns.numbers(key, unit, blanks=True, is_small=True).tolist()
    return [None if math.isnan(value) else value for value in values]


def _range_faults(optional: dict[str, list[float | None]], lines: list[int]) -> list[str]:
    from mudline.text.columns import name_lines

    faults = []
    for key in optional.keys() & {"wind_speed", "hs", "tp"}:
        if wrong := [n for n, value in zip(lines, optional[key], strict=True) if (value or 0) < 0]:
            faults.append(f"{name_lines(wrong)}: the {key} is negative. Correct it, or clear it.")
    if all(key in optional for key in _WINDOW):
        spans = zip(lines, optional["start"], optional["end"], strict=True)
        if wrong := [n for n, a, b in spans if a is not None and b is not None and b <= a]:
            faults.append(f"{name_lines(wrong)}: the end is not after the start. Correct either.")
    return sorted(faults)


def _groups(
    columns: "Columns",
    weighted: list[tuple[str, Hashable]],
    optional: dict[str, list[float | None]],
) -> list[int] | None:
    """Each row's group, from its load case and weight, or None if no condition is described."""
    described: list[list[Hashable]] = [
        list(values)
        for key, values in optional.items()
        if key not in _WINDOW and any(value is not None for value in values)
    ]
    for header, cells in columns.unused.items():
        if not _SEED.search(header) and not _names_rows(header, cells) and len(set(cells)) > 1:
            described.append(_comparable(cells))
    labels = _comparable(columns.cells("group")) if "group" in columns else [""] * len(weighted)
    if not described and all(label == "" for label in labels):
        return None
    if not described:
        described = [list(columns.lines)]
    elif "load_case" in columns:  # A letter, as in 1.2a, often stands for a condition.
        cells = columns.cells("load_case")
        letters = {cell: re.findall(r"\d([a-z])\b", cell.lower()) for cell in set(cells)}
        described.append([tuple(letters[cell]) for cell in cells])
    described += [list(optional[key]) for key in _WINDOW if key in optional]
    numbers: dict[Hashable, int] = {}
    return [
        numbers.setdefault((name, label) if label != "" else (name, weight, values), len(numbers))
        for label, (name, weight), values in zip(
            labels, weighted, zip(*described, strict=True), strict=True
        )
    ]


def _names_rows(header: str, cells: list[str]) -> bool:
    """Whether a column only numbers or names the rows."""
    if len(set(cells)) < len(cells):
        return False
    counts = any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))
    return counts or bool(_ROW_NAME.fullmatch(_plain(header)))


def _comparable(cells: list[str]) -> list[Hashable]:
    """Equal for 8 and 8.0."""
    numbers = {cell for cell in set(cells) if re.fullmatch(r"[-+]?\d{1,15}([.,]\d*)?", cell)}
    return [float(cell.replace(",", ".")) if cell in numbers else cell for cell in cells]


def _check_left_out_lines(columns: "Columns") -> list[str]:
    """No sum would show that an event is lost, so a line like a run must be read or a comment."""
    from mudline.text.columns import name_lines

    comments, others = list[int](), list[int]()
    for number, line in columns.left_out():
        if _OUTPUT.search(f"{line} ") and _NUMBER_IN_A_CELL.search(line):
            if line.lstrip(' "').startswith("#"):
                comments.append(number)
            elif number > columns.header_line:
                others.append(number)
    if others:
        raise InputError(
            f"{columns.path}, {name_lines(others)}: this could be a run, but is not read as a row "
            "of the table. Make it a row like the others under the one header, or remove it."
        )
    cause = "a run is left out, as a line that starts with # is a comment"
    return [f"{columns.path.name}, {name_lines(comments)}: {cause}."] if comments else []


def _condition_warnings(columns: "Columns", rows: tuple[LoadRun, ...]) -> list[str]:
    name, warnings = columns.path.name, []
    if (count := len({row.load_case for row in rows})) > _MANY_LOAD_CASES:
        warnings.append(
            f"{name} names {count:,} load cases. The column {columns.header('load_case')} should "
            "hold the design load case, such as 1.2, and not the name of a run."
        )
    directions = [row.wind_direction or 0.0 for row in rows]
    if -_LARGEST_YAW <= min(directions) < 0 < max(directions) <= _LARGEST_YAW:
        warnings.append(
            f"The column {columns.header('wind_direction')} of {name} is read as the direction "
            "that the wind comes from. If it is the yaw error, name it `yaw`."
        )
    return warnings


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())
