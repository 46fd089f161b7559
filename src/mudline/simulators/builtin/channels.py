"""What the built-in simulator writes. Nothing here is slow to import."""

from collections.abc import Iterable, Mapping
from itertools import product

from mudline.errors import InputError
from mudline.turbine import Turbine
from mudline.turbine.floater import MOTIONS

SAMPLE_TIME = 0.05  # s
# In the order in which the time loop records them.
SIGNALS = {
    "wind_speed": "m/s",
    "elevation": "m",
    "rotor_speed": "rad/s",
    "pitch": "deg",
    "power": "W",
    "thrust": "N",
    "shaft_torque": "N m",
    "blade_root_flap": "N m",
    "blade_root_edge": "N m",
}


def section_heights(turbine: Turbine, more: Mapping[str, float]) -> dict[str, float]:
    """The sections that every run has, and then `more`, by their names."""
    heights, top = turbine.sections, turbine.tower.height[-1]
    for name, height in more.items():
        if name in heights:
            cause = f"The section '{name}' is at {heights[name]:g} m."
            raise InputError(f"{cause} Give another name to the one at {height:g} m.")
        if not turbine.toe - 0.001 <= height <= top:
            raise InputError(
                f"The section '{name}' is at {height:g} m, but {turbine.name} spans "
                f"{turbine.toe:.4g} to {top:g} m. Heights count from still water, or from land."
            )
    return heights | dict(more)


def channels_of(sections: Iterable[str], gauges: Iterable[str] = ()) -> dict[str, str]:
    """Names and units. A gauge has only the two bending moments."""
    loads = product(sections, (("f", "N"), ("m", "N m")), "xyz")
    whole = {f"{section}_{kind}{axis}": unit for section, (kind, unit), axis in loads}
    return whole | {f"{gauge}_m{axis}": "N m" for gauge in gauges for axis in "xy"} | SIGNALS


def floater_channels(turbine: Turbine) -> dict[str, str]:
    """The further ones of a turbine that floats."""
    if not turbine.floater:
        return {}
    return MOTIONS | {point.name: "N" for point in turbine.floater.moorings.points}
