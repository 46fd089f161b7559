"""What a channel must be to have its cycles counted."""

from collections.abc import Callable

import numpy as np

from mudline.errors import InputError
from mudline.outputs.names import quoted
from mudline.outputs.series import Series
from mudline.units import is_unit

STRAIN = "m/m"
_GAP = 0.05
_ROUNDING = 1e-12


def check_channel(
    series: Series,
    name: str,
    expected_unit: str | None = None,
    with_unit: Callable[[str], str] | None = None,
) -> None:
    """`with_unit` spells out how the user would give this channel a unit."""
    unit, values = series.units[name], series.channels[name]
    if unit.upper() == "INVALID":
        raise InputError(f"The solver marks the channel '{name}' as invalid. Check that name.")
    if not is_unit(unit) or (unit == "1" and expected_unit not in (None, unit)):
        problem = f"the unit '{unit}', which is unknown or does not fit" if unit else "no unit"
        likely = f"k{expected_unit or 'N'}"
        example = with_unit(likely) if with_unit else quoted(f"{name} [{likely}]")
        raise InputError(f"The channel '{name}' has {problem}. Give one, as in {example}.")
    if expected_unit not in (None, unit):
        raise InputError(
            f"The channel '{name}' has the unit '{unit}', which does not fit: it must be one of "
            f"{expected_unit}. Choose another channel, or correct the unit in the file."
        )
    if not np.isfinite(values).all():
        moment = series.time[np.argmin(np.isfinite(values))]
        raise InputError(f"The channel '{name}' is not a finite number at {moment:g} s.")
    if unit == STRAIN and np.ptp(values) > 1:
        raise InputError(
            f"The channel '{name}' has a strain range of {np.ptp(values):.3g} m/m, which no "
            "structure survives. Most likely it is in microstrain: give it that unit."
        )


def check_gaps(series: Series) -> None:
    steps = np.diff(series.time)
    if steps.max() > _GAP * series.duration and steps.max() > 3 * np.median(steps):
        start = series.time[steps.argmax()]
        raise InputError(f"The output has a gap of {steps.max():g} s after {start:g} s.")


def is_constant(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())
