"""The jobs, the time and the disk that a study still needs."""

from dataclasses import dataclass

from mudline.execution import requests
from mudline.execution.batching import batching_of
from mudline.execution.progress import Progress
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

_CYCLES_BYTES = 140  # For each history of a run.
_TALLY_BYTES = 900  # For each history of a nominal run.
_NOT_ADDED = "cycles", "job_minutes", "scratch_bytes"


@dataclass(frozen=True)
class Needs:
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


def needs_of(study: Study, progress: Progress) -> Needs:
    sets = [_of_set(study, each, progress.run_sets[name]) for name, each in study.run_sets.items()]
    columns = {name: [getattr(needs, name) for needs in sets] for name in vars(sets[0])}
    return Needs(**{key: (max if key in _NOT_ADDED else sum)(columns[key]) for key in columns})


def _of_set(study: Study, run_set: RunSet, progress: Progress) -> Needs:
    paths, cost, batching = study.paths, run_set.simulator.cost, batching_of(run_set)
    stated, measured = run_set.setup.settings.seconds_per_run, progress.seconds_per_run
    # A measured time includes a field that is made in memory.
    each = measured if measured and not stated else cost.seconds_in_batch(run_set.points)
    wind = cost.wind_seconds / run_set.points if cost.wind_bytes else 0.0
    is_tried = run_set.simulator.trial_seconds and run_set is requests.tried_set(study)
    jobs, counting = int(bool(is_tried) and not paths.trial(run_set).exists()), 0.0
    cycles = batching.cycle_of(max(progress.planned - 1, 0)) + 1
    for block in batching.blocks(cycles):
        files = {runs: paths.batch("simulate", run_set, runs) for runs in batching.batches(block)}
        batches = sum(progress.new[runs.start] > 0 or not files[runs].exists() for runs in files)
        jobs += batches + bool(batches and cost.wind_bytes)
        if batches or not paths.batch("damage", run_set, block).exists():
            jobs += 2
            counting += requests.seconds("damage", run_set, block, 1) / 4  # It is generous.
    new, is_kept = progress.pending, study.keeps_series(run_set)
    series = progress.bytes_per_run or cost.series_bytes
    tallies = _TALLY_BYTES * run_set.tallied_histories / run_set.points
    is_cropped = run_set.simulator.capabilities.is_external and is_kept
    in_flight = cost.wind_bytes / run_set.points + 0.3 * series * is_cropped
    rounds = -(-max(progress.new.values(), default=0) // study.config.batches.cores)
    return Needs(
        new_runs=new,
        cycles=cycles,
        jobs=jobs,
        batches=len(progress.new),
        job_minutes=rounds * each / 60,
        cpu_hours=(new * (each + wind) + counting) / 3600,
        kept_bytes=new * (_CYCLES_BYTES * run_set.histories + tallies + series * is_kept),
        scratch_bytes=min(new, batching.block_size) * in_flight,
    )
