"""The rotor and nacelle as rigid bodies on the tower's top.

Vectors are in the nacelle's frame: x downwind under the shaft, z up, the origin at the top.
"""

import math
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.rotor.blade import BladeModes
from mudline.turbine import Turbine


@dataclass(frozen=True)
class Nacelle:
    axes: Floats
    """Rows: along the shaft (downwind), to the left, and up in the rotor's plane."""
    apex: Floats
    mass: float
    centre: Floats
    mass_matrix: Floats
    """6 x 6. The rotor spins freely, so its inertia about the shaft is not in it."""
    spin_inertia: float
    rotor_mass: float


def point_motion(offset: Floats) -> Floats:
    """The 6 x 6 matrix from a body's translation and rotation to those of a point on it.

    Its transpose carries a force and moment at that point back to the origin.
    """
    matrix = np.eye(6)
    matrix[:3, 3:] = np.cross(np.eye(3), offset).T
    return matrix


def assemble_nacelle(turbine: Turbine, modes: BladeModes) -> Nacelle:
    rotor, nacelle = turbine.rotor, turbine.nacelle
    tilt, cone = math.radians(rotor.tilt), math.radians(rotor.cone)
    cos, sin = math.cos(tilt), math.sin(tilt)
    axes = np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
    apex = np.array([0, 0, rotor.shaft_height]) - rotor.overhang * axes[0]
    blades, first, second = (rotor.blades * moment for moment in modes.mass_moments)
    centre = np.array([nacelle.centre_downwind, nacelle.centre_left, nacelle.centre_height])
    blade_centre = apex - first / blades * math.sin(cone) * axes[0]
    bodies = [(nacelle.mass, centre), (rotor.hub_mass, apex), (blades, blade_centre)]
    matrix = np.zeros((6, 6))
    for mass, position in bodies:
        matrix += mass * point_motion(position)[:3].T @ point_motion(position)[:3]
    across = second * math.cos(cone) ** 2 / 2 + (second - first**2 / blades) * math.sin(cone) ** 2
    matrix[3:, 3:] += across * axes[1:].T @ axes[1:]
    matrix[5, 5] += max(nacelle.yaw_inertia - nacelle.mass * centre[:2] @ centre[:2], 0.0)
    total = sum(mass for mass, _ in bodies)
    return Nacelle(
        axes=axes,
        apex=apex,
        mass=total,
        centre=np.sum([mass * position for mass, position in bodies], axis=0) / total,
        mass_matrix=matrix,
        spin_inertia=second * math.cos(cone) ** 2 + rotor.hub_inertia,
        rotor_mass=blades + rotor.hub_mass,
    )
