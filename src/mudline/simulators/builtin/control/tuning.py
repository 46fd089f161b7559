"""A controller tuned from the rotor's steady torque, by the rules of Abbas et al. (2022)."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.compiled import compiled
from mudline.config.controller import ControllerSettings
from mudline.errors import InputError
from mudline.simd import OPTIONS, SOURCES
from mudline.simulators.builtin.floating.model import floating_of
from mudline.simulators.builtin.kernels.blade_loads import steady_torque
from mudline.simulators.builtin.rotor.aerodynamics import Rotor, tabulate_rotor
from mudline.simulators.builtin.rotor.blade import blade_modes
from mudline.simulators.builtin.rotor.nacelle import assemble_nacelle
from mudline.turbine import Turbine
from mudline.turbine.controllers import Filter, GainSchedule, RoscoController, Smoother

# Over the rated rotor speed. These lie between the choices for NREL's 5 MW and IEA's 15 MW turbine.
_PITCH_LOOP, _TORQUE_LOOP, _FILTER, _PITCH_RATE = 0.45, 0.13, 1.25, 0.1
_TORQUE_DAMPING, _BELOW_PITCHING = 1.5, 0.7
_RATED_WIND = 11.0  # m/s, of a turbine whose power is not known
_HIGHEST_WIND = 32.0  # m/s


@compiled([*Path(__file__).parents[1].rglob("*.py"), *SOURCES], **OPTIONS)
def _fill(rotor: Rotor, states: Floats, torques: Floats) -> None:
    for i in range(len(torques)):
        torques[i] = steady_torque(rotor, states[0, i], states[1, i], states[2, i], states[3, i])


@dataclass(frozen=True)
class _Torque:
    rotor: Rotor
    density: float

    def __call__(
        self, wind: Floats | float, speed: Floats | float, pitch: Floats | float, nudge: float = 0.0
    ) -> Floats:
        states = np.array(np.broadcast_arrays(wind, speed, pitch, nudge), dtype=float)
        torques = np.empty(states[0].size)
        _fill(self.rotor, states.reshape(4, -1), torques)
        return self.density * torques.reshape(states[0].shape)


def rough_controller(speed: float, min_pitch: float) -> RoscoController:
    """Enough to make a turbine whose rotor can be tabulated. `speed` is the generator's."""
    fields = RoscoController.model_fields
    required = {key: 1.0 for key, field in fields.items() if field.is_required()}
    schedule = {"pitch": [0, 1], "proportional": [1, 1], "integral": [1, 1]}
    given = {"speed_filter": {"corner": 1}, "torque_law": "square", "constant_power": False}
    limits = {"min_speed": 0, "set_speed": speed, "min_pitch": min_pitch, "max_pitch": 90}
    return RoscoController.model_validate({**required, **given, **limits, "schedule": schedule})


