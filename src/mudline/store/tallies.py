"""What is kept of a nominal run for the load tables and for the long cycles."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from mudline.fatigue.tally import Tally
from mudline.store.arrays import ArrayFile, read_arrays

_STEPS = 2**16 - 1  # Between a history's lowest and its highest value.


class History(NamedTuple):
    """A channel, or the stress or the bending moment at an `azimuth` (degrees from north) of a
    section, which may be known only by its `height` (m)."""

    name: str
    unit: str
    azimuth: float | None = None
    height: float | None = None


@dataclass(frozen=True)
class Tallied:
    """The `tally` of the `histories` of one place: a detail, the grid, or the sections."""

    histories: tuple[History, ...]
    tally: Tally

    def without_cells(self) -> Self:
        """With only what joining it to other runs takes."""
        none = np.empty(0)
        cells = np.zeros_like(self.tally.cells)
        return replace(
            self, tally=Tally(self.tally.average, self.tally.residue, cells, *[none] * 3)
        )


def arrays_of(places: Mapping[str, Tallied]) -> dict[str, np.ndarray | str]:
    """Those of a stored file, with a group for each place. Its `cells` have a range and a mean as
    fractions of their history's span, and a number of half cycles."""
    arrays: dict[str, np.ndarray | str] = {}
    for key, place in places.items():
        tally = place.tally
        low, span = (np.repeat(values, tally.cells) for values in _spans(tally.residue))
        fractions = np.array([tally.ranges, tally.means - low]) / span
        columns = np.rint([*(_STEPS * fractions.clip(0, 1)), 2 * tally.counts])
        fits = columns.max(initial=0) <= _STEPS
        arrays[f"{key}/cells"] = columns.astype(np.uint16 if fits else np.uint32)
        arrays[f"{key}/residue"] = tally.residue
        arrays[f"{key}/counts_and_averages"] = np.array([tally.cells, tally.average])
        arrays[f"{key}/histories"] = json.dumps(place.histories)
    return arrays


def read_tallies(path: Path, keys: Iterable[str]) -> dict[str, Tallied]:
    """Those of these places that the file has."""
    with read_arrays(path, verify=True) as file:
        return {key: _read(file, key) for key in keys if key in file}


def _read(file: ArrayFile, key: str) -> Tallied:
    (cells, average), residue = file[f"{key}/counts_and_averages"], file[f"{key}/residue"]
    cells, (ranges, means, halves) = cells.astype(int), file[f"{key}/cells"]
    low, span = _spans(residue)
    step = np.repeat(span / _STEPS, cells)
    found = ranges * step, np.repeat(low, cells) + means * step, halves / 2
    histories = _histories(file[f"{key}/histories"].item())
    return Tallied(histories, Tally(average, residue, cells, *found))


@lru_cache(maxsize=256)
def _histories(text: bytes) -> tuple[History, ...]:
    return tuple(History(*row) for row in json.loads(text))


def _spans(residue: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    low = residue.min(axis=1).astype(float)
    return low, np.maximum(residue.max(axis=1) - low, 1e-300)
