"""A hull's members and plates as points under water, for Morison's equation."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from mudline.arrays import Floats
from mudline.turbine.floater import Floater, Member

_SPACING = 6.0  # m. Gauss points so far apart follow waves down to periods of 4 s.


class Strips(NamedTuple):
    """Each has a row. Its `axis` is that of its member, or a plate's normal. The coefficients are
    per density of the water."""

    position: Floats
    axis: Floats
    drag: Floats
    """Per squared velocity: across the axis, along it, and against it."""
    added: Floats
    """The volume that moves with it: across the axis, and along it."""
    pushed: Floats
    """Likewise, the volume on which the water's acceleration acts."""
    pressure_area: Floats
    volume: Floats
    """What it displaces besides the potential flow's body."""


def strips_of(floater: Floater) -> Strips:
    rows = [row for member in floater.members for row in _along(member)]
    for plate in floater.plates:
        if plate.position[2] <= 0:
            normal, drag = np.divide(plate.normal, math.hypot(*plate.normal)), plate.drag_area / 2
            drags, added = (0.0, drag, 0.0 if plate.is_one_sided else drag), (0, plate.added_volume)
            rows.append([*plate.position, *normal, *drags, *added, *added, plate.pressure_area, 0])
    columns = np.split(np.reshape(rows, (-1, 15)), [3, 6, 9, 11, 13, 14], axis=1)
    return Strips._make([*columns[:5], columns[5][:, 0], columns[6][:, 0]])


def _wet_shares(member: Member) -> tuple[float, float]:
    """The shares of its length between which its axis is under water."""
    first, last = member.start[2], member.end[2]
    if (first < 0) == (last < 0):
        return 0.0, float(first < 0)
    crossing = first / (first - last)
    return (0.0, crossing) if first < 0 else (crossing, 1.0)


def _along(member: Member) -> Iterator[list[float]]:
    (low, high), chord = _wet_shares(member), np.subtract(member.end, member.start)
    length, own = float(np.linalg.norm(chord)), not member.is_in_potential_flow
    if high == low:
        return
    points, weights = legendre.leggauss(max(2, math.ceil((high - low) * length / _SPACING)))
    for share, weight in zip(low + (points + 1) / 2 * (high - low), weights, strict=True):
        diameter, piece = np.interp(share, (0, 1), member.diameter), weight / 2 * (high - low)
        volume = own * np.pi / 4 * diameter**2 * piece * length
        drag = member.drag_coefficient * diameter * piece * length / 2
        added = member.added_mass_coefficient * volume
        pushed = added + member.pressure_coefficient * volume
        place = member.start + share * chord
        yield [*place, *chord / length, drag, 0, 0, added, 0, pushed, 0, 0, volume]


def waterplane(floater: Floater) -> Floats:
    """The integrals of a a^T over the area in which the members outside the potential flow cut
    the surface. a = (1, y, -x) is how far a point rises in heave, roll and pitch."""
    moments = np.zeros((3, 3))
    for member in floater.members:
        if member.is_in_potential_flow or (member.start[2] < 0) == (member.end[2] < 0):
            continue
        chord = np.subtract(member.end, member.start)
        share, axis = -member.start[2] / chord[2], chord / np.linalg.norm(chord)
        (x, y, _), radius = (
            member.start + share * chord,
            np.interp(share, (0, 1), member.diameter) / 2,
        )
        # An ellipse, drawn out along the way that the member leans.
        area, lean = np.pi * radius**2 / abs(axis[2]), np.array([axis[1], -axis[0]]) / axis[2]
        moments += area * np.outer([1, y, -x], [1, y, -x])
        moments[1:, 1:] += area * radius**2 / 4 * (np.eye(2) + np.outer(lean, lean))
    return moments
