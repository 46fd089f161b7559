"""Values of a config that are valid, but are more likely a slip of unit or digit than meant.

Each stops a study, unless its block lists the key in `accept`.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from mudline.config import physics
from mudline.config.controller import ControllerSettings
from mudline.config.distributions import Distribution
from mudline.config.fatigue import DetailSettings
from mudline.config.fields import how_to_accept
from mudline.config.study import DEFAULT_TURBINE, Config
from mudline.config.welds import WeldSettings, Zones
from mudline.errors import InputError
from mudline.text.faults import UNKNOWN, Location, SettingError, UnknownValueError
from mudline.turbine import Turbine, bundled_turbines, load_turbine
from mudline.turbine.files import is_deck
from mudline.units import YEAR

#: The turbine's own diameter and wall (m) at a detail of that name, with 0 for one not known.
Sizes = Callable[[str, DetailSettings], tuple[float, float]]
Check = Callable[[Any], str | None]
Span = tuple[float, float]

_PERCENT = {"in percent": 0.01}
_LENGTHS = {"in millimetres": 1e-3, "in centimetres": 0.01, "in feet": 0.3048, "in km": 1e3}
_SPEEDS = {"in km/h": 1 / 3.6, "in knots": 1852 / 3600}
_TIMES = {
    "in months": 1 / 12,
    "in days": 86400 / YEAR,
    "in hours": 3600 / YEAR,
    "in minutes": 60 / YEAR,
    "in seconds": 1 / YEAR,
}


def _between(
    low: float, high: float, cause: str, slips: dict[str, float], usual: Span | None = None
) -> Check:
    """A check of a number's range. One of the `slips` is named if it gives a `usual` value."""
    least, most = usual or (low, high)

    def check(value: float) -> str | None:
        if low <= value <= high:
            return None
        remedy = physics.likely_slip(value, slips, lambda meant: least <= meant <= most)
        return cause.format(f"{value:g}") + remedy

    return check


def _downtime(share: float) -> str | None:
    if not 0.5 < share < 1:
        return None
    cause = f"the turbine would idle for {share:.0%} of the time."
    return f"{cause} If that is its availability, give {1 - share:.4g}."


def _factor(distribution: Distribution) -> str | None:
    """For the distribution of a factor, which is about 1."""
    mean = distribution.mean
    if distribution.distribution == "uniform":
        mean = sum(distribution.support) / 2
    if mean is not None and not 0.05 <= mean <= 10:
        remedy = physics.likely_slip(mean, _PERCENT, lambda meant: 0.5 <= meant <= 2)
        return f"has a mean of {mean:g}, but is a factor, which is about 1.{remedy}"
    if mean and distribution.std and distribution.std > 1.5 * mean:
        return (
            f"has a standard deviation of {distribution.std:g} at a mean of {mean:g}. If that is a "
            f"coefficient of variation in percent, give std: {distribution.std * mean / 100:.4g}."
        )
    return None


def _yaw(distribution: Distribution) -> str | None:
    if distribution.std and 0.015 < distribution.std < 0.2:
        remedy = f"If it is in radians, give std: {math.degrees(distribution.std):.3g}."
        return f"has a standard deviation of only {distribution.std:g} degrees. {remedy}"
    return None


def _yaw_range(span: Span) -> str | None:
    if not 0.015 < (most := max(map(abs, span))) < 0.45:
        return None
    low, high = map(math.degrees, span)
    return f"reaches only {most:g} degrees. If it is in radians, give [{low:.3g}, {high:.3g}]."


def _median_factor(factor: float) -> str | None:
    if factor >= 1:
        return None
    cause = f"a factor of {factor:g} puts the median S-N curve below the design curve."
    return f"{cause} If it is a difference in log10 N, give {10**factor:.4g}."


