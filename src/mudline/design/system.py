"""The one sequence of soil stiffness and yaw error that every study follows (D4.3, 6.2.2)."""

import math
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats
from mudline.design.herding import continue_herding
from mudline.design.kernel import Kernel
from mudline.design.sampling import distinct_rows
from mudline.design.space import Space
from mudline.errors import InputError

NOMINAL = (1.0, 0.0)
SPACE_FILLING_POINTS = 30
MAX_POINTS = 1000
_CANDIDATES = 8192
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)


@dataclass(frozen=True)
class SystemBox:
    """The box spans the `soil` stiffness factor and the `yaw` error (degrees).

    Its critical part is where soil is below `soil_below`, or the yaw error's size is above
    `yaw_above`. A variable whose range is None stays nominal. Each `further` variable has its
    nominal value, and then its range.
    """

    soil: tuple[float, float] | None = (0.5, 2.0)
    yaw: tuple[float, float] | None = (-10.0, 10.0)
    soil_below: float = 0.8
    yaw_above: float = 7.5
    further: tuple[tuple[float, float, float], ...] = ()


def system_design(n: int, box: SystemBox | None = None) -> Floats:
    """Return the first `n` rows of (soil factor, yaw error, any further variables) in the `box`.

    The nominal point comes first and Halton's sequence follows up to point 30. From there kernel
    herding fills the critical part, away from the points that it already holds (D4.3, 6.2.2).
    """
    box = box or SystemBox()
    spans = box.soil, box.yaw, *(variable[1:] for variable in box.further)
    ranges = {axis: span for axis, span in enumerate(spans) if span is not None}
    most = MAX_POINTS if ranges else 1
    if not 1 <= n <= most:
        raise InputError(f"This system design has from 1 to {most} points, not {n}.")
    points = np.tile([*NOMINAL, *(variable[0] for variable in box.further)], (_CANDIDATES, 1))
    for (axis, (low, high)), base in zip(ranges.items(), _PRIMES[: len(ranges)], strict=True):
        points[1:, axis] = low + (high - low) * _van_der_corput(_CANDIDATES - 1, base)
    points[:, :2] = points[:, :2].round(4)
    for axis, (_, low, high) in enumerate(box.further, 2):
        points[1:, axis] = points[1:, axis].round(4 - math.floor(math.log10(high - low)))
    # A symmetric range of yaw alone would start with the nominal point twice.
    points = distinct_rows(points)
    if n <= min(SPACE_FILLING_POINTS, len(points)):
        return points[:n]

    soft = (points[:, 0] < box.soil_below) & (box.soil is not None)
    askew = (np.abs(points[:, 1]) > box.yaw_above) & (box.yaw is not None)
    critical = np.flatnonzero(soft | askew)
    held, free = np.split(critical, [np.searchsorted(critical, SPACE_FILLING_POINTS)])
    if len(free) < max(1, n - SPACE_FILLING_POINTS):
        raise InputError(
            f"The critical part of the box is too small for {n} points. Raise soil_below, lower "
            f"yaw_above, or ask for at most {SPACE_FILLING_POINTS} points."
        )
    space = Space.of(points)
    kernel = Kernel(length_scale=space.length_scale)
    added = continue_herding(space.take(free), n - SPACE_FILLING_POINTS, space.take(held), kernel)
    return np.vstack([points[:SPACE_FILLING_POINTS], points[free[added]]])


def _van_der_corput(count: int, base: int) -> Floats:
    """One coordinate of Halton's sequence, from its second point on. Importing SciPy's statistics
    for it would take longer than a whole design."""
    values, index, weight = np.zeros(count), np.arange(1, count + 1), 1.0
    while index.any():
        index, digit = np.divmod(index, base)
        weight /= base
        values += weight * digit
    return values
