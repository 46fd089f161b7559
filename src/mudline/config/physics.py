"""Checks of single values against physics, for a config and for a command's options alike.

Each gives sentences that say what is unusual and name the likely slip, or nothing for an ordinary
value. They add no remedy that depends on where the value was given.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

# Piles and towers have a diameter of about 60 to 400 walls, and jackets of 15 to 60.
_SLENDEREST, _STOCKIEST = 600.0, 20.0
THICKEST_PLATE, _LARGEST_SHAFT, _SOLID = 0.2, 2.0, 0.35  # m, m, and wall over diameter
_OTHER_SIZE = 2.5
_LENGTHS = {"in millimetres": 1e-3, "in centimetres": 0.01, "in inches": 0.0254}
_DIGITS = {"a decimal place too high": 0.1, "a decimal place too low": 10.0}

# The fatigue strength is the range that is endured 2 million times. DNV's weld curves give 36 to
# 160 MPa, and the limits leave room for concrete and for carbon fibre.
_LOG_CYCLES = math.log10(2e6)
_STRENGTHS, _OF_STEEL = (5.0, 2000.0), (25.0, 400.0)  # MPa
_STRESS_UNITS = {"MPa": 1.0, "Pa": 1e6, "kPa": 1e3}  # In one MPa.
_LEAST_LOAD = 2000.0  # N or N m
_LOG_KNEES = 2.0, 12.0  # Standards put a knee at 1e6 to 1e8 cycles.


def likely_slip(value: float, slips: dict[str, float], fits: Callable[[float], bool]) -> str:
    """A sentence on the first of the `slips` whose factor gives a value that `fits`, or nothing."""
    found = next((name for name, factor in slips.items() if fits(value * factor)), None)
    return f" If it is {found}, give {value * slips[found]:.4g}." if found else ""


def is_tube(diameter: float, wall: float) -> bool:
    """Whether a steel tube or a shaft has these sizes (m)."""
    if not diameter / _SLENDEREST <= wall <= diameter / 2:
        return False
    if diameter < _LARGEST_SHAFT:
        return wall <= THICKEST_PLATE or wall >= _SOLID * diameter
    return wall <= min(THICKEST_PLATE, diameter / _STOCKIEST)


def wall_slip(diameter: float, wall: float) -> str | None:
    """For the `wall` of a tube of that outer `diameter`, both in metres."""
    if is_tube(diameter, wall):
        return None
    if wall > diameter and is_tube(wall, diameter):
        remedy = f" If the two are swapped, give diameter: {wall:g} and wall: {diameter:g}."
    else:
        slips = _LENGTHS | _DIGITS | {"divided by 1,000 once too often": 1e3}
        remedy = likely_slip(wall, slips, lambda t: is_tube(diameter, t) and t > diameter / 300)
    if 2 * wall > diameter:
        cause = f"a wall of {wall:g} m is more than half the diameter of {diameter:g} m."
        return f"{cause} Give both in metres.{remedy}"
    return (
        f"a wall of {wall:g} m is {1000 * wall:g} mm, and the diameter of {diameter:g} m is "
        f"{diameter / wall:,.0f} times that. Piles and towers have about 60 to 400 times, and "
        f"walls of up to {1000 * THICKEST_PLATE:g} mm.{remedy}"
    )


def diameter_slip(diameter: float, actual: float) -> str | None:
    """For a `diameter` that is given to a section where the turbine has the `actual` one (m)."""
    if math.isclose(2 * diameter, actual, rel_tol=0.01):
        remedy = f" If it is the radius, give {2 * diameter:g}."
    elif 1 / _OTHER_SIZE < diameter / actual < _OTHER_SIZE:
        return None
    else:
        slips = {"in feet": 0.3048, **_DIGITS}
        remedy = likely_slip(diameter, slips, lambda value: 0.6 < value / actual < 1.6)
    cause = f"is {diameter:g} m, but the turbine whose loads it takes is {actual:g} m wide there."
    return cause + remedy


def concentration_slip(factor: float) -> str | None:
    """For a stress concentration factor."""
    if factor < 1:
        return (
            f"a stress concentration factor of {factor:g} lowers every range, and a weld's is 1 or "
            f"more. If it is the increase over the nominal stress, give {1 + factor:g}."
        )
    if factor > 30:
        remedy = likely_slip(factor, {"in percent": 0.01}, lambda meant: 1 <= meant < 10)
        return f"a stress concentration factor of {factor:g} is beyond any joint's.{remedy}"
    return None


def slope_slip(slopes: Sequence[float]) -> str | None:
    """For the slopes m of an S-N curve or of a damage-equivalent load (DEL)."""
    if (least := min(slopes)) >= 1:
        return None
    return (
        f"a slope of {least:g} is below any material's: m is 3 to 5 for steel, and about 10 for "
        f"composites. If it is 1/m, give {1 / least:.3g}."
    )


def log_a_slip(slopes: Sequence[float], log_a: Sequence[float], unit: str | None) -> str | None:
    """For the curve N = max(10^log_a S^-m), with ranges S in `unit`.

    The unit is `MPa` or `Pa` for a stress, `N` or `N m` for a load on a whole turbine, and
    anything else where nothing is known of the ranges' size.
    """
    strengths = _log_strengths(slopes, log_a)
    curve = f"with log_a {_listed(log_a)} and slopes {_listed(slopes)}"
    cause = f"{curve}, the range that is endured 2 million times is {{:.3g}} {unit}".format
    if unit in _STRESS_UNITS:
        per_mpa = _STRESS_UNITS[unit]
        if odd := _outside(strengths, _STRENGTHS, per_mpa):
            remedy = _meant_curve(slopes, log_a, unit)
            return f"{cause(odd)}, where steel has about 35 to 160 MPa.{remedy}"
    elif unit in ("N", "N m") and (odd := _outside(strengths, (_LEAST_LOAD, math.inf), 1.0)):
        return (
            f"{cause(odd)}, which no part of a turbine is as weak as. The curve seems to be for "
            f"MPa or k{unit}. Add m log10(the {unit} in one of its units) to each log_a."
        )
    for (m, a), (steeper, other) in pairwise(sorted(zip(slopes, log_a, strict=True))):
        knee = a - m * (other - a) / (steeper - m) if steeper > m else _LOG_CYCLES
        if not _LOG_KNEES[0] <= knee <= _LOG_KNEES[1]:
            return (
                f"the branches with slopes {m:g} and {steeper:g} meet at 10^{knee:.1f} cycles, and "
                "an S-N curve's knee is near 10^7. Give each log_a in the order of its slope, and "
                "all for the same unit."
            )
    return None


def _log_strengths(slopes: Sequence[float], log_a: Sequence[float]) -> list[float]:
    return [(a - _LOG_CYCLES) / m for m, a in zip(slopes, log_a, strict=True)]


def _outside(logarithms: list[float], span: tuple[float, float], factor: float) -> float | None:
    """The first value that lies outside the `span` times the `factor`."""
    values = (10 ** min(max(logarithm, -300), 300) for logarithm in logarithms)
    return next((value for value in values if not span[0] <= value / factor <= span[1]), None)


def _meant_curve(slopes: Sequence[float], log_a: Sequence[float], unit: str) -> str:
    per_mpa = _STRESS_UNITS[unit]
    readings = {}
    for name, size in _STRESS_UNITS.items():
        shift = math.log10(per_mpa / size)
        readings[f"meant for {name}"] = [a + m * shift for m, a in zip(slopes, log_a, strict=True)]
    readings["a natural logarithm"] = [a / math.log(10) for a in log_a]
    readings["that of the damage of a cycle, with the other sign"] = [-a for a in log_a]
    for span in (_OF_STEEL, _STRENGTHS):
        for name, intercepts in readings.items():
            if not _outside(_log_strengths(slopes, intercepts), span, per_mpa):
                return f" If log_a is {name}, give {_listed(intercepts)}."
    if min(log_a) > 0 and not _outside(_log_strengths(log_a, slopes), _OF_STEEL, per_mpa):
        return " The slopes and log_a seem to be swapped."
    return f" Give log_a for ranges in {unit}."


def _listed(values: Sequence[float]) -> str:
    return f"[{', '.join(f'{value:.6g}' for value in values)}]"
