"""Damage-equivalent loads (DELs) and damage of output files, outside any study."""

import hashlib
import multiprocessing
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mudline.config.physics import log_a_slip
from mudline.errors import InputError
from mudline.fatigue import Curve, count_cycles
from mudline.outputs.checks import STRAIN, check_channel, check_gaps, is_constant
from mudline.outputs.names import STATION, like_named, quoted, split_unit, without_station
from mudline.outputs.raw import RawOutput
from mudline.outputs.reading import files_of, open_output
from mudline.outputs.rounding import REMEDY, find_rounding
from mudline.outputs.series import Series

STEEL_MODULUS = 210e9  # Pa
# Starting more processes takes about as long as reading this much.
_WORTH_SHARING = 20e6  # bytes
_CHUNK = 8
# One file with more damage than this has most likely met a curve for another unit.
_ABSURD_DAMAGE = 1e3


@dataclass(frozen=True)
class Request:
    """Each channel has any number of `slopes`. `curve` is for SI units, and may be `for_stress`.

    `modulus` (Pa) turns a strain into the stress that the curve is for. The DELs are for so many
    reference `cycles`, or else for one cycle a second. A file may have its own start and end (s)
    among the `spans`, and a start takes the place of `skip`.
    """

    channels: Sequence[str]
    slopes: Sequence[Sequence[float]]
    curve: Curve | None
    for_stress: bool
    skip: float
    modulus: float | None = None
    cycles: float | None = None
    spans: Mapping[str, tuple[float | None, float | None]] = field(default_factory=dict)


