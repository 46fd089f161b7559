"""How far a study is, and what it still needs, from the files on disk alone."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from pathlib import Path

from mudline.errors import MudlineError
from mudline.execution import requests
from mudline.execution.batching import span_name
from mudline.execution.control import controller
from mudline.execution.launch import Launch, launches_folder
from mudline.execution.runs.stored import SERIES, StoredRuns
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.rates import DamageRates
from mudline.store.files import read_json
from mudline.store.runs import StoredFile
from mudline.study.runsets.campaign import Campaign, Repeats
from mudline.study.study import Study

_CYCLES_BYTES = 140  # For each history of a run.
_NOT_ADDED = "cycles", "job_minutes", "scratch_bytes"


@dataclass
class Progress:
    """`new` counts pending runs by batch start. `failures` have a case, a cause and a folder.

    That of a whole study is the sum of its `parts`, among which its own design has no name.
    """

    planned: int
    done: int = 0
    failures: list[dict[str, str]] = field(default_factory=list)
    new: Counter[int] = field(default_factory=Counter)
    running: str | None = None
    seconds_left: float | None = None
    seconds_per_run: float | None = None
    bytes_per_run: float | None = None
    parts: dict[str, "Progress"] = field(default_factory=dict)

    @property
    def pending(self) -> int:
        return self.planned - self.done - len(self.failures)


@dataclass(frozen=True)
class Plan:
    """`jobs` go to the queue; `batches` of them have new runs, and the longest takes
    `job_minutes`."""

    new_runs: int
    cycles: int
    jobs: int
    batches: int
    job_minutes: float
    cpu_hours: float
    kept_bytes: float
    scratch_bytes: float


def campaigns_of(study: Study) -> list[tuple[Study, Campaign]]:
    """The study's own, and those of its parts."""
    repeats = [study.external] if study.reference else []
    own, *paired = [(each, campaign_of(each)) for each in (study, *repeats)]
    return [own, *_farm_campaigns(study), *paired]


def _farm_campaigns(study: Study) -> list[tuple[Study, Campaign]]:
    parts = study.farm_parts.values()
    with suppress(FileNotFoundError, MudlineError):
        if not parts or study.marker("wakes").exists():
            return [(own, Campaign.read(own, own.design_file())) for own in parts]
    from mudline.study.analysis.conditions import site_of
    from mudline.study.analysis.farm.wakes import wakes_of

    designs = wakes_of(study, site_of(study))[1]
    return [(own, Campaign(own, designs[own.part].data)) for own in parts]


def _repeats_of(part: Study, twin: Study) -> Campaign:
    """They are known once the twin has run."""
    with suppress(FileNotFoundError, MudlineError):
        if part.marker("pairs").exists():
            return Campaign.read(part, part.design_file())
        design = _latest_design(twin)
        spans = [
            own for own in twin.batching.blocks() if own.start < Campaign.read(twin, design).runs
        ]
        blocks = [twin.batch_file("damage", span_name(own), ".h5") for own in spans]
        is_idle = twin.marker("design").exists() and not controller(twin).holder()
        if is_idle and Campaign.read(twin, design).is_whole and all(map(Path.exists, blocks)):
            from mudline.study.analysis.pairs import paired_plan

            site, rates = SiteConditions.read(twin.folder / "site.nc"), DamageRates(blocks)
            return Repeats(part, paired_plan(twin, site, SimulationPlan.read(design), rates).data)
    return Repeats(part)


def _latest_design(study: Study) -> Path:
    return study.design_file(next(i for i in count() if not study.design_file(i + 1).exists()))


def campaign_of(study: Study) -> Campaign:
    """From the design's latest file if that is up to date. Nothing is written."""
    if study.twin:
        return _repeats_of(study, study.twin)
    with suppress(FileNotFoundError, MudlineError):
        if study.marker("design").exists():
            return Campaign.read(study, _latest_design(study))
    from mudline.study.analysis.conditions import first_plan, site_of

    return Campaign(study, first_plan(study, site_of(study)).data)


class StoreScan:
    """Looks at the store. Later looks are quicker, as a stored file never changes."""

    def __init__(self, study: Study, *, retry: bool = False) -> None:
        self._study = study
        self._parts = {own.part: _PartScan(own, each, retry) for own, each in campaigns_of(study)}

    def look(self) -> Progress:
        seen: set[str] = set()
        parts = {name: scan.look(seen) for name, scan in self._parts.items()}
        progress = replace(
            parts[""],
            planned=sum(own.planned for own in parts.values()),
            done=sum(own.done for own in parts.values()),
            failures=[failure for own in parts.values() for failure in own.failures],
            parts=parts,
        )
        progress.running = controller(self._study).holder()
        started = _start_time(self._study) if progress.running else None
        if started and (recent := sum(own.cost_since(started) for own in self._parts.values())):
            left = sum(own.cost * parts[name].pending for name, own in self._parts.items())
            progress.seconds_left = left * (time.time() - started) / recent
        return progress


