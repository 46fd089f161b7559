"""The rotor as tables: its blade elements, their momentum induction, and their aerofoils."""

import math
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.simd.lanes import LANES, in_lanes
from mudline.simulators.builtin.rotor.aerofoils import steady_table, unsteady_table
from mudline.simulators.builtin.rotor.blade import BladeModes
from mudline.turbine import Turbine
from mudline.turbine.description import Polar
from mudline.turbine.manoeuvres import FEATHERED

PITCH_STEP = 1.0  # degrees
INFLOW_CELLS = 128
SPEED_OF_SOUND = 340.0  # m/s


class Rotor(NamedTuple):
    """What the compiled aerodynamics need. Each element has a lane; angles are in radians."""

    number: Floats
    radius: Floats
    """From the apex, along the blade."""
    half_area: Floats
    disc_share: Floats
    """Its weight in means over the rotor."""
    semichord_rate: Floats
    """One over half the chord."""
    is_unsteady: Floats
    twist: Floats
    tower_radius: Floats
    """Of the tower where the element passes it."""
    offset: Floats
    """(flap or edge, element): of the aerodynamic centre from the pitch axis."""
    lean: Floats
    """The sine of the unbent blade's angle downwind, at zero pitch."""
    shape: Floats
    """(mode, flap or edge, element)."""
    slope: Floats
    induction: Floats
    """(element, pitch, inflow, 4): axial and tangential, at that pitch and at the next."""
    polar: Floats
    """(element, angle, 4); see `mudline.simulators.builtin.rotor.aerofoils`."""
    first_pitch: float
    hub_radius: float
    tip_radius: float
    cos_cone: float
    sin_cone: float
    is_state_space: bool
    skew_factor: float
    wake_time: float
    """Negative where it follows the wind, and zero for a wake in equilibrium."""
    wake_fades: bool = False
    """Whether the induction goes as the rotor comes to rest, which a start or a stop needs."""


def table_pitches(turbine: Turbine) -> Floats:
    """The pitch angles (degrees) of every table over pitch."""
    return np.arange(turbine.controller.min_pitch, FEATHERED + 2 * PITCH_STEP, PITCH_STEP)


def tabulate_rotor(turbine: Turbine, modes: BladeModes, *, idling: bool) -> Rotor:
    """An idling rotor has no wake to speak of, and meets the air at angles far beyond stall. So it
    has neither induction nor unsteady aerofoils."""
    shape, rotor = turbine.blade_shape, turbine.rotor
    stations, area = _elements(np.array(shape.span), np.array(shape.chord), rotor.hub_radius)
    span, chord, twist = np.array([shape.span, shape.chord, shape.twist])[:, stations]
    radius, pitches = rotor.hub_radius + span, table_pitches(turbine)
    polars = [turbine.airfoils[shape.airfoil[index]] for index in stations]
    model, induction = turbine.aerodynamics, np.zeros((LANES, len(pitches), INFLOW_CELLS + 1, 2))
    if model.induction and not idling:
        elements = zip(polars, radius, chord, twist[:, None] + pitches, strict=True)
        induction = np.array([_induction(turbine, *element) for element in elements])
    inner, outer = rotor.tip_radius * np.array(model.unsteady_span)
    is_unsteady = (inner <= radius) & (radius <= outer) & [bool(polar.attached) for polar in polars]
    is_unsteady &= not idling
    rated = turbine.controller.set_speed / turbine.drivetrain.gear_ratio
    is_state_space = model.unsteady_model == "state_space"
    machs = np.minimum(rated * radius / SPEED_OF_SOUND, 0.0 if is_state_space else 0.5)
    tables = [
        unsteady_table(polar, mach, limited=not is_state_space) if unsteady else steady_table(polar)
        for polar, mach, unsteady in zip(polars, machs, is_unsteady, strict=True)
    ]
    tower = np.interp(turbine.hub_height - radius, turbine.tower.height, turbine.tower.diameter)
    (displacement, slope), annulus = modes.at(span), radius * area / chord
    if model.disc_mean == "nodes":
        nearest = np.abs(np.subtract.outer(shape.span, span)).argmin(axis=1)
        annulus = np.bincount(nearest, minlength=LANES)
    optional = shape.downwind_offset, shape.forward_offset, shape.downwind_lean
    columns = [column or 0 * np.array(shape.span) for column in optional]
    *offsets, lean = np.array(columns)[:, stations]
    return Rotor(
        number=in_lanes(np.arange(LANES)),
        radius=in_lanes(radius),
        half_area=in_lanes(area / 2),
        disc_share=in_lanes(annulus / (rotor.blades * annulus.sum())),
        semichord_rate=in_lanes(2 / chord),
        is_unsteady=in_lanes(is_unsteady),
        twist=in_lanes(np.radians(twist)),
        tower_radius=in_lanes(tower / 2 * model.tower_influence),
        offset=in_lanes(offsets),
        lean=in_lanes(np.sin(np.radians(lean))),
        shape=in_lanes(displacement),
        slope=in_lanes(slope),
        induction=np.concatenate([induction[:, :-1], induction[:, 1:]], axis=3, dtype=np.float32),
        polar=np.array(tables, dtype=np.float32),
        first_pitch=math.radians(pitches[0]),
        hub_radius=rotor.hub_radius,
        tip_radius=rotor.tip_radius,
        cos_cone=math.cos(math.radians(rotor.cone)),
        sin_cone=math.sin(math.radians(rotor.cone)),
        is_state_space=is_state_space,
        skew_factor=model.skew_factor,
        wake_time=-1.0 if model.wake_time is None else model.wake_time,
    )


