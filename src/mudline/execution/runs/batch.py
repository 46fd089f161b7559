"""Simulates runs into the store."""

import errno
import json
import os
import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from mudline.errors import RunError
from mudline.execution.launch import Launch, SupersededError
from mudline.execution.runs.steady import SteadySimulator
from mudline.execution.runs.stored import SERIES, StoredRuns
from mudline.loadcases.case import Case
from mudline.outputs.series import Series
from mudline.simulators.interface import Simulator, WindFiles
from mudline.store.claims import claimed
from mudline.store.failures import Failure
from mudline.store.files import DamagedFileError, WriteError, read_hdf5
from mudline.store.runs import StoredFile
from mudline.store.series import read_series, read_wind, write_series
from mudline.study.cropping import crop_run
from mudline.study.runsets.campaign import Realisation

if TYPE_CHECKING:
    import h5py

    from mudline.wind import WindField

_PACK_BYTES = 500e6
_FULL_DISK = 2e6  # bytes

Task = tuple[Realisation, list[str]]


class Batch:
    def __init__(self, launch: Launch, wind_files: list[Path]) -> None:
        self._launch, self._study, self._wind_files = launch, launch.study, wind_files
        self._simulator = SteadySimulator(launch.study)
        self.ledger = StoredRuns(launch, verifies=True)

    def do(self, task: Task) -> None:
        realisation, points = task
        # A job of an earlier launch may be at the same runs, or may have just finished them.
        with claimed(self._study.store / "claims" / realisation.run_name(points[0])):
            if self._launch.superseded:
                raise SupersededError
            if points := self.ledger.pending(realisation, points):
                self._simulate(realisation, points)

    def pack(self, realisation: Realisation) -> None:
        """Join the files of single runs, so that a study has far fewer files than runs."""
        with claimed(self._study.store / "claims" / realisation.name):
            files = self.ledger.store.find(realisation.name, SERIES, verify=True)
            singles = [
                f for f in files if len(f.points) == 1 and f.points[0] in realisation.numbers
            ]
            size = max(1, int(_PACK_BYTES / singles[0].path.stat().st_size)) if singles else 1
            for group in (singles[i : i + size] for i in range(0, len(singles), size)):
                if len(group) > 1:
                    runs = {file.points[0]: _read_single(file) for file in group}
                    with read_hdf5(group[0].path) as first:
                        facts = {
                            "seconds": sum(f.seconds or 0 for f in group) / len(group),
                            "achieved": first.attrs["achieved"],
                        }
                    packed = self._store(realisation, SERIES, runs, facts)
                    for path in {file.path for file in group} - {packed}:
                        path.unlink(missing_ok=True)

    def _simulate(self, realisation: Realisation, points: list[str]) -> None:
        study, wind = self._study, None
        runs: dict[str, Series] = {}
        workspaces, started = [], time.monotonic()
        for point in points:
            name = realisation.run_name(point)
            workspace = study.store / "running" / f"{name}.{uuid.uuid4().hex[:8]}"
            try:
                series = self._salvage(realisation, point)
                if series is None:
                    wind = wind or self._wind(realisation)
                    series = self._run(realisation.case(point), wind, workspace)
                    crop_run(series, study)
            except RunError as error:
                self._record(realisation, point, error, workspace)
                continue
            if not study.keeps_series:
                series = series.select(study.channels).after(study.config.crop.seconds).copy()
            runs[point] = series
            workspaces.append(workspace)
        if runs:
            kind = SERIES if study.keeps_series else self.ledger.scratch_kind
            facts = {
                "seconds": (time.monotonic() - started) / len(points),
                "achieved": json.dumps(getattr(wind, "achieved", {})),
            }
            self._store(realisation, kind, runs, facts)
            print(f"Stored {len(runs)} of {realisation.name}: {realisation.nominal}.")
        for point, workspace in zip(runs, workspaces, strict=True):
            self.ledger.failures.forget(realisation.run_name(point))
            shutil.rmtree(workspace, ignore_errors=True)

    def _salvage(self, realisation: Realisation, point: str) -> Series | None:
        """An earlier output that failed only for a setting since mended, such as a name."""
        series = self._study.simulator.salvage(
            realisation.case(point), self.ledger.failures.folder(realisation.run_name(point))
        )
        with suppress(RunError):
            if series:
                crop_run(series, self._study)
                return series
        return None

    def _record(
        self, realisation: Realisation, point: str, error: RunError, workspace: Path
    ) -> None:
        if shutil.disk_usage(self._study.store).free < _FULL_DISK:
            shutil.rmtree(workspace, ignore_errors=True)
            raise WriteError(workspace, OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))
        name, case = realisation.run_name(point), realisation.case(point)
        failure = Failure(case.as_json(), str(error), error.log, self._launch.token)
        self.ledger.failures.record(name, failure, workspace)
        print(f"Failed: {case}. {error} See {self.ledger.failures.folder(name)}.")

    def _run(self, case: Case, wind: "WindField | WindFiles | None", workspace: Path) -> Series:
        def run(simulator: Simulator) -> Series:
            shutil.rmtree(workspace, ignore_errors=True)  # That of a try which was not kept.
            return simulator.run(case, wind, workspace)

        return self._simulator.do(run)

    def _wind(self, realisation: Realisation) -> "WindField | WindFiles | None":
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

        return self.ledger.store.put(realisation.name, kind, runs, fill)


def _read_single(stored: StoredFile) -> Series:
    with read_hdf5(stored.path) as file:
        return read_series(file[stored.points[0]])
