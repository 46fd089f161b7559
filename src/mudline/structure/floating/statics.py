"""Where a moored floater comes to rest.

An offset has the surge, sway and heave (m) along the axes that the hull has at its design position,
and then its roll, pitch and yaw (rad). Loads are in axes that yaw with it.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from mudline.arrays import Floats
from mudline.structure.floating.hull import turning
from mudline.structure.floating.lines import Lines

# Steps over which the moorings' stiffness is taken. They span the jumps that a node makes in it as
# it leaves the seabed.
STEPS = np.array([1.0, 1.0, 0.5, 0.01, 0.01, 0.01])
_CLOSE = 1e-3  # Of a step.


def attitude(offset: Floats) -> Floats:
    """The matrix that turns the hull's points: by the roll, then the pitch, then the yaw."""
    (cr, cp, cy), (sr, sp, sy) = np.cos(offset[3:]), np.sin(offset[3:])
    tilt = np.array([[cp, sp * sr, sp * cr], [0, cr, -sr], [-sp, cp * sr, cp * cr]])
    return np.array([[cy, -sy, 0], [sy, cy, 0], [0, 0, 1]]) @ tilt


def fairleads_at(lines: Lines, offset: Floats) -> Floats:
    return offset[:3] + lines.fairleads @ attitude(offset).T


def mooring_load(lines: Lines, offset: Floats) -> Floats:
    """That of lines at rest. The moments are about the hull's own axes."""
    turn = attitude(offset)
    forces = lines.shapes(offset[:3] + lines.fairleads @ turn.T)[2]
    (_, xy, xz), (yx, _, yz), (zx, zy, _) = lines.fairleads.T @ forces @ turn
    (x, y, z), cos, sin = forces.sum(axis=0), math.cos(offset[5]), math.sin(offset[5])
    return np.array([cos * x + sin * y, cos * y - sin * x, z, yz - zy, zx - xz, xy - yx])


def mooring_matrices(lines: Lines, offset: Floats) -> tuple[Floats, Floats]:
    """The lines' stiffness, and their mass in a motion so slow that they keep their shape at
    rest."""
    loads, moves = [], []
    for step in np.diag(STEPS):
        ends = offset + step, offset - step
        loads.append(np.subtract(*(mooring_load(lines, end) for end in ends)))
        moves.append(np.subtract(*(lines.shapes(fairleads_at(lines, end))[0] for end in ends)))
    motion = np.array(moves) / (2 * STEPS[:, None, None, None])
    mass = np.einsum("inla,nl,jnla->ij", motion, lines.mass[0], motion)
    return -np.transpose(loads) / (2 * STEPS), mass


def equilibrium(
    lines: Lines, stiffness: Floats, load: Callable[[Floats], Floats], start: Floats, scale: Floats
) -> Floats | None:
    """The offset at which the lines and the floater's own `stiffness` balance the `load` at that
    offset, or None if there is none near the `start`. The `scale` is a stiffness of each motion."""

    def unbalance(steps: Floats) -> Floats:
        offset = steps * STEPS
        own = np.append(turning(-math.degrees(offset[5]))[:3, :3] @ offset[:3], offset[3:])
        return (load(offset) + mooring_load(lines, offset) - stiffness @ own) / (scale * STEPS)

    # The search sizes its first stride by the start's distance from zero.
    away = np.full(6, 20.0)
    for method, options in (("hybr", {"factor": 0.2, "eps": 1e-8}), ("lm", {"factor": 0.1})):
        found = optimize.root(
            lambda shifted: unbalance(shifted - away),
            start / STEPS + away,
            method=method,
            options=options | {"diag": np.ones(6), "xtol": 1e-7},
        )
        if np.abs(found.fun).max() < _CLOSE:
            return (found.x - away) * STEPS
    return None
