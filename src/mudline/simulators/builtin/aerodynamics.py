"""The rotor as tables: blade-element momentum induction, and polars, for each blade element."""

import math
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.blade import BladeModes
from mudline.turbine import Turbine
from mudline.turbine.description import Polar

MAX_ELEMENTS = 20
PITCH_STEP = 1.0  # degrees
INFLOW_CELLS = 128
POLAR_CELLS = 1024


class Rotor(NamedTuple):
    """What the compiled aerodynamics need. Arrays are by element; angles in radians."""

    radius: Floats
    """From the apex, along the blade."""
    force_factor: Floats
    """Half the air's density times the element's area."""
    twist: Floats
    """Cosine and sine."""
    tower_radius: Floats
    """Of the tower where the element passes it."""
    shape: Floats
    """(element, mode, flap or edge)."""
    induction: Floats
    """(element, pitch, inflow, axial or tangential); see `_induction`."""
    polar: Floats
    """(element, angle, lift or drag); see `_polar`."""
    first_pitch: float
    pitch_step: float
    tip_radius: float
    cos_cone: float
    sin_cone: float


def tabulate_rotor(turbine: Turbine, modes: BladeModes) -> Rotor:
    """Elements sit at the inner stations of the blade's shape; root and tip carry no load."""
    shape, rotor, controller = turbine.blade_shape, turbine.rotor, turbine.controller
    count = min(len(shape.span), MAX_ELEMENTS + 2)
    picked = np.round(np.linspace(0, len(shape.span) - 1, count)).astype(int)
    span, inner = np.array(shape.span)[picked], picked[1:-1]
    radius = rotor.hub_radius + span[1:-1]
    chord, twist = np.array(shape.chord)[inner], np.array(shape.twist)[inner]
    polars = [turbine.airfoils[shape.airfoil[index]] for index in inner]
    pitches = np.arange(controller.min_pitch, controller.max_pitch + 2 * PITCH_STEP, PITCH_STEP)
    induction = [
        _induction(turbine, polars[i], radius[i], chord[i], twist[i] + pitches)
        for i in range(len(inner))
    ]
    tower = np.interp(turbine.hub_height - radius, turbine.tower.height, turbine.tower.diameter)
    return Rotor(
        radius=radius,
        force_factor=0.5 * turbine.environment.air_density * chord * (span[2:] - span[:-2]) / 2,
        twist=np.column_stack([np.cos(np.radians(twist)), np.sin(np.radians(twist))]),
        tower_radius=tower / 2,
        shape=modes.at(span[1:-1]),
        induction=np.array(induction, dtype=np.float32),
        polar=np.array([_polar(polar) for polar in polars], dtype=np.float32),
        first_pitch=math.radians(controller.min_pitch),
        pitch_step=math.radians(PITCH_STEP),
        tip_radius=rotor.tip_radius,
        cos_cone=math.cos(math.radians(rotor.cone)),
        sin_cone=math.sin(math.radians(rotor.cone)),
    )


def _polar(polar: Polar) -> Floats:
    """Lift and drag at even steps of a measure of angle that needs no arctangent.

    The measure runs from -2 to 2: sin / (|sin| + |cos|) in front, and 2 minus that behind.
    """
    measure = np.linspace(-2, 2, POLAR_CELLS + 1)
    angle = np.sign(measure) * np.degrees(np.arctan2(1 - abs(1 - abs(measure)), 1 - abs(measure)))
    return np.column_stack([np.interp(angle, polar.angle, c) for c in (polar.lift, polar.drag)])


def _induction(
    turbine: Turbine, polar: Polar, radius: float, chord: float, settings: Floats
) -> Floats:
    """Induced velocities over Vx + Vy, at even steps of Vx / (Vx + Vy), for each blade setting.

    Vx is the wind through the rotor and Vy the element's speed. Given the inflow angle, the
    momentum balance is explicit (Ning 2014), so the table is that relation read backwards. It has
    Prandtl's tip and hub losses and Buhl's (2005) high-thrust branch; drag does not induce.
    """
    rotor = turbine.rotor
    inflow = np.pi / 2 * np.linspace(0.005, 1, 500) ** 2
    sin, cos = np.sin(inflow), np.cos(inflow)
    loss = np.ones_like(inflow)
    for gap in ((rotor.tip_radius - radius) / radius, radius / rotor.hub_radius - 1):
        loss *= 2 / np.pi * np.arccos(np.exp(-rotor.blades / 2 * gap / sin))
    attack = (np.degrees(inflow) - settings[:, None] + 180) % 360 - 180
    solidity = rotor.blades * chord / (2 * np.pi * radius)
    loading = solidity * np.interp(attack, polar.angle, polar.lift) / (4 * loss)
    k = loading * cos / sin**2
    # Buhl's parabola, solved for 1 / (1 - a), meets momentum theory's 1 + k at a = 0.4.
    buhl = 5 / 3 - loss + np.sqrt(loss * (2 * np.maximum(k, 2 / 3) - 4 / 3 + loss))
    through, along = sin * np.where(k <= 2 / 3, 1 + k, buhl), cos - loading
    size = np.abs(through) + np.abs(along)
    ratio = np.maximum.accumulate(through / size, axis=1)
    cells = np.linspace(0, 1, INFLOW_CELLS + 1)
    table = np.empty((len(settings), len(cells), 2))
    for row in range(len(settings)):
        axial = np.interp(cells, ratio[row], (through[row] - sin) / size[row])
        table[row, :, 0] = np.minimum(axial, cells)  # The wake never flows upwind.
        table[row, :, 1] = np.interp(cells, ratio[row], loading[row] / size[row])
    return table