_years = _between(0, 150, "{} years are beyond any turbine's life.", _TIMES, (1, 100))
_THICKNESSES = {"in millimetres": 1e-3, "in centimetres": 0.01, "a decimal place too high": 0.1}
_NO_PLATE = "no plate or bolt is {} m thick."
_plate = _between(0.002, physics.THICKEST_PLATE, _NO_PLATE, _THICKNESSES, (0.008, 0.2))
_BLOCKS: dict[str, dict[str, Check]] = {
    "controller": {"pitch_damping": _between(0, 10, "no damping ratio is {}.", _PERCENT)},
    "operation": {
        "cut_in": _between(0, 10, "no turbine starts as late as {} m/s.", _SPEEDS, (2.5, 5)),
        "cut_out": _between(0, 45, "no turbine produces up to {} m/s.", _SPEEDS, (19, 35)),
        "downtime": _downtime,
    },
    "farm": {"rotor_diameter": _between(1, 400, "no rotor is {} m wide.", _LENGTHS, (20, 350))},
    "design": {"yaw_range": _yaw_range},
    "fatigue": {"lifetime_years": _years},
    "reliability": {
        "target_index": _between(
            0.5, 8, "{} seems to be a probability. Give the reliability index β: 3.7 for 1e-4.", {}
        ),
        "soil": _factor,
        "yaw": _yaw,
        "endurance": _factor,
        "median_factor": _median_factor,
    },
}
_MODEL: dict[str, Check] = {
    "critical_damage": _factor,
    "endurance": _factor,
    "median_factor": _median_factor,
}
_DETAIL = {
    "stress_concentration": physics.concentration_slip,
    "initial_damage": _between(0, 1, "a Miner sum of {} is failure before service.", _PERCENT),
    "protection_years": _years,
}
_CURVE = {
    "slopes": physics.slope_slip,
    "thickness_exponent": _between(0, 0.5, "is {}, where DNV's are 0 to 0.3.", _PERCENT),
    "reference_thickness": _plate,
}


def config_slips(
    config: Config, sizes: Sizes, units: Mapping[str, str] | None = None
) -> list[SettingError]:
    """All that can be judged. `units` are those of the simulator's channels, where known."""
    faults: list[SettingError] = []
    for name, checks in _BLOCKS.items():
        block = getattr(config, name)
        faults += _judged(block, (name,), checks, block)
    with suppress(UnknownValueError):
        reliability = config.reliability
        for name, model in reliability.models.items():
            at = "reliability", "models", name
            faults += _judged(model, at, _MODEL, reliability)
            with suppress(UnknownValueError):
                for factor, distribution in model.stress_factors.items():
                    place = *at, "stress_factors", factor
                    faults += _slip(distribution, _factor, place, "stress_factors", reliability)
    with suppress(UnknownValueError):
        for name, detail in config.fatigue.details.items():
            faults += _detail_slips(name, detail, sizes, units or {})
    with suppress(UnknownValueError):
        for block_at, weld in _weld_blocks(config.fatigue.welds, ("fatigue", "welds")):
            faults += _curve_slips(weld, block_at, config.fatigue.welds, "MPa")
    return faults


def rpm_slip(controller: ControllerSettings, radius: float) -> list[SettingError]:
    """For the rated speed of a rotor with that `radius` (m). Blade tips move at 60 to 110 m/s."""
    per_tip_speed = 30 / math.pi / radius
    cause = f"{{}} rpm is no rated speed of a rotor that is {2 * radius:g} m wide."
    check = _between(25 * per_tip_speed, 160 * per_tip_speed, cause, {"in rad/s": 30 / math.pi})
    return _judged(controller, ("controller",), {"rated_rpm": check}, controller)


def sizes_in_file(config: Config, is_needed: bool) -> Sizes:
    """Those of a bundled turbine or a turbine file. Reading one takes a moment, so unless it
    `is_needed` that is done only for a detail that gives a size itself."""

    @cache
    def described() -> Turbine | None:
        name = config.turbine or (DEFAULT_TURBINE if config.simulator.kind == "builtin" else None)
        if name and not is_deck(name) and not config.structure:
            with suppress(InputError):  # The study says what is wrong with the file.
                return _bundled(name) if name in bundled_turbines() else load_turbine(name)
        return None

    def sizes(name: str, detail: DetailSettings) -> tuple[float, float]:
        with suppress(UnknownValueError):
            if (is_needed or detail.diameter or detail.wall) and (turbine := described()):
                height = turbine.sections.get(detail.section or name)
                height = height if detail.height is None else detail.height
                return (0.0, 0.0) if height is None else turbine.size_at(height)
        return 0.0, 0.0

    return sizes


