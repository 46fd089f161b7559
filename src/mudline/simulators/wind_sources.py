"""Wind files for an external solver: from TurbSim, the built-in generator, or a command."""

import math
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mudline.errors import InputError, RunError
from mudline.loadcases.case import Case
from mudline.simulators.interface import Setup, WindFiles
from mudline.simulators.openfast.turbsim import read_bts, turbsim_input, write_bts
from mudline.simulators.processes import run_program, tail
from mudline.simulators.programs import check_scripts, command_identity, program_identity
from mudline.simulators.templates import RunFolders
from mudline.simulators.weather import weather_identity, wind_of, wind_on
from mudline.turbine.outline import Outline
from mudline.wind import WindField, WindGrid
from mudline.wind.field import CALMEST

# Raise it with any change to the fields that the same case gives.
VERSION = 1
_TIME_STEP = 0.125  # s
_SPACING = 10.5  # m: a quarter of IEC 61400-1's turbulence scale.
_ROTOR_MARGIN = 1.15
_SWAY = 60.0  # m
_TOWER_MARGIN = 2.0  # m
# TurbSim makes no field without turbulence.
_STEADIEST = 0.001  # m/s


class WindSource:
    def __init__(self, setup: Setup, folders: RunFolders | None = None) -> None:
        self._settings, self._outline = setup.settings, setup.outline
        self._kind, self._folders = setup.settings.wind_source, folders or RunFolders(setup)
        self._twin, hub = setup.twin, setup.outline.hub_height
        for_rotor = _ROTOR_MARGIN * setup.outline.rotor_radius
        for_tower = hub - setup.outline.tower_bottom + _TOWER_MARGIN
        self._half_size = math.floor(min(max(for_rotor, for_tower), hub - 1))
        self._points = 2 * math.ceil(self._half_size / _SPACING) + 1

    @property
    def cost(self) -> dict[str, float]:
        if self._kind == "none":
            return {}
        points, duration = self._points**2, self._settings.duration
        seconds = duration * (1e-6 * points if self._kind == "builtin" else 1e-7 * points**2)
        return {"wind_seconds": seconds, "wind_bytes": 6 * points * duration / _TIME_STEP}

    def identity(self) -> list[Any]:
        settings = self._settings
        if self._twin:
            return [*weather_identity(self._twin), self._kind, settings.wind_file]
        if self._kind == "turbsim":
            program = program_identity(settings.turbsim, "turbsim")
            return [VERSION, program, settings.scale_turbulence, settings.wind_file]
        if settings.wind_command:
            check_scripts(settings.wind_command, "wind_command", self._folders.names)
            return [command_identity(settings.wind_command, "wind_command"), settings.wind_file]
        return [] if self._kind == "none" else [VERSION, self._kind, settings.wind_file]

    def make(self, case: Case) -> WindFiles | None:
        if self._kind == "none":
            return None
        with tempfile.TemporaryDirectory(prefix="mudline-wind-") as name:
            folder, log = Path(name), Path(name, "wind.log")
            log.touch()
            self._write(case, folder, log)
            paths = sorted(path for path in folder.glob(self._settings.wind_file) if path.is_file())
            if not paths:
                raise RunError(f"The wind program wrote no {self._settings.wind_file}.", tail(log))
            achieved = self._inspect(paths[0], case) if paths[0].suffix == ".bts" else {}
            files = {str(path.relative_to(folder)): path.read_bytes() for path in paths}
            return WindFiles(files, achieved)

    def _write(self, case: Case, folder: Path, log: Path) -> None:
        settings, hub = self._settings, self._outline.hub_height
        if settings.wind_command:
            self._folders.make(folder, case)
            command = [self._folders.fill(word, case) for word in settings.wind_command]
            run_program(command, folder, log, settings.time_limit, "The wind command")
            return
        step, target = 2 * self._half_size / (self._points - 1), folder / settings.wind_file
        target.parent.mkdir(parents=True, exist_ok=True)
        if self._twin:
            wind = wind_of(case, self._twin)
            write_bts(target, _widened(wind) if self._twin.floats else wind, self._twin.hub_height)
            return
        grid = WindGrid(self._points, self._points, step, step, hub - self._half_size)
        speed, std = max(case.wind_speed, CALMEST), max(case.wind_std, _STEADIEST)
        case = replace(case, wind_speed=speed, wind_std=std)
        if self._kind != "turbsim":
            write_bts(target, wind_on(grid, case, hub, time_step=_TIME_STEP), hub)
            return
        text = turbsim_input(case, grid, _TIME_STEP, scale=settings.scale_turbulence)
        (folder / "wind.inp").write_text(text)
        run_program([settings.turbsim, "wind.inp"], folder, log, None, "TurbSim")
        if (folder / "wind.bts").exists():
            (folder / "wind.bts").replace(target)
            # TurbSim leaves out the tower points of a grid that nearly reaches the ground.
            if grid.bottom > self._outline.tower_bottom and not (field := _read(target)).has_tower:
                write_bts(target, field, hub)

    def _inspect(self, path: Path, case: Case) -> dict[str, float]:
        field = _read(path)
        check_box(field, self._outline, case.duration)
        row = np.abs(field.grid.z - self._outline.hub_height).argmin()
        hub = field.velocity[:, row, field.grid.columns // 2, 0].astype(float)
        return {"wind_speed": float(hub.mean()), "wind_std": float(hub.std())}


def _widened(wind: WindField) -> WindField:
    """With its outer columns again, which is the wind that the twin's rotor meets when a floater
    carries it beyond them. A solver would stop there."""
    more = math.ceil(_SWAY / wind.grid.column_step)
    velocity = np.pad(wind.velocity, ((0, 0), (0, 0), (more, more), (0, 0)), "edge")
    return replace(wind, velocity=velocity, grid=replace(wind.grid, columns=velocity.shape[2]))


def _read(path: Path) -> WindField:
    try:
        return read_bts(path)
    except InputError:
        raise RunError(f"{path.name} is not a whole TurbSim .bts file.") from None


def check_box(field: WindField, outline: Outline, duration: float) -> None:
    """The solver would find out only minutes into a run, or would silently repeat the wind."""
    grid, hub, radius = field.grid, outline.hub_height, outline.rotor_radius
    box = (
        f"The wind box is {2 * grid.y[-1]:.0f} m wide and spans the heights {grid.z[0]:.0f} to "
        f"{grid.z[-1]:.0f} m"
    )
    if min(grid.y[-1], hub - grid.z[0], grid.z[-1] - hub) < radius:
        raise RunError(
            f"{box}, so it does not hold a rotor of {2 * radius:.0f} m at {hub:.0f} m. Enlarge it."
        )
    if grid.z[0] > outline.tower_bottom and not field.has_tower:
        raise RunError(
            f"{box}, so it does not reach the tower's base at {outline.tower_bottom:g} m. Add "
            "tower points."
        )
    length = min(field.usable_duration, len(field.velocity) * field.time_step)
    if length < duration - 1e-3:
        raise RunError(
            f"The wind box lasts {length:.0f} s, and the run {duration:g} s. Lengthen it."
        )


def place_wind(wind: WindFiles | None, folder: Path) -> None:
    for name, data in wind.files.items() if wind else ():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
