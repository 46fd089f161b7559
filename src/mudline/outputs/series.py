"""The time series of one run, whatever made them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.names import ROUNDED, find_channel, like_named, split_unit
from mudline.units import is_unit, to_si

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Series:
    """The time series of one run, from a simulator or from `read_output`.

    `time` (s) increases, and has the shape (sample,), as does each of the named `channels`. `units`
    gives each channel's SI unit, with angles in degrees. `notes` are what a reader of the results
    should know about how this run went.
    """

    time: Floats
    channels: Mapping[str, Floats]
    units: Mapping[str, str]
    notes: tuple[str, ...] = ()

    @property
    def duration(self) -> float:
        """The time from the first sample to the last (s), or 0 if there is none."""
        return float(self.time[-1] - self.time[0]) if len(self.time) else 0.0

    def select(self, names: Iterable[str]) -> Self:
        """Return a series with only the channels in `names`. Absent names are passed over."""
        present = [name for name in names if name in self.channels]
        channels = {name: self.channels[name] for name in present}
        return replace(self, channels=channels, units={name: self.units[name] for name in present})

    def copy(self) -> Self:
        """Return a series with copied channels, so that the arrays it was cut from can be freed."""
        return replace(self, channels={name: row.copy() for name, row in self.channels.items()})

    def after(self, start: float) -> Self:
        """Return the samples from the time `start` (s) on, as views of the same arrays."""
        first = int(np.searchsorted(self.time, start - 1e-6))
        channels = {name: values[first:] for name, values in self.channels.items()}
        return replace(self, time=self.time[first:], channels=channels)

    def within(self, start: float, end: float | None = None) -> Self:
        """Return the samples from `start` to any `end` (s). It is an error if they do not cover
        that span, to a hundredth of it."""
        first, last = self.time[0], self.time[-1]
        end = last if end is None else end
        slack = 0.01 * (end - start) + 2 * self.duration / max(len(self.time) - 1, 1)
        if start >= min(end, last) or start < first - slack or end > last + slack:
            raise InputError(
                f"It spans {first:g} to {last:g} s, but is to be counted from {start:g} to {end:g} "
                "s. Correct its start or its end, or leave less out."
            )
        kept = slice(*np.searchsorted(self.time, [start - 1e-6, end + 1e-6]))
        channels = {name: values[kept] for name, values in self.channels.items()}
        return replace(self, time=self.time[kept], channels=channels)

    def derive(self, sources: Mapping[str, str]) -> Self:
        """Return a series with a further channel for each key of `sources`.

        The key's value names the channel to copy. A minus sign before that name turns the sign, and
        `name [kN]` gives a unit that the file lacks.
        """
        channels, units = dict(self.channels), dict(self.units)
        for name, source in sources.items():
            channels[name], units[name] = self._take(source)
        return replace(self, channels=channels, units=units)

    def to_xarray(self) -> "xr.Dataset":
        """Return the channels as a dataset along `time`, each with the attribute `units`."""
        import xarray as xr  # Slow to import, and no batch job needs it.

        channels = self.channels.items()
        variables = {name: ("time", row, {"units": self.units[name]}) for name, row in channels}
        return xr.Dataset(variables, {"time": ("time", self.time, {"units": "s"})})

    def _take(self, source: str) -> tuple[Floats, str]:
        (source, given), factor = split_unit(self.channels, source.removesuffix(ROUNDED)), 1.0
        if not like_named(self.channels, source) and source.startswith("-"):
            source, factor = source[1:].strip(), -1.0
        name = find_channel(self.channels, source)
        unit = self.units[name]
        # A logger or a solver may call any signal dimensionless, a strain above all.
        if given and is_unit(unit) and (unit != "1" or to_si(given)[0] == "1"):
            raise InputError(f"The file gives '{name}' a unit already. Remove [{given}].")
        unit, scale = to_si(given) if given else (unit, 1.0)
        return self.channels[name] * (factor * scale), unit
