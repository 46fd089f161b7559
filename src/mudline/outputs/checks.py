"""What a channel must be to have its cycles counted."""

import numpy as np

from mudline.errors import InputError
from mudline.outputs.series import Series
from mudline.units import is_unit

_GAP = 0.05
_ROUNDING = 1e-12


def check_channel(series: Series, name: str, expected_unit: str | None = None) -> None:
    unit, values = series.units[name], series.channels[name]
    if unit.upper() == "INVALID":
        raise InputError(f"The solver marks the channel '{name}' as invalid. Check that name.")
    if not is_unit(unit) or expected_unit not in (None, unit):
        problem = f"the unit '{unit}', which is unknown or does not fit" if unit else "no unit"
        raise InputError(
            f"The channel '{name}' has {problem}. Give one, as in '{name} "
            f"[k{expected_unit or 'N'}]'."
        )
    if not np.isfinite(values).all():
        moment = series.time[np.argmin(np.isfinite(values))]
        raise InputError(f"The channel '{name}' is not a finite number at {moment:g} s.")


def check_gaps(series: Series) -> None:
    steps = np.diff(series.time)
    if steps.max() > max(_GAP * series.duration, 3 * np.median(steps)):
        raise InputError(
            f"The output has a gap of {steps.max():g} s after {series.time[steps.argmax()]:g} s."
        )


def is_constant(values: np.ndarray) -> bool:
    return bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())
