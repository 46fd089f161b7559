"""How far a study is, from the files on disk alone."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from mudline.errors import MudlineError
from mudline.execution.batching import batching_of
from mudline.execution.control import controller
from mudline.execution.launch import Launch, launches_folder
from mudline.execution.runs.campaigns import campaign_of
from mudline.execution.runs.stored import SERIES, StoredRuns
from mudline.store.files import read_json
from mudline.store.runs import StoredFile
from mudline.study.runsets.campaign import Realisation
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

# The evidence for an estimate: so many stored files, over so long a time and so many runs' length.
_FEWEST_FILES, _FEWEST_SECONDS, _FEWEST_ROUNDS = 4, 10.0, 2


@dataclass
class Progress:
    """`new` counts pending runs by batch start. `failures` have a case, a cause and a folder.

    That of a whole study is the sum of those of its `run_sets`. While cycles may yet stop sooner,
    `planned` `is_bound`, and no time left is given.
    """

    planned: int
    done: int = 0
    failures: list[dict[str, str]] = field(default_factory=list)
    new: Counter[int] = field(default_factory=Counter)
    is_bound: bool = False
    running: str | None = None
    seconds_left: float | None = None
    seconds_per_run: float | None = None
    bytes_per_run: float | None = None
    run_sets: dict[str, "Progress"] = field(default_factory=dict)

    @property
    def pending(self) -> int:
        return self.planned - self.done - len(self.failures)


class Arrival(NamedTuple):
    """A stored file: its `date`, the `work` (s) that its runs were expected to take together, and
    the `seconds` that one of them took."""

    date: float
    work: float
    seconds: float


def seconds_for(work: float, arrivals: Iterable[Arrival]) -> float | None:
    """At the rate between these arrivals, or None if they are too few to show it.

    The time before the first holds the start, compiling and any wind. Runs that began together
    arrive together, so the clock starts only with the last of the first round.
    """
    if not (ordered := sorted(arrivals)):
        return None
    first, last = ordered[0], ordered[-1]
    origin = max(each.date for each in ordered if each.date <= first.date + first.seconds / 2)
    later, span = [each.work for each in ordered if each.date > origin], last.date - origin
    if len(later) < _FEWEST_FILES or span < max(_FEWEST_SECONDS, _FEWEST_ROUNDS * first.seconds):
        return None
    return work * span / sum(later)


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
        progress.is_bound = any(each.is_bound for each in sets.values())
        if started and not progress.is_bound:
            left = sum(scan.cost * sets[name].pending for name, scan in self._scans.items())
            arrivals = (each for scan in self._scans.values() for each in scan.arrivals)
            progress.seconds_left = seconds_for(left, (a for a in arrivals if a.date > started))
        return progress


class _Held(NamedTuple):
    """A stored `file` that answers for so many `runs`."""

    file: StoredFile
    runs: int
    date: float
    size: int


class _SetScan:
    def __init__(self, launch: Launch, run_set: RunSet) -> None:
        self._study, self._run_set = launch.study, run_set
        self._campaign = campaign_of(launch.study, run_set)
        self._stored = StoredRuns(launch, run_set, verifies=False)
        self._realisations: list[Realisation] = []
        self._finished: dict[tuple[str, int], list[_Held]] = {}
        self.arrivals: list[Arrival] = []
        self.cost = run_set.simulator.cost.seconds_in_batch(run_set.points)

    def look(self, seen: dict[Path, set[str]]) -> Progress:
        """A realisation that an earlier set has `seen` in a store has all of this one's points."""
        stored, batching, campaign = self._stored, batching_of(self._run_set), self._campaign
        if not (campaign and campaign.is_whole) and self._study.paths.marker("design").exists():
            campaign = self._campaign = campaign_of(self._study, self._run_set)
        known, is_whole = (campaign.runs, campaign.is_whole) if campaign else (0, False)
        progress = Progress(known if is_whole else self._run_set.runs)
        progress.is_bound = bool(self._run_set.cycles) and not is_whole
        new = list(range(known, progress.planned))
        progress.planned -= (unused := campaign.unused if campaign else 0)
        if campaign and known - unused != sum(len(each.numbers) for each in self._realisations):
            self._realisations = list(campaign.realisations())
        failed, files, earlier = stored.failures.runs(), [], set(seen[stored.store.folder])
        begun = stored.store.realisations()
        for realisation in self._realisations:
            if realisation.name in earlier:
                progress.planned -= len(realisation.numbers)
                continue
            seen[stored.store.folder].add(realisation.name)
            if (key := (realisation.name, len(realisation.numbers))) in self._finished:
                files += self._finished[key]
                continue
            with stored.store.one_listing(realisation.name):
                done = stored.done(realisation) if realisation.name in begun else {}
            files += (held := list(map(_held, Counter(done.values()).items())))
            if len(done) == len(realisation.numbers):
                self._finished[key] = held
            for point in (point for point in realisation.numbers if point not in done):
                name = realisation.run_name(point)
                if name in failed and (failure := stored.failure(realisation, point)):
                    entry = {"case": str(realisation.case(point)), "cause": failure.cause}
                    progress.failures.append(entry | {"folder": str(stored.failures.folder(name))})
                else:
                    new.append(realisation.numbers[point])
        progress.new.update(batching.count_by_batch(new))
        progress.done = sum(held.runs for held in files)
        self._measure(progress, [held for held in files if held.size])
        return progress

    def _measure(self, progress: Progress, files: list[_Held]) -> None:
        self.arrivals, timed, seconds, sized, size = [], 0, 0.0, 0, 0
        for file, runs, date, own_size in files:
            self.arrivals.append(Arrival(date, runs * self.cost, file.seconds or self.cost))
            if file.seconds:
                timed, seconds = timed + runs, seconds + runs * file.seconds
            if file.kind == SERIES:
                sized, size = sized + len(file.points), size + own_size
        progress.seconds_per_run = seconds / timed if timed else None
        progress.bytes_per_run = size / sized if sized else None


def _held(answer: tuple[StoredFile, int]) -> _Held:
    """One that has just been packed into another has no size."""
    with suppress(FileNotFoundError):
        status = answer[0].path.stat()
        return _Held(*answer, status.st_mtime, status.st_size)
    return _Held(*answer, 0.0, 0)


def _start_time(study: Study) -> float | None:
    paths = list(launches_folder(study).glob("*.json"))
    with suppress(FileNotFoundError, MudlineError):
        return float(read_json(paths[0])["started"]) if paths else None
    return None
