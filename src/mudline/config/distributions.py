"""A random variable's distribution, as the config states it."""

import math
from statistics import NormalDist
from typing import Any, Self

from pydantic import Field, PositiveFloat, model_validator

from mudline.text.documents import Strict

_FAMILIES = {
    "normal": [{"mean", "std"}],
    "lognormal": [{"mean", "std"}, {"mean", "log10_std"}],
    "uniform": [{"lower", "upper"}],
    "constant": [{"mean"}],
}


class Distribution(Strict):
    distribution: str
    """`normal`, `lognormal`, `uniform`, `constant`, or an OpenTURNS class such as `WeibullMin`."""
    parameters: list[float] | None = None
    """The arguments of that class."""
    mean: float | None = None
    """The mean before truncation, or a constant's value."""
    std: PositiveFloat | None = None
    """The standard deviation before truncation."""
    log10_std: float | None = Field(None, gt=0, le=2)
    """In place of `std` for a lognormal: the standard deviation of its base-10 logarithm."""
    lower: float | None = None
    """Truncates the distribution, or is a uniform one's lower end."""
    upper: float | None = None
    """Truncates the distribution from above, or is a uniform one's upper end."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.distribution not in _FAMILIES:
            return self._usable()
        given = {name for name, value in self if value is not None} - {"distribution"}
        options = _FAMILIES[self.distribution]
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

    def _usable(self) -> Self:
        if self.parameters is None or self.mean is not None or self.std or self.log10_std:
            raise ValueError(
                f"'{self.distribution}' is none of {', '.join(_FAMILIES)}. An OpenTURNS class "
                "takes parameters, and perhaps lower and upper."
            )
        distribution, (low, high) = self.of_openturns(), self.support
        cdf = distribution.computeCDF
        if cdf(min(high, 1e100)) - cdf(max(low, -1e100)) < 1e-6:
            raise ValueError("lower and upper cut off almost all of it. Widen them.")
        return self

    def of_openturns(self) -> Any:
        import openturns as ot

        kind = getattr(ot, self.distribution, None)
        if not (isinstance(kind, type) and issubclass(kind, ot.DistributionImplementation)):
            raise ValueError(f"OpenTURNS has no distribution '{self.distribution}'.")
        try:
            distribution = kind(*self.parameters or ())
        except (TypeError, RuntimeError, NotImplementedError):
            names = ", ".join(kind().getParameterDescription())
            raise ValueError(
                f"these are no valid parameters of {self.distribution} ({names})."
            ) from None
        if distribution.getDimension() != 1 or not distribution.isContinuous():
            raise ValueError("must be a continuous distribution of one variable.")
        return distribution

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
        span = None if self.distribution in _FAMILIES else self.of_openturns().getRange()
        if span is not None and span.getFiniteLowerBound()[0]:
            least = span.getLowerBound()[0]
        low = least if self.lower is None else max(least, self.lower)
        return low, float("inf") if self.upper is None else self.upper
