"""Leaves out the transient of a run, and makes sure that what is left can be counted."""

from dataclasses import replace
from functools import partial

import numpy as np

from mudline.errors import InputError, RunError
from mudline.loadcases.load_case import LoadCase
from mudline.outputs.checks import check_channel, check_gaps, is_constant
from mudline.outputs.names import ROUNDED, like_named, quoted
from mudline.outputs.rounding import REMEDY, find_rounding
from mudline.outputs.series import Series
from mudline.simulators.interface import Capabilities
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import RunSet

_SHORTFALL = 0.01
_FEWEST_SAMPLES = 4
_DEAD_END = 0.2


def window_of(series: Series, run_set: RunSet, span: tuple[float, float]) -> Series:
    """All channels, from the start of the `span` on."""
    start, end = span
    # A clock that starts late and ends as late is only offset. One that ends on time began later.
    offset = max(0.0, min(series.time[0], series.time[-1] - end))
    return series.after(start + offset * run_set.simulator.capabilities.is_external)


def crop_run(series: Series, run_set: RunSet, load_case: LoadCase | None = None) -> Series:
    """The channels in use, within the span of the run's `load_case`, which is by default the first.

    A series that would count as no damage is an error.
    """
    load_case, capabilities = load_case or run_set.load_cases[0], run_set.simulator.capabilities
    cropped = window_of(series, run_set, load_case.span)
    _check_times(cropped, *load_case.span)
    is_event = run_set.is_listed and not load_case.share
    try:
        check_gaps(cropped)
        sources = {}
        for detail in run_set.read:
            for name, source in detail.sources.items():
                if name in detail.required or source != name or like_named(series.channels, name):
                    sources[name] = source
        cropped = cropped.derive(sources).select(sources)
        notes = list(series.notes)
        for detail in run_set.read:
            notes += _check_channels(cropped, detail, capabilities)
            if not is_event:  # After a stop, a load may well come to rest.
                _check_end(cropped, detail)
    except InputError as error:
        raise RunError(str(error)) from None
    return replace(cropped, notes=tuple(dict.fromkeys(notes)))


def _check_times(series: Series, start: float, end: float) -> None:
    missing = (1 - _SHORTFALL) * (end - start) - series.duration
    if len(series.time) < _FEWEST_SAMPLES or (
        missing > 0 and missing > 2.001 * np.median(np.diff(series.time))
    ):
        raise RunError(
            f"The output is too short: it has {len(series.time)} samples over {series.duration:g} "
            f"s after the crop, and must cover {start:g} to {end:g} s."
        )


def _check_channels(series: Series, detail: Detail, capabilities: Capabilities) -> list[str]:
    """Notes on what is doubtful, and an error for what is wrong."""
    for name in series.select(detail.loads.values()).channels:
        check_channel(series, name, detail.units.get(name), partial(_with_unit, detail, name))
    constant = [name for name in detail.required if is_constant(series.channels[name])]
    # A plane model has no moment across the wind.
    is_plane = not capabilities.has_both_moments
    if len(constant) == len(detail.required) or (constant and not is_plane):
        names = " and ".join(f"'{name}'" for name in constant)
        raise RunError(f"The load is constant in {names}, which would mean an infinite life.")
    notes = [f"have a constant {name}" for name in constant]
    if capabilities.is_external:
        notes += _check_rounding(series, detail, capabilities)
    return notes


def _check_end(series: Series, detail: Detail) -> None:
    last = series.after(series.time[-1] - _DEAD_END * series.duration)
    is_dead = all(is_constant(last.channels[name]) for name in detail.required)
    if is_dead and len(last.time) > _FEWEST_SAMPLES:
        raise RunError(
            f"The load in '{detail.required[-1]}' is constant from {last.time[0]:g} s on, as if "
            "the run had stopped."
        )


def _check_rounding(series: Series, detail: Detail, capabilities: Capabilities) -> list[str]:
    """A small moment's steps matter only against the larger moment of its section."""
    span, notes = max(float(np.ptp(series.channels[name])) for name in detail.required), []
    for name in detail.required:
        if rounding := find_rounding(series.channels[name], span):
            source = detail.sources[name]
            is_settled = source.endswith(ROUNDED) or capabilities.has_binary_output
            if rounding.is_too_coarse and not is_settled:
                raise RunError(
                    f"{rounding.describe(source, series.units[name])} {REMEDY} To use it as it "
                    f"is, set {_channel_line(name, source + ROUNDED)}."
                )
            notes.append(f"have so few distinct values in {name} that their damage is unreliable")
    return notes


def _with_unit(detail: Detail, name: str, unit: str) -> str:
    return _channel_line(name, f"{detail.sources[name].removesuffix(ROUNDED)} [{unit}]")


def _channel_line(name: str, source: str) -> str:
    return f"`simulator: {{channels: {{{quoted(name)}: {quoted(source)}}}}}`"
