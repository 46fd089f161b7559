"""A turbine made ready to run: its parts assembled once, and then driven by any wind and sea."""

import math
import threading
from functools import lru_cache

import numpy as np
from scipy import linalg

from mudline.errors import InputError, RunError
from mudline.outputs.series import Series
from mudline.simulators.builtin.aerodynamics import tabulate_rotor
from mudline.simulators.builtin.blade import blade_modes
from mudline.simulators.builtin.channels import CHANNELS, SAMPLE_TIME, SECTIONS
from mudline.simulators.builtin.kernels.controller import gains_of
from mudline.simulators.builtin.kernels.inflow import Water, Wind
from mudline.simulators.builtin.kernels.loop import Model, integrate
from mudline.simulators.builtin.kernels.state import new_state
from mudline.simulators.builtin.kernels.structure import Drive
from mudline.simulators.builtin.nacelle import assemble_nacelle
from mudline.simulators.builtin.support import (
    WET_STATIONS,
    Support,
    assemble_support,
    load_stations,
)
from mudline.turbine import Turbine
from mudline.waves import Sea, water_kinematics
from mudline.wind import WindField

__all__ = ["Dynamics"]

MAX_YAW = 45.0  # degrees; momentum theory does not hold beyond.
# The method is stable up to 2 radians a step.
_RADIANS_PER_STEP = 1.4


