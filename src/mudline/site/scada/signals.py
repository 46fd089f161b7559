"""Whether a turbine runs, as its power, its pitch and its rotor speed show it in one file."""

from collections.abc import Mapping

import numpy as np

from mudline.arrays import Floats
from mudline.site.columns.sheets import Findings
from mudline.units import si_unit, to_si

#: In the order in which they are believed. A later one speaks only where the earlier have no value.
SIGNS = "power", "pitch", "rotor_speed"
_LEAST_WATTS, _LEAST_POWER = 2e3, 0.001  # And the share of the usual power, if it has no unit.
_FEATHERING = 45.0  # Degrees
_LEAST_RPM, _LEAST_SPEED = 3.0, 0.3  # Of a rotor that has ever run, and the share of its usual one.
_HIGH, _DISAGREEING = 0.9, 0.1


def running(
    signals: Mapping[str, Floats], units: Mapping[str, str | None], file: str, findings: Findings
) -> Floats | None:
    """1 where the turbine produces, 0 where it does not, and NaN where no signal tells."""
    shown = {}
    for name in (name for name in SIGNS if name in signals and np.isfinite(signals[name]).any()):
        values = signals[name]
        if (shows := _TESTS[name](values, units[name])) is not None:
            shown[name.replace("_", " ")] = np.where(np.isnan(values), np.nan, shows)
    if not shown:
        return None
    (first, runs), *others = shown.items()
    for name, other in others:
        if (share := np.mean(np.abs(other - shown[first]) == 1)) > _DISAGREEING:
            findings.note(
                f"In {share:.0%} of the rows of {file}, the {first} and the {name} disagree on "
                f"whether the turbine runs. The {first} decides. If it is wrong, put it in "
                "history.ignore."
            )
        runs = np.where(np.isnan(runs), other, runs)
    return runs


def _has_power(values: Floats, unit: str | None) -> np.ndarray:
    """Some meters count production as negative. An idling turbine draws only a little."""
    low, high = np.nanquantile(values, [1 - _HIGH, _HIGH])
    watts = to_si(str(unit))[1] if si_unit(unit) == "W" else None
    is_large = -low * watts > 100 * _LEAST_WATTS if watts else -low > 200
    if is_large and -low > 5 * high:
        values, high = -values, -low
    return values > (_LEAST_WATTS / watts if watts else _LEAST_POWER * max(high, 0.0))


def _is_pitched_in(values: Floats, unit: str | None) -> np.ndarray | None:
    """A pitch that never shows a stop may be in another unit, and tells nothing."""
    degrees = (values * (to_si(str(unit))[1] if si_unit(unit) == "deg" else 1.0) + 180) % 360 - 180
    return degrees < _FEATHERING if (degrees >= _FEATHERING).any() else None


def _is_turning(values: Floats, unit: str | None) -> np.ndarray:
    rpm = values * (to_si(str(unit))[1] * 30 / np.pi if si_unit(unit) == "rad/s" else 1.0)
    return rpm > max(_LEAST_SPEED * np.nanquantile(rpm, _HIGH), _LEAST_RPM)


_TESTS = {"power": _has_power, "pitch": _is_pitched_in, "rotor_speed": _is_turning}
