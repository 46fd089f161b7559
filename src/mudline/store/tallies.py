"""What is kept of a nominal run for the load tables and for the long cycles."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from mudline.fatigue.tally import Tally
from mudline.store.files import read_hdf5

if TYPE_CHECKING:
    import h5py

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


def write_tallies(file: "h5py.File", places: Mapping[str, Tallied]) -> None:
    """A group for each place. Its `cells` have a range and a mean as fractions of their history's
    span, and a number of half cycles."""
    for key, place in places.items():
        group, tally = file.create_group(key), place.tally
        low, span = (values[tally.owners] for values in _spans(tally.residue))
        fractions = np.array([tally.ranges, tally.means - low]) / span
        columns = np.rint([*(_STEPS * fractions.clip(0, 1)), 2 * tally.counts])
        group["cells"] = columns.astype(
            np.uint16 if columns.max(initial=0) <= _STEPS else np.uint32
        )
        group["residue"] = tally.residue
        group["counts_and_averages"] = np.array([tally.cells, tally.average])
        group["histories"] = json.dumps(place.histories)


def read_tallies(path: Path, keys: Iterable[str]) -> dict[str, Tallied]:
    """Those of these places that the file has."""
    with read_hdf5(path) as file:
        return {key: _read(file[key]) for key in keys if key in file}


def _read(group: "h5py.Group") -> Tallied:
    (cells, average), residue = group["counts_and_averages"][()], group["residue"][()]
    cells, (ranges, means, halves) = cells.astype(int), group["cells"][()]
    low, span = (np.repeat(values, cells) for values in _spans(residue))
    found = ranges * (span / _STEPS), low + means * (span / _STEPS), halves / 2
    return Tallied(_histories(group["histories"][()]), Tally(average, residue, cells, *found))


@lru_cache(maxsize=256)
def _histories(text: bytes) -> tuple[History, ...]:
    return tuple(History(*row) for row in json.loads(text))


def _spans(residue: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    low = residue.min(axis=1).astype(float)
    return low, np.maximum(residue.max(axis=1) - low, 1e-300)
