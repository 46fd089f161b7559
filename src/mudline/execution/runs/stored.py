"""Which of a run set's runs the store can answer for, and with what."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from mudline.execution.launch import Launch
from mudline.identity import fingerprint
from mudline.outputs.series import Series
from mudline.store.failures import Failure, Failures
from mudline.store.files import read_hdf5
from mudline.store.runs import CYCLES, TALLY, RunStore, StoredFile
from mudline.store.series import read_series
from mudline.study.basis.details import Detail
from mudline.study.basis.grid import Grid
from mudline.study.runsets.campaign import Realisation
from mudline.study.runsets.run_set import GRID, RunSet

if TYPE_CHECKING:
    from mudline.store.counts import Counts

SERIES, SCRATCH, SAMPLE = "series", "scratch", "sample"
Holdings = dict[str, StoredFile]


class StoredRuns:
    """A job `verifies` the checksum of each file it relies on. A look at progress does not."""

    def __init__(self, launch: Launch, run_set: RunSet, *, verifies: bool) -> None:
        self._launch, self._run_set, self._verifies = launch, run_set, verifies
        folder = launch.study.paths.store(run_set)
        self.store, self.failures = RunStore(folder, repair=verifies), Failures(folder)
        self.keeps_series = launch.study.keeps_series(run_set)
        crops = {load_case.crop for load_case in run_set.load_cases}
        self._scratch = {crop: f"{SCRATCH}-{fingerprint(run_set.channels, crop)}" for crop in crops}
        self._tallied: dict[str, set[str]] = {}
        self._cycles: dict[tuple[str, float], str] = {}
        for detail in (replace(each, crop=crop) for each in run_set.counted for crop in crops):
            kind = f"{CYCLES}-{detail.count_key}-{detail.curve_key}"
            self._cycles[detail.name, detail.crop] = kind

    def scratch_kind(self, realisation: Realisation) -> str:
        """That of series which an earlier release stored only until they were counted."""
        return self._scratch[realisation.load_case.crop]

    def sample_kind(self, realisation: Realisation) -> str:
        """That of the few series which the report can show, in a study that keeps no others."""
        return self.scratch_kind(realisation).replace(SCRATCH, SAMPLE)

    def shown(self, realisation: Realisation) -> Holdings:
        """The file with each point's series, or else with its sample."""
        return self._held(realisation, self.sample_kind(realisation)) | self.series(realisation)

    def cycles_kind(self, realisation: Realisation, detail: Detail | Grid) -> str:
        """That of cycles with their exact damage on the present curve."""
        return self._cycles[detail.name, realisation.load_case.crop]

    def series(self, realisation: Realisation) -> Holdings:
        """The file with each point's series, a lasting one where there is a choice."""
        return self._held(realisation, (self.scratch_kind(realisation), SERIES), preferred=SERIES)

    def cycles(self, realisation: Realisation, detail: Detail | Grid) -> Holdings:
        """The file with each point's cycles, one with the present curve where there is a choice."""
        exact = self.cycles_kind(realisation, detail)
        return self._held(realisation, exact.rpartition("-")[0], preferred=exact)

    def lacking(self, realisation: Realisation, detail: Detail | Grid) -> set[str]:
        """The points whose cycles are not stored with the present curve."""
        held, kind = self.cycles(realisation, detail), self.cycles_kind(realisation, detail)
        return {p for p in realisation.numbers if p not in held or held[p].kind != kind}

    def put_cycles(
        self, realisation: Realisation, detail: Detail | Grid, parts: dict[str, "Counts"], unit: str
    ) -> None:
        """Store the counts of these points, if there are any, whose ranges are in that `unit`."""
        if counts := list(parts.values()):
            kind, joined = self.cycles_kind(realisation, detail), counts[0].join(counts)
            self.store.put_arrays(realisation.name, kind, parts, *joined.content(unit))

    def tallies(self, realisation: Realisation) -> Holdings:
        """The file with each of the nominal run's tallies, by the key of its place."""
        if not (wanted := self._tally_keys(realisation)):
            return {}
        # Such a file lists its places where others list their system points.
        files = self.store.find(realisation.name, TALLY, verify=self._verifies)
        return {key: file for file in files for key in file.points if key in wanted}

    def untallied(self, realisation: Realisation) -> set[str]:
        return self._tally_keys(realisation) - self.tallies(realisation).keys()

    def put_tallies(self, realisation: Realisation, series: Series) -> None:
        """Store those that are lacking, from the nominal run's whole `series`."""
        from mudline.store.tallies import arrays_of
        from mudline.study.tallying import tally_run

        if keys := self.untallied(realisation):
            places = tally_run(series, self._run_set, realisation, keys)
            self.store.put_arrays(realisation.name, TALLY, places, arrays_of(places), {})

    def done(self, realisation: Realisation) -> Holdings:
        """The points that need no simulation, and a file that shows it.

        A job also repeats a nominal run that lacks a tally and the series to make it from. To a
        look at progress, such a run of an earlier release is stored all the same.
        """
        done, grid = self.serves_details(realisation), self._run_set.grid
        if grid and not grid.are_stored:
            counted = self.cycles(realisation, grid)
            done = {point: file for point, file in done.items() if point in counted}
        nominal = realisation.nominal_point
        if self._verifies and nominal in done and (lacking := self.untallied(realisation)):
            of_grid = self._run_set.tally_keys(realisation.load_case).get(GRID) in lacking
            if done[nominal].kind != SERIES or (grid and of_grid and not grid.are_stored):
                del done[nominal]
        return done

    def serves_details(self, realisation: Realisation) -> Holdings:
        """The points that lack nothing, but perhaps the spectra of a grid whose series are not
        stored."""
        done = self.series(realisation)
        is_kept_always = self._run_set.simulator.capabilities.is_external and self.keeps_series
        if len(done) == len(realisation.numbers) or is_kept_always:
            return done
        if self.keeps_series and self.store.lost_something(realisation.name, SERIES):
            return done
        wanted = self._run_set.from_series or self._run_set.counted
        first, *others = (self.cycles(realisation, detail) for detail in wanted)
        counted = set(first).intersection(*others)
        return {point: first[point] for point in counted} | done

    def uncounted(self, realisation: Realisation) -> Iterator[tuple[str, Series]]:
        """The points whose cycles are not yet stored with the present curves, and their series."""
        if not self.store.has(realisation.name, (self.scratch_kind(realisation), SERIES)):
            return
        details = self._run_set.from_series
        wanted = set[str]().union(*(self.lacking(realisation, detail) for detail in details))
        series = self.series(realisation) if wanted else {}
        for stored in {series[point] for point in wanted & series.keys()}:
            with read_hdf5(stored.path) as file:
                points = (p for p in stored.points if p in wanted and series[p] == stored)
                yield from ((point, read_series(file[point])) for point in points)

    def release(self, realisation: Realisation, counted: set[str]) -> None:
        """Remove the series that were not to be kept, once all points of their file are counted."""
        for scratch in self.store.find(realisation.name, self.scratch_kind(realisation)):
            if counted.issuperset(scratch.points):
                scratch.path.unlink(missing_ok=True)

    def failure(self, realisation: Realisation, point: str) -> Failure | None:
        """Why a run failed, unless it is to be tried again."""
        failure = self.failures.get(realisation.run_name(point))
        is_old = failure is not None and failure.launch != self._launch.token
        return None if is_old and self._launch.retry else failure

    def pending(self, realisation: Realisation, points: Iterable[str] | None = None) -> list[str]:
        done = self.done(realisation)
        missing = [point for point in points or realisation.numbers if point not in done]
        if not (missing and self.failures.root.exists()):
            return missing
        return [point for point in missing if not self.failure(realisation, point)]

    def _tally_keys(self, realisation: Realisation) -> set[str]:
        """None unless the nominal run is among those in question."""
        if realisation.nominal_point not in realisation.numbers:
            return set()
        if (name := realisation.load_case.name) not in self._tallied:
            self._tallied[name] = set(self._run_set.tally_keys(realisation.load_case).values())
        return self._tallied[name]

    def _held(
        self, realisation: Realisation, kinds: str | tuple[str, ...], preferred: str = ""
    ) -> Holdings:
        """Each point's file among those kinds. The `preferred` kind, then a later file, wins."""
        files = self.store.find(realisation.name, kinds, verify=self._verifies)
        ranked, points = sorted(files, key=lambda file: file.kind == preferred), realisation.numbers
        return {point: file for file in ranked for point in file.points if point in points}
