"""The time series of one run, whatever made them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from mudline.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Series:
    """Named `channels` over `time` (s), each in the SI unit that `units` gives."""

    time: Floats
    channels: Mapping[str, Floats]
    units: Mapping[str, str]

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0]) if len(self.time) else 0.0

    def select(self, names: Iterable[str]) -> Self:
        """Those of the named channels that there are."""
        present = [name for name in names if name in self.channels]
        return type(self)(
            self.time,
            {name: self.channels[name] for name in present},
            {name: self.units[name] for name in present},
        )

    def after(self, start: float) -> Self:
        """The samples from `start` seconds on."""
        first = int(np.searchsorted(self.time, start - 1e-6))
        channels = {name: values[first:] for name, values in self.channels.items()}
        return type(self)(self.time[first:], channels, self.units)

    def to_xarray(self) -> "xr.Dataset":
        import xarray as xr  # Slow to import, and no batch job needs it.

        variables = {
            name: ("time", values, {"units": self.units[name]})
            for name, values in self.channels.items()
        }
        return xr.Dataset(variables, {"time": ("time", self.time, {"units": "s"})})
