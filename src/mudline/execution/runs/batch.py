"""Simulates runs into the store."""

import errno
import json
import os
import shutil
import threading
import time
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import RunError
from mudline.execution.launch import Launch, SupersededError
from mudline.execution.runs.cycles import NewCycles
from mudline.execution.runs.steady import SteadySimulator
from mudline.execution.runs.stored import SCRATCH, SERIES, StoredRuns
from mudline.loadcases.case import Case
from mudline.outputs.series import Series
from mudline.simulators.interface import Simulator, WindFiles
from mudline.store.claims import claimed
from mudline.store.failures import Failure
from mudline.store.files import DamagedFileError, WriteError, read_hdf5
from mudline.store.receipts import Receipt, stamps
from mudline.store.runs import StoredFile
from mudline.store.series import read_series, read_wind, write_series
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Realisation, Task, tasks_of
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.run_set import RunSet
from mudline.threads import in_threads

if TYPE_CHECKING:
    import h5py

    from mudline.wind import WindField

# Runs that are stored together, and so the most that a kill can cost a thread.
_RUNS_TO_A_TASK = 50
_SAMPLES = 8
_PACK_BYTES = 500e6
_FULL_DISK = 2e6  # bytes


class Batch:
    """A job's work on runs of one set. `wind_files` may hold their wind fields.

    A run of the built-in simulator or of a load set is counted here, while its series is in memory.
    """

    def __init__(self, launch: Launch, run_set: RunSet, wind_files: Sequence[Path] = ()) -> None:
        self._launch, self._run_set, self._wind_files = launch, run_set, wind_files
        self._folder = launch.study.paths.store(run_set)
        self._simulator = SteadySimulator(run_set, self._folder)
        self.stored = StoredRuns(launch, run_set, verifies=True)
        self._thread = threading.local()

    def simulate(self, realisations: Sequence[Realisation], threads: int) -> None:
        """Store those of their runs that the store lacks."""
        pending: list[Task] = []
        for realisation in realisations:
            with self.stored.store.one_listing(realisation.name):
                pending.append((realisation, self.stored.pending(realisation)))
        count = sum(len(points) for _, points in pending)
        print(f"{count} of the batch's runs are new.")
        size = 1 if self._run_set.simulator.capabilities.is_external else count // threads
        in_threads(self.do, tasks_of(pending, min(size, _RUNS_TO_A_TASK)), threads)

    def do(self, task: Task) -> None:
        realisation, points = task
        # A job of an earlier launch may be at the same runs, or may have just finished them.
        with claimed(self._folder / "claims" / realisation.run_name(points[0])):
            if self._launch.superseded:
                raise SupersededError
            with self.stored.store.one_listing(realisation.name):
                if points := self.stored.pending(realisation, points):
                    self._simulate(realisation, points)

    def receipt(self, realisations: Sequence[Realisation]) -> Receipt:
        held: list[StoredFile] = []
        tallies = set[Path]()
        for realisation in realisations:
            if len(realisation.systems) > 1 and self.stored.store.has(realisation.name, SERIES):
                self._pack(realisation)
            with self.stored.store.one_listing(realisation.name):
                held += self.stored.done(realisation).values()
                tallies |= {file.path for file in self.stored.tallies(realisation).values()}
        scratch = {file.path for file in held if file.kind.startswith(SCRATCH)}
        folder, is_kept = self._launch.study.paths.folder, all(f.kind == SERIES for f in held)
        return Receipt(
            files=stamps(({file.path for file in held} | tallies) - scratch, folder),
            scratch=stamps(scratch, folder),
            counted_as=None if is_kept else self._run_set.counting_key,
            failed=sum(len(realisation.numbers) for realisation in realisations) - len(held),
        )

    def _pack(self, realisation: Realisation) -> None:
        """Join the files of single runs, so that a study has far fewer files than runs."""
        with claimed(self._folder / "claims" / realisation.name):
            files = self.stored.store.find(realisation.name, SERIES, verify=True)
            wanted = realisation.numbers
            singles = [file for file in files if len(file.points) == 1 and file.points[0] in wanted]
            size = max(1, int(_PACK_BYTES / singles[0].path.stat().st_size)) if singles else 1
            for group in (singles[i : i + size] for i in range(0, len(singles), size)):
                if len(group) > 1:
                    runs = {file.points[0]: _read_single(file) for file in group}
                    seconds = sum(file.seconds or 0 for file in group) / len(group)
                    with read_hdf5(group[0].path) as first:
                        facts = {"seconds": seconds, "achieved": first.attrs["achieved"]}
                    packed = self._store(realisation, SERIES, runs, facts)
                    for path in {file.path for file in group} - {packed}:
                        path.unlink(missing_ok=True)

    def _simulate(self, realisation: Realisation, points: list[str]) -> None:
        run_set, stored, load_case = self._run_set, self.stored, realisation.load_case
        capabilities, grid = run_set.simulator.capabilities, run_set.grid
        cycles, served = NewCycles(stored, run_set, realisation), stored.serves_details(realisation)
        wind, workspaces, seconds = None, dict[str, Path](), 0.0
        runs: dict[str, Series] = {}
        for point in points:
            name, started = realisation.run_name(point), time.monotonic()
            workspace = self._folder / "running" / f"{name}.{uuid.uuid4().hex[:8]}"
            try:
                series = self._salvage(realisation, point)
                if series is None:
                    wind = wind or self._wind(realisation)
                    series = self._run(realisation.case(point), wind, workspace)
                cropped = crop_run(series, run_set, load_case)
            except RunError as error:
                self._record(realisation, point, error, workspace)
                continue
            if point == realisation.nominal_point:
                stored.put_tallies(realisation, series)
            if grid and not grid.are_stored:
                cycles.count_grid(point, series.after(load_case.crop))
                series = series.select(run_set.simulator.channels or ())
            if capabilities.is_load_set or not capabilities.is_external:
                cycles.count(point, cropped)
            seconds += time.monotonic() - started
            if point in served and not capabilities.is_load_set:
                continue
            workspaces[point] = workspace
            if stored.keeps_series:
                runs[point] = series.copy() if grid else series
            elif self._is_sample(realisation, point):
                shown = series.select(run_set.channels).after(load_case.crop).copy()
                runs[point] = series if capabilities.is_load_set else shown
        # The series go first, as a run whose cycles are stored is not simulated again.
        if runs:
            kind = SERIES if stored.keeps_series else stored.sample_kind(realisation)
            achieved = json.dumps(getattr(wind, "achieved", {}))
            facts = {"seconds": seconds / len(workspaces), "achieved": achieved}
            self._store(realisation, kind, runs, facts)
        cycles.store()
        if workspaces:
            print(f"Stored {len(workspaces)} of {realisation.name}: {realisation.nominal}.")
        for point in workspaces if stored.failures.root.exists() else ():
            stored.failures.forget(realisation.run_name(point))
        for workspace in filter(Path.exists, workspaces.values()):
            shutil.rmtree(workspace, ignore_errors=True)

    def _is_sample(self, realisation: Realisation, point: str) -> bool:
        """The first run of each of the first conditions is."""
        condition, run = divmod(realisation.numbers[point], self._run_set.runs_per_condition)
        return self._run_set.name == MAIN and condition < _SAMPLES and not run

    def _salvage(self, realisation: Realisation, point: str) -> Series | None:
        """An earlier output that failed only for a setting since mended, such as a name."""
        folder = self.stored.failures.folder(realisation.run_name(point))
        series = self._run_set.simulator.salvage(realisation.case(point), folder)
        with suppress(RunError):
            if series:
                crop_run(series, self._run_set, realisation.load_case)
                return series
        return None

    def _record(
        self, realisation: Realisation, point: str, error: RunError, workspace: Path
    ) -> None:
        if shutil.disk_usage(self._folder).free < _FULL_DISK:
            shutil.rmtree(workspace, ignore_errors=True)
            raise WriteError(workspace, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
        name, case = realisation.run_name(point), realisation.case(point)
        failure = Failure(case.as_json(), str(error), error.log, self._launch.token)
        self.stored.failures.record(name, failure, workspace)
        print(f"Failed: {case}. {error} See {self.stored.failures.folder(name)}.")

    def _run(self, case: Case, wind: "WindField | WindFiles | None", workspace: Path) -> Series:
        def run(simulator: Simulator) -> Series:
            if workspace.exists():  # That of a try which was not kept.
                shutil.rmtree(workspace, ignore_errors=True)
            return simulator.run(case, wind, workspace)

        return self._simulator.do(run)

    def _wind(self, realisation: Realisation) -> "WindField | WindFiles | None":
        """A thread keeps its last field, as its next task may have more points of the same."""
        if getattr(self._thread, "name", None) != realisation.name:
            self._thread.name = self._thread.wind = None  # Two fields need not fit in memory.
            self._thread.wind = self._new_wind(realisation)
            self._thread.name = realisation.name
        return self._thread.wind

    def _new_wind(self, realisation: Realisation) -> "WindField | WindFiles | None":
        # The wind stage leaves out realisations that looked finished, and cannot see all damage.
        for path in self._wind_files:
            with suppress(FileNotFoundError, DamagedFileError), read_hdf5(path) as file:
                if realisation.name in file:
                    return read_wind(file[realisation.name])
        return self._simulator.make_wind(realisation.nominal)

    def _store(
        self, realisation: Realisation, kind: str, runs: dict[str, Series], facts: dict[str, object]
    ) -> Path:
        def fill(file: "h5py.File") -> None:
            file.attrs.update(case=json.dumps(realisation.nominal.as_json()), **facts)
            for point, series in runs.items():
                write_series(file, point, series)

        return self.stored.store.put(realisation.name, kind, runs, fill)


def _read_single(stored: StoredFile) -> Series:
    with read_hdf5(stored.path) as file:
        return read_series(file[stored.points[0]])
