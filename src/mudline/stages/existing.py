"""Equivalent loads and damage of output files, outside any study."""

import multiprocessing
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from mudline.errors import InputError
from mudline.fatigue import Curve, count_cycles
from mudline.outputs.checks import check_channel, check_gaps, is_constant
from mudline.outputs.reading import open_output
from mudline.outputs.series import STATION, Series, like_named

# Starting more processes takes about as long as reading this much.
_WORTH_SHARING = 20e6  # bytes
_CHUNK = 8


@dataclass(frozen=True)
class Request:
    """A slope or None for each channel. `curve` is for SI units, and may be one `for_stress`."""

    channels: Sequence[str]
    slopes: Sequence[float | None]
    curve: Curve | None
    for_stress: bool
    skip: float


@dataclass
class Outcome:
    rows: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: str | None = None


def assess_files(paths: Sequence[str], request: Request, cores: int) -> Iterator[Outcome]:
    """In the order given. Each process holds one file at a time."""
    assess = partial(_assess, request=request)
    yield assess(paths[0])  # This loads the compiled counter once, for all processes to inherit.
    size = Path(paths[0]).stat().st_size if Path(paths[0]).is_file() else 0
    if cores == 1 or size * (len(paths) - 1) < _WORTH_SHARING:
        yield from map(assess, paths[1:])
        return
    with multiprocessing.Pool(min(cores, len(paths) - 1)) as pool:
        yield from pool.imap(assess, paths[1:], min(_CHUNK, 1 + len(paths) // (4 * cores)))


def _assess(path: str, request: Request) -> Outcome:
    outcome = Outcome()
    try:
        output = open_output(Path(path))
        for wanted, slope in zip(request.channels, request.slopes, strict=True):
            first, *others = like_named(output.names, wanted) or [wanted]
            if others and STATION in first:
                outcome.notes.append(
                    f"'{wanted}' has {len(others) + 1} stations. The first is taken: '{first}'."
                )
                wanted = first
            series = output.series([wanted])
            outcome.rows.append(
                {
                    "file": path,
                    **_measure(series.after(series.time[0] + request.skip), slope, request),
                }
            )
    except InputError as error:
        outcome.error = str(error) if str(error).startswith(str(Path(path))) else f"{path}: {error}"
    return outcome


def _measure(series: Series, slope: float | None, request: Request) -> dict[str, Any]:
    ((name, values),) = series.channels.items()
    if len(values) < 2:
        raise InputError(f"--skip {request.skip:g} leaves nothing of it. Skip less.")
    check_gaps(series)
    check_channel(series, name)
    if is_constant(values):
        raise InputError(f"The channel '{name}' is constant, which would mean an infinite life.")
    unit, cycles = series.units[name], count_cycles(values)
    if request.for_stress and unit != "Pa":
        raise InputError(
            f"DNV's curves are for stress, but '{name}' is in {unit}. Use --curve SLOPE:LOG_A."
        )
    row: dict[str, Any] = {"channel": name, "unit": unit, "duration": round(series.duration, 9)}
    if slope:
        row |= {"slope": slope, "del": cycles.equivalent_range(slope, series.duration)}
    if request.curve:
        row["damage"] = float(request.curve.damage(cycles.ranges, cycles.counts))
    return row
