"""The built-in model behind the simulators' common interface."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import InputError
from mudline.identity import fingerprint
from mudline.loadcases.case import Case
from mudline.outputs.series import Series
from mudline.simulators.builtin.channels import (
    SAMPLE_TIME,
    channels_of,
    floater_channels,
    section_heights,
)
from mudline.simulators.interface import Capabilities, Cost, Setup, Simulator
from mudline.simulators.weather import sea_key, sea_of, turn_of, weather_identity, wind_of
from mudline.structure.gauges import gauge_heights
from mudline.turbine import Turbine
from mudline.turbine.scaling import scaled_turbine

if TYPE_CHECKING:
    from mudline.simulators.builtin.dynamics import Dynamics
    from mudline.wind import WindField

# Raise it with any change to the model that changes a run's series. A change that only some
# turbines meet belongs in `_corrections`, so that the stored runs of all others stay in use.
VERSION = 2
FLOATER_VERSION = 1  # Likewise, for the changes that all floaters and no others meet.


def _corrections(turbine: Turbine) -> list[str]:
    """What makes this turbine's series differ from those of `VERSION` alone."""
    found = []
    if turbine.monopile and turbine.monopile.point_masses:
        found.append("a mass on the pile's top is below the tower")
    if not turbine.drivetrain.stiffness:
        found.append("a gearbox on a rigid shaft has its reaction")
    return found


class BuiltinSimulator(Simulator):
    """SciPy and numba are imported on first use, as every cluster job makes one of these."""

    capabilities = Capabilities(
        is_external=False, scalable_input="tower.damping_time", places_gauges=True
    )

    def __init__(self, setup: Setup) -> None:
        if setup.turbine is None:
            raise InputError("The built-in simulator needs a turbine.")
        settings, self._turbine, self._sections = setup.settings, setup.turbine, setup.sections
        self._diffraction, self._examples = settings.diffraction, setup.examples
        self._outline = setup.outline
        self._variants: dict[tuple[tuple[str, float], ...], Dynamics] = {}
        self._thread = threading.local()
        self._facing = settings.facing if setup.turbine.floater else None
        channels = channels_of(section_heights(setup.turbine, setup.sections))
        self.channels = channels = channels | floater_channels(setup.turbine)
        if setup.needs_gauges:
            turbine, tower = setup.turbine, setup.turbine.tower.height
            heights = gauge_heights(turbine.toe, turbine.foot, tower[0], tower[-1])
            self.gauges = {f"gauge {i}": height for i, height in enumerate(heights)}
        length = settings.duration / 1000
        self.cost = Cost(
            seconds=settings.seconds_per_run or (0.08 if setup.turbine.floater else 0.03) * length,
            series_bytes=4 * len(channels) * settings.duration / SAMPLE_TIME,
            memory_mb=60 + 200 * length,
            wind_seconds=0.04 * length,
        )

    def check(self) -> None:
        for case in self._examples:
            turbine = scaled_turbine(self._turbine, case.scales)
            if turbine.monopile and turbine.monopile.ground:
                from mudline.simulators.builtin.support.kinds import support_of

                support_of(turbine)  # It finds out whether the soil holds the pile.
            if turbine.floater:
                from mudline.simulators.builtin.floating.model import floating_of

                floating_of(turbine)  # And this, whether it floats.

    def identity(self) -> str:
        return fingerprint(
            "builtin",
            VERSION,
            self._turbine.fingerprint(),
            weather_identity(self._outline),
            sorted(self._sections.items()),
            self._diffraction,
            *_corrections(self._turbine),
            *([FLOATER_VERSION, self._facing] if self._turbine.floater else []),
        )

    def make_wind(self, case: Case) -> "WindField":
        return wind_of(case, self._outline)

    def run(self, case: Case, wind: "WindField | None", folder: Path) -> Series:
        # A thread takes one sea through all its system points.
        waves = sea_key(case)
        if getattr(self._thread, "waves", None) != waves:
            self._thread.sea = sea_of(case)
            self._thread.waves = waves
        return self._dynamics(case.scales).run(
            wind or self.make_wind(case),
            self._thread.sea,
            duration=case.duration,
            wave_heading=case.wave_heading,
            yaw=case.yaw,
            soil=case.soil,
            idling=case.is_idling,
            air_density=case.air_density,
            water_level=case.water_level,
            current_speed=case.current_speed,
            current_heading=case.current_heading,
            event=case.event,
            event_time=case.event_time,
            pitch_rate=case.pitch_rate,
            wind_heading=turn_of(case, self._facing),
        )

    def _dynamics(self, scales: dict[str, float]) -> "Dynamics":
        from mudline.simulators.builtin.dynamics import Dynamics

        if (key := tuple(scales.items())) not in self._variants:
            turbine = scaled_turbine(self._turbine, scales)
            self._variants[key] = Dynamics(
                turbine, sections=self._sections, diffraction=self._diffraction, gauges=self.gauges
            )
        return self._variants[key]
