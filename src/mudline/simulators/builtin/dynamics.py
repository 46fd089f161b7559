"""A turbine made ready to run: its parts assembled once, and then driven by any wind and sea."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError, RunError
from mudline.loadcases.load_case import Event
from mudline.outputs.series import Series
from mudline.simd.lanes import LANES, aligned
from mudline.simulators.builtin.channels import SAMPLE_TIME, channels_of, section_heights
from mudline.simulators.builtin.control.events import manoeuvre_of
from mudline.simulators.builtin.inertia import (
    inverse_mass,
    longest_step,
    natural_frequencies,
    natural_modes,
)
from mudline.simulators.builtin.kernels.controller import gains_of
from mudline.simulators.builtin.kernels.loop import Machine, integrate
from mudline.simulators.builtin.kernels.rosco import rosco_of
from mudline.simulators.builtin.kernels.rotating import Drive
from mudline.simulators.builtin.kernels.state import new_state
from mudline.simulators.builtin.kernels.supervisor import Manoeuvre
from mudline.simulators.builtin.rotor.aerodynamics import FEATHERED, table_pitches, tabulate_rotor
from mudline.simulators.builtin.rotor.blade import blade_modes
from mudline.simulators.builtin.rotor.nacelle import assemble_nacelle
from mudline.simulators.builtin.support.assembly import ModalSupport, assemble_support
from mudline.simulators.builtin.support.modes import SupportModes, choose_modes
from mudline.simulators.builtin.support.sections import ACTIONS
from mudline.simulators.builtin.support.stations import Stations, load_stations
from mudline.simulators.builtin.surroundings import Surroundings, rotation
from mudline.simulators.events import checked_time, event_notes
from mudline.structure.vibration import Mode
from mudline.turbine import Turbine
from mudline.turbine.controllers import RoscoController, first_guess
from mudline.turbine.support import Current
from mudline.waves import Sea
from mudline.wind import WindField

__all__ = ["Dynamics"]

MAX_YAW = 45.0  # degrees; momentum theory does not hold beyond.
_ROCK = 1e3  # A soil factor that is as good as a clamp.
_FASTEST_CURRENT = 10.0  # m/s
_STALL_YAW, _STALL_WIND = 15.0, 20.0  # degrees, m/s
_STALLED = (
    f"idle more than {_STALL_YAW:g} degrees off a strong wind. Stalled blades can then vibrate by "
    "themselves, which steady polars overstate"
)
_thread = threading.local()  # One for all models, as what it holds is large.


class Dynamics:
    """The built-in aero-hydro-servo-elastic model of one turbine.

    `sections` names further heights (m) at which loads are wanted, and `gauges` those at which
    only the two bending moments are. `diffraction` corrects the waves' inertia force after MacCamy
    and Fuchs. The time step is the longest stable one that divides the output's, and `refinement`
    divides it further.
    """

    def __init__(
        self,
        turbine: Turbine,
        *,
        sections: Mapping[str, float] | None = None,
        diffraction: bool = False,
        refinement: int = 1,
        gauges: Mapping[str, float] | None = None,
    ) -> None:
        if not (isinstance(refinement, int) and refinement >= 1):
            raise InputError(f"The refinement must be a whole number from 1 up, not {refinement}.")
        self.turbine, self._diffraction = turbine, diffraction
        whole = section_heights(turbine, sections or {})
        self._heights = section_heights(turbine, {**(sections or {}), **(gauges or {})})
        self._channels, self._whole = channels_of(whole, gauges or {}), len(whole)
        modes = blade_modes(turbine)
        self._nacelle, self._blade = assemble_nacelle(turbine, modes), modes.integrals
        self._rotor = cache(partial(tabulate_rotor, turbine, modes))
        self._in_water = lru_cache(maxsize=16)(partial(_with_level, turbine))
        self._stations = lru_cache(maxsize=16)(self._load_stations)
        gravity = -turbine.environment.gravity * self._nacelle.axes[:, 2]
        drive = turbine.drivetrain
        generator = drive.generator_inertia * drive.gear_ratio**2
        self._rosco = rosco_of(turbine, self._nacelle.spin_inertia + generator)
        shaft = {} if drive.stiffness else {"stiffness": 0.0, "damping": 0.0}
        self._drive = Drive(
            rotor_mass=self._nacelle.rotor_mass,
            rotor_inertia=self._nacelle.spin_inertia,
            overhang=turbine.rotor.overhang,
            gravity_along=gravity[0],
            gravity_up=gravity[2],
            **drive.model_dump() | shaft,
        )
        self._parts = self._rotor(idling=True), self._blade, self._drive
        # The same modes and step for all soils, or the loads would jump where they change.
        kept = choose_modes(turbine, self._nacelle)
        self._modes = lru_cache(maxsize=64)(
            partial(SupportModes, turbine, self._nacelle, kept=kept)
        )
        stiffest = assemble_support(turbine, self._nacelle, self._modes(_ROCK), [turbine.foot])
        self._substeps = refinement * math.ceil(SAMPLE_TIME / longest_step(stiffest, *self._parts))
        self._support = lru_cache(maxsize=1024)(self._assemble)

    def frequencies(self, soil: float = 1.0) -> np.ndarray:
        """Return the natural frequencies (Hz) of the feathered turbine at rest, lowest first, with
        all the soil springs multiplied by `soil`."""
        support = self._support(soil, None)[0]
        return natural_frequencies(support, *self._parts, FEATHERED) / (2 * np.pi)

    def modes(self, soil: float = 1.0) -> list[Mode]:
        """Return the same modes with their names, and with their damping without the air's."""
        return natural_modes(self._support(soil, None)[0], *self._parts, FEATHERED)

    def first_shape(self) -> tuple[Floats, Floats, Floats]:
        """Return the heights (m) of the support's nodes, and their deflections and rotations in its
        first fore-aft mode. That has a rigid rotor, and a modal mass of 1 kg."""
        modes = self._modes(1.0)
        return modes.beam.height, modes.first_shape[::2], modes.first_shape[1::2]

    def run(
        self,
        wind: WindField,
        sea: Sea,
        *,
        duration: float,
        wave_heading: float = 0.0,
        yaw: float = 0.0,
        soil: float = 1.0,
        idling: bool = False,
        air_density: float | None = None,
        water_level: float | None = None,
        current_speed: float | None = None,
        current_heading: float | None = None,
        event: Event | None = None,
        event_time: float | None = None,
        pitch_rate: float | None = None,
    ) -> Series:
        """Simulate `duration` seconds in this `wind` and `sea`, from an undeflected start.

        `wave_heading` (where the waves go) and `yaw` (where the shaft's downwind end points) are
        degrees counter-clockwise from the mean wind. `soil` multiplies all the soil springs. An
        `idling` rotor is feathered and free to turn. `air_density` (kg/m^3) replaces the turbine's.
        So do the `water_level` (m above mean sea level), and a current with the 1/7 power profile,
        which has `current_speed` (m/s) at the surface and by default the waves' heading.

        An `event` begins at `event_time` (s), and decides whether the turbine idles until then. The
        blades turn at `pitch_rate` (deg/s), by default the controller's fastest.

        Returns the section loads (N, N m) and the turbine's signals every 0.05 s, with the initial
        transient. Raises `RunError` if the simulation becomes unstable.
        """
        density = self.turbine.environment.air_density if air_density is None else air_density
        self._check(wind, duration, wave_heading, yaw, soil, density)
        turbine, currents = self._in_water(water_level), self.turbine.environment.currents
        if current_speed is not None:
            currents = [_current(turbine, current_speed, current_heading)]
        support, inverse = self._support(soil, water_level)
        rotor, manoeuvre = self._rotor(idling=bool(idling) and not event), Manoeuvre()
        if event:
            event_time = checked_time(event_time, pitch_rate, duration)
            manoeuvre = manoeuvre_of(turbine, event, event_time, pitch_rate, wind.mean_speed)
            rotor, idling = rotor._replace(wake_fades=True), event == Event.START_UP
        model = Machine(
            rotor=rotor,
            blade=self._blade,
            drive=self._drive,
            gains=gains_of(self.turbine.controller),
            rosco=self._rosco,
            stations=self._stations(density, water_level),
            support=support,
            inverse=inverse,
            sections=_in_turbine_frame(support.sections, yaw, self._whole),
            idling=bool(idling),
            start=self._start(wind.mean_speed, event),
            manoeuvre=manoeuvre,
        )
        # Every system point meets the same wind and sea, one after the other.
        around = _thread.around if getattr(_thread, "owner", None) is self else None
        if not (
            around and around.field is wind and around.sea is sea and around.turbine is turbine
        ):
            around = Surroundings(turbine, wind, sea, diffraction=self._diffraction)
            _thread.around, _thread.owner = around, self
        samples = math.ceil(duration / SAMPLE_TIME - 1e-6) + 1
        blocks = aligned(len(self._channels), math.ceil(samples / LANES), LANES)
        inflow = around.wind(self._nacelle, yaw, density), around.water(wave_heading, currents, yaw)
        state, substeps = new_state(), self._substeps
        integrate(model, *inflow, state, SAMPLE_TIME / substeps, substeps, blocks)
        output = blocks.reshape(len(blocks), -1)[:, :samples]
        # What is not finite stays so, and spreads to every load.
        if not np.isfinite(output[:, -1]).all():
            raise RunError("The simulation became unstable. Check the turbine file and the case.")
        channels = dict(zip(self._channels, output, strict=True))
        notes = (_STALLED,) * (bool(idling or event) and _may_stall(around, yaw))
        series = Series(np.arange(samples) * SAMPLE_TIME, channels, self._channels, notes)
        if event:
            return replace(series, notes=notes + event_notes(event, manoeuvre.time, series))
        return series

    def _check(
        self, wind: WindField, duration: float, heading: float, yaw: float, soil: float, air: float
    ) -> None:
        if not (0 < duration < math.inf and 0 < soil < math.inf and math.isfinite(heading)):
            raise InputError(
                "The duration and the soil factor must be positive and the heading finite; got "
                f"{duration:g} s, {soil:g} and {heading:g} degrees."
            )
        if not abs(yaw) <= MAX_YAW:
            raise InputError(f"The yaw error must be within {MAX_YAW:g} degrees, but is {yaw:g}.")
        if not 0.5 <= air <= 2:
            raise InputError(f"The air's density must be from 0.5 to 2 kg/m^3, but is {air:g}.")
        if soil != 1 and not self.turbine.has_soil:
            raise InputError(
                f"{self.turbine.name} has no soil springs. Leave the soil factor at 1."
            )
        if duration > wind.usable_duration:
            raise InputError(
                f"The wind field does not repeat, and lasts {wind.usable_duration:.1f} s. Use a "
                f"longer field, or a duration below that instead of {duration:g} s."
            )

    def _start(self, wind_speed: float, event: Event | None) -> tuple[float, float]:
        turbine, rosco = self.turbine, self.turbine.controller
        if not isinstance(rosco, RoscoController) or rosco.starts_settled:
            return 0.0, 0.0
        tip_speed = rosco.set_speed / turbine.drivetrain.gear_ratio * turbine.rotor.tip_radius
        lowest = rosco.min_speed / rosco.set_speed if event else 1.0
        share, pitch = first_guess(wind_speed, tip_speed, rosco.tip_speed_ratio, lowest)
        return share * rosco.set_speed, math.radians(pitch)

    def _load_stations(self, air_density: float, level: float | None) -> Stations:
        return load_stations(self._in_water(level), air_density)

    def _assemble(self, soil: float, level: float | None) -> tuple[ModalSupport, Floats]:
        cuts = self._heights.values()
        support = assemble_support(self._in_water(level), self._nacelle, self._modes(soil), cuts)
        pitches, step = table_pitches(self.turbine), SAMPLE_TIME / self._substeps
        return support, inverse_mass(support, *self._parts, pitches, step)


