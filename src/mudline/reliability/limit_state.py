"""Limit states, in standard normal space."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.reliability.growth import Growth
from mudline.reliability.variables import Variable

_TINY = 1e-300
_LINEAR_BELOW = 0.1  # A critical damage that can be negative has no logarithm.
RESISTANCES = ("critical_damage", "endurance")
_NO_GROWTH = Growth()


@dataclass(frozen=True)
class LimitState:
    """A detail fails where critical_damage <= D / (median_factor endurance).

    `damage` is the lifetime Miner sum: a number, or a function of rows of the `system` variables. D
    is what `growth` makes of it by the `year` (unset: the lifetime), once every stress is
    multiplied by the `stress_factors` and the `stress_scale`. `median_factor` defaults to exp(2
    sd(ln endurance)): the S-N curve lies two standard deviations below the median one.
    """

    damage: float | Callable[[Floats], Floats]
    critical_damage: Variable
    endurance: Variable
    system: Mapping[str, Variable] = field(default_factory=dict)
    median_factor: float | None = None
    stress_factors: Mapping[str, Variable] = field(default_factory=dict)
    growth: Growth = _NO_GROWTH
    year: float | None = None
    stress_scale: float = 1.0

    def __post_init__(self) -> None:
        if not (callable(self.damage) or 0 <= self.damage < math.inf):
            raise InputError(f"A damage must be finite and not negative, but is {self.damage}.")
        if (self.stress_factors or self.stress_scale != 1) and self.growth.response is None:
            raise InputError("A factor on stress needs a growth with the curve's response.")
        _check_variables(self.variables)
        self.check_years([self.end])
        if len(self.variables) != 2 + len(self.system) + len(self.stress_factors):
            raise InputError("Each variable needs a name of its own.")

    @cached_property
    def factor(self) -> float:
        """This is the `median_factor`, or its default."""
        return self.median_factor or math.exp(2 * self.endurance.log_std())

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """The variables are by name, in the order of the columns that `margin` takes."""
        resistances = {"critical_damage": self.critical_damage, "endurance": self.endurance}
        return {**resistances, **self.system, **self.stress_factors}

    @property
    def end(self) -> float:
        """Failure is counted up to this year."""
        return self.growth.lifetime if self.year is None else self.year

    def check_years(self, years: Iterable[float]) -> None:
        """Refuse `years` without a `growth`: a lifetime's damage would pass for one year's."""
        if self.growth is _NO_GROWTH and any(year != 1 for year in years):
            raise InputError(
                "To follow a damage over the years, say how many it takes, as in "
                "growth=Growth(lifetime=25)."
            )

    def with_variable(self, name: str, variable: Variable) -> Self:
        """Return the state with another `variable` for that `name`, and the same median factor."""
        if name in RESISTANCES:
            resistance: dict[str, Any] = {name: variable}
            return replace(self, **resistance, median_factor=self.factor)
        if name in self.system:
            return replace(self, system={**self.system, name: variable})
        return replace(self, stress_factors={**self.stress_factors, name: variable})

    def demand(self, u: Floats, years: Floats) -> Floats:
        """Return D / median_factor (year, row). `u` is `margin`'s from its third column on."""
        values = physical(dict(list(self.variables.items())[2:]), u)
        count, log_factor = len(self.system), None
        system, factors = values[:, :count], values[:, count:]
        damage = self.damage(system) if callable(self.damage) else np.full(len(u), self.damage)
        if self.stress_factors or self.stress_scale != 1:
            logs = np.log(np.maximum(factors, _TINY))
            log_factor = math.log(self.stress_scale) + logs.sum(axis=1)
        return self.growth.damage(damage, log_factor, years) / self.factor

    def margin(self, u: Floats) -> Floats:
        """Return the logarithm of resistance over damage at standard normal `u` (row, variable).

        It has the sign of D4.3's difference, and is close to linear, which the searches need.
        """
        critical = self.critical_damage.from_standard(u[:, 0])
        endurance = self.endurance.from_standard(u[:, 1])
        (demand,) = self.demand(u[:, 2:], np.array([self.end]))
        log_demand = np.log(np.maximum(demand, _TINY)) - np.log(np.maximum(endurance, _TINY))
        if self.critical_damage.lower < 0:
            relative = np.exp(np.minimum(log_demand, 690))
            return np.arcsinh(critical / _LINEAR_BELOW) - np.arcsinh(relative / _LINEAR_BELOW)
        margin = np.log(np.maximum(critical, _TINY)) - log_demand
        return np.where(demand == 0, -math.log(_TINY), margin)


@dataclass(frozen=True)
class LimitFunction:
    """Any limit state fails where its `function` of values (row, variable) is 0 or less."""

    function: Callable[[Floats], Floats]
    variables: Mapping[str, Variable]

    def __post_init__(self) -> None:
        _check_variables(self.variables)

    def margin(self, u: Floats) -> Floats:
        """Return the function's value at each row of standard normal `u` (row, variable)."""
        return np.asarray(self.function(physical(self.variables, u)), dtype=float)


def _check_variables(variables: Mapping[str, Variable]) -> None:
    for name, variable in variables.items():
        if not isinstance(variable, Variable):
            raise InputError(f"{name} must be a Variable. A number is Variable.constant(number).")


def physical(variables: Mapping[str, Variable], u: Floats) -> Floats:
    values = np.empty(u.shape, order="F")
    for i, variable in enumerate(variables.values()):
        values[:, i] = variable.from_standard(u[:, i])
    return values
