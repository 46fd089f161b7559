"""From a run's cropped series to its cycles and its damage, all around each section."""

import json
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.fatigue import Curve, Section, count_cycles
from mudline.fatigue.around import count_around
from mudline.fatigue.moments import count_moments, shaped_heights
from mudline.fatigue.section import angles_of_azimuths
from mudline.fatigue.spectrum import compress
from mudline.outputs.series import Series
from mudline.results.rates import RateBlock
from mudline.store.counts import Counts
from mudline.study.basis.details import Detail, even_azimuths
from mudline.study.basis.grid import Grid
from mudline.study.runsets.run_set import RunSet


def count_run(series: Series, detail: Detail, curve: Curve, wind_direction: float) -> Counts:
    """`wind_direction` (degrees) turns the turbine's frame into azimuths from north."""
    damage, peaks, spectra = _count(series, detail, curve, wind_direction)
    shape = 1, len(detail.stresses), detail.azimuths
    root_cycles = np.sqrt(spectra).astype(np.float16).reshape(*shape, -1)
    return Counts(*_facts(series), np.reshape(damage, shape), np.reshape(peaks, shape), root_cycles)


def count_grid(series: Series, grid: Grid) -> Counts:
    """The moments' sizes in place of the peaks, with a height for each stress and a direction for
    each azimuth. They have no damage, as they serve any curve.

    A gauge without an axial force of its own takes that under the nacelle, if there is one.
    """
    channels = series.channels
    usual = channels.get("yaw_bearing_fz", np.zeros(len(series.time), np.float32))
    axial = [channels.get(f"{gauge}_fz", usual) for gauge in grid.gauges]
    moments = [np.array([channels[f"{gauge}_m{axis}"] for gauge in grid.gauges]) for axis in "xy"]
    moments.append(np.array([force * arm for force, arm in zip(axial, grid.levers, strict=True)]))
    if len(grid.heights) > len(grid.gauges):
        moments = [grid.shares @ moment for moment in moments]
    mx, my, of_axial = moments
    sizes, spectra = count_moments(mx, my, of_axial, shaped_heights(grid.heights, grid.tube.foot))
    root_cycles = np.sqrt(spectra).astype(np.float16)[None]
    return Counts(*_facts(series), np.empty((1, 0, 0)), sizes.astype(np.float32)[None], root_cycles)


def _facts(series: Series) -> tuple[Floats, np.ndarray]:
    return np.array([series.duration]), np.array([json.dumps(series.notes).encode()])


def empty_block(run_set: RunSet, runs: range) -> RateBlock:
    grid = run_set.grid
    shapes = {detail.name: (len(detail.stresses), detail.azimuths) for detail in run_set.details}
    return RateBlock(runs, run_set.points, shapes, (grid.heights, grid.tube.foot) if grid else None)


def interpolate(block: RateBlock, run_set: RunSet) -> None:
    """Give a block whose runs are all entered the damage of each detail on the grid."""
    block.interpolate(
        {
            detail.name: (detail.height, detail.curve().scaled(detail.stress_per_moment))
            for detail in run_set.interpolated
        }
    )


def stress_history(series: Series, detail: Detail, azimuth: float, wind_direction: float) -> Floats:
    """The stress (MPa) at one azimuth of a section, or the values of a channel."""
    loads = _loads(series, detail)
    if not detail.is_section:
        return loads["value"]
    angles = angles_of_azimuths([azimuth], wind_direction)
    return next(iter(_section(detail).stresses(loads, angles, detail.settings.stress)))


def _count(
    series: Series, detail: Detail, curve: Curve, wind_direction: float
) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    """The damage, the peak range and the spectrum of each history."""
    loads = _loads(series, detail)
    if detail.is_section:
        section = _section(detail)
        angles = angles_of_azimuths(even_azimuths(detail.azimuths), wind_direction)
        if detail.counter == "compiled":
            return count_around(section, loads, angles, detail.stresses, curve)
        histories = chain(*(section.stresses(loads, angles, kind) for kind in detail.stresses))
    else:
        histories = chain([loads["value"]])
    counted = [count_cycles(history, detail.counter) for history in histories]
    peaks, spectra = zip(*(compress(each.ranges, each.counts) for each in counted), strict=True)
    return [curve.damage(each.ranges, each.counts) for each in counted], peaks, spectra


def _loads(series: Series, detail: Detail) -> dict[str, Floats]:
    channels = series.channels
    return {load: channels[name] for load, name in detail.loads.items() if name in channels}


def _section(detail: Detail) -> Section:
    return Section(detail.settings.diameter or 0.0, detail.settings.wall or 0.0)