def _with_level(turbine: Turbine, level: float | None) -> Turbine:
    if level is None:
        return turbine
    turbine.check_water_level(level)
    environment = turbine.environment.model_copy(update={"water_level": float(level)})
    return turbine.model_copy(update={"environment": environment})


def _current(turbine: Turbine, speed: float, heading: float | None) -> Current:
    if not turbine.monopile:
        raise InputError(f"{turbine.name} stands on land. Leave out the current.")
    if not (abs(speed) <= _FASTEST_CURRENT and math.isfinite(heading or 0.0)):
        cause = f"A current needs a speed of at most {_FASTEST_CURRENT:g} m/s and a finite heading"
        raise InputError(f"{cause}; got {speed:g} m/s and {heading} degrees.")
    return Current(speed=speed, heading=heading)


def _may_stall(around: Surroundings, yaw: float) -> bool:
    """A rising wind meets feathered blades as much from the side as a yawed one does."""
    if around.field.mean_speed <= _STALL_WIND:
        return False
    return math.hypot(yaw, around.rise) > _STALL_YAW


def _in_turbine_frame(sections: Floats, yaw: float, whole: int) -> Floats:
    """Turn (load, action) from the nacelle's frame. After so many `whole` sections, only the
    bending moments are kept."""
    loads = (rotation(yaw) @ sections.reshape(-1, 3, ACTIONS)).reshape(-1, 6, ACTIONS)
    turned = np.vstack([part.reshape(-1, ACTIONS) for part in (loads[:whole], loads[whole:, 3:5])])
    return np.ascontiguousarray(turned, dtype=np.float32)
