"""The `reliability` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from mudline.config.distributions import Distribution
from mudline.config.fields import Listed, Name, accepted, listed
from mudline.errors import suggest
from mudline.text.documents import Strict

Method = Literal[
    "form", "sorm", "form_is", "subset", "monte_carlo", "cross_entropy", "nais", "bancs"
]
Analysis = Literal["years", "robustness", "sensitivity"]
_Unusual = Literal[
    "target_index", "soil", "yaw", "endurance", "median_factor", "critical_damage", "stress_factors"
]


def _lognormal(std: float) -> dict[str, Any]:
    return {"distribution": "lognormal", "mean": 1, "std": std}


RECOMMENDED = "recommended"
# DNV's scatter of an S-N curve, here with a median of 1, and Slot et al.'s (2019) factors.
_SCATTER = {"distribution": "lognormal", "mean": 1.11186, "log10_std": 0.2}
_FACTORS = {"load": _lognormal(0.15), "stress_concentration": _lognormal(0.1)}
# D4.3's two, that of Slot et al. for welded steel, and ours, which has JCSS's Miner sum.
_NAMED: dict[str, dict[str, Any]] = {
    "lognormal": {"critical_damage": _lognormal(0.3)},
    "normal": {"critical_damage": {"distribution": "normal", "mean": 1, "std": 0.3, "lower": 0}},
    "slot": {
        "critical_damage": {"distribution": "normal", "mean": 1, "std": 0.3},
        "endurance": _SCATTER,
        "stress_factors": _FACTORS | {"surrogate": _lognormal(0.005)},
    },
    RECOMMENDED: {
        "critical_damage": _lognormal(0.3),
        "endurance": _SCATTER,
        "stress_factors": _FACTORS,
    },
}


def _positive(name: str, distribution: Distribution) -> None:
    if distribution.support[0] < 0 or distribution.support[1] <= 0:
        raise ValueError(
            f"{name} must be positive. Truncate it with lower: 0, or make it lognormal."
        )


class ReliabilityModel(Strict):
    critical_damage: Distribution
    """The Miner sum at which the detail fails."""
    endurance: Distribution | None = None
    """In place of `reliability.endurance`."""
    median_factor: PositiveFloat | None = None
    """In place of `reliability.median_factor`. Unset: it follows from the model's `endurance`, if
    it has one."""
    stress_factors: dict[Name, Distribution] = Field({})
    """Uncertain factors on every stress range, by name."""

    @model_validator(mode="after")
    def _signs(self) -> Self:
        if self.critical_damage.support[1] <= 0:
            raise ValueError("critical_damage must be able to be positive.")
        return self

    @model_validator(mode="after")
    def _positive_factors(self) -> Self:
        for name, distribution in {"endurance": self.endurance, **self.stress_factors}.items():
            if distribution:
                _positive(name, distribution)
        return self


class ReliabilitySettings(Strict):
    methods: Annotated[list[Method], Listed] = Field(["form", "form_is", "subset"], min_length=1)
    """The estimators of the lifetime probability."""
    analyses: Annotated[list[Analysis], Listed] = Field(["years", "robustness", "sensitivity"])
    """What else is worked out. None of them needs a run."""
    target_index: float = Field(3.3, gt=0, le=8)
    """The annual reliability index β to meet."""
    years: int | None = Field(None, ge=1, le=200)
    """The annual reliability index's last year, if beyond the lifetime. Unset: twice that."""
    soil: Distribution = Distribution(distribution="normal", mean=1, std=0.2, lower=0.5, upper=2)
    """The factor on the soil springs."""
    yaw: Distribution = Distribution(distribution="normal", mean=0, std=5, lower=-10, upper=10)
    """The yaw error in degrees. The keys are as for `soil`."""
    variables: dict[Name, Distribution] = Field({})
    """The distribution of each of `design.variables`."""
    endurance: Distribution = Distribution(distribution="lognormal", mean=1, std=0.2)
    """The scatter of the S-N curve, as a factor on the cycles to failure."""
    median_factor: PositiveFloat | None = None
    """The median curve's endurance over the given one's. Unset: exp(2 sd(ln endurance))."""
    models: dict[Name, ReliabilityModel] = Field(
        {name: ReliabilityModel(**model) for name, model in _NAMED.items()}, min_length=1
    )
    """By name. `lognormal`, `normal`, `slot` and `recommended` are built in, and need only their
    changes."""
    verdict: Name | None = None
    """The model that gives the verdict. Unset: `recommended`, or without that the first."""
    accept: Annotated[list[_Unusual], Listed] = accepted()
    """Keys of this block or its models whose unusual values are meant."""

    @property
    def verdict_model(self) -> str:
        usual = RECOMMENDED if RECOMMENDED in self.models else next(iter(self.models))
        return self.verdict or usual

    @model_validator(mode="after")
    def _known_verdict(self) -> Self:
        if self.verdict and self.verdict not in self.models:
            raise ValueError(f"verdict names no model. {suggest(self.verdict, self.models)}")
        return self

    @field_validator("models", mode="before")
    @classmethod
    def _built_in(cls, value: Any) -> Any:
        models = dict.fromkeys(map(str, listed(value))) if isinstance(value, str | list) else value
        if not isinstance(models, dict):
            return models
        return {name: _edited(_NAMED.get(name, {}), changes) for name, changes in models.items()}

    @model_validator(mode="after")
    def _signs(self) -> Self:
        _positive("endurance", self.endurance)
        return self

    @model_validator(mode="after")
    def _positive_soil(self) -> Self:
        _positive("soil", self.soil)
        return self

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        for model in self.models.values():
            taken = {"critical_damage", "endurance", "soil", "yaw", *self.variables}
            if twice := taken & set(model.stress_factors):
                raise ValueError(
                    f"a stress factor cannot be named {twice.pop()}, as a variable is."
                )
        return self


def _edited(model: dict[str, Any], changes: Any) -> Any:
    if not isinstance(changes, dict | None):
        return changes
    edited, factors = model | (changes or {}), (changes or {}).get("stress_factors")
    if factors and isinstance(factors, dict):
        edited["stress_factors"] = model.get("stress_factors", {}) | factors
    return edited
