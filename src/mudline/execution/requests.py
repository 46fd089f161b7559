"""The cores, time and memory that each job asks the scheduler for."""

import math

from mudline.study.study import Study

_START_MINUTES = 2  # Loading the workflow, and compiling on a node's first job.
_MARGIN = 1.5
_BASE_MB = 500
_MANY = 4  # Blocks, with which the last one's running alone costs less than is gained.
# For each run and thousand simulated seconds, with much to spare.
_CROP_SECONDS = 0.05
_COUNT_SECONDS = {"compiled": 0.0005, "rainflow": 0.02}


def cores(study: Study, stage: str, runs: range, machine: int | None = None) -> int:
    """`machine` is the number of cores that all jobs share, if they run on this one."""
    most = study.config.batches.cores
    # Starting up and cropping use one core. Beside quick runs that is a fifth of the time, which
    # a second block fills.
    if (
        machine
        and not study.simulator.capabilities.is_external
        and study.runs >= _MANY * study.batching.block_size
    ):
        most = min(most, max(1, machine // 2))
    return 1 if stage in ("crop", "trial") else min(most, len(runs))


def seconds(study: Study, stage: str, runs: range, threads: int) -> float:
    """How long a job is expected to take."""
    config, cost = study.config, study.simulator.cost
    length = config.simulator.duration / 1000
    if stage == "simulate":
        return math.ceil(len(runs) / threads) * cost.seconds
    if stage == "trial":
        return 3 * (cost.seconds + cost.wind_seconds)
    if stage == "wind":
        return math.ceil(len(runs) / config.design.points / threads) * cost.wind_seconds
    if stage == "crop":
        return len(runs) * length * _CROP_SECONDS
    histories = sum(detail.azimuths * len(detail.stresses) for detail in study.details)
    return len(runs) * length * (_CROP_SECONDS + histories * _COUNT_SECONDS[config.fatigue.counter])


def minutes(study: Study, stage: str, runs: range, threads: int, attempt: int) -> int:
    """Each retry asks for twice the time, or four times where the cost of a run is a guess."""
    guessed = (
        stage in ("simulate", "trial")
        and study.simulator.capabilities.is_external
        and not study.config.simulator.seconds_per_run
    )
    first = math.ceil(_MARGIN * seconds(study, stage, runs, threads) / 60) + _START_MINUTES
    return first * (4 if guessed else 2) ** (attempt - 1)


def memory_mb(study: Study, stage: str, threads: int, attempt: int) -> int:
    """Each retry asks for half the first amount more."""
    each = study.simulator.cost.memory_mb if stage in ("trial", "wind", "simulate") else 50
    return round((_BASE_MB + threads * each) * (1 + attempt) / 2)
