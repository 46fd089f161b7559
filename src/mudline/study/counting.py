"""What is always kept of a run: its range spectra, and its exact damage on one curve."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.fatigue import Curve, Section, count_cycles
from mudline.fatigue.around import count_around
from mudline.fatigue.section import angles_of_bearings
from mudline.fatigue.spectrum import compress, spectrum_damage
from mudline.outputs.series import Series
from mudline.store.files import read_hdf5
from mudline.study.basis.details import Detail

if TYPE_CHECKING:
    import h5py


@dataclass(frozen=True)
class Counts:
    """Arrays over (run, stress, azimuth), of runs that lasted `duration` (run) seconds.

    `root_cycles` has a last axis for the fractions of the `peak` range. The square root lets any
    number of cycles fit in half precision. `notes` (run) are those of the series, as JSON.
    """

    duration: Floats
    notes: np.ndarray
    damage: Floats
    peak: Floats
    root_cycles: Floats

    @classmethod
    def of_run(cls, series: Series, detail: Detail, curve: Curve, wind_direction: float) -> Self:
        damage, peaks, spectra = _count(series, detail, curve, wind_direction)
        shape = 1, len(detail.stresses), detail.azimuths
        return cls(
            np.array([series.duration]),
            np.array([json.dumps(series.notes).encode()]),
            np.reshape(damage, shape),
            np.reshape(peaks, shape),
            np.sqrt(spectra).astype(np.float16).reshape(*shape, -1),
        )

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        return cls(
            *(np.concatenate([getattr(part, item.name) for part in parts]) for item in fields(cls))
        )

    @classmethod
    def read(cls, path: Path) -> Self:
        with read_hdf5(path) as file:
            return cls(*(file[item.name][()] for item in fields(cls)))

    def write(self, file: "h5py.File", range_unit: str) -> None:
        units = {"duration": "s", "peak": range_unit}
        for item in fields(self):
            file[item.name] = getattr(self, item.name)
            file[item.name].attrs["units"] = units.get(item.name, "1")

    def damage_on(self, curve: Curve) -> Floats:
        """The damage on another curve, within 0.5%."""
        return spectrum_damage(self.peak, self.root_cycles.astype(float) ** 2, curve)


def bearings(azimuths: int) -> Floats:
    return np.arange(azimuths) * (360 / azimuths)


def _count(
    series: Series, detail: Detail, curve: Curve, wind_direction: float
) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    """The damage, the peak range and the spectrum of each history."""
    loads = {
        load: series.channels[name]
        for load, name in detail.loads.items()
        if name in series.channels
    }
    if detail.is_section:
        section = Section(detail.settings.diameter or 0.0, detail.settings.wall or 0.0)
        angles = angles_of_bearings(bearings(detail.azimuths), wind_direction)
        if detail.counter == "compiled":
            return count_around(section, loads, angles, detail.stresses, curve)
        histories = chain(*(section.stresses(loads, angles, kind) for kind in detail.stresses))
    else:
        histories = chain([loads["value"]])
    counted = [count_cycles(history, detail.counter) for history in histories]
    peaks, spectra = zip(*(compress(each.ranges, each.counts) for each in counted), strict=True)
    return [curve.damage(each.ranges, each.counts) for each in counted], peaks, spectra
