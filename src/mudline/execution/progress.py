"""How far a study is, from the files on disk alone."""

import time
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from mudline.errors import MudlineError
from mudline.execution.batching import batching_of
from mudline.execution.control import controller
from mudline.execution.launch import Launch, launches_folder
from mudline.execution.runs.campaigns import campaign_of
from mudline.execution.runs.stored import SERIES, StoredRuns
from mudline.store.files import read_json
from mudline.store.runs import StoredFile
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study


@dataclass
class Progress:
    """`new` counts pending runs by batch start. `failures` have a case, a cause and a folder.

    That of a whole study is the sum of those of its `run_sets`.
    """

    planned: int
    done: int = 0
    failures: list[dict[str, str]] = field(default_factory=list)
    new: Counter[int] = field(default_factory=Counter)
    running: str | None = None
    seconds_left: float | None = None
    seconds_per_run: float | None = None
    bytes_per_run: float | None = None
    run_sets: dict[str, "Progress"] = field(default_factory=dict)

    @property
    def pending(self) -> int:
        return self.planned - self.done - len(self.failures)


class StoreScan:
    """Looks at the store. Later looks are quicker, as a stored file never changes."""

    def __init__(self, study: Study, *, retry: bool = False) -> None:
        self._study = study
        launch = Launch(study, retry)
        self._scans = {name: _SetScan(launch, each) for name, each in study.run_sets.items()}

    def look(self) -> Progress:
        seen: dict[Path, set[str]] = defaultdict(set)
        sets = {name: scan.look(seen) for name, scan in self._scans.items()}
        progress = replace(sets[MAIN], run_sets=sets)
        progress.planned = sum(each.planned for each in sets.values())
        progress.done = sum(each.done for each in sets.values())
        progress.failures = [failure for each in sets.values() for failure in each.failures]
        progress.running = controller(self._study).holder()
        started = _start_time(self._study) if progress.running else None
        if started and (recent := sum(scan.cost_since(started) for scan in self._scans.values())):
            left = sum(scan.cost * sets[name].pending for name, scan in self._scans.items())
            progress.seconds_left = left * (time.time() - started) / recent
        return progress


class _SetScan:
    def __init__(self, launch: Launch, run_set: RunSet) -> None:
        self._study, self._run_set = launch.study, run_set
        self._campaign = campaign_of(launch.study, run_set)
        self._stored = StoredRuns(launch, run_set, verifies=False)
        self._dates: list[tuple[float, int]] = []
        self.cost = run_set.simulator.cost.seconds

    def cost_since(self, moment: float) -> float:
        """The seconds that the runs stored since then were expected to take."""
        return self.cost * sum(runs for date, runs in self._dates if date > moment)

    def look(self, seen: dict[Path, set[str]]) -> Progress:
        """A realisation that an earlier set has `seen` in a store has all of this one's points."""
        stored, batching, campaign = self._stored, batching_of(self._run_set), self._campaign
        if not (campaign and campaign.is_whole) and self._study.paths.marker("design").exists():
            campaign = self._campaign = campaign_of(self._study, self._run_set)
        known = campaign.runs if campaign else 0
        progress = Progress(known if campaign and campaign.is_whole else self._run_set.runs)
        progress.new.update(map(batching.batch_start, range(known, progress.planned)))
        failed, files = stored.failures.runs(), Counter[StoredFile]()
        earlier = set(seen[stored.store.folder])
        for realisation in campaign.realisations() if campaign else ():
            if realisation.name in earlier:
                progress.planned -= len(realisation.numbers)
                continue
            seen[stored.store.folder].add(realisation.name)
            done = stored.done(realisation)
            for point, number in realisation.numbers.items():
                name = realisation.run_name(point)
                if point in done:
                    files[done[point]] += 1
                elif name in failed and (failure := stored.failure(realisation, point)):
                    entry = {"case": str(realisation.case(point)), "cause": failure.cause}
                    progress.failures.append(entry | {"folder": str(stored.failures.folder(name))})
                else:
                    progress.new[batching.batch_start(number)] += 1
        progress.done = sum(files.values())
        self._measure(progress, files)
        return progress

    def _measure(self, progress: Progress, files: dict[StoredFile, int]) -> None:
        self._dates, timed, seconds, sized, size = [], 0, 0.0, 0, 0
        for file, runs in files.items():
            with suppress(FileNotFoundError):
                status = file.path.stat()
                self._dates.append((status.st_mtime, runs))
                if file.seconds:
                    timed, seconds = timed + runs, seconds + runs * float(file.seconds)
                if file.kind == SERIES:
                    sized, size = sized + len(file.points), size + status.st_size
        progress.seconds_per_run = seconds / timed if timed else None
        progress.bytes_per_run = size / sized if sized else None


def _start_time(study: Study) -> float | None:
    paths = list(launches_folder(study).glob("*.json"))
    with suppress(FileNotFoundError, MudlineError):
        return float(read_json(paths[0])["started"]) if paths else None
    return None
