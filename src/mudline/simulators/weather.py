"""The wind and the sea of a case, as the built-in simulator and its reference solver meet them."""

from typing import TYPE_CHECKING, Any

from mudline.loadcases.case import Case, wrapped
from mudline.turbine.outline import Outline
from mudline.wind import WindField, WindGrid, generate_wind
from mudline.wind.field import CALMEST

if TYPE_CHECKING:
    from mudline.waves import Sea, WaveSystem

# Raise it with any change to the wind or the sea that the same case gives.
VERSION = 1


def weather_identity(turbine: Outline) -> list[float]:
    return [VERSION, turbine.hub_height, turbine.rotor_radius]


def wind_of(case: Case, turbine: Outline) -> WindField:
    grid = WindGrid.around_rotor(turbine.hub_height, turbine.rotor_radius)
    return wind_on(grid, case, turbine.hub_height)


def wind_on(grid: WindGrid, case: Case, hub_height: float, **options: Any) -> WindField:
    """The built-in generator's field, with any further `options` of `generate_wind`."""
    return generate_wind(
        max(case.wind_speed, CALMEST),
        case.wind_std,
        hub_height=hub_height,
        grid=grid,
        duration=case.duration,
        seed=case.seed,
        shear_exponent=case.shear_exponent,
        inflow_angle=case.inflow_angle,
        **options,
    )


def turn_of(case: Case, facing: float | None) -> float:
    """Where the wind goes, in degrees counter-clockwise from the deck's x axis."""
    return 0.0 if facing is None else wrapped(facing - case.wind_direction)


def sea_key(case: Case) -> tuple[object, ...]:
    """Equal for cases that have the same sea."""
    return *systems_of(case), case.duration, case.wave_seed


def systems_of(case: Case) -> list["WaveSystem"]:
    """Their headings count from the case's `wave_heading`."""
    from mudline.waves import Spreading, WaveSystem

    systems = []
    for hs, tp, heading, exponent in case.wave_systems:
        spreading = Spreading(str(case.spreading_function), exponent) if exponent else None
        systems.append(WaveSystem(hs, tp, wrapped(heading - case.wave_heading), spreading))
    return systems


def sea_of(case: Case) -> "Sea":
    from mudline.waves import generate_sea

    return generate_sea(systems_of(case), duration=case.duration, seed=case.wave_seed)


def is_directional(case: Case) -> bool:
    """Whether its sea is partitioned or spread."""
    return bool(case.partitions or case.spreading)


def component_rows(sea: "Sea", heading: float, separator: str) -> str:
    """Lines of each wave's frequency (rad/s), height (m), heading and phase (degrees), for a sea
    that goes towards `heading`. A wave's height is twice its amplitude."""
    return "".join(
        separator.join([f"{omega:.10f}", f"{2 * size:.6e}", f"{wrapped(to):.4f}", f"{phase:.4f}\n"])
        for omega, size, to, phase in sea.turned(heading).components().tolist()
    )


def elevation_rows(sea: "Sea", separator: str, beyond: int = 0) -> str:
    """Lines of time and elevation over one period, with both its ends and rows `beyond`."""
    heights = [*sea.elevation.tolist(), *sea.elevation[: 1 + beyond].tolist()]
    return "".join(f"{i * sea.time_step:.1f}{separator}{z:.7f}\n" for i, z in enumerate(heights))
