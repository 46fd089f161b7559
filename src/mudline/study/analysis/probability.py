"""One limit state's lifetime probability with its interval, its years and its robustness."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from mudline import reliability
from mudline.arrays import Floats
from mudline.config.reliability import ReliabilitySettings
from mudline.reliability import LimitState
from mudline.reliability.conditional import Integral, can_condition, failure_between
from mudline.reliability.limit_state import physical
from mudline.results.assessment import AnnualReliability, ModelResult
from mudline.results.lifetime import DetailDamage
from mudline.results.records import finite
from mudline.study.analysis.drivers import by_input
from mudline.surrogate import Surrogate

_FAILING_POINTS, _SUGGESTED = 256, 3
_MOST_YEARS = 200
# A surrogate's error matters once it adds a tenth to the interval, and 2% to the damage.
_MATTERS, _SMALLEST = 0.45, 0.02


@dataclass(frozen=True)
class DamageError:
    """The logarithms of the factors `down` and `up` to the ends of the damage's 95% interval.

    A correction adds an error `by_point` of the surrogate, which is none for the nominal system.
    """

    down: float
    up: float
    by_point: Floats | None = None

    @classmethod
    def of(cls, damage: DetailDamage) -> Self:
        data, worst, by_point = damage.data, damage.governing, None
        value, low, high = damage.nominal[worst], data["low"].data[worst], data["high"].data[worst]
        if "system_error" in data:
            by_point = data["system_error"].data[np.isfinite(data["damage"].data[:, worst])]
        down = math.log(value / low) if low > 0 else math.inf
        return cls(down, math.log(high / value), by_point)

    def across(self, surrogate: Surrogate | None, systems: Floats) -> float:
        """Its mean over these systems, by the nearest simulated one."""
        if surrogate is None or self.by_point is None or not len(systems):
            return 0.0
        gaps = (systems[:, None] - surrogate.inputs) / np.ptp(surrogate.inputs, axis=0).clip(1e-12)
        return float(self.by_point[(gaps**2).sum(axis=2).argmin(axis=1)].mean())


def analyse_state(
    state: LimitState,
    settings: ReliabilitySettings,
    error: DamageError,
    surrogate: Surrogate | None,
    ranges: Floats,
) -> ModelResult:
    """`ranges` (variable, 2) are where system points may be added."""
    result: dict[str, Any] = {"median_factor": state.factor}
    if "sensitivity" in settings.analyses:
        result["sensitivity"] = by_input(reliability.state_sensitivity(state), [*state.variables])
    if not can_condition(state):
        return ModelResult(**result)
    whole = failure_between(state, None, state.end)
    ends, spread, points = interval_ends(state, whole, error, surrogate, ranges)
    low, high = (failure_between(e, None, state.end, whole).value if e else None for e in ends)
    lowest = max((low or 0.0) * _slack(whole), 0.0)
    highest = 1.0 if high is None else min(high / _slack(whole), 1.0)
    result |= {"pf": whole.value, "interval": [lowest, highest], "surrogate_error": spread}
    result["suggested_points"] = points if spread > max(_MATTERS * error.up, _SMALLEST) else []
    if "years" in settings.analyses:
        result["years"] = _years(state, ends, settings)
    if "robustness" in settings.analyses:
        result["robustness"] = list(map(asdict, reliability.perturbed_law_indices(state)))
    return ModelResult(**result)


def interval_ends(
    state: LimitState,
    whole: Integral,
    error: DamageError,
    surrogate: Surrogate | None,
    ranges: Floats,
) -> tuple[list[LimitState | None], float, list[dict[str, float]]]:
    """The states with the least and the most damage of its 95% interval, where that has an end.
    After them come the surrogate's error, and the points that would lessen it. `whole` is the
    state's probability over the lifetime."""
    failing = _failing(state, whole)
    spread, points = _surrogate_error(state, failing, surrogate, ranges)
    more = math.hypot(spread, error.across(surrogate, failing))
    ends = [
        _scaled(state, sign * math.hypot(size, more)) if math.isfinite(size) else None
        for sign, size in ((-1, error.down), (1, error.up))
    ]
    return ends, spread, points


