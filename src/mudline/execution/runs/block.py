"""Counts the cropped runs of a block into the store."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudline.errors import MudlineError
from mudline.execution.batching import span_name
from mudline.execution.launch import Launch
from mudline.execution.runs.stored import StoredRuns, cycles_kind
from mudline.fatigue.spectrum import NODES
from mudline.store.series import read_series
from mudline.study.basis.details import Detail
from mudline.study.counting import Counts
from mudline.study.runsets.campaign import Realisation

if TYPE_CHECKING:
    import h5py


class LostRunsError(MudlineError):
    """Damage that changed neither a file's size nor its date shows only when the file is read."""

    mends_itself = True


class Block:
    def __init__(self, launch: Launch, runs: range) -> None:
        self._study, self._runs = launch.study, runs
        self._ledger = StoredRuns(launch, verifies=True)
        details = launch.study.details
        self.rates = {
            d.name: np.full((len(runs), len(d.stresses), d.azimuths), np.nan) for d in details
        }
        self.from_spectrum = {d.name: np.zeros(len(runs), dtype=bool) for d in details}
        points = launch.study.config.design.points
        self._nominal = range(-(-runs.start // points) * points, runs.stop, points)
        self.spectra = {
            d.name: (
                np.zeros((len(self._nominal), d.azimuths)),
                np.zeros((len(self._nominal), d.azimuths, NODES), np.float32),
            )
            for d in details
        }
        self.notes: dict[int, set[str]] = defaultdict(set)
        self.sources: list[Path] = []

    def count(self, realisation: Realisation, cropped: "h5py.File") -> None:
        for detail in self._study.details:
            self._store_cycles(realisation, detail, cropped)
            self._gather(realisation, detail)
        store = self._ledger.store
        for scratch in store.find(realisation.name, self._ledger.scratch_kind):
            if all(
                point in realisation.numbers and self._is_counted(realisation, point)
                for point in scratch.points
            ):
                scratch.path.unlink(missing_ok=True)

    def explain_gaps(
        self, realisations: Iterable[Realisation], rejected: dict[str, str]
    ) -> list[dict[str, object]]:
        """The failure behind each run that has no damage. A run without one must be done again."""
        failed, lost = [], []
        for realisation in realisations:
            for point, number in realisation.numbers.items():
                name = realisation.run_name(point)
                if name not in rejected and self._is_counted(realisation, point):
                    continue
                for rates in self.rates.values():
                    rates[number - self._runs.start] = np.nan
                entry = {"run": number, "case": str(realisation.case(point))}
                if name in rejected:
                    failed.append(entry | {"cause": rejected[name], "folder": None})
                elif failure := self._ledger.failures.get(name):
                    failed.append(
                        entry
                        | {
                            "cause": failure.cause,
                            "folder": str(self._ledger.failures.folder(name)),
                        }
                    )
                else:
                    lost.append(number)
        if lost:
            for batch in self._study.batching.batches(self._runs):
                if any(number in batch for number in lost):
                    self._study.batch_file("simulate", span_name(batch), ".json").unlink(
                        missing_ok=True
                    )
            raise LostRunsError(
                f"{len(lost)} stored runs are damaged or gone. Start again to redo them."
            )
        return failed

    def _is_counted(self, realisation: Realisation, point: str) -> bool:
        row = realisation.numbers[point] - self._runs.start
        return not any(np.isnan(rates[row, 0, 0]) for rates in self.rates.values())

    def _store_cycles(self, realisation: Realisation, detail: Detail, cropped: "h5py.File") -> None:
        held, kind, curve = (
            self._ledger.cycles(realisation, detail),
            cycles_kind(detail),
            detail.curve(),
        )
        parts, unit = {}, "MPa"
        for point in realisation.numbers:
            name = realisation.run_name(point)
            if name in cropped and not (point in held and held[point].kind == kind):
                series = read_series(cropped[name])
                parts[point] = Counts.of_run(
                    series, detail, curve, realisation.nominal.wind_direction
                )
                unit = "MPa" if detail.is_section else series.units[detail.required[0]]
        if parts:
            counts = Counts.join(list(parts.values()))
            self._ledger.store.put(
                realisation.name, kind, parts, partial(counts.write, range_unit=unit)
            )

    def _gather(self, realisation: Realisation, detail: Detail) -> None:
        held = self._ledger.cycles(realisation, detail)
        for stored in set(held.values()):
            counts, exact = Counts.read(stored.path), stored.kind == cycles_kind(detail)
            damage = counts.damage if exact else counts.damage_on(detail.curve())
            for i, point in enumerate(stored.points):
                if held.get(point) == stored:
                    row = realisation.numbers[point] - self._runs.start
                    self.rates[detail.name][row] = damage[i] / counts.duration[i]
                    self.from_spectrum[detail.name][row] = not exact
                    if (number := realisation.numbers[point]) in self._nominal:
                        (peaks, cycles), place = (
                            self.spectra[detail.name],
                            self._nominal.index(number),
                        )
                        peaks[place] = counts.peak[i, 0]
                        cycles[place] = (
                            counts.root_cycles[i, 0].astype(float) ** 2 / counts.duration[i]
                        )
                    self.notes[row].update(json.loads(counts.notes[i]))
            self.sources.append(stored.path)
