"""A turbine made ready to run: its parts assembled once, and then driven by any wind and sea."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError, RunError
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import Event
from mudline.outputs.series import Series
from mudline.simd.lanes import LANES, aligned
from mudline.simulators.builtin.channels import (
    SAMPLE_TIME,
    channels_of,
    floater_channels,
    section_heights,
)
from mudline.simulators.builtin.checks import check_run, currents_of, stall_notes, with_level
from mudline.simulators.builtin.control.events import manoeuvre_of
from mudline.simulators.builtin.control.rosco import rosco_of
from mudline.simulators.builtin.floating.afloat import InSea, check_afloat
from mudline.simulators.builtin.floating.model import QUICK, Floating
from mudline.simulators.builtin.inertia import (
    inverse_mass,
    longest_step,
    natural_modes,
)
from mudline.simulators.builtin.kernels.controller import gains_of
from mudline.simulators.builtin.kernels.loop import Machine, integrate
from mudline.simulators.builtin.kernels.rotating import Drive
from mudline.simulators.builtin.kernels.state import new_state
from mudline.simulators.builtin.kernels.steady import producing_loads
from mudline.simulators.builtin.kernels.supervisor import Manoeuvre
from mudline.simulators.builtin.rotor.aerodynamics import FEATHERED, table_pitches, tabulate_rotor
from mudline.simulators.builtin.rotor.blade import blade_modes
from mudline.simulators.builtin.rotor.nacelle import assemble_nacelle
from mudline.simulators.builtin.support.assembly import ModalSupport, assemble_support
from mudline.simulators.builtin.support.modes import HULL, SupportModes, choose_modes
from mudline.simulators.builtin.support.stations import Stations, load_stations
from mudline.simulators.builtin.surroundings import Surroundings, rotation
from mudline.simulators.events import checked_time, event_notes
from mudline.structure.vibration import Mode
from mudline.turbine import Turbine
from mudline.turbine.controllers import RoscoController, first_guess
from mudline.waves import Sea
from mudline.wind import WindField
from mudline.wind.field import CALMEST

__all__ = ["Dynamics"]

_ROCK = 1e3  # A soil factor that is as good as a clamp.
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
        self._in_water = lru_cache(maxsize=16)(partial(with_level, turbine))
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
        self._floating = lru_cache(maxsize=16)(self._float)
        if turbine.floater:
            stiffest = self._floating(None).linearised(QUICK)
        self._substeps = refinement * math.ceil(SAMPLE_TIME / longest_step(stiffest, *self._parts))
        self._support = lru_cache(maxsize=1024)(self._assemble)

    def frequencies(self, soil: float = 1.0) -> np.ndarray:
        """Return the natural frequencies (Hz) of the feathered turbine at rest, lowest first, with
        all the soil springs multiplied by `soil`."""
        return np.array([mode.frequency for mode in self.modes(soil)])

    def modes(self, soil: float = 1.0) -> list[Mode]:
        """Return the same modes with their names, and with their damping without the air's. A
        floater's are those in still air, with the radiation's damping and without any drag."""
        if self.turbine.floater:
            return self._floating(None).modes(lambda at: natural_modes(at, *self._parts, FEATHERED))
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
        wind_heading: float = 0.0,
    ) -> Series:
        """Simulate `duration` seconds in this `wind` and `sea`, from an undeflected start.

        `wave_heading` (where the waves go) and `yaw` (where the shaft's downwind end points) are
        degrees counter-clockwise from the mean wind. `soil` multiplies all the soil springs. An
        `idling` rotor is feathered and free to turn. `air_density` (kg/m^3) replaces the turbine's.
        So do the `water_level` (m above mean sea level), and a current with the 1/7 power profile,
        which has `current_speed` (m/s) at the surface and by default the waves' heading.

        An `event` begins at `event_time` (s), and decides whether the turbine idles until then. The
        blades turn at `pitch_rate` (deg/s), by default the controller's fastest.

        On a floater the wind goes towards `wind_heading`, in degrees counter-clockwise from the
        hull's x axis. The run starts at the mean offset, and also gives the hull's motions in its
        own axes and the lines' tensions.

        Returns the section loads (N, N m) and the turbine's signals every 0.05 s, with the initial
        transient. Raises `RunError` if the simulation becomes unstable.
        """
        density = self.turbine.environment.air_density if air_density is None else air_density
        check_run(self.turbine, wind, duration, wave_heading + wind_heading, yaw, soil, density)
        turbine, flow = self._in_water(water_level), (current_speed, current_heading)
        if turbine.floater:
            support = self._floating(water_level).support(wind_heading + yaw)
            inverse = self._inverse(support)
        else:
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
        currents = currents_of(turbine, *flow)
        inflow = around.wind(self._nacelle, yaw, density), around.water(wave_heading, currents, yaw)
        state, substeps = new_state(), self._substeps
        afloat, units = None, self._channels | floater_channels(turbine)
        if turbine.floater:
            in_sea = self._in_sea(sea, wind_heading, wave_heading, water_level, flow)
            loads = self._mean_loads(wind.mean_speed, yaw, density, idling)
            afloat = in_sea.afloat(wind_heading + yaw, loads, blocks[0].size)
        integrate(model, *inflow, afloat, state, SAMPLE_TIME / substeps, substeps, blocks)
        output = [*blocks.reshape(len(blocks), -1)[:, :samples]]
        output += [*afloat.output[:, :samples]] if afloat else []
        # What is not finite stays so, and spreads to every load.
        if not all(math.isfinite(row[-1]) for row in output):
            raise RunError("The simulation became unstable. Check the turbine file and the case.")
        channels = dict(zip(units, output, strict=True))
        if afloat:
            check_afloat(turbine, channels)
        notes = stall_notes(around, yaw) if idling or event else ()
        series = Series(np.arange(samples) * SAMPLE_TIME, channels, units, notes)
        if event:
            return replace(series, notes=notes + event_notes(event, manoeuvre.time, series))
        return series

    def start_of(self, case: Case, sea: Sea, wind_heading: float) -> tuple[Floats, Floats]:
        """Return where a floater starts that run: its offset (m and rad), and how far its tower's
        top is bent (m), both in the hull's axes."""
        flow = case.current_speed, case.current_heading
        in_sea = self._in_sea(sea, wind_heading, case.wave_heading, case.water_level, flow)
        speed, heading = max(case.wind_speed, CALMEST), wind_heading + case.yaw
        loads = self._mean_loads(speed, case.yaw, case.air_density, case.is_idling)
        offset, coordinates = in_sea.start(heading, loads)
        bending = self._modes(1.0).top[:2, :HULL] @ coordinates[:HULL]
        return offset, rotation(heading)[:2, :2] @ bending

    def _in_sea(
        self,
        sea: Sea,
        wind_heading: float,
        wave_heading: float,
        level: float | None,
        flow: tuple[float | None, float | None],
    ) -> InSea:
        currents = currents_of(self.turbine, *flow, wind_heading)
        return InSea(self._floating(level), sea, wind_heading + wave_heading, currents)

    def _mean_loads(self, wind_speed: float, yaw: float, density: float, idling: bool) -> Floats:
        """The mean wind's on a floater's modes. Those on a feathered rotor are left out."""
        tower, way = self._floating(None).tower, rotation(-yaw)[:2, 0]
        loads = tower.station_motion @ self._stations(density, None).drag @ way * wind_speed**2
        if idling:
            return loads
        rotor, gains = self._rotor(idling=False), gains_of(self.turbine.controller)
        parts = rotor, self._drive, gains, self._rosco, new_state()
        thrust, torque = producing_loads(*parts, float(wind_speed * way[0]), float(density))
        return loads + thrust * tower.hub_motion[0] + torque * tower.hub_motion[3]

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
        return support, self._inverse(support)

    def _inverse(self, support: ModalSupport) -> Floats:
        pitches, step = table_pitches(self.turbine), SAMPLE_TIME / self._substeps
        return inverse_mass(support, *self._parts, pitches, step)

    def _float(self, level: float | None) -> Floating:
        turbine, cuts = self._in_water(level), self._heights.values()
        return Floating(turbine, assemble_support(turbine, self._nacelle, self._modes(1.0), cuts))


def _in_turbine_frame(sections: Floats, yaw: float, whole: int) -> Floats:
    """Turn (load, action) from the nacelle's frame. After so many `whole` sections, only the
    bending moments are kept."""
    actions = sections.shape[1]
    loads = (rotation(yaw) @ sections.reshape(-1, 3, actions)).reshape(-1, 6, actions)
    turned = np.vstack([part.reshape(-1, actions) for part in (loads[:whole], loads[whole:, 3:5])])
    return np.ascontiguousarray(turned, dtype=np.float32)
