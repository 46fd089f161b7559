"""The histories that the load tables list, and their cycles in each run."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from mudline.arrays import Floats, Indices
from mudline.results.lifetime import LifetimeDamage
from mudline.results.loads import CHANNEL, DETAIL, HEIGHT, LABELS, SECTION
from mudline.store.tallies import History, Tallied
from mudline.study.analysis.life.integral import Integral
from mudline.study.analysis.life.long_cycles import LongCycles, group_of
from mudline.study.analysis.life.places import tallies_of
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import GRID, LOADS
from mudline.study.study import Study

_SPREAD = 5


class Cells(NamedTuple):
    """So many cycles of these ranges and means, each in the history that `owners` names."""

    owners: Indices
    ranges: Floats
    means: Floats
    counts: Floats


class Source(NamedTuple):
    """A tallied `history` of a `place`, whose values are taken times a `factor`."""

    place: str
    history: History
    factor: float = 1.0


class Histories:
    """They are those of the first run. Any that a later run lacks are noted as `incomplete`."""

    def __init__(self, study: Study, lifetime: LifetimeDamage, main: Integral) -> None:
        self._places = {GRID, LOADS, *(detail.name for detail in study.main.details)}
        first = next(tallies_of(main, self._places, _weighted(main)))[1]
        rows, self.sources = [], list[Source]()
        self.details = study.assessed(lifetime.names)
        for detail in self.details:
            azimuth = lifetime.of(detail.name).whole.estimate(detail.bearings).azimuth
            self.sources.append(source := _source_of(detail, azimuth, first))
            unit = "MPa" if detail.is_section else source.history.unit
            rows.append((DETAIL, detail.name, detail.settings.height, azimuth, unit))
        heights = _section_heights(study)
        for place in (place for place in (LOADS, GRID) if place in first):
            for history in first[place].histories:
                name, unit, azimuth, height = history
                kind = HEIGHT if place == GRID else CHANNEL if azimuth is None else SECTION
                if place == LOADS:
                    height = heights.get(name.rpartition("_")[0] if kind == CHANNEL else name)
                self.sources.append(Source(place, history))
                rows.append((kind, name or f"{height:.2f} m", height, azimuth, unit))
        self.labels = pd.DataFrame(rows, columns=LABELS).astype({"height": float, "azimuth": float})
        self.incomplete = np.zeros(len(rows), dtype=bool)
        self._factors = np.array([source.factor for source in self.sources])
        self._layouts: dict[tuple[str, tuple[History, ...]], tuple[Indices, Indices]] = {}

    def of_runs(self, runs: Integral) -> Iterator[tuple[int, Cells]]:
        """Each nominal run that has a weight, by its number."""
        for run, tallies in tallies_of(runs, self._places, _weighted(runs)):
            parts, is_there = [], np.zeros_like(self.incomplete)
            for place, tallied in tallies.items():
                ours, theirs = self._layout(place, tallied)
                tally, is_there[ours] = tallied.tally, True
                sizes, starts = tally.cells[theirs], np.cumsum(tally.cells) - tally.cells
                cells = np.repeat(starts[theirs] - np.cumsum(sizes) + sizes, sizes)
                cells += np.arange(len(cells))
                columns = tally.ranges[cells], tally.means[cells], tally.counts[cells]
                parts.append((np.repeat(ours, sizes), *columns))
            self.incomplete |= ~is_there
            yield run, self._scaled(*map(np.concatenate, zip(*parts, strict=True)))

    def of_long_cycles(self, long_cycles: LongCycles) -> tuple[Cells, np.ndarray]:
        """Those of the whole life, some of them negative, and which histories have any."""
        parts = [Cells(np.empty(0, int), np.empty(0), np.empty(0), np.empty(0))]
        is_counted = np.zeros_like(self.incomplete)
        for owner, (place, history, _) in enumerate(self.sources):
            if not (added := long_cycles.of_group(group_of(place, history))):
                continue
            count, is_counted[owner] = len(added.matrix), True
            below, share = divmod((history.azimuth or 0.0) / 360 * count, 1)
            sides = added.matrix[[int(below) % count, int(below + 1) % count]]
            matrix = ((1 - share) * sides[0] + share * sides[1]) * long_cycles.seconds
            rows, columns = np.nonzero(matrix)
            # These means are far coarser than a table's, so each is spread over its own cell.
            within = (np.arange(_SPREAD) + 0.5) / _SPREAD - 0.5
            means = (added.means[columns, None] + within * np.diff(added.means[:2])).ravel()
            ranges, counts = added.ranges[rows], matrix[rows, columns] / _SPREAD
            owners = np.full(len(means), owner)
            parts.append(Cells(owners, ranges.repeat(_SPREAD), means, counts.repeat(_SPREAD)))
        return self._scaled(*map(np.concatenate, zip(*parts, strict=True))), is_counted

    def _scaled(self, owners: Indices, ranges: Floats, means: Floats, counts: Floats) -> Cells:
        factors = self._factors[owners]
        return Cells(owners, ranges * np.abs(factors), means * factors, counts)

    def _layout(self, place: str, tallied: Tallied) -> tuple[Indices, Indices]:
        """The numbers of the histories that a place gives, here and in its tally."""
        if (key := (place, tallied.histories)) not in self._layouts:
            theirs = {(place, history): row for row, history in enumerate(tallied.histories)}
            pairs = [
                (i, theirs[each[:2]]) for i, each in enumerate(self.sources) if each[:2] in theirs
            ]
            ours, rows = np.array(pairs, dtype=int).reshape(-1, 2).T
            self._layouts[key] = ours, rows
        return self._layouts[key]


def _weighted(runs: Integral) -> set[int]:
    return set(runs.exposure["run"][runs.exposure["seconds"] > 0].tolist())


def _source_of(detail: Detail, azimuth: float | None, first: dict[str, Tallied]) -> Source:
    """A detail on the grid takes the moment at the nearest height and azimuth, as a stress."""
    histories = first[GRID if detail.is_interpolated else detail.name].histories
    if not detail.is_interpolated:
        return Source(detail.name, next(each for each in histories if each.azimuth == azimuth))

    def turn(history: History) -> float:
        return float(np.cos(np.radians((history.azimuth or 0.0) - (azimuth or 0.0))))

    def distance(history: History) -> tuple[float, float]:
        return abs((history.height or 0.0) - detail.height), -abs(turn(history))

    nearest = min(histories, key=distance)
    return Source(GRID, nearest, detail.stress_per_moment * np.sign(turn(nearest)))


def _section_heights(study: Study) -> dict[str, float]:
    of_turbine = study.described.sections if study.described else {}
    return of_turbine | study.main.setup.sections | study.config.simulator.sections
