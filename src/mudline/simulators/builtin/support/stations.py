"""The points at which water and wind load the support and the tower."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from mudline.arrays import Floats
from mudline.simd.lanes import LANES, in_lanes
from mudline.simulators.builtin.support.kinds import support_of
from mudline.turbine import Turbine
from mudline.turbine.support import Current

WET, DRY = 11, 4
_rule = cache(legendre.leggauss)


class Stations(NamedTuple):
    """Gauss points, a lane each: first those in the water, then those in the wind."""

    height: Floats
    is_dry: Floats
    is_hub: Floats
    """The last lane carries no load, and reads the wind at the hub's height."""
    drag: Floats
    """Force per squared relative velocity."""
    inertia: Floats
    """Force per acceleration of the water."""


def _spans(turbine: Turbine) -> list[tuple[float, float, int]]:
    tower = turbine.tower.height
    return [(turbine.seabed, turbine.environment.water_level, WET), (tower[0], tower[-1], DRY)]


def _gauss(low: Floats | float, high: float, count: int) -> tuple[Floats, Floats]:
    points, weights = _rule(count)
    return low + (points + 1) * (high - low) / 2, weights * (high - low) / 2


def load_stations(turbine: Turbine, air_density: float) -> Stations:
    tower = turbine.tower
    (wet, wet_length), (dry, dry_length) = (_gauss(*span) for span in _spans(turbine))
    drag, inertia = support_of(turbine).morison(wet, wet_length)
    air = air_density * np.interp(dry, tower.height, tower.diameter) * dry_length
    return Stations(
        height=in_lanes([*wet, *dry, turbine.hub_height]),
        is_dry=in_lanes(np.arange(LANES) >= WET),
        is_hub=in_lanes(np.arange(LANES) == WET + DRY),
        drag=in_lanes(np.concatenate([drag, tower.drag_coefficient * air / 2])),
        inertia=in_lanes(inertia),
    )


def current_at(turbine: Turbine, currents: Iterable[Current], wave_heading: float) -> Floats:
    """The flow (x or y, station) in m/s, in the turbine frame. The heading is in degrees."""
    low, high, count = _spans(turbine)[0]
    heights, flow = _gauss(low, high, count)[0], np.zeros((2, count))
    for current in currents:
        flow += current.at(heights, low, high, wave_heading)
    return flow


def shares_above(turbine: Turbine, cuts: Floats) -> Floats:
    """(cut, shear or moment, station): what a unit force at each station adds at those heights.

    The forces sample a smooth load, so the polynomial through them is integrated above the cut.
    """
    shares = []
    for low, high, count in _spans(turbine):
        if low == high:
            shares.append(np.zeros((len(cuts), 2, count)))
            continue
        nodes, lengths = _gauss(low, high, count)
        points, weights = _gauss(cuts.clip(low, high)[:, None], high, count)
        at_nodes = legendre.legvander((2 * nodes - low - high) / (high - low), count - 1)
        at_points = legendre.legvander((2 * points - low - high) / (high - low), count - 1)
        load = at_points @ np.linalg.inv(at_nodes) / lengths
        shares.append(np.stack([weights, weights * (points - cuts[:, None])], axis=1) @ load)
    return np.pad(np.concatenate(shares, axis=2), ((0, 0), (0, 0), (0, LANES - WET - DRY)))
