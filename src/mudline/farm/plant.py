"""A farm as a study holds it."""

import numpy as np
from pydantic import Field

from mudline.arrays import Floats
from mudline.text.documents import Strict


class Curves(Strict):
    """Of steady production, against the wind at the hub (m/s). `power` is in watts."""

    wind_speed: list[float]
    thrust_coefficient: list[float]
    power: list[float] | None = None
    warnings: tuple[str, ...] = Field((), exclude_if=lambda warnings: not warnings)

    def at(self, column: list[float], speed: Floats) -> Floats:
        """Outside the curves the turbine idles, with neither thrust nor power."""
        return np.interp(speed, self.wind_speed, column, left=0.0, right=0.0)

    def between(self, low: float, high: float) -> "Curves":
        speeds = np.array([low, *(speed for speed in self.wind_speed if low < speed < high), high])
        columns = {
            name: np.interp(speeds, self.wind_speed, column).tolist()
            for name in ("thrust_coefficient", "power")
            if (column := getattr(self, name))
        }
        return Curves(wind_speed=speeds.tolist(), **columns)


class Plant(Strict):
    """Like turbines, at `x` east and `y` north (m). Without `curves`, those of the turbine hold."""

    names: list[str]
    x: list[float]
    y: list[float]
    diameter: float
    curves: Curves | None = None
    warnings: tuple[str, ...] = Field((), exclude_if=lambda warnings: not warnings)

    def offsets(self) -> tuple[Floats, Floats]:
        """East and north, from each turbine (row) to each other (column)."""
        x, y = np.array(self.x), np.array(self.y)
        return x - x[:, None], y - y[:, None]