class Dynamics:
    """The built-in aero-hydro-servo-elastic model of one turbine."""

    def __init__(self, turbine: Turbine) -> None:
        self.turbine = turbine
        modes = blade_modes(turbine)
        self._nacelle = assemble_nacelle(turbine, modes)
        self._blade = modes.integrals
        self._rotor = tabulate_rotor(turbine, modes)
        self._stations = load_stations(turbine)
        drivetrain = turbine.drivetrain
        gravity = -turbine.environment.gravity * self._nacelle.axes[:, 2]
        self._drive = Drive(
            rotor_inertia=self._nacelle.spin_inertia,
            gravity_along=gravity[0],
            gravity_up=gravity[2],
            **drivetrain.model_dump(),
        )
        self._support = lru_cache(maxsize=1024)(self._assemble)
        self._thread = threading.local()

    def frequencies(self, soil: float = 1.0) -> np.ndarray:
        """The support's natural frequencies (Hz) with rigid blades, lowest first."""
        support = self._support(soil)[0]
        return np.sqrt(linalg.eigvalsh(support.stiffness, support.mass)) / (2 * np.pi)

    def run(
        self,
        wind: WindField,
        sea: Sea,
        *,
        duration: float,
        wave_heading: float = 0.0,
        yaw: float = 0.0,
        soil: float = 1.0,
    ) -> Series:
        """Simulate power production from an undeflected start.

        `wave_heading` (where the waves go) and `yaw` (where the shaft's downwind end points) are
        degrees counter-clockwise from the mean wind. `soil` multiplies all the soil springs.
        """
        self._check(wind, duration, wave_heading, yaw, soil)
        support, substeps = self._support(soil)
        turn = _rotation(yaw)
        support = support._replace(
            sections=np.kron(np.eye(2 * len(SECTIONS)), turn) @ support.sections
        )
        gains = gains_of(self.turbine.controller)
        model = Model(self._rotor, self._blade, self._drive, gains, self._stations, support)
        samples = math.ceil(duration / SAMPLE_TIME - 1e-6) + 1
        output = np.empty((len(CHANNELS), samples), dtype=np.float32)
        state = new_state(len(self._rotor.radius))
        inflow = self._wind(wind, turn), self._water(sea, wave_heading - yaw)
        integrate(model, *inflow, state, SAMPLE_TIME / substeps, substeps, output)
        if not np.isfinite(output).all():
            raise RunError("The simulation became unstable. Check the turbine file and the case.")
        channels = dict(zip(CHANNELS, output, strict=True))
        return Series(np.arange(samples) * SAMPLE_TIME, channels, CHANNELS)

    def _check(
        self, wind: WindField, duration: float, heading: float, yaw: float, soil: float
    ) -> None:
        if not (0 < duration < math.inf and 0 < soil < math.inf and math.isfinite(heading)):
            raise InputError(
                "The duration and the soil factor must be positive and the heading finite; got "
                f"{duration:g} s, {soil:g} and {heading:g} degrees."
            )
        if not abs(yaw) <= MAX_YAW:
            raise InputError(f"The yaw error must be within {MAX_YAW:g} degrees, but is {yaw:g}.")
        if soil != 1 and self.turbine.monopile.soil is None:
            raise InputError(
                f"{self.turbine.name} has no soil springs. Leave the soil factor at 1."
            )
        hub, radius, grid = self.turbine.hub_height, self.turbine.rotor.tip_radius, wind.grid
        if min(grid.y[-1], hub - grid.z[0], grid.z[-1] - hub) < 0.999 * radius:
            raise InputError(
                f"The wind field is {2 * grid.y[-1]:.0f} m wide and spans the heights "
                f"{grid.z[0]:.0f} to {grid.z[-1]:.0f} m, but the rotor is {2 * radius:.0f} m wide "
                f"with its hub at {hub:.0f} m. Use a field that holds the rotor."
            )
        if duration > wind.usable_duration:
            raise InputError(
                f"The wind field does not repeat, and lasts {wind.usable_duration:.1f} s. Use a "
                f"longer field, or a duration below that instead of {duration:g} s."
            )

    def _assemble(self, soil: float) -> tuple[Support, int]:
        """The support on this soil, and the steps to a sample that keep the run stable."""
        support = assemble_support(self.turbine, self._nacelle, soil)
        # The fastest mode is usually that of all blades swinging against the hub.
        drive, blade, blades = self._drive, self._blade, self.turbine.rotor.blades
        mass = np.diag(
            [drive.rotor_inertia, drive.generator_inertia * drive.gear_ratio**2, *[blades] * 3]
        )
        mass[0, 2:] = mass[2:, 0] = blades * self._rotor.cos_cone * blade.moment[:, 1]
        shaft = drive.stiffness * np.array([[1, -1], [-1, 1]])
        stiffness = linalg.block_diag(shaft, np.diag(blades * blade.stiffness))
        fastest = max(
            math.sqrt(linalg.eigvalsh(stiffness, mass)[-1]),
            math.sqrt(linalg.eigvalsh(support.stiffness, support.mass)[-1]),
            3 * linalg.eigvalsh(support.damping, support.mass)[-1],
        )
        return support, math.ceil(fastest * SAMPLE_TIME / _RADIANS_PER_STEP)

    def _wind(self, wind: WindField, turn: np.ndarray) -> Wind:
        top = self.turbine.tower.height[-1]
        return Wind(
            velocity=np.ascontiguousarray(wind.velocity, dtype=np.float32),
            rate=1 / wind.time_step,
            lead_time=wind.lead_time,
            slowness=1 / wind.mean_speed,
            periodic=bool(wind.periodic),
            left=float(wind.grid.y[0]),
            bottom=float(wind.grid.bottom),
            column_rate=1 / wind.grid.column_step,
            row_rate=1 / wind.grid.row_step,
            axes=self._nacelle.axes @ turn.T,
            apex=turn @ self._nacelle.apex + [0, 0, top],
            tower_top=top,
            cos_yaw=turn[0, 0],
            sin_yaw=turn[1, 0],
        )

    def _water(self, sea: Sea, heading: float) -> Water:
        samples = max(2, round(sea.period / SAMPLE_TIME))
        # Every system point meets the same sea, one after the other.
        last = getattr(self._thread, "sea", None)
        if last is None or last[0] is not sea:
            environment = self.turbine.environment
            kinematics = water_kinematics(
                sea,
                self._stations.height[:WET_STATIONS],
                depth=environment.water_depth,
                gravity=environment.gravity,
                samples=samples,
            )
            last = self._thread.sea = sea, kinematics
        elevation, velocity, acceleration = last[1]
        cos, sin = _rotation(heading)[:2, 0]
        return Water(elevation, velocity, acceleration, samples / sea.period, cos, sin)


def _rotation(degrees: float) -> np.ndarray:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
