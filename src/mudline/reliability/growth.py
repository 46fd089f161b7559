"""How a detail's damage grows with stress and with time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError

_LOG_FACTORS = np.linspace(-3, 3, 61)


@dataclass(frozen=True)
class StressResponse:
    """This tabulates the logarithm of the lifetime damage over that of a factor on all stress.

    On a curve with two slopes it bends from the one to the other. Beyond the table it is straight.
    """

    log_factors: Floats
    log_damage: Floats

    def __post_init__(self) -> None:
        if not (np.isfinite(self.log_damage).all() and (np.diff(self.log_damage) > 0).all()):
            raise InputError("Damage must be positive, and rise with the stress.")

    @classmethod
    def power(cls, slope: float, damage: float = 1.0) -> Self:
        """Return the response of an S-N curve of one `slope`, with `damage` at a factor of 1."""
        return cls(np.array([0.0, 1.0]), math.log(damage) + np.array([0.0, slope]))

    @classmethod
    def of(cls, damage_at: Callable[[float], float]) -> Self:
        """Tabulate `damage_at`, the lifetime Miner sum as a function of the factor on stress."""
        return cls(_LOG_FACTORS, np.log([damage_at(factor) for factor in np.exp(_LOG_FACTORS)]))

    def damage(self, log_factor: Floats) -> Floats:
        """Return the lifetime Miner sum at each natural logarithm of a factor on stress."""
        return np.exp(np.minimum(_continued(log_factor, self.log_factors, self.log_damage), 690))

    def log_factor(self, damage: Floats) -> Floats:
        """Return the natural logarithm of the factor on stress that gives each `damage`."""
        return _continued(np.log(np.maximum(damage, 1e-300)), self.log_damage, self.log_factors)


@dataclass(frozen=True)
class Growth:
    """Damage grows over the years to a Miner sum for `lifetime` years on the detail's S-N curve.

    Any factor on stress needs that curve's `response`. The detail starts with `initial_damage`.
    After `protection_years` it takes damage as the `unprotected` response says.
    """

    lifetime: float = 1.0
    response: StressResponse | None = None
    initial_damage: float = 0.0
    protection_years: float = math.inf
    unprotected: StressResponse | None = None

    def __post_init__(self) -> None:
        if not (self.lifetime > 0 and self.initial_damage >= 0 and self.protection_years >= 0):
            raise InputError("The lifetime must be positive, and the rest not negative.")
        if self.protection_years < math.inf and not (self.response and self.unprotected):
            raise InputError("An end of protection needs the response of both curves.")

    def damage(self, lifetime_damage: Floats, log_factor: Floats | None, years: Floats) -> Floats:
        """Return the Miner sum (year, sample) after the `years`, from each sample's lifetime sum
        and the logarithm of its factor on stress. A system variable's effect counts as such a
        factor."""
        protected = np.minimum(years, self.protection_years)[:, None] / self.lifetime
        if self.response is None or (log_factor is None and self.unprotected is None):
            return self.initial_damage + protected * lifetime_damage
        level = self.response.log_factor(lifetime_damage)
        if log_factor is not None:
            level = level + log_factor
        service = protected * self.response.damage(level)
        if self.unprotected:
            corroding = years[:, None] / self.lifetime - protected
            service = service + corroding * self.unprotected.damage(level)
        return self.initial_damage + service * (lifetime_damage > 0)


def _continued(x: Floats, xs: Floats, ys: Floats) -> Floats:
    first, last = ((ys[j] - ys[i]) / (xs[j] - xs[i]) for i, j in ((0, 1), (-2, -1)))
    below, above = np.minimum(x - xs[0], 0), np.maximum(x - xs[-1], 0)
    return np.interp(x, xs, ys) + first * below + last * above
