"""What the summary says of a detail's damage, and of how it was estimated."""

from mudline.results.records import Interval, Record, SensitivityIndices


class DamageEstimate(Interval):
    """The nominal system's Miner sum at the governing `azimuth` (degrees from north, or None for a
    channel)."""

    azimuth: float | None


class Damage(DamageEstimate):
    """With the Miner sum of `normal_stress` alone, and the part that is done while `idling`."""

    normal_stress: float | None
    idling: float


class ConvergenceStep(Record):
    """The estimate from the first `conditions` alone."""

    conditions: int
    value: float
    low: float
    high: float | None


class ChaosFit(Record):
    """The chaos expansion, with a Sobol index of each kind for each of its `inputs`."""

    terms: int
    leave_one_out_error: float
    first_order: list[float]
    total: list[float]
    inputs: list[str]


class Integration(Record):
    """How the damage was integrated over the site. `seed_error` is the seeds' part of the
    `standard_error`, and `by_seeds` the estimate from the first seeds alone."""

    method: str
    estimator: str
    standard_error: float | None
    seed_error: float | None
    by_conditions: list[ConvergenceStep]
    by_seeds: list[float]
    sensitivity: dict[str, SensitivityIndices] | None
    chaos: ChaosFit | None


class Correction(Record):
    """The `factor` from the twin's damage to the reference solver's.

    `plain_runs` are what the solver alone would need for the same interval. Each of the `pairs`
    has its case, and the damage per second of the `twin` and of the `solver`.
    """

    runs: int
    nominal_runs: int
    twin_damage: float
    factor: Interval
    correlation: float
    scatter: float
    system_error: float
    plain_nominal_runs: int
    plain_runs: int
    pairs: list[dict[str, str | bool | float]]


class FailedRun(Record):
    """`run` is its number in its run set, and `folder` holds what the solver left."""

    run: int
    case: str
    cause: str
    folder: str | None


class Runs(Record):
    """How many runs were planned, and which failed. Those of any `events` are counted apart."""

    planned: int
    events: int = 0
    failed: int
    failures: list[FailedRun]


class LearningCycle(Record):
    """The coefficient of `variation` of each detail's damage, after so many `conditions`.

    A study that asks for an accuracy has it for the detail with the widest interval, and also its
    `runs` so far and that interval's `half_width`. With so many `system_points`, the surrogate has
    the `system_error` of `Accuracy`, and would do for a `system_accuracy` in every model.
    """

    conditions: int
    variation: dict[str, float]
    runs: int | None = None
    half_width: float | None = None
    system_points: int | None = None
    system_error: float | None = None
    system_accuracy: float | None = None


class Accuracy(Record):
    """The `target` that was asked for, and the `half_width` of the 95% interval of the damage at
    the governing `detail`, both as shares of that damage.

    `system_error` is the like for the surrogate, over the systems that fail in the model that gives
    the verdict. The accuracy `is_reached` if both are small enough.
    """

    target: float
    detail: str
    half_width: float | None
    system_error: float
    is_reached: bool
