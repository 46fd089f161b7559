"""Turbines as a layout file gives them, and what a study knows to check them against."""

from dataclasses import dataclass, field

from mudline.arrays import Floats


@dataclass(frozen=True)
class Places:
    """`x` and `y` are in the units of each turbine's `crs`, or in metres where they have none or
    are `in_metres`. `properties` are further values of the turbines, by the file's name for them.
    """

    names: list[str] | None
    x: Floats
    y: Floats
    crs: list[str] | None = None
    in_metres: bool = False
    properties: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Setting:
    """The study's rotor `diameter` and `hub_height` (m), its `farm.crs`, and the latitude and
    longitude of its `site`."""

    diameter: float
    hub_height: float | None = None
    crs: str | None = None
    site: tuple[float, float] | None = None
