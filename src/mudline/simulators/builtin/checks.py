"""What a run of the built-in simulator refuses, and what it notes."""

import math

from mudline.errors import InputError
from mudline.simulators.builtin.surroundings import Surroundings
from mudline.turbine import Turbine
from mudline.turbine.support import Current
from mudline.wind import WindField

MAX_YAW = 45.0  # degrees; momentum theory does not hold beyond.
_FASTEST_CURRENT = 10.0  # m/s
_STALL_YAW, _STALL_WIND = 15.0, 20.0  # degrees, m/s
_STALLED = (
    f"idle more than {_STALL_YAW:g} degrees off a strong wind. Stalled blades can then vibrate by "
    "themselves, which steady polars overstate"
)


def check_run(
    turbine: Turbine,
    wind: WindField,
    duration: float,
    heading: float,
    yaw: float,
    soil: float,
    air: float,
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
    if soil != 1 and not turbine.has_soil:
        raise InputError(f"{turbine.name} has no soil springs. Leave the soil factor at 1.")
    if duration > wind.usable_duration:
        raise InputError(
            f"The wind field does not repeat, and lasts {wind.usable_duration:.1f} s. Use a "
            f"longer field, or a duration below that instead of {duration:g} s."
        )


def with_level(turbine: Turbine, level: float | None) -> Turbine:
    if level is None:
        return turbine
    turbine.check_water_level(level)
    environment = turbine.environment.model_copy(update={"water_level": float(level)})
    return turbine.model_copy(update={"environment": environment})


def currents_of(
    turbine: Turbine, speed: float | None, heading: float | None, turn: float = 0.0
) -> list[Current]:
    """The one of that `speed`, with its `heading` increased by `turn`, or else the turbine's."""
    if speed is None:
        return turbine.environment.currents
    if turbine.support_kind == "land":
        raise InputError(f"{turbine.name} stands on land. Leave out the current.")
    if not (abs(speed) <= _FASTEST_CURRENT and math.isfinite(heading or 0.0)):
        cause = f"A current needs a speed of at most {_FASTEST_CURRENT:g} m/s and a finite heading"
        raise InputError(f"{cause}; got {speed:g} m/s and {heading} degrees.")
    return [Current(speed=speed, heading=None if heading is None else heading + turn)]


def stall_notes(around: Surroundings, yaw: float) -> tuple[str, ...]:
    """For feathered blades, which a rising wind meets as much from the side as a yawed one does."""
    if around.field.mean_speed <= _STALL_WIND:
        return ()
    return (_STALLED,) * (math.hypot(yaw, around.rise) > _STALL_YAW)
