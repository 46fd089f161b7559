"""The cores, time and memory that each job asks the scheduler for."""

import math

from mudline.execution.batching import batching_of
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

_START_MINUTES = 2  # Loading the workflow, and compiling on a node's first job.
_MARGIN = 1.5
_BASE_MB = 500
_BRIEF = 5.0  # s of runs in all, for which a second process is not worth its start.
# For each run and thousand simulated seconds, with much to spare.
_CROP_SECONDS = 0.05
_COUNT_SECONDS = {"compiled": 0.0005, "rainflow": 0.02}


def cores(stage: str, run_set: RunSet, runs: range, machine: int | None = None) -> int:
    """`machine` is the number of cores that all jobs share, if they run on this one."""
    most = run_set.basis.config.batches.cores
    # Quick runs spend much of their time in Python, where a job's threads wait for one another.
    # So jobs side by side fill the machine, and have several threads only if they are too few.
    is_quick = not run_set.simulator.capabilities.is_external
    each = run_set.simulator.cost.seconds_in_batch(run_set.points)
    if machine and is_quick and run_set.runs * each > _BRIEF:
        batches, blocks = batching_of(run_set).side_by_side(runs.start)
        most = min(most, max(1, machine // (batches if stage == "simulate" else blocks)))
    # Threads that read and store files mostly wait for one another.
    is_serial = stage in ("crop", "trial") or run_set.simulator.capabilities.is_load_set
    return 1 if is_serial else min(most, len(runs))


def seconds(stage: str, run_set: RunSet, runs: range, threads: int) -> float:
    """How long a job is expected to take."""
    config, cost = run_set.basis.config, run_set.simulator.cost
    length = config.simulator.duration / 1000
    histories = run_set.histories + len(run_set.interpolated)
    counting = length * histories * _COUNT_SECONDS[config.fatigue.counter]
    if stage == "simulate":
        is_counted = not run_set.simulator.capabilities.is_external
        each = cost.seconds_in_batch(run_set.points) + counting * is_counted
        return math.ceil(len(runs) / threads) * each
    if stage == "trial":
        return 3 * (cost.seconds + cost.wind_seconds)
    if stage == "wind":
        return math.ceil(len(runs) / run_set.points / threads) * cost.wind_seconds
    if stage == "crop":
        return len(runs) * length * _CROP_SECONDS
    return len(runs) * (length * _CROP_SECONDS + counting)


def minutes(stage: str, run_set: RunSet, runs: range, threads: int, attempt: int) -> int:
    """Each retry asks for twice the time, or four times where the cost of a run is a guess."""
    guessed = stage in ("simulate", "trial") and is_guessed(run_set)
    first = math.ceil(_MARGIN * seconds(stage, run_set, runs, threads) / 60) + _START_MINUTES
    return first * (4 if guessed else 2) ** (attempt - 1)


def memory_mb(stage: str, run_set: RunSet, threads: int, attempt: int) -> int:
    """Each retry asks for half the first amount more."""
    each = run_set.simulator.cost.memory_mb if stage in ("trial", "wind", "simulate") else 50
    return round((_BASE_MB + threads * each) * (1 + attempt) / 2)


def tried_set(study: Study) -> RunSet:
    """The one whose simulator needs a trial, if any does."""
    tried = (run_set for run_set in study.run_sets.values() if run_set.simulator.trial_seconds)
    return next(tried, study.main)


def is_guessed(run_set: RunSet) -> bool:
    """Whether the cost of its runs is only a guess."""
    capabilities, stated = run_set.simulator.capabilities, run_set.setup.settings.seconds_per_run
    return capabilities.is_external and not (stated or capabilities.is_load_set)