@dataclass
class Outcome:
    """`notes` and the account of the `lines` are the file's. `digest` identifies its channels."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: str | None = None
    lines: dict[str, Any] | None = None
    digest: bytes = b""


def assess_files(paths: Sequence[str], request: Request, cores: int) -> Iterator[Outcome]:
    """In the order given. An output that is named twice counts once, and a copy gets a note."""
    outputs = _distinct(paths)
    originals: dict[bytes | Path, str] = {}
    for path, outcome in zip(outputs, _assess_all(list(outputs), request, cores), strict=True):
        outcome.notes += outputs[path]
        if outcome.error:
            yield outcome
            continue
        is_openfast = Path(path).suffix in (".out", ".outb")
        run = Path(path).resolve().with_suffix(".out") if is_openfast else outcome.digest
        if (original := originals.setdefault(outcome.digest, path)) != path:
            outcome.notes.append(
                f"{path} has the same values as {original} in the channels asked for. If it is a "
                "duplicate, leave it out, or the run is counted twice."
            )
        elif (original := originals.setdefault(run, path)) != path:
            outcome.notes.append(
                f"{path} and {original} seem to be one run, as text and as binary. Leave one out, "
                "or the run is counted twice."
            )
        yield outcome


def _distinct(paths: Sequence[str]) -> dict[str, list[str]]:
    """The first name of each output, with a note if it has others.

    A Bladed project stands for its groups, and a header for its data.
    """
    parts = {path: [part.resolve() for part in files_of(Path(path))] for path in paths}
    owners: dict[Path, str] = {}
    for path in sorted(parts, key=lambda path: (-len(parts[path]), _is_data(path, parts[path]))):
        for part in parts[path]:
            owners.setdefault(part, path)
    outputs: dict[str, list[str]] = {}
    for path in paths:
        owner = owners[parts[path][-1]] if parts[path] else path
        if owner not in outputs:
            outputs[owner] = []
        elif len(parts[owner]) > 1:
            outputs[owner] = [
                "Files that make up one HAWC2 or Bladed output are given twice or more. Each "
                "output is counted once."
            ]
        else:
            outputs[owner] = [f"{owner} is given twice or more, and is counted once."]
    return outputs


def _is_data(path: str, parts: list[Path]) -> bool:
    return parts[-1:] == [Path(path).resolve()]


def _assess_all(paths: list[str], request: Request, cores: int) -> Iterator[Outcome]:
    """Each process holds one file at a time."""
    assess = partial(_assess, request=request)
    yield assess(paths[0])  # This loads the compiled counter once, for all processes to inherit.
    size = sum(part.stat().st_size for part in files_of(Path(paths[0])) if part.is_file())
    if cores == 1 or size * (len(paths) - 1) < _WORTH_SHARING or len(paths) == 1:
        yield from map(assess, paths[1:])
        return
    with multiprocessing.Pool(min(cores, len(paths) - 1)) as pool:
        yield from pool.imap(assess, paths[1:], min(_CHUNK, 1 + len(paths) // (4 * cores)))


def _assess(path: str, request: Request) -> Outcome:
    outcome, digest = Outcome(), hashlib.sha256()
    try:
        output = open_output(Path(path))
        if output.ledger.total:
            outcome.lines = {"read": output.ledger.read, "skipped": output.ledger.skipped}
        for wanted, slopes in zip(request.channels, request.slopes, strict=True):
            series = output.series([_first_station(output, wanted, outcome.notes)])
            outcome.notes += [note for note in output.notes if note not in outcome.notes]
            start, end = request.spans.get(path, (None, None))
            if start is None and end is None:
                series = series.after(series.time[0] + request.skip)
            else:
                series = series.within(
                    series.time[0] + request.skip if start is None else start, end
                )
            rows = _measure(series, slopes, request, outcome.notes)
            outcome.rows += [{"file": path, **row} for row in rows]
            ((name, values),) = series.channels.items()
            if rounding := find_rounding(values):
                cause = rounding.describe(name, series.units[name])
                outcome.notes.append(f"{path}: {cause} {REMEDY}")
            digest.update(np.ascontiguousarray(values).data)
    except InputError as error:
        outcome.error = str(error) if str(error).startswith(str(Path(path))) else f"{path}: {error}"
    outcome.digest = digest.digest()
    return outcome


def _first_station(output: RawOutput, wanted: str, notes: list[str]) -> str:
    name, unit = split_unit(output.columns, wanted)
    found = like_named(output.columns, name)
    if len(found) < 2 or STATION not in found[0] or len(set(map(without_station, found))) > 1:
        return wanted
    notes.append(f"'{name}' has {len(found)} stations. The first is taken: {quoted(found[0])}.")
    return f"{found[0]} [{unit}]" if unit else found[0]


def _measure(
    series: Series, slopes: Sequence[float], request: Request, notes: list[str]
) -> list[dict[str, Any]]:
    """A row for each slope, or one if there is none. The cycles are counted once."""
    ((name, values),) = series.channels.items()
    if len(values) < 2:
        raise InputError(f"--skip {request.skip:g} leaves nothing of it. Skip less.")
    check_gaps(series)
    check_channel(series, name)
    if is_constant(values):
        raise InputError(f"The channel '{name}' is constant, which would mean an infinite life.")
    unit, cycles = series.units[name], count_cycles(values)
    row: dict[str, Any] = {"channel": name, "unit": unit, "duration": round(series.duration, 9)}
    reference = {"reference_cycles": request.cycles} if request.cycles else {}
    count, miner = request.cycles or series.duration, {}
    dels = [{"slope": m, **reference, "del": cycles.equivalent_range(m, count)} for m in slopes]
    if request.curve:
        ranges = cycles.ranges * _curve_factor(name, unit, request, notes)
        miner["damage"] = float(request.curve.damage(ranges, cycles.counts))
        is_in_pa = unit == "Pa" and not request.for_stress
        if is_in_pa and (slip := log_a_slip(request.curve.slopes, request.curve.log_a, unit)):
            notes.append(f"Check --curve: {slip}")
        elif miner["damage"] > _ABSURD_DAMAGE and not request.for_stress:
            notes.append(
                f"The damage of '{name}' is over {_ABSURD_DAMAGE:,.0f}. The curve must be for "
                "ranges in SI units: add 3 times the slope to a LOG_A for kN or kN m, and 6 times "
                "the slope to one for MPa."
            )
    return [row | equivalent | miner for equivalent in dels or [{}]]


def _curve_factor(name: str, unit: str, request: Request, notes: list[str]) -> float:
    """What turns the channel's ranges into those that the curve is for."""
    if unit == STRAIN and (request.for_stress or request.modulus):
        modulus = request.modulus or STEEL_MODULUS
        notes.append(
            f"'{name}' is a strain. For the damage it is taken as a uniaxial stress in Pa, with a "
            f"Young's modulus of {modulus / 1e9:g} GPa (--youngs-modulus)."
        )
        return modulus
    if unit == STRAIN:
        notes.append(
            f"'{name}' is a strain, so the curve is taken to be for ranges in m/m. For a curve in "
            "Pa, give --youngs-modulus."
        )
    elif request.for_stress and unit != "Pa":
        strain = f" If it is a strain, name it as {quoted(f'{name} [m/m]')}." * (unit == "1")
        cause = f"DNV's curves are for stress, but '{name}' is in {unit}."
        raise InputError(f"{cause} Use --curve SLOPE:LOG_A.{strain}")
    elif request.modulus:
        notes.append(f"'{name}' is no strain, so --youngs-modulus has no effect on it.")
    return 1.0