def _elements(span: Floats, chord: Floats, hub_radius: float) -> tuple[Indices, Floats]:
    """A station of the blade's shape for each lane, and the area that it stands for.

    Root and tip carry no load. With more stations than lanes, the one whose loss matters least is
    dropped, again and again. With fewer, the spare lanes have no area.
    """
    kept = list(range(len(span)))
    while len(kept) > LANES + 2:
        gaps = np.diff(span[kept])
        # The trapezoid rule's error, for a load that bends ever more sharply towards the tip.
        loss = gaps[1:] * gaps[:-1] * (gaps[1:] + gaps[:-1]) * (hub_radius + span[kept][1:-1]) ** 2
        del kept[1 + int(loss.argmin())]
    area = chord[kept[1:-1]] * (span[kept[2:]] - span[kept[:-2]]) / 2
    spare = 0, LANES - len(area)
    return np.pad(kept[1:-1], spare, mode="edge"), np.pad(area, spare)


def _induction(
    turbine: Turbine, polar: Polar, radius: float, chord: float, settings: Floats
) -> Floats:
    """Induced velocities over Vx + Vy, at even steps of Vx / (Vx + Vy), for each blade setting.

    Vx is the wind through the rotor and Vy the element's speed. Given the inflow angle, the
    momentum balance is explicit (Ning 2014), so the table is that relation read backwards. It has
    Prandtl's tip and hub losses and Buhl's (2005) high-thrust branch.
    """
    rotor, model = turbine.rotor, turbine.aerodynamics
    inflow = np.pi / 2 * np.linspace(0.005, 1, 500) ** 2
    sin, cos = np.sin(inflow), np.cos(inflow)
    loss = np.ones_like(inflow)
    gaps = [rotor.tip_radius / radius - 1] * model.tip_loss
    for gap in gaps + [radius / rotor.hub_radius - 1] * model.hub_loss:
        loss *= 2 / np.pi * np.arccos(np.exp(-rotor.blades / 2 * gap / sin))
    attack = (np.degrees(inflow) - settings[:, None] + 180) % 360 - 180
    solidity = rotor.blades * chord / (2 * np.pi * radius)
    lift = solidity * np.interp(attack, polar.angle, polar.lift) / (4 * loss)
    drag = solidity * np.interp(attack, polar.angle, polar.drag) / (4 * loss)
    k = (lift * cos + model.axial_drag * drag * sin) / sin**2
    loading = model.tangential_induction * (lift - model.tangential_drag * drag * cos / sin)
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
