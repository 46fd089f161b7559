"""The damage that each run does in a second."""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.errors import LostFilesError
from mudline.fatigue import Curve
from mudline.fatigue.moments import DIRECTIONS, MomentSpectra, shaped_heights
from mudline.fatigue.spectrum import COARSE, NODES
from mudline.results.damage import FailedRun
from mudline.store.counts import Counts
from mudline.store.files import DamagedFileError, read_hdf5, write_hdf5
from mudline.store.tallies import Tallied, read_tallies

if TYPE_CHECKING:
    import xarray as xr

# A realisation is one condition with one seed, here with the nominal system.
_AXES = {
    "rate": ("run", "stress", "azimuth"),
    "from_spectrum": ("run",),
    "peaks": ("realisation", "azimuth"),
    "cycles": ("realisation", "azimuth", "fraction"),
    "by_direction": ("run", "direction"),
}
_GRID, _COUNTS = "grid", ("duration", "peak", "root_cycles")
_AT_ONCE = 2000  # Runs whose spectra are in memory in full precision.


class RateBlock:
    """The damage rates of consecutive `runs`, as they are counted. Threads may fill it together.

    Each realisation has so many system `points`. `shapes` are each detail's numbers of stresses and
    of azimuths. A `grid` is the heights at which the moments are counted, and that of the ground.
    """

    def __init__(
        self,
        runs: range,
        points: int,
        shapes: Mapping[str, tuple[int, int]],
        grid: tuple[Floats, float] | None = None,
    ) -> None:
        self._runs, self._grid = runs, dict[str, np.ndarray]()
        self._interpolated: dict[str, Floats] = {}
        if grid:
            heights, ground = grid
            shape = len(runs), len(shaped_heights(heights, ground)), DIRECTIONS // 2
            self._grid = {
                "heights": heights,
                "ground": np.array(ground),
                "wind_direction": np.zeros(len(runs)),
                "duration": np.full(len(runs), np.nan),
                "peak": np.zeros((len(runs), len(heights), DIRECTIONS), np.float32),
                "root_cycles": np.zeros((*shape, len(COARSE.fractions)), np.float16),
            }
        self._nominal = range(-(-runs.start // points) * points, runs.stop, points)
        self._durations = np.full(len(self._nominal), np.nan)
        self.tallies: list[list[Path] | dict[str, Tallied]] = [[] for _ in self._nominal]
        self._notes: dict[int, set[str]] = defaultdict(set)
        self.failed: list[FailedRun] = []
        self.details: dict[str, dict[str, np.ndarray]] = {}
        for name, (stresses, azimuths) in shapes.items():
            self.details[name] = {
                "rate": np.full((len(runs), stresses, azimuths), np.nan),
                "from_spectrum": np.zeros(len(runs), dtype=bool),
                "peaks": np.zeros((len(self._nominal), azimuths)),
                "cycles": np.zeros((len(self._nominal), azimuths, NODES), np.float32),
            }

    def enter(self, detail: str, run: int, counts: Counts, *, is_exact: bool = True) -> None:
        """The `counts` of one run, whose damage `is_exact` unless it comes from a spectrum."""
        arrays, row, duration = self.details[detail], run - self._runs.start, counts.duration[0]
        arrays["rate"][row] = counts.damage[0] / duration
        arrays["from_spectrum"][row] = not is_exact
        if run in self._nominal:
            place = self._nominal.index(run)
            self._durations[place] = duration
            arrays["peaks"][place] = counts.peak[0, 0]
            arrays["cycles"][place] = counts.root_cycles[0, 0].astype(float) ** 2 / duration
        self._notes[row].update(json.loads(counts.notes[0]))

    def enter_grid(self, run: int, counts: Counts, wind_direction: float) -> None:
        """The moments' spectra of one run, whose wind comes from that direction."""
        row = run - self._runs.start
        self._grid["wind_direction"][row] = wind_direction
        if run in self._nominal:
            self._durations[self._nominal.index(run)] = counts.duration[0]
        for name in _COUNTS:
            self._grid[name][row] = getattr(counts, name)[0]
        self._notes[row].update(json.loads(counts.notes[0]))

    def enter_tallies(self, run: int, tallies: list[Path] | dict[str, Tallied]) -> None:
        """Those of a nominal run by their keys, or the stored files that hold them."""
        self.tallies[self._nominal.index(run)] = tallies

    def interpolate(self, places: Mapping[str, tuple[float, Curve]]) -> None:
        """Find the damage rates of these details, from each one's height and its curve for N m."""
        rates = {name: np.empty((len(self._runs), DIRECTIONS), np.float32) for name in places}
        for start in range(0, len(self._runs) if places else 0, _AT_ONCE):
            rows = slice(start, start + _AT_ONCE)
            counts = (self._grid[name][rows] for name in _COUNTS)
            spectra = _spectra(self._grid["heights"], self._grid["ground"], *counts)
            for name, (height, curve) in places.items():
                rates[name][rows] = spectra.damage_rates(height, curve)
        self._interpolated = dict(rates)

    def has(self, run: int) -> bool:
        """Whether the run has a damage for every detail."""
        row = run - self._runs.start
        if self._grid and np.isnan(self._grid["duration"][row]):
            return False
        return not any(np.isnan(arrays["rate"][row, 0, 0]) for arrays in self.details.values())

    def fail(self, failure: FailedRun) -> None:
        self.failed.append(failure)
        if failure.run in self._nominal:
            place = self._nominal.index(failure.run)
            self._durations[place], self.tallies[place] = np.nan, []
        if self._grid:
            self._grid["duration"][failure.run - self._runs.start] = np.nan
        for arrays in self.details.values():
            arrays["rate"][failure.run - self._runs.start] = np.nan

    @cached_property
    def content(self) -> dict[str, Any]:
        """By its names in the block's file. Ask for it only once all runs are entered."""
        notes = Counter(note for notes in self._notes.values() for note in notes)
        failed = [failure.model_dump() for failure in sorted(self.failed, key=attrgetter("run"))]
        content: dict[str, Any] = {"failed": json.dumps(failed), "notes": json.dumps(notes)}
        content["duration"] = self._durations
        for detail, arrays in self.details.items():
            content |= {f"details/{detail}/{name}": values for name, values in arrays.items()}
        for detail, values in self._interpolated.items():
            content[f"details/{detail}/by_direction"] = values
        # Only the nominal system's spectra are kept here, as they are large.
        nominal = np.array(self._nominal, dtype=int) - self._runs.start
        for name, values in self._grid.items():
            content[f"{_GRID}/{name}"] = values[nominal] if name in _COUNTS else values
        return content

    def write(self, path: Path) -> None:
        with write_hdf5(path) as file:
            names = [[os.path.relpath(each, path.parent) for each in run] for run in self.tallies]
            file["tallies"] = json.dumps(names)
            for name, values in self.content.items():
                if name.endswith("/rate"):
                    file.create_dataset(name, data=values, fletcher32=True).attrs["units"] = "1/s"
                else:
                    file[name] = values


@dataclass(frozen=True)
class DamageRates:
    """Those of a run set, from its `blocks` in order. A file is read for one detail at a time, as
    all of a large study may not fit in memory. Of a plan that lists its runs, it may show only
    some `rows`. The failures and the notes are always those of all."""

    blocks: Sequence[RateBlock | Path]
    rows: Indices | None = None

    def nominal_in(self, plan: Any) -> "DamageRates":
        """If this plan's data lists its runs, those of the nominal system alone."""
        if "realisation" not in plan:
            return self
        return DamageRates(self.blocks, np.flatnonzero(plan["point"].data == 0))

    @property
    def whole(self) -> "DamageRates":
        return DamageRates(self.blocks)

    def of(self, detail: str, name: str) -> "xr.DataArray":
        """A detail's `rate` (1/s, and NaN for a failed run), or whether that is `from_spectrum`.

        The nominal system's runs have their range spectra too: the `peaks` of the ranges, and the
        `cycles` per second at each fraction of the peak. A detail on the grid has none of these,
        but its rate `by_direction` in the turbine frame.
        """
        import xarray as xr

        return xr.DataArray(self._joined(f"details/{detail}/{name}"), dims=_AXES[name], name=name)

    @cached_property
    def durations(self) -> Floats:
        """The counted seconds of each of the nominal system's runs, or NaN where it failed."""
        return self._joined("duration")

    def tallies(
        self, keys: Collection[str], wanted: Container[int] | None = None
    ) -> Iterator[tuple[int, dict[str, Tallied]]]:
        """The nominal system's runs that have tallies, one at a time and with their numbers among
        those runs. Only the places with these `keys` are read, and only any `wanted` runs."""
        tallied = list(self._tallied())
        for number, row in enumerate(range(len(tallied)) if self.rows is None else self.rows):
            block, held = tallied[row]
            if not held or (wanted is not None and number not in wanted):
                continue
            if isinstance(held, dict):
                yield number, held
                continue
            try:
                paths = (Path(os.path.normpath(block.parent / name)) for name in held)
                found = [read_tallies(path, keys) for path in paths]
            except (DamagedFileError, OSError, KeyError, ValueError):
                cause = "A stored run was damaged. Start again to renew it."
                raise LostFilesError(cause, [block]) from None
            yield number, {key: place for each in found for key, place in each.items()}

    def _tallied(self) -> Iterator[tuple[Path, Any]]:
        for block in self.blocks:
            if isinstance(block, Path):
                yield from ((block, names) for names in json.loads(_read(block, "tallies")))
            else:
                yield from ((Path(), held) for held in block.tallies)

    @cached_property
    def wind_directions(self) -> Floats:
        """Each run's, in a run set with a grid."""
        return self._joined(f"{_GRID}/wind_direction")

    @cached_property
    def moments(self) -> MomentSpectra:
        """The spectra on the grid, of the nominal system's runs. A failed one has no cycles."""
        counts = (self._joined(f"{_GRID}/{name}") for name in _COUNTS)
        heights, ground = (self._collect(f"{_GRID}/{name}")[0] for name in ("heights", "ground"))
        return _spectra(heights, ground, *counts)

    @property
    def failed(self) -> list[FailedRun]:
        return [FailedRun(**row) for text in self._collect("failed") for row in json.loads(text)]

    @property
    def notes(self) -> list[tuple[str, int]]:
        """What was doubtful in the runs, and in how many."""
        counts = (Counter(json.loads(text)) for text in self._collect("notes"))
        return sorted(sum(counts, Counter[str]()).items())

    @property
    def is_stored(self) -> bool:
        return any(isinstance(block, Path) for block in self.blocks)

    def _joined(self, name: str) -> Any:
        values = np.concatenate(self._collect(name))
        return values if self.rows is None else values[self.rows]

    def _collect(self, name: str) -> list[Any]:
        return [_read(b, name) if isinstance(b, Path) else b.content[name] for b in self.blocks]


def _spectra(
    heights: Floats, ground: Floats, duration: Floats, sizes: Floats, root_cycles: Floats
) -> MomentSpectra:
    cycles = root_cycles.astype(np.float32) ** 2
    return MomentSpectra(heights, float(ground), duration, sizes.astype(float), cycles)


def _read(path: Path, name: str) -> Any:
    try:
        with read_hdf5(path) as file:
            return file[name][()]
    except (DamagedFileError, OSError, KeyError):
        raise LostFilesError(f"{path} was damaged. Start again to renew it.", [path]) from None