def tune(turbine: Turbine, wanted: ControllerSettings) -> RoscoController:
    """For the set speed and the least pitch of the turbine's present controller."""
    drive, radius, modes = turbine.drivetrain, turbine.rotor.tip_radius, blade_modes(turbine)
    torque = _Torque(tabulate_rotor(turbine, modes, idling=False), turbine.environment.air_density)
    gear, fine = drive.gear_ratio, math.radians(turbine.controller.min_pitch)
    inertia = assemble_nacelle(turbine, modes).spin_inertia + drive.generator_inertia * gear**2
    speed, to_generator = turbine.controller.set_speed / gear, drive.gearbox_efficiency / gear

    ratios = np.arange(3.0, 15.0, 0.05)
    best = ratios[np.argmax(ratios**3 * torque(speed * radius / ratios, speed, fine))]
    ratio = wanted.tip_speed_ratio or float(best)
    optimal = float(torque(speed * radius / ratio, speed, fine)) / speed**2
    rated = float(torque(_RATED_WIND, speed, fine))
    if wanted.rated_power:
        rated = wanted.rated_power / drive.generator_efficiency / drive.gearbox_efficiency / speed
    pitch, by_speed, by_pitch = _above_rated(torque, speed, fine, rated)
    loop, slow = wanted.pitch_frequency or _PITCH_LOOP * speed, _TORQUE_LOOP * speed
    if turbine.floater and not wanted.pitch_frequency:
        # A quicker loop lowers the thrust as the floater nods into the wind, and so drives its
        # pitch.
        loop = min(loop, _BELOW_PITCHING * floating_of(turbine).pitch_frequency)
    proportional = (2 * wanted.pitch_damping * loop * inertia + by_speed).clip(0) / -by_pitch
    numbers = {
        "min_speed": gear * (wanted.min_rpm * math.pi / 30 if wanted.min_rpm else 0.55 * speed),
        "optimal_gain": optimal * to_generator / gear**2,
        "tip_speed_ratio": ratio,
        "torque_proportional": 2 * _TORQUE_DAMPING * slow * inertia / gear**2,
        "torque_integral": slow**2 * inertia / gear**2,
        "rated_power": rated * speed * drive.gearbox_efficiency,
        "rated_torque": rated * to_generator,
        "max_torque": 1.1 * rated * to_generator,
        "max_torque_rate": rated * to_generator / 3,
        "max_pitch_rate": math.degrees(_PITCH_RATE * speed),
    }
    if numbers["min_speed"] >= speed * gear:
        raise InputError(f"controller.min_rpm must be below the rated {speed * 30 / math.pi:.3g}.")
    schedule = GainSchedule(
        pitch=_rounded(np.degrees(pitch)),
        proportional=_rounded(proportional / gear),
        integral=_rounded(loop**2 * inertia / -by_pitch / gear),
    )
    tuned = {name: _rounded(value)[0] for name, value in numbers.items()} | {
        "speed_filter": Filter(corner=_rounded(_FILTER * speed)[0]),
        "constant_power": wanted.constant_power,
        "rated_speed": turbine.controller.set_speed,
        "min_torque": 0.0,
        "smoother": Smoother(pitch_gain=1.0, power_gain=0.001, corner=0.63),
        "schedule": schedule,
    }
    return turbine.controller.model_copy(update=tuned)  # type: ignore[return-value]


def _above_rated(
    torque: _Torque, speed: float, fine: float, rated: float
) -> tuple[Floats, Floats, Floats]:
    """Pitch angles that hold the rated torque, and the torque's slopes by speed and pitch there.

    That by pitch is in a frozen wake (Jonkman et al. 2009), as the loop is quicker than the wake.
    The settled wake's is far smaller near rated, and its gains make a soft tower vibrate.
    """
    pitch, winds = fine + np.radians(np.arange(2.0, 30.0, 2.0)), np.arange(4.0, _HIGHEST_WIND, 0.02)
    enough = torque(winds, speed, pitch[:, None]) >= rated
    wind, step = winds[enough.argmax(axis=1)], math.radians(1.0)
    faster, slower = torque(wind, 1.02 * speed, pitch), torque(wind, 0.98 * speed, pitch)
    by_speed = (faster - slower) / speed / 0.04
    by_pitch = (torque(wind, speed, pitch, step) - torque(wind, speed, pitch, -step)) / (2 * step)
    usable = enough.any(axis=1) & ~enough[:, 0] & (by_pitch < 0)
    if usable.sum() < 2 or wind[usable][0] > 20:
        raise InputError(
            f"At {speed * 30 / math.pi:.3g} rpm this rotor does not reach {rated * speed:.3g} W in "
            "a wind of 4 to 20 m/s. Check controller.rated_power, in watts, and rated_rpm."
        )
    return pitch[usable], by_speed[usable], by_pitch[usable]


def _rounded(values: Floats | float) -> list[float]:
    """So that another processor's last digits do not make another turbine."""
    return [float(f"{value:.4g}") for value in np.atleast_1d(values)]