class _PartScan:
    def __init__(self, study: Study, campaign: Campaign, retry: bool) -> None:
        self._study, self._campaign = study, campaign
        self._ledger = StoredRuns(Launch(study, retry), verifies=False)
        self._dates: list[tuple[float, int]] = []
        self.cost = study.simulator.cost.seconds

    def cost_since(self, moment: float) -> float:
        """The seconds that the runs stored since then were expected to take."""
        return self.cost * sum(runs for date, runs in self._dates if date > moment)

    def look(self, seen: set[str]) -> Progress:
        """The realisations `seen` in the parts before have all the points of this one's."""
        study, ledger, batching = self._study, self._ledger, self._study.batching
        if not self._campaign.is_whole and study.marker("design").exists():
            self._campaign = campaign_of(study)
        known = self._campaign.runs
        progress = Progress(known if self._campaign.is_whole else study.runs)
        progress.new.update(map(batching.batch_start, range(known, progress.planned)))
        failed, files = ledger.failures.runs(), dict[StoredFile, int]()
        for realisation in self._campaign.realisations():
            if realisation.name in seen and not study.twin:
                progress.planned -= len(realisation.numbers)
                continue
            seen.add(realisation.name)
            done = ledger.done(realisation)
            for point, number in realisation.numbers.items():
                if point in done:
                    files[done[point]] = files.get(done[point], 0) + 1
                elif (
                    failed
                    and realisation.run_name(point) in failed
                    and (failure := ledger.failure(realisation, point))
                ):
                    folder = ledger.failures.folder(realisation.run_name(point))
                    progress.failures.append(
                        {
                            "case": str(realisation.case(point)),
                            "cause": failure.cause,
                            "folder": str(folder),
                        }
                    )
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


def plan_of(study: Study, progress: Progress) -> Plan:
    plans = [_plan_of(own, progress.parts[own.part]) for own in (study, *study.parts.values())]
    columns = {name: [getattr(plan, name) for plan in plans] for name in asdict(plans[0])}
    return Plan(
        **{key: max(own) if key in _NOT_ADDED else sum(own) for key, own in columns.items()}
    )


def _plan_of(study: Study, progress: Progress) -> Plan:
    config, cost, batching = study.config, study.simulator.cost, study.batching
    each = config.simulator.seconds_per_run or progress.seconds_per_run or cost.seconds
    jobs, counting = 0, 0.0
    cycle_count = batching.cycle_of(max(progress.planned - 1, 0)) + 1
    for block in batching.blocks(cycle_count):
        batches = [
            batch
            for batch in batching.batches(block)
            if progress.new[batch.start]
            or not study.batch_file("simulate", span_name(batch), ".json").exists()
        ]
        jobs += len(batches) + bool(batches and cost.wind_bytes)
        if batches or not study.batch_file("damage", span_name(block), ".json").exists():
            jobs += 2
            counting += requests.seconds(study, "damage", block, 1) / 4  # That figure is generous.
    jobs += bool(
        study.simulator.trial_seconds
        and not study.batch_file("simulate", "trial", ".json").exists()
    )
    new, points = progress.pending, config.design.points
    series = progress.bytes_per_run or cost.series_bytes
    cycles = _CYCLES_BYTES * sum(detail.azimuths * len(detail.stresses) for detail in study.details)
    in_flight = min(new, batching.block_size)
    return Plan(
        new_runs=new,
        cycles=cycle_count,
        jobs=jobs,
        batches=len(progress.new),
        job_minutes=-(-max(progress.new.values(), default=0) // config.batches.cores) * each / 60,
        cpu_hours=(new * (each + cost.wind_seconds / points) + counting) / 3600,
        kept_bytes=new * (cycles + series * study.keeps_series),
        scratch_bytes=in_flight
        * (cost.wind_bytes / points + series * (0.3 if study.keeps_series else 0.6)),
    )


def _start_time(study: Study) -> float | None:
    paths: list[Path] = list(launches_folder(study).glob("*.json"))
    with suppress(FileNotFoundError, MudlineError):
        return float(read_json(paths[0])["started"]) if paths else None
    return None