def _slack(whole: Integral) -> float:
    """For the sampling's own error."""
    return math.exp(-2 * whole.error / (whole.value or 1.0))


def _scaled(state: LimitState, log_factor: float) -> LimitState:
    damage, factor = state.damage, math.exp(log_factor)
    if callable(damage):
        return replace(state, damage=lambda rows: factor * damage(rows))
    return replace(state, damage=factor * damage)


def failing_systems(state: LimitState) -> Floats:
    """A sample of them, which is empty unless the critical damage or the endurance is random."""
    if not can_condition(state):
        return np.empty((0, len(state.system)))
    return _failing(state, failure_between(state, None, state.end))


def _failing(state: LimitState, whole: Integral) -> Floats:
    """A sample of the systems that fail."""
    if not (state.system and whole.value):
        return np.empty((0, len(state.system)))
    quantiles = (np.arange(_FAILING_POINTS) + 0.5) / _FAILING_POINTS
    rows = np.searchsorted(np.cumsum(whole.shares), quantiles)
    return physical(state.system, whole.u[rows, 1 : 1 + len(state.system)])


def _surrogate_error(
    state: LimitState, failing: Floats, surrogate: Surrogate | None, ranges: Floats
) -> tuple[float, list[dict[str, float]]]:
    """The 95% error of log damage, averaged over the systems that fail, and the points that would
    lessen it the most."""
    if surrogate is None or not len(failing):
        return 0.0, []
    options = failing.clip(*ranges.T)
    covariance = surrogate.covariance(np.vstack([failing, options]))
    failed, added = slice(_FAILING_POINTS), slice(_FAILING_POINTS, None)
    spread = surrogate.reach * math.sqrt(max(covariance[failed, failed].mean(), 0.0))
    noise, points = surrogate.noise.mean() + 1e-12, []
    for _ in range(_SUGGESTED):
        variances = np.abs(np.diag(covariance)[added]) + noise
        best = int(np.argmax(covariance[failed, added].mean(axis=0) ** 2 / variances))
        rounded = (float(f"{value:.3g}") for value in options[best])
        points.append(dict(zip(state.system, rounded, strict=True)))
        column = covariance[:, _FAILING_POINTS + best]
        covariance = covariance - np.outer(column, column) / variances[best]
    return spread, [point for i, point in enumerate(points) if point not in points[:i]]


def _years(
    state: LimitState, ends: list[LimitState | None], settings: ReliabilitySettings
) -> AnnualReliability:
    life, target = state.end, settings.target_index
    last = min(max(settings.years or math.ceil(2 * life), math.floor(life)), _MOST_YEARS)
    years = np.union1d(np.arange(1, last + 1), [life])
    history, final = reliability.over_time(state, years), int(np.searchsorted(years, life))
    best, worst = (end and reliability.over_time(end, years) for end in ends)
    scale = reliability.allowed_stress(state, target)
    allowed = None
    if scale and state.growth.response:
        allowed = float(state.growth.response.damage(np.array([math.log(scale)]))[0])
    earliest = worst.crossing(target) if worst else years[0]
    return AnnualReliability(
        target=target,
        years=years.tolist(),
        cumulative=history.cumulative.tolist(),
        annual=_listed(history.annual),
        index=_listed(history.index),
        index_low=_listed(worst.index) if worst else None,
        index_high=_listed(best.index) if best else None,
        final_index=finite(history.index[final]),
        crossing=history.crossing(target),
        crossing_interval=(earliest, best.crossing(target) if best else None),
        initial_pf=failure_before_service(state),
        allowed_stress=scale,
        design_factor=allowed and 1 / allowed,
    )


def failure_before_service(state: LimitState) -> float:
    """What the initial damage adds to it. That is in no year's probability."""
    if not state.growth.initial_damage:
        return 0.0
    unharmed = replace(state, growth=replace(state.growth, initial_damage=0.0))
    harmed, anyway = (failure_between(each, None, 0.0).value for each in (state, unharmed))
    return max(harmed - anyway, 0.0)


def _listed(values: Floats) -> list[float | None]:
    return list(map(finite, values))
