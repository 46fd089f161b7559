"""The mass matrix of the whole turbine, and the longest step that its stiffness allows."""

import math
from inspect import unwrap

import numpy as np
from scipy import linalg, optimize

from mudline.arrays import Floats, Indices
from mudline.simulators.builtin.kernels.blade_loads import rotated
from mudline.simulators.builtin.kernels.rotating import Drive, hub_coupling
from mudline.simulators.builtin.kernels.structure import ROLL
from mudline.simulators.builtin.rotor.aerodynamics import Rotor
from mudline.simulators.builtin.rotor.blade import BLADES, MODES, Blade
from mudline.simulators.builtin.support.assembly import ModalSupport
from mudline.simulators.builtin.support.modes import HULL, PLANES, YAW
from mudline.structure.vibration import FORE_AFT, SIDE_TO_SIDE, Mode
from mudline.turbine.floater import MOTIONS

_USED = BLADES * MODES
# The leap-frog method is stable up to 2 radians a step.
_RADIANS_PER_STEP = 1.5
_KINDS = dict.fromkeys(PLANES[0], FORE_AFT) | dict.fromkeys(PLANES[1], SIDE_TO_SIDE) | {YAW: "yaw"}
_KINDS |= dict(enumerate(MOTIONS, HULL))


def _reach(support: ModalSupport, rotor: Rotor, blade: Blade, pitches: Floats) -> Floats:
    """(pitch, coordinate, blade mode): the mass matrix's terms between the blades and the rest."""
    turn = np.cos(np.radians(pitches))[:, None], np.sin(np.radians(pitches))[:, None]
    # The time loop's own functions, not compiled.
    mass, moment = (unwrap(rotated)(part[:, :_USED], turn) for part in (blade.mass, blade.moment))
    coupling = np.stack(unwrap(hub_coupling)(rotor, blade.place[:, :_USED], mass, moment), axis=1)
    # About the shaft the blades move with the rotor's own angle, not with the nacelle.
    motion = np.pad(support.hub_motion, ((0, 0), (0, 1)))
    motion[ROLL] = np.eye(motion.shape[1])[-1]
    return motion.T @ coupling


def _rigid_mass(support: ModalSupport, drive: Drive) -> Floats:
    """Of the support's modes and the rotor's angle, with unbent blades.

    On a rigid shaft the generator turns in space by N times the rotor's angle, less N - 1 times the
    nacelle's roll, where N is the gear ratio.
    """
    mass = linalg.block_diag(support.mass, drive.rotor_inertia)
    if not drive.stiffness:
        turn = np.append((1 - drive.gear_ratio) * support.hub_motion[ROLL], drive.gear_ratio)
        mass += drive.generator_inertia * np.outer(turn, turn)
    return mass


def inverse_mass(
    support: ModalSupport, rotor: Rotor, blade: Blade, drive: Drive, pitches: Floats, step: float
) -> Floats:
    """For each pitch, from the forces on the support's modes and the rotor to their accelerations.

    Each blade mode has a unit mass and couples only to the hub, so the blades are eliminated. With
    three of them, what remains does not depend on the azimuth. The support's damping is implicit.
    """
    reach = _reach(support, rotor, blade, pitches)
    rigid = _rigid_mass(support, drive) + np.pad(step / 2 * support.damping, (0, 1))
    absent = np.diag(np.diag(rigid) == 0)
    return np.linalg.inv(rigid + absent - reach @ reach.transpose(0, 2, 1))


def _at_rest(
    support: ModalSupport, rotor: Rotor, blade: Blade, drive: Drive, pitch: float
) -> tuple[Floats, Floats, Floats, Indices]:
    """The mass, stiffness and damping matrices of the turbine with its rotor free to turn, and
    which of the support's modes, the rotor, the generator and the blades' modes they are of."""
    (reach,) = _reach(support, rotor, blade, np.array([pitch]))
    shared, generator = len(reach), drive.generator_inertia * drive.gear_ratio**2
    mass = linalg.block_diag(_rigid_mass(support, drive), generator, np.eye(_USED))
    mass[:shared, -_USED:], mass[-_USED:, :shared] = reach, reach.T
    twist = np.concatenate([-support.hub_motion[ROLL], [1, -1], np.zeros(_USED)])
    stiffness, damping = (
        linalg.block_diag(getattr(support, name), 0, 0, np.diag(getattr(blade, name)[:_USED]))
        + getattr(drive, name) * np.outer(twist, twist)
        for name in ("stiffness", "damping")
    )
    (places,) = np.nonzero((np.diag(stiffness) != 0) | (np.arange(len(mass)) == shared - 1))
    free = np.ix_(places, places)
    return mass[free], (stiffness + stiffness.T)[free] / 2, damping[free], places


def natural_frequencies(
    support: ModalSupport, rotor: Rotor, blade: Blade, drive: Drive, pitch: float
) -> Floats:
    """Of the turbine with its rotor at rest and free to turn (rad/s), lowest first."""
    mass, stiffness, *_ = _at_rest(support, rotor, blade, drive, pitch)
    return np.sqrt(linalg.eigvalsh(stiffness, mass)[1:])


def natural_modes(
    support: ModalSupport, rotor: Rotor, blade: Blade, drive: Drive, pitch: float
) -> list[Mode]:
    """Each of the support's modes gives its name to the one in which it has the most of the
    strain energy. The others are the blades' or the drivetrain's, by the same measure."""
    mass, stiffness, damping, places = _at_rest(support, rotor, blade, drive, pitch)
    squares, shapes = (part[..., 1:] for part in linalg.eigh(stiffness, mass))
    energy = shapes * (stiffness @ shapes) / squares
    of_support, of_blades = places < len(support.mass), places > len(support.mass) + 1
    of_shaft = energy[~of_support & ~of_blades].sum(axis=0)
    kinds = np.where(of_shaft > energy[of_blades].sum(axis=0), "drivetrain", "blades").tolist()
    for row, mode in zip(*optimize.linear_sum_assignment(-energy[of_support]), strict=True):
        kinds[mode] = _KINDS[places[row]]
    ratios = np.sum(shapes * (damping @ shapes), axis=0) / (2 * np.sqrt(squares))
    columns = kinds, (np.sqrt(squares) / (2 * np.pi)).tolist(), ratios.tolist()
    return [
        Mode(kind, kinds[: i + 1].count(kind), frequency, ratio)
        for i, (kind, frequency, ratio) in enumerate(zip(*columns, strict=True))
    ]


def longest_step(support: ModalSupport, rotor: Rotor, blade: Blade, drive: Drive) -> float:
    spectra = (natural_frequencies(support, rotor, blade, drive, pitch) for pitch in (0, 45, 90))
    fastest = max(frequencies.max(initial=1.0) for frequencies in spectra)
    # The shaft's damper is explicit.
    braking = drive.damping / (drive.generator_inertia * drive.gear_ratio**2)
    return _RADIANS_PER_STEP / math.hypot(fastest, 4 * braking)