_bundled = cache(load_turbine)


def _detail_slips(
    name: str, detail: DetailSettings, sizes: Sizes, units: Mapping[str, str]
) -> list[SettingError]:
    at = "fatigue", "details", name
    unit: Any = UNKNOWN
    with suppress(UnknownValueError):
        unit = "MPa" if detail.channel is None else units.get(detail.channel)
    faults = _curve_slips(detail, at, detail, unit)
    with suppress(UnknownValueError):
        if detail.channel is not None:
            return faults + _judged(detail, at, {"wall": _plate}, detail)
        faults += _size_slips(detail, at, *sizes(name, detail))
    return faults


def _curve_slips(block: Any, at: Location, owner: Any, unit: str | None) -> list[SettingError]:
    """Of the keys that details and welds share, for ranges in that `unit`."""
    faults = _judged(block, at, _DETAIL, owner)
    for key in ("curve", "unprotected_curve"):
        with suppress(UnknownValueError):
            curve = getattr(block, key)
            faults += _judged(curve, (*at, key), _CURVE, owner)
            if curve and curve.slopes and not physics.slope_slip(curve.slopes):
                cause = physics.log_a_slip(curve.slopes, curve.log_a, unit)
                faults += _unless_accepted(cause, (*at, key, "log_a"), "log_a", owner)
    return faults


def _weld_blocks(block: Any, at: Location) -> Iterator[tuple[Location, WeldSettings]]:
    """All blocks within this one that hold a weld's settings."""
    if isinstance(block, WeldSettings):
        yield at, block
    within = vars(block) if isinstance(block, WeldSettings | Zones) else block
    if isinstance(within, dict | list):
        for key, inner in within.items() if isinstance(within, dict) else enumerate(within):
            yield from _weld_blocks(inner, (*at, key))


def _size_slips(
    detail: DetailSettings, at: Location, turbine_diameter: float, turbine_wall: float
) -> list[SettingError]:
    diameter, wall = detail.diameter or turbine_diameter, detail.wall or turbine_wall
    is_swapped = wall > diameter > 0 and physics.is_tube(wall, diameter)
    if detail.diameter and turbine_diameter and not is_swapped:
        cause = physics.diameter_slip(diameter, turbine_diameter)
        if faults := _unless_accepted(cause, (*at, "diameter"), "diameter", detail):
            return faults
    if not (diameter and wall):
        return _judged(detail, at, {"wall": _plate}, detail)
    cause, place = physics.wall_slip(diameter, wall), (*at, "wall") if detail.wall else at
    if cause and 2 * wall > diameter:  # No tube has it, so it cannot be accepted.
        return [SettingError(place, cause)]
    if cause and not detail.wall:
        cause = f"it takes the turbine's wall, and {cause}"
    return _unless_accepted(cause, place, "wall", detail)


def _judged(
    block: Any, at: Location, checks: Mapping[str, Check], owner: Any
) -> list[SettingError]:
    faults = []
    for key, check in checks.items():
        with suppress(UnknownValueError):
            faults += _slip(getattr(block, key, None), check, (*at, key), key, owner)
    return faults


def _slip(value: Any, check: Check, at: Location, key: str, owner: Any) -> list[SettingError]:
    with suppress(UnknownValueError):
        return _unless_accepted(None if value is None else check(value), at, key, owner)
    return []


def _unless_accepted(cause: str | None, at: Location, key: str, owner: Any) -> list[SettingError]:
    """The `owner` is the block that has the `accept`: a detail, or one of the config's own."""
    if not cause or key in (accepted := [] if owner.accept is UNKNOWN else owner.accept):
        return []
    depth = 3 if isinstance(owner, DetailSettings) else 2 if isinstance(owner, WeldSettings) else 1
    block = ".".join(map(str, at[:depth]))
    return [SettingError(at, f"{cause} {how_to_accept(block, key, accepted)}")]
