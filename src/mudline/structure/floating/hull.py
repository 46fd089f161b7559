"""The hull's matrices and the memory of its radiated waves, about the origin of its axes.

Roll and pitch are about axes that yaw with the hull, and yaw is about the tower's axis. So the
weight and the buoyancy do not depend on the yaw, however large that is.
"""

import math
from dataclasses import dataclass
from typing import Self, cast

import numpy as np
from scipy import fft

from mudline.arrays import Floats
from mudline.structure.floating.strips import Strips, strips_of, waterplane
from mudline.turbine import Turbine
from mudline.turbine.floater import Floater
from mudline.turbine.hydrodynamics import Radiation

MEMORY_STEP = 0.25  # s. It resolves the radiation's frequencies, up to 12 rad/s.


def turning(degrees: float) -> Floats:
    """The 6 x 6 matrix that turns a motion or a load counter-clockwise about the vertical."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    matrix = np.eye(6)
    matrix[:2, :2] = matrix[3:5, 3:5] = (cos, -sin), (sin, cos)
    return matrix


def motion_at(points: Floats) -> Floats:
    """(..., 3, 6): how points of the hull move with it. The transpose sums their forces."""
    rotation = np.cross(np.eye(3), np.asarray(points)[..., None, :]).swapaxes(-1, -2)
    return np.concatenate([np.broadcast_to(np.eye(3), rotation.shape), rotation], axis=-1)


def across_and_along(strips: Strips, amounts: Floats) -> Floats:
    """(strip, 3, 3) from the `amounts` (strip, across or along the axis)."""
    along = strips.axis[:, :, None] * strips.axis[:, None]
    return amounts[:, 0, None, None] * (np.eye(3) - along) + amounts[:, 1, None, None] * along


@dataclass(frozen=True)
class Hull:
    """Without the tower and the moorings."""

    mass: Floats
    """With the added mass at infinite frequency."""
    damping: Floats
    stiffness: Floats
    load: Floats
    """Its weight, its buoyancy and any preload, at its design draught."""
    memory: Floats
    """(load, motion, lag): the radiation's load per velocity, every `MEMORY_STEP` into the past."""
    strips: Strips

    @classmethod
    def of(cls, turbine: Turbine) -> Self:
        floater, environment = cast(Floater, turbine.floater), turbine.environment
        density, gravity = environment.water_density, environment.gravity
        strips, flow = strips_of(floater), floater.potential_flow
        at_centre, at_strips = motion_at(np.array(floater.centre)), motion_at(strips.position)
        mass = floater.mass * at_centre.T @ at_centre
        mass[3:, 3:] += floater.inertia
        added = density * across_and_along(strips, strips.added)
        mass += np.einsum("sai,sab,sbj->ij", at_strips, added, at_strips)

        lifts = [-floater.mass, *density * strips.volume, density * flow.volume if flow else 0.0]
        # The height of the potential flow's buoyancy is in its own matrix.
        places = np.vstack(
            [floater.centre, strips.position, (*flow.centre, 0) if flow else [0] * 3]
        )
        x, y, z = gravity * np.array(lifts) @ places
        load = np.array([0, 0, gravity * sum(lifts), y, -x, 0])
        stiffness = np.diag([0, 0, 0, z, z, 0])
        stiffness[5, 3:5] = -x, -y
        stiffness[2:5, 2:5] += density * gravity * waterplane(floater)
        if flow:
            mass += flow.added_mass
            stiffness[2:5, 2:5] += np.array(flow.hydrostatics)[2:5, 2:5]
        return cls(
            mass=(mass + mass.T) / 2,
            damping=np.zeros((6, 6)) + (floater.linear_damping or 0.0),
            stiffness=stiffness + (floater.stiffness or 0.0),
            load=load + (floater.preload or 0.0),
            memory=_memory(flow.radiation) if flow and flow.radiation else np.zeros((6, 6, 1)),
            strips=strips,
        )

    def radiation_at(self, frequency: float) -> tuple[Floats, Floats]:
        """The memory's added mass and damping in a steady motion of this frequency (rad/s)."""
        lags = MEMORY_STEP * np.arange(self.memory.shape[2])
        answer = self.memory @ np.exp(-1j * frequency * lags)
        return answer.imag / frequency, answer.real


def _memory(radiation: Radiation) -> Floats:
    """Cummins's retardation function, with the weights of the trapezoid rule. It is the discrete
    cosine transform of the damping, so it has no damping at rest however soon it is cut off."""
    count = math.ceil(radiation.memory / MEMORY_STEP)
    omega, given = np.linspace(0, np.pi / MEMORY_STEP, count + 1), [0.0, *radiation.frequency]
    rows = radiation.damping.reshape(36, -1)
    kernel = fft.dct([np.interp(omega, given, [0.0, *row], right=0.0) for row in rows], 1) / count
    kernel[:, [0, -1]] /= 2
    return kernel.reshape(6, 6, -1)
