"""The probability of failure between two years, quickly and smoothly enough for hundreds of them.

The critical damage is integrated exactly, given all else. The rest is importance sampling with
fixed Sobol points, so that two like probabilities have like errors.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from scipy import special

from mudline.arrays import Floats
from mudline.design.sampling import sobol
from mudline.errors import InputError
from mudline.reliability.limit_state import RESISTANCES, LimitState

_REPEATS, _POINTS = 8, 512
_ADAPTING, _MOST_STEPS = 512, 30
_FEWEST_EFFECTIVE = 25
_ENOUGH = 0.7  # Of the effective samples, which leaves a standard error a fifth larger.
_LEAST_SIDE = 0.1
_NEGLIGIBLE = 40.0  # A term whose logarithm is so much smaller changes no sum.


@dataclass(frozen=True)
class Density:
    """Independent normals. Yaw error of either sign can hurt, so each system variable has one on
    both sides, with a share of `positive`. Those variables come after the first."""

    centre: Floats
    spread: Floats
    positive: Floats

    @classmethod
    def standard(cls, count: int, mirrored: int) -> Self:
        return cls(np.zeros(count), np.ones(count), np.full(mirrored, 0.5))

    def draw(self, count: int) -> tuple[Floats, Floats]:
        """Samples, and the logarithms of their weights."""
        # NumPy is slow along short rows, so each variable has a row of its own here.
        points = _points(len(self.centre), len(self.positive))
        normals, sides, halved_squares = (part[:, :count] for part in points)
        u = self.centre[:, None] + self.spread[:, None] * normals
        logs = -halved_squares
        for i, (side, positive) in enumerate(zip(sides, self.positive, strict=True), 1):
            centre, spread = self.centre[i], self.spread[i]
            u[i] *= 2.0 * (side < positive) - 1
            right = math.log(positive) - ((u[i] - centre) / spread) ** 2 / 2
            left = math.log1p(-positive) - ((u[i] + centre) / spread) ** 2 / 2
            # np.logaddexp is not vectorised, and on most processors neither is np.log1p.
            lesser = np.exp(-np.minimum(np.abs(right - left), _NEGLIGIBLE))
            logs[i] = np.maximum(right, left) + np.log(1 + lesser)
        logs += u * u / 2
        return u.T, np.log(self.spread).sum() - logs.sum(axis=0)

    def fitted(self, u: Floats, weights: Floats, is_fair: bool) -> Self:
        folded = u.copy(order="F")
        folded[:, self._mirrored] = np.abs(u[:, self._mirrored])
        centre = weights @ folded
        spread = 1.05 * np.sqrt(np.maximum(weights @ (folded - centre) ** 2, 1.0))
        positive = np.clip(weights @ (u[:, self._mirrored] > 0), _LEAST_SIDE, 1 - _LEAST_SIDE)
        # Near the middle the two sides are one, and a variable that does not matter stays there.
        centre[self._mirrored] = np.sqrt(np.maximum(weights @ u[:, self._mirrored] ** 2 - 1, 0.0))
        return type(self)(centre, spread if is_fair else self.spread, positive)

    @property
    def _mirrored(self) -> slice:
        return slice(1, 1 + len(self.positive))


@dataclass(frozen=True)
class Integral:
    """`repeats` are independent estimates. `u` are the samples of all variables but the one that is
    integrated, and `shares` their parts of the probability."""

    repeats: Floats
    u: Floats
    shares: Floats
    density: Density

    @property
    def value(self) -> float:
        return min(float(self.repeats.mean()), 1.0)

    @property
    def effective_samples(self) -> float:
        """As many samples of equal weight would be as exact."""
        return 1 / float(self.shares @ self.shares or math.inf)

    @property
    def error(self) -> float:
        """The standard error of the `value`."""
        scatter = float(np.std(self.repeats / (self.value or 1.0), ddof=1))
        return self.value * scatter / math.sqrt(_REPEATS)


def can_condition(state: LimitState) -> bool:
    return any(state.variables[name].law is not None for name in RESISTANCES)


def failure_between(
    state: LimitState, start: float | None, end: float, near: Integral | None = None
) -> Integral:
    """From the `start` year, or from the very beginning. `near` is a like result to start from."""
    years = [end] if start is None else [start, end]
    density = _adapted(state, years, near)
    u, log_weights = density.draw(_REPEATS * _POINTS)
    return _summed(_log_chances(_failed_by(state, years, u)[0]) + log_weights, u, density)


def failure_by_and_since(
    state: LimitState, start: float, end: float, near: Integral | None = None
) -> tuple[Integral, Integral]:
    """From the very beginning to the `end`, and from the `start` year to it.

    The samples of the first serve the second too, unless few of them fail in that time.
    """
    density = _adapted(state, [end], near)
    u, log_weights = density.draw(_REPEATS * _POINTS)
    failed = _failed_by(state, [start, end], u)[0]
    whole, part = (_summed(_log_chances(f) + log_weights, u, density) for f in (failed[1:], failed))
    if part.value and part.effective_samples >= _ENOUGH * whole.effective_samples:
        return whole, part
    return whole, failure_between(state, start, end, whole)


def _adapted(state: LimitState, years: list[float], near: Integral | None) -> Density:
    """The density for failure between two `years`, or by one."""
    if not can_condition(state):
        raise InputError("This needs a critical damage or an endurance that is random.")
    count = len(state.variables) - 1
    density = near.density if near and near.value else Density.standard(count, len(state.system))
    for _ in range(_MOST_STEPS):
        u, log_weights = density.draw(_ADAPTING)
        failed, towards = _failed_by(state, years, u)
        weights, is_fair = _tempered(_log_chances(failed) + log_weights, towards)
        before, density = density, density.fitted(u, weights, is_fair)
        if is_fair and np.sum((density.centre - before.centre) ** 2) < 0.5:
            break
    return density


def _summed(logs: Floats, u: Floats, density: Density) -> Integral:
    terms = np.exp(logs)
    repeats = terms.reshape(_REPEATS, -1).mean(axis=1)
    return Integral(repeats, u, terms / (terms.sum() or 1.0), density)


def _failed_by(state: LimitState, years: list[float], u: Floats) -> tuple[Floats, Floats]:
    """The probability (year, sample), and a measure that rises towards the limit where no sample
    has a chance."""
    exact, other = (state.variables[name] for name in RESISTANCES)
    if exact.law is None:
        exact, other = other, exact
    demand = state.demand(u[:, 1:], np.array(years))
    demand = demand / np.maximum(other.from_standard(u[:, 0]), 1e-150)
    failed = exact.cdf(demand)
    return failed, demand[-1] if failed[-1].mean() < 0.5 else -demand[-1]


def _log_chances(failed: Floats) -> Floats:
    """Each sample's, of failure between the two years of `failed`, or by its one."""
    with np.errstate(divide="ignore"):
        return np.log(failed[0] if len(failed) == 1 else np.maximum(failed[1] - failed[0], 0.0))


def _tempered(logs: Floats, demand: Floats) -> tuple[Floats, bool]:
    """Weights to move the density by, and whether they are the true ones."""
    if np.isfinite(logs).any():
        weights = special.softmax(logs)
        if weights @ weights < 1 / _FEWEST_EFFECTIVE:
            return weights, True
    best = np.lexsort((demand, logs))[-_FEWEST_EFFECTIVE:]
    return np.bincount(best, minlength=len(logs)) / len(best), False


@cache
def _points(dimension: int, mirrored: int) -> tuple[Floats, Floats, Floats]:
    """Normal ones (variable, point), uniform ones to pick the sides by, and half of the normal
    ones' squares."""
    points = np.vstack([sobol(_POINTS, dimension + mirrored, seed) for seed in range(_REPEATS)])
    normals, sides = np.split(np.ascontiguousarray(points.T), [dimension])
    normals = special.ndtri(normals)
    return normals, sides, normals**2 / 2
