"""What is always kept of a run: its range spectra, and its exact damage on one curve."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue import Curve
from mudline.fatigue.spectrum import spectrum_damage
from mudline.store.arrays import read_arrays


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
    def join(cls, parts: Sequence[Self]) -> Self:
        columns = ([getattr(part, item.name) for part in parts] for item in fields(cls))
        return cls(*map(np.concatenate, columns))

    @classmethod
    def read(cls, path: Path) -> Self:
        with read_arrays(path, verify=True) as file:
            return cls(*(file[item.name] for item in fields(cls)))

    def content(self, range_unit: str) -> tuple[dict[str, np.ndarray], dict[str, str]]:
        """The arrays of a stored file, and their units."""
        arrays = {item.name: getattr(self, item.name) for item in fields(self)}
        return arrays, dict.fromkeys(arrays, "1") | {"duration": "s", "peak": range_unit}

    def take(self, run: int) -> Self:
        """Those of one of the runs."""
        return type(self)(*(getattr(self, item.name)[run : run + 1] for item in fields(self)))

    def on_curve(self, curve: Curve) -> Self:
        """With the damage on another curve, within 0.5%."""
        cycles = self.root_cycles.astype(float) ** 2
        return replace(self, damage=spectrum_damage(self.peak, cycles, curve))
