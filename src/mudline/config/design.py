"""The `design` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from mudline.config.fields import Listed, Percent, Texts, accepted, later
from mudline.text.documents import Strict

_LEARNING = ("maksur", "ak_da", "uncorrelated")
_MOST_LEARNED = 3000
_MOST_CYCLES = 150
# The defaults of a study that asks for an accuracy.
UNLIMITED, _MOST_FOUND, _BUDGET_FACTOR, _LEAST_BUDGET = 1_000_000, 40, 8, 2000
Identifier = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]


def _holds(span: tuple[float, float], value: float) -> bool:
    return span[0] <= value <= span[1] and span[0] < span[1]


class LearningSettings(Strict):
    start: int = Field(60, ge=4)
    """Conditions of the first cycle. They are the first of the method `importance`."""
    batch: PositiveInt = 20
    """Conditions of each further cycle."""
    target: Annotated[float, Field(gt=0, lt=1), Percent] = 0.01
    """It stops once each detail's coefficient of variation is below this."""
    correlation: float = Field(0.5, gt=0, le=1)
    """The most that two conditions of a batch may have, for `ak_da` and `uncorrelated`."""


class SystemVariable(Strict):
    range: tuple[float, float]
    """The values that the system points cover."""
    nominal: float = 1.0
    """That of the nominal system."""
    scales: Texts = Field([])
    """The turbine's or the deck's numbers that it multiplies. A command reads it from its case.
    `scour`, `damping` and `marine_growth` need none: they are factors on the structure's. Nor do a
    floater's `drag` and `line_stiffness`."""
    reference_scales: Texts = Field([])
    """Those of the deck, where OpenFAST is the `reference`."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not _holds(self.range, self.nominal):
            raise ValueError(f"range must be [low, high], and hold the nominal {self.nominal:g}.")
        return self


class DesignSettings(Strict):
    accuracy: Annotated[Annotated[float, Field(ge=0.005, le=0.5)] | None, Percent] = later()
    """Half the width of the governing detail's 95% interval, as a share of its damage, such as
    0.02. The study then chooses its own runs, and stops there. `conditions` and `system_points`
    become upper limits, and `seeds` is by default 1. Unset: every condition and seed meets every
    system point."""
    budget: PositiveInt | None = later()
    """The most runs for an `accuracy`, and as many again for a farm. Unset: 8 over the square of
    the accuracy, and at least 2,000, for each seed. A farm then has that for its common design, and
    again for each simulated turbine."""
    conditions: PositiveInt = 200
    """The site's conditions that are simulated. A method that learns may stop before."""
    method: Literal[
        "importance",
        "herding",
        "monte_carlo",
        "sobol",
        "halton",
        "binning",
        "maksur",
        "ak_da",
        "uncorrelated",
    ] = "importance"
    """How they are chosen. The last three learn from the runs, in cycles."""
    estimator: Literal["quadrature", "mean", "bootstrap", "process", "chaos", "control"] | None = (
        None
    )
    """From their damage to the site's. Unset: the best for the method. A change needs no run."""
    kernel: Literal["matern", "gaussian", "energy"] = "matern"
    """Of the herding."""
    learning: LearningSettings = LearningSettings()
    """For the methods that learn."""
    idling_conditions: bool | None = later()
    """Whether a calm and a storm take the last places of a plan that lacks them, if the site has
    them. Unset: they do, but not in a results folder whose runs release 0.1.0 made."""
    seeds: PositiveInt = 11
    """Realisations of wind and waves for each condition."""
    downtime_seeds: PositiveInt | None = None
    """More of them, idling, if there is downtime. Unset: twice its share of `seeds`, rounded up,
    and with a `history` at least 40% of them."""
    system_points: int = Field(50, ge=1, le=1000)
    """Pairs of soil factor and yaw error. With 1, only the nominal system is simulated."""
    seed: int = Field(0, ge=0)
    """All random numbers of the study follow from it."""
    soil_range: tuple[PositiveFloat, PositiveFloat] = (0.5, 2.0)
    """The soil factors that the system points cover."""
    yaw_range: tuple[float, float] = (-10.0, 10.0)
    """The yaw errors that they cover, in degrees."""
    soil_below: float = 0.8
    """System points after the 30th lie in a critical part: where soil is below this."""
    yaw_above: float = 7.5
    """The critical part also holds yaw errors of either sign that are larger than this."""

    variables: dict[Identifier, SystemVariable] = Field({}, max_length=6)
    """Further system variables, by name. Each needs a distribution in `reliability.variables`.
    Unset: none, or a floater's `drag`, `line_stiffness` and any `marine_growth`."""
    added_points: list[dict[str, float]] = Field([], max_length=500)
    """Further system points, such as `{soil: 0.6, yaw: 9}`. What is left out is nominal."""
    accept: Annotated[list[Literal["yaw_range"]], Listed] = accepted()
    """Keys whose unusual values are meant."""

    @property
    def points(self) -> int:
        return self.system_points + len(self.added_points)

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        further = {name: variable.range for name, variable in self.variables.items()}
        return {"soil": self.soil_range, "yaw": self.yaw_range, **further}

    @property
    def nominal(self) -> dict[str, float]:
        further = {name: variable.nominal for name, variable in self.variables.items()}
        return {"soil": 1.0, "yaw": 0.0, **further}

    @property
    def most_runs(self) -> int:
        """The budget of a study that asks for an accuracy."""
        usual = max(round(_BUDGET_FACTOR / (self.accuracy or 1.0) ** 2), _LEAST_BUDGET)
        return self.budget or usual * self.seeds

    @property
    def for_more_conditions(self) -> str:
        """What to tell a user who needs them."""
        return "lower design.accuracy" if self.accuracy else "raise design.conditions"

    @property
    def learns(self) -> bool:
        return self.method in _LEARNING

    @property
    def cycles(self) -> list[range]:
        """The conditions of each cycle that the budget allows. Only learning has several."""
        first = min(self.learning.start, self.conditions) if self.learns else self.conditions
        rest, size = range(first, self.conditions), self.learning.batch
        return [range(first), *(rest[i : i + size] for i in range(0, len(rest), size))]

    @model_validator(mode="before")
    @classmethod
    def _defaults_of_an_accuracy(cls, value: Any) -> Any:
        """One seed for each of many conditions tells the most."""
        if not isinstance(value, dict) or value.get("accuracy") is None:
            return value
        return {"conditions": UNLIMITED, "seeds": 1, "system_points": _MOST_FOUND} | value

    @model_validator(mode="after")
    def _suits_accuracy(self) -> Self:
        if not self.accuracy:
            if self.budget or self.estimator == "control":
                key = "budget" if self.budget else "the estimator control"
                raise ValueError(f"{key} needs an accuracy, such as `accuracy: 0.02`.")
            return self
        for key, usual in (("method", "importance"), ("estimator", "control")):
            if getattr(self, key) not in (None, usual):
                raise ValueError(f"an accuracy has its own {key}. Remove one of the two.")
        return self

    @model_validator(mode="after")
    def _can_learn(self) -> Self:
        if not self.learns:
            if self.learning != LearningSettings():
                raise ValueError(f"learning needs one of the methods {', '.join(_LEARNING)}.")
            return self
        if not 4 <= self.conditions <= _MOST_LEARNED:
            raise ValueError(f"a method that learns takes from 4 to {_MOST_LEARNED:,} conditions.")
        if len(self.cycles) > _MOST_CYCLES:
            raise ValueError(f"that makes over {_MOST_CYCLES} cycles. Raise learning.batch.")
        return self

    @model_validator(mode="after")
    def _fair_sample(self) -> Self:
        if self.learns and self.estimator not in (None, "process"):
            raise ValueError("learned conditions are no fair sample. Remove estimator.")
        return self

    @model_validator(mode="after")
    def _soil_range(self) -> Self:
        if not _holds(self.soil_range, 1):
            raise ValueError("soil_range must be [low, high], and hold the nominal 1.")
        return self

    @model_validator(mode="after")
    def _yaw_range(self) -> Self:
        if not _holds(self.yaw_range, 0):
            raise ValueError("yaw_range must be [low, high], and hold the nominal 0.")
        if max(map(abs, self.yaw_range)) > 45:
            raise ValueError("yaw_range must lie within 45 degrees of the wind.")
        return self

    @model_validator(mode="after")
    def _points_in_range(self) -> Self:
        for name, value in (item for point in self.added_points for item in point.items()):
            span = self.ranges.get(name)
            if not span or (_holds(span, self.nominal[name]) and not _holds(span, value)):
                raise ValueError(
                    f"added_points: {name} {value:g} is no system variable within its range."
                )
        return self
