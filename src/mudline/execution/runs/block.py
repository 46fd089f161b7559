"""Counts the cropped runs of a block into the store, and gathers the damage of all its runs."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import LostFilesError, RunError
from mudline.execution.batching import batching_of
from mudline.execution.launch import Launch
from mudline.execution.runs.cycles import NewCycles
from mudline.execution.runs.stored import StoredRuns
from mudline.results.damage import FailedRun
from mudline.store.counts import Counts
from mudline.store.files import read_hdf5
from mudline.store.series import read_series
from mudline.study.basis.details import Detail
from mudline.study.basis.grid import Grid
from mudline.study.counting import empty_block
from mudline.study.runsets.campaign import Realisation
from mudline.study.runsets.run_set import RunSet

if TYPE_CHECKING:
    import h5py


class BlockCounter:
    """`sources` are the stored files that the `block`'s rates come from."""

    def __init__(self, launch: Launch, run_set: RunSet, runs: range) -> None:
        self._paths, self._run_set, self._runs = launch.study.paths, run_set, runs
        self._stored = StoredRuns(launch, run_set, verifies=True)
        self._curves = {detail.name: detail.curve() for detail in run_set.details}
        self.block = empty_block(run_set, runs)
        self.sources: list[Path] = []
        self._lost, self._rejected = set[int](), dict[str, str]()

    def count(self, realisation: Realisation, cropped: "h5py.File") -> None:
        """Count those of its runs that are among the `cropped` series."""
        cycles = NewCycles(self._stored, self._run_set, realisation)
        for point in realisation.numbers:
            if (name := realisation.run_name(point)) in cropped:
                cycles.count(point, read_series(cropped[name]))
        cycles.store()

    def gather(self, realisation: Realisation) -> None:
        """Enter its stored cycles and tallies into the block."""
        with self._stored.store.one_listing(realisation.name):
            self._gather_all(realisation)

    def _gather_all(self, realisation: Realisation) -> None:
        for detail in self._run_set.counted:
            self._gather(realisation, detail)
        self._gather_tallies(realisation)
        counted = {point for point, run in realisation.numbers.items() if self.block.has(run)}
        self._stored.release(realisation, counted)

    def explain_gaps(self, realisations: Iterable[Realisation], rejected: dict[str, str]) -> None:
        """Note the failure behind each run that has no damage. A run without one is lost."""
        failures, lost = self._stored.failures, list(self._lost)
        rejected = self._rejected | rejected
        for realisation in realisations:
            for point, run in realisation.numbers.items():
                name, folder = realisation.run_name(point), None
                if name not in rejected and self.block.has(run):
                    continue
                if (cause := rejected.get(name)) is None and (failure := failures.get(name)):
                    cause, folder = failure.cause, str(failures.folder(name))
                if cause is None:
                    lost.append(run)
                else:
                    case = str(realisation.case(point))
                    self.block.fail(FailedRun(run=run, case=case, cause=cause, folder=folder))
        if lost:
            batches = filter(set(lost).intersection, batching_of(self._run_set).batches(self._runs))
            receipts = [self._paths.batch("simulate", self._run_set, batch) for batch in batches]
            message = f"{len(lost)} stored runs are damaged or gone. Start again to redo them."
            raise LostFilesError(message, receipts)

    def _gather_tallies(self, realisation: Realisation) -> None:
        """They are made as a run ends, and here only where the settings have changed since."""
        point, stored = realisation.nominal_point, self._stored
        if point not in realisation.numbers or not self.block.has(
            run := realisation.numbers[point]
        ):
            return
        if stored.untallied(realisation):
            if point not in stored.done(realisation):
                self._lost.add(run)
                return
            try:
                with read_hdf5(stored.series(realisation)[point].path) as file:
                    stored.put_tallies(realisation, read_series(file[point]))
            except RunError as error:  # An earlier release counted it with fewer checks.
                self._rejected[realisation.run_name(point)] = str(error)
                return
        paths = sorted({file.path for file in stored.tallies(realisation).values()})
        self.block.enter_tallies(run, paths)
        self.sources += paths

    def _gather(self, realisation: Realisation, detail: Detail | Grid) -> None:
        held = self._stored.cycles(realisation, detail)
        for file in {file.path: file for file in held.values()}.values():
            counts = Counts.read(file.path)
            is_exact = file.kind == self._stored.cycles_kind(realisation, detail)
            counts = counts if is_exact else counts.on_curve(self._curves[detail.name])
            for i, point in enumerate(file.points):
                if held.get(point) is not file:
                    continue
                run = realisation.numbers[point]
                if isinstance(detail, Grid):
                    self.block.enter_grid(run, counts.take(i), realisation.nominal.wind_direction)
                else:
                    self.block.enter(detail.name, run, counts.take(i), is_exact=is_exact)
            self.sources.append(file.path)
