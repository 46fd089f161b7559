"""When long cycles cannot be estimated, and how large they are then likely to be."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from mudline.arrays import Flags
from mudline.fatigue.long_cycles.inputs import DAY, LONGEST_STEP, SPEED, Outages, Record, Runs
from mudline.operating import OperatingRange

_SHORTEST = 14 * DAY
_NEAR = 1.5  # m/s
_MOST_UNMATCHED = 0.1


class Cause(StrEnum):
    SHORT_RECORD = "short_record"
    COARSE_STEP = "coarse_step"
    NO_IDLING_RUN = "no_idling_run"
    FEW_RUNS = "few_runs"


@dataclass(frozen=True)
class Obstacle:
    """Why long cycles cannot be estimated. The `message` gives the figures and the remedy."""

    cause: Cause
    message: str


@dataclass(frozen=True)
class Coverage:
    """The shares of the time that the runs do not represent.

    For the share `far`, the turbine produces in a wind that is over 1.5 m/s from that of any
    producing run, and its loads are extrapolated. For the share `without_idling_run` it idles,
    though no run does. That time adds no cycles.
    """

    far: float
    without_idling_run: float


def coverage_of(
    record: Record, runs: Runs, operating: OperatingRange, outages: Outages
) -> Coverage:
    speed, shares = record.conditions[:, SPEED], record.seconds / (record.seconds.sum() or 1.0)
    producing = shares * record.is_producing(operating) * (1 - outages.share)
    simulated = np.r_[-np.inf, np.sort(runs.conditions[~runs.is_idling, SPEED]), np.inf]
    above = np.searchsorted(simulated, speed)
    is_far: Flags = np.minimum(simulated[above] - speed, speed - simulated[above - 1]) > _NEAR
    idling = 0.0 if runs.is_idling.any() else float((shares - producing).sum())
    return Coverage(float(producing[is_far].sum()), idling)


def obstacle_of(record: Record, coverage: Coverage) -> Obstacle | None:
    if record.step > LONGEST_STEP:
        return Obstacle(
            Cause.COARSE_STEP,
            f"The record's rows are {record.step / 3600:.3g} hours apart, which hides the swings "
            f"of the wind. Use a record with a step of at most {LONGEST_STEP / 3600:g} hours.",
        )
    if (covered := record.seconds.sum()) < _SHORTEST:
        return Obstacle(
            Cause.SHORT_RECORD,
            f"The record covers {covered / DAY:.3g} days, too few to show the swings of the "
            f"weather. Use a record of at least {_SHORTEST / DAY:g} days, and best of years.",
        )
    if coverage.without_idling_run > _MOST_UNMATCHED:
        return Obstacle(
            Cause.NO_IDLING_RUN,
            f"The turbine idles for {coverage.without_idling_run:.0%} of the time, but no run "
            "does. Simulate some idling runs.",
        )
    if coverage.far > _MOST_UNMATCHED:
        return Obstacle(
            Cause.FEW_RUNS,
            f"For {coverage.far:.0%} of the time no producing run has a wind speed within "
            f"{_NEAR:g} m/s of the record's. Simulate more conditions.",
        )
    return None


def likely_factors(slope: float) -> tuple[float, float]:
    """The range in which the factor of long cycles on a tower's or a monopile's damage is likely to
    lie, on an S-N curve of this `slope`. Take the higher slope of a curve that has two.

    This is for a warning where they cannot be estimated, and it is no bound. The figures are
    rounded from `benchmarks/long_cycles.py`, but for the last: Sadeghi et al. (2023, Wind Energy
    Science 8, 1839) found up to 2.9 on measured foundations, at a slope of 5.
    """
    return (1.0, 1.1) if slope <= 3 else (1.1, 2.9)
