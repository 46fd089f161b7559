"""From a nominal run's series to its cycles with their means, and to what it leaves unclosed.

These serve the load tables and the long cycles. They are made for each detail, for the bending
moment at each height of a grid, and for the sections and the channels.
"""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.fatigue import Section
from mudline.fatigue.section import angles_of_azimuths
from mudline.fatigue.tally import tally_each
from mudline.outputs.series import Series
from mudline.simulators.tabulated import is_matched, is_usual
from mudline.store.tallies import History, Tallied
from mudline.study.basis.details import Detail, even_azimuths
from mudline.study.basis.grid import Grid
from mudline.study.cropping import crop_run, window_of
from mudline.study.runsets.campaign import Realisation
from mudline.study.runsets.run_set import GRID, LOADS, RunSet

#: A bending moment is counted at these azimuths. At the opposite ones it has the other sign.
AZIMUTHS = even_azimuths(12)[:6]
_LOAD_UNITS = "N", "N m"


def tally_run(
    series: Series, run_set: RunSet, realisation: Realisation, keys: Collection[str]
) -> dict[str, Tallied]:
    """Those places of a whole run that have these `keys`."""
    load_case, direction = realisation.load_case, realisation.nominal.wind_direction
    window, used = window_of(series, run_set, load_case.span), crop_run(series, run_set, load_case)
    for name, source in run_set.renamed.items():
        with suppress(InputError):  # Cropping has refused a run that lacks a detail's channel.
            window = window if name in used.channels else window.derive({name: source})
    channels, units = {**window.channels, **used.channels}, {**window.units, **used.units}
    window, found = replace(window, channels=channels, units=units), {}
    details = {detail.name: detail for detail in run_set.details}
    for place, key in run_set.tally_keys(load_case).items():
        if key not in keys or key in found:
            continue
        if place == LOADS:
            found[key] = _tallied(_of_loads(window, run_set, direction))
        elif place == GRID and run_set.grid:
            found[key] = _tallied(_of_grid(window, run_set.grid, direction))
        else:
            found[key] = _tallied(_of_detail(window, details[place], direction))
    return found


def _tallied(rows: Iterable[tuple[History, Floats]]) -> Tallied:
    histories: list[History] = []

    def values() -> Iterable[Floats]:
        for history, row in rows:
            histories.append(history)
            yield row

    counted = tally_each(values())
    return Tallied(tuple(histories), replace(counted, residue=counted.residue.astype(np.float32)))


def _of_detail(
    series: Series, detail: Detail, direction: float
) -> Iterable[tuple[History, Floats]]:
    """Their names are left out, as a detail may be renamed."""
    loads = {load: series.channels[n] for load, n in detail.loads.items() if n in series.channels}
    if not detail.is_section:
        return [(History("", series.units[detail.required[0]]), loads["value"])]
    azimuths, settings = even_azimuths(detail.azimuths), detail.settings
    section = Section(settings.diameter or 0.0, settings.wall or 0.0)
    stresses = section.stresses(loads, angles_of_azimuths(azimuths, direction), settings.stress)
    return zip((History("", "MPa", at) for at in azimuths.tolist()), stresses, strict=True)


def _of_grid(series: Series, grid: Grid, direction: float) -> Iterable[tuple[History, Floats]]:
    mx, my = (np.array([series.channels[f"{g}_m{axis}"] for g in grid.gauges]) for axis in "xy")
    if len(grid.heights) > len(grid.gauges):
        mx, my = grid.shares @ mx, grid.shares @ my
    for height, about_x, about_y in zip(grid.heights.tolist(), mx, my, strict=True):
        yield from _bending(History("", "N m", None, height), about_x, about_y, direction)


def _of_loads(
    series: Series, run_set: RunSet, direction: float
) -> Iterable[tuple[History, Floats]]:
    """A channel that is not finite is left out, which the tables then say."""
    patterns = run_set.basis.config.tables.channels
    named = {*run_set.renamed, *(detail.settings.channel for detail in run_set.details)}
    gauges, channels = run_set.simulator.gauges, {}
    for name, values in series.channels.items():
        is_load = is_usual(name) and series.units[name] in _LOAD_UNITS
        is_wanted = is_load and name.rpartition("_")[0] not in gauges
        is_wanted = is_wanted or name in named or is_matched(name, patterns)
        if is_wanted and np.isfinite(values).all():
            channels[name] = values
            yield History(name, series.units[name]), values
    for name in (name.removesuffix("_mx") for name in channels if name.endswith("_mx")):
        pair = f"{name}_mx", f"{name}_my"
        if all(each in channels and series.units[each] == "N m" for each in pair):
            yield from _bending(
                History(name, "N m"), channels[pair[0]], channels[pair[1]], direction
            )


def _bending(
    place: History, mx: Floats, my: Floats, direction: float
) -> Iterable[tuple[History, Floats]]:
    """At each azimuth, the moment that is positive with tension there."""
    angles = np.radians(angles_of_azimuths(AZIMUTHS, direction))
    mx, my = np.asarray(mx, dtype=float), np.asarray(my, dtype=float)
    for azimuth, angle in zip(AZIMUTHS.tolist(), angles, strict=True):
        yield place._replace(azimuth=azimuth), mx * np.sin(angle) - my * np.cos(angle)
