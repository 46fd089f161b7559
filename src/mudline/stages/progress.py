"""How far a study is, and what it still needs, from the files on disk alone."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from mudline.errors import MudlineError
from mudline.stages import requests
from mudline.stages.campaign import Campaign
from mudline.stages.control import controller
from mudline.stages.launch import Launch, launches_folder
from mudline.stages.layout import span_name
from mudline.stages.ledger import SERIES, Ledger
from mudline.stages.study import Study
from mudline.store.files import read_json
from mudline.store.runs import StoredFile

_CYCLES_BYTES = 140  # For each history of a run.


@dataclass
class Progress:
    """`new` counts pending runs by batch start. `failures` have a case, a cause and a folder."""

    planned: int
    done: int = 0
    failures: list[dict[str, str]] = field(default_factory=list)
    new: Counter[int] = field(default_factory=Counter)
    running: str | None = None
    seconds_left: float | None = None
    seconds_per_run: float | None = None
    bytes_per_run: float | None = None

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


def campaign_of(study: Study) -> Campaign:
    """From the design's latest file if that is up to date. Nothing is written."""
    with suppress(FileNotFoundError, MudlineError):
        if study.marker("design").exists():
            cycle = next(i for i in count() if not study.design_file(i + 1).exists())
            return Campaign.read(study, study.design_file(cycle))
    from mudline.stages.design import design_of
    from mudline.stages.site import site_of

    return Campaign(study, design_of(study, site_of(study).conditions))


class Survey:
    """Looks at the store. Later looks are quicker, as a stored file never changes."""

    def __init__(self, study: Study, *, retry: bool = False) -> None:
        self._study, self._campaign = study, campaign_of(study)
        self._ledger = Ledger(Launch(study, retry), verifies=False)

    def look(self) -> Progress:
        study, ledger, layout = self._study, self._ledger, self._study.layout
        if not self._campaign.is_whole and study.marker("design").exists():
            self._campaign = campaign_of(study)
        known = self._campaign.runs
        progress = Progress(known if self._campaign.is_whole else study.runs)
        progress.new.update(map(layout.batch_start, range(known, progress.planned)))
        failed, files = ledger.failures.runs(), dict[StoredFile, int]()
        for realisation in self._campaign.realisations():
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
                    progress.new[layout.batch_start(number)] += 1
        progress.done = sum(files.values())
        progress.running = controller(study).holder()
        self._measure(progress, files)
        return progress

    def _measure(self, progress: Progress, files: dict[StoredFile, int]) -> None:
        started = _start_time(self._study) if progress.running else None
        recent, timed, seconds, sized, size = 0, 0, 0.0, 0, 0
        for file, runs in files.items():
            with suppress(FileNotFoundError):
                status = file.path.stat()
                recent += runs * (started is not None and status.st_mtime > started)
                if file.seconds:
                    timed, seconds = timed + runs, seconds + runs * float(file.seconds)
                if file.kind == SERIES:
                    sized, size = sized + len(file.points), size + status.st_size
        progress.seconds_per_run = seconds / timed if timed else None
        progress.bytes_per_run = size / sized if sized else None
        if started and recent:
            progress.seconds_left = progress.pending * (time.time() - started) / recent


def plan_of(study: Study, progress: Progress) -> Plan:
    config, cost, layout = study.config, study.simulator.cost, study.layout
    each = config.simulator.seconds_per_run or progress.seconds_per_run or cost.seconds
    jobs, counting = 0, 0.0
    for block in layout.blocks(layout.cycle_of(progress.planned - 1) + 1):
        batches = [
            batch
            for batch in layout.batches(block)
            if progress.new[batch.start]
            or not study.batch_file("simulate", span_name(batch), ".json").exists()
        ]
        jobs += len(batches) + bool(batches and cost.wind_bytes)
        if batches or not study.batch_file("damage", span_name(block), ".json").exists():
            jobs += 2
            counting += requests.seconds(study, "damage", block, 1) / 4  # That figure is generous.
    jobs += bool(
        study.simulator.trial and not study.batch_file("simulate", "trial", ".json").exists()
    )
    new, points = progress.pending, config.design.points
    series = progress.bytes_per_run or cost.series_bytes
    cycles = _CYCLES_BYTES * sum(detail.azimuths * len(detail.stresses) for detail in study.details)
    in_flight = min(new, layout.block_size)
    return Plan(
        new_runs=new,
        cycles=layout.cycle_of(progress.planned - 1) + 1,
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
