"""Which of a study's runs the store can answer for, and with what."""

from collections.abc import Iterable

from mudline.execution.launch import Launch
from mudline.identity import fingerprint
from mudline.store.failures import Failure, Failures
from mudline.store.runs import RunStore, StoredFile
from mudline.study.basis.details import Detail
from mudline.study.runsets.campaign import Realisation

SERIES = "series"
Holdings = dict[str, StoredFile]


def cycles_kind(detail: Detail, *, any_curve: bool = False) -> str:
    return f"cycles-{detail.count_key}-{'' if any_curve else detail.curve_key}"


class StoredRuns:
    """A job `verifies` the checksum of each file it relies on. A look at progress does not."""

    def __init__(self, launch: Launch, *, verifies: bool) -> None:
        self.study, self._launch, self._verifies = launch.study, launch, verifies
        self.store = RunStore(self.study.store, repair=verifies)
        self.failures = Failures(self.study.store)
        # Series that are not to be kept hold only what is to be counted, and then go.
        self.scratch_kind = (
            f"scratch-{fingerprint(self.study.channels, self.study.config.crop.seconds)}"
        )
        self._any_curve = {
            detail.name: cycles_kind(detail, any_curve=True) for detail in self.study.details
        }

    def series(self, realisation: Realisation) -> Holdings:
        """The file with each point's series, a lasting one where there is a choice."""
        files = self.store.find(
            realisation.name, (self.scratch_kind, SERIES), verify=self._verifies
        )
        return _by_point(sorted(files, key=lambda file: file.kind == SERIES), realisation)

    def cycles(self, realisation: Realisation, detail: Detail) -> Holdings:
        """The file with each point's cycles, one with the present curve where there is a choice."""
        files = self.store.find(
            realisation.name, self._any_curve[detail.name], verify=self._verifies
        )
        exact = cycles_kind(detail) if len(files) > 1 else ""
        return _by_point(sorted(files, key=lambda file: file.kind == exact), realisation)

    def done(self, realisation: Realisation) -> Holdings:
        """The points that need no simulation, and a file that shows it."""
        done = self.series(realisation)
        study = self.study
        if len(done) == len(realisation.numbers) or study.simulator.capabilities.is_external:
            return done
        if study.keeps_series and self.store.lost_something(realisation.name, SERIES):
            return done
        first, *others = (self.cycles(realisation, detail) for detail in study.details)
        return {
            point: file for point, file in first.items() if all(point in other for other in others)
        } | done

    def release(self, realisation: Realisation, counted: set[str]) -> None:
        """Remove the series that were not to be kept, once all points of their file are counted."""
        for scratch in self.store.find(realisation.name, self.scratch_kind):
            if counted.issuperset(scratch.points):
                scratch.path.unlink(missing_ok=True)

    def failure(self, realisation: Realisation, point: str) -> Failure | None:
        """Why a run failed, unless it is to be tried again."""
        failure = self.failures.get(realisation.run_name(point))
        is_old = failure is not None and failure.launch != self._launch.token
        return None if is_old and self._launch.retry else failure

    def pending(self, realisation: Realisation, points: Iterable[str] | None = None) -> list[str]:
        done = self.done(realisation)
        missing = (point for point in points or realisation.numbers if point not in done)
        return [point for point in missing if not self.failure(realisation, point)]


def _by_point(files: list[StoredFile], realisation: Realisation) -> Holdings:
    """Later files take precedence."""
    return {point: file for file in files for point in file.points if point in realisation.numbers}
