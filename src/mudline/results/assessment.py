"""A detail's reliability, and its verdict against the target."""

from statistics import NormalDist

from pydantic import Field

from mudline.results.damage import DamageEstimate
from mudline.results.records import Record, SensitivityIndices


class MethodResult(Record):
    """One method's probability under one `model`, as in `mudline.reliability.Probability`."""

    model: str
    method: str
    pf: float | None
    beta: float | None
    status: str
    standard_error: float | None
    bound: float | None
    design_point: dict[str, float] | None
    calls: int
    importance: dict[str, float] | None
    other_points: list[dict[str, float]]
    variation: float | None
    interval: tuple[float, float] | None


class AnnualReliability(Record):
    """The probabilities of failure and the annual reliability `index` for each of the `years`.

    `final_index` is that at the end of life, and `crossing` the first year below the `target`.
    `initial_pf` is what the initial damage adds before service. The factor `allowed_stress` on
    stress just meets the target, and so does the design fatigue factor `design_factor`.
    """

    target: float
    years: list[float]
    cumulative: list[float]
    annual: list[float | None]
    index: list[float | None]
    index_low: list[float | None] | None
    index_high: list[float | None] | None
    final_index: float | None
    crossing: float | None
    crossing_interval: tuple[float | None, float | None]
    initial_pf: float = 0.0
    allowed_stress: float | None
    design_factor: float | None

    @property
    def fails_before_service(self) -> bool:
        """Whether the initial damage alone is more likely to fail it than a year may be."""
        return self.initial_pf > NormalDist().cdf(-self.target)

    @property
    def verdict(self) -> str:
        """The annual reliability index against its target, in words."""
        level = "" if self.final_index is None else f"{self.final_index:.2f} at the end of life; "
        proviso = ", if it survives its initial damage" * self.fails_before_service
        if self.crossing is None:
            return f"{level}above {self.target:g} for all of {self.years[-1]:g} years{proviso}"
        return f"{level}below {self.target:g} from year {self.crossing:g}{proviso}"

    def shortfall(self, lifetime: float) -> str:
        """How the target is missed within `lifetime` years, or nothing if it is met."""
        if self.crossing is not None and self.crossing <= lifetime:
            return f"below {self.target:g} from year {self.crossing:g}"
        return f"misses {self.target:g} before service" * self.fails_before_service


class Robustness(Record):
    """One perturbed-law index, as in `mudline.reliability.Perturbation`."""

    variable: str
    moment: str
    delta: float
    index: float
    low: float
    high: float


class ModelResult(Record):
    """Under one probabilistic model: the lifetime probability `pf` with its 95% `interval`, and the
    analyses that were asked for. Without a random critical damage or endurance, `pf` is None."""

    median_factor: float
    sensitivity: dict[str, SensitivityIndices] | None = None
    pf: float | None = None
    interval: tuple[float, float] | None = None
    surrogate_error: float | None = None
    suggested_points: list[dict[str, float]] | None = None
    years: AnnualReliability | None = None
    robustness: list[Robustness] | None = None


class Assessment(Record):
    """The reliability of one detail, of a single turbine or in a farm, by method and by model.

    `total_damage` is the Miner sum with events, long cycles, the initial damage and the end of
    protection. `total` has it with its interval and its azimuth, and `load_cases` has its parts.
    `verdict` names the model that decides whether the target is met. A summary of format 1 lacks
    these three, and all its models decide.
    """

    reliability: list[MethodResult]
    total_damage: float
    total: DamageEstimate | None = None
    load_cases: dict[str, float] = Field({})
    models: dict[str, ModelResult]
    verdict: str | None = None

    @property
    def by_year(self) -> dict[str, AnnualReliability]:
        """The annual reliability under each model that has one."""
        return {name: model.years for name, model in self.models.items() if model.years}

    def by_method(self, model: str) -> list[MethodResult]:
        """Each method's result under one model."""
        return [row for row in self.reliability if row.model == model]

    def shortfalls(self, lifetime: float) -> str:
        """How the verdict's model misses the target within `lifetime` years, or nothing."""
        deciding = (name for name in self.by_year if self.verdict in (None, name))
        missed = ((name, self.by_year[name].shortfall(lifetime)) for name in deciding)
        return "; ".join(f"{name}: {words}" for name, words in missed if words)
