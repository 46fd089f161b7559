"""The `reliability` block."""

import math
from statistics import NormalDist
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveFloat, model_validator

from mudline.config.fields import Name, listed
from mudline.text.documents import Strict

Method = Literal["form", "form_is", "subset"]


class Distribution(Strict):
    distribution: Literal["normal", "lognormal", "uniform", "constant"]
    """The family."""
    mean: float | None = None
    """The mean before truncation, or a constant's value."""
    std: PositiveFloat | None = None
    """The standard deviation before truncation."""
    log10_std: float | None = Field(None, gt=0, le=2)
    """In place of `std` for a lognormal: the deviation of its base-10 logarithm."""
    lower: float | None = None
    """Truncates the distribution, or is a uniform one's lower end."""
    upper: float | None = None
    """Likewise, above."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = {name for name, value in self if value is not None} - {"distribution"}
        options = {
            "normal": [{"mean", "std"}],
            "lognormal": [{"mean", "std"}, {"mean", "log10_std"}],
            "uniform": [{"lower", "upper"}],
            "constant": [{"mean"}],
        }[self.distribution]
        bounds = {"lower", "upper"} if self.distribution.endswith("normal") else set()
        if given - bounds not in options:
            wanted = ", or ".join(" and ".join(sorted(option)) for option in options)
            raise ValueError(f"a {self.distribution} distribution takes {wanted}.")
        if self.distribution == "lognormal" and (self.mean or 0) <= 0:
            raise ValueError("a lognormal's mean must be positive.")
        low, high = self.support
        if self.distribution != "constant" and low >= high:
            raise ValueError("upper must be above lower.")
        if bounds and self._below(high) - self._below(low) < 1e-6:
            raise ValueError(
                "lower and upper cut off almost all of it. Widen them, or move the mean."
            )
        return self

    @property
    def log_std(self) -> float:
        """A lognormal's standard deviation of the natural logarithm."""
        if self.log10_std:
            return math.log(10) * self.log10_std
        return math.sqrt(math.log1p(((self.std or 0.0) / (self.mean or 1.0)) ** 2))

    def _below(self, value: float) -> float:
        mean = self.mean or 0.0
        if self.distribution == "normal":
            return NormalDist(mean, self.std or 0.0).cdf(value)
        logarithm = NormalDist(math.log(mean) - self.log_std**2 / 2, self.log_std)
        return logarithm.cdf(math.log(value)) if value > 0 else 0.0

    @property
    def support(self) -> tuple[float, float]:
        if self.distribution == "constant" and self.mean is not None:
            return self.mean, self.mean
        least = 0.0 if self.distribution == "lognormal" else float("-inf")
        low = least if self.lower is None else max(least, self.lower)
        return low, float("inf") if self.upper is None else self.upper


def _positive(name: str, law: Distribution) -> None:
    if law.support[0] < 0 or law.support[1] <= 0:
        raise ValueError(
            f"{name} must be positive. Truncate it with lower: 0, or make it lognormal."
        )


class Model(Strict):
    critical_damage: Distribution
    """The Miner sum at which the detail fails."""

    @model_validator(mode="after")
    def _signs(self) -> Self:
        _positive("critical_damage", self.critical_damage)
        return self


class ReliabilitySettings(Strict):
    methods: Annotated[list[Method], BeforeValidator(listed)] = Field(
        ["form", "form_is", "subset"], min_length=1
    )
    """FORM, FORM with importance sampling, and subset simulation."""
    soil: Distribution = Distribution(distribution="normal", mean=1, std=0.2, lower=0.5, upper=2)
    """The factor on the soil springs."""
    yaw: Distribution = Distribution(distribution="normal", mean=0, std=5, lower=-10, upper=10)
    """The yaw error in degrees. The keys are as for `soil`."""
    endurance: Distribution = Distribution(distribution="lognormal", mean=1, std=0.2)
    """The scatter of the S-N curve, as a factor on the cycles to failure."""
    median_factor: PositiveFloat | None = None
    """The median curve's endurance over the given one's. Unset: exp(2 sd(ln endurance))."""
    models: dict[Name, Model] = Field(
        {
            "lognormal": Model(
                critical_damage=Distribution(distribution="lognormal", mean=1, std=0.3)
            ),
            "normal": Model(
                critical_damage=Distribution(distribution="normal", mean=1, std=0.3, lower=0)
            ),
        },
        min_length=1,
    )
    """The models to compare, by name. Unset: D4.3's `lognormal` and `normal`."""

    @model_validator(mode="after")
    def _signs(self) -> Self:
        _positive("endurance", self.endurance)
        _positive("soil", self.soil)
        return self
