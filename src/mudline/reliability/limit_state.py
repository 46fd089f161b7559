"""D4.3's limit state, in standard normal space."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.reliability.variables import Variable

_TINY = 1e-300


@dataclass(frozen=True)
class LimitState:
    """Failure is where critical_damage <= D / (median_factor endurance).

    `damage` is the lifetime Miner sum D: a number, or a function of rows of the `system` variables.
    `median_factor` defaults to exp(2 sd(ln endurance)): the curve lies two deviations below the
    median one.
    """

    damage: float | Callable[[Floats], Floats]
    critical_damage: Variable
    endurance: Variable
    system: Mapping[str, Variable] = field(default_factory=dict)
    median_factor: float | None = None

    def __post_init__(self) -> None:
        if not (callable(self.damage) or 0 <= self.damage < math.inf):
            raise InputError(f"A damage must be finite and not negative, but is {self.damage}.")

    @cached_property
    def factor(self) -> float:
        return self.median_factor or math.exp(2 * self.endurance.log_std())

    @property
    def variables(self) -> dict[str, Variable]:
        return {"critical_damage": self.critical_damage, "endurance": self.endurance, **self.system}

    def margin(self, u: Floats) -> Floats:
        """The logarithm of resistance over damage, for rows of standard normal variables.

        It has the sign of D4.3's difference, and is close to linear, which the searches need.
        """
        critical, endurance, *system = (
            variable.from_standard(column)
            for variable, column in zip(self.variables.values(), u.T, strict=True)
        )
        damage = self.damage(np.transpose(system)) if callable(self.damage) else self.damage
        resistance = np.log(np.maximum(critical, _TINY)) + np.log(np.maximum(endurance, _TINY))
        margin = resistance + math.log(self.factor) - np.log(np.maximum(damage, _TINY))
        return np.where(np.equal(damage, 0), -math.log(_TINY), margin)
