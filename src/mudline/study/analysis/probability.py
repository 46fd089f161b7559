"""All that is said of one limit state besides its lifetime probability."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from mudline.arrays import Floats
from mudline.config.reliability import ReliabilitySettings
from mudline.reliability import (
    LimitState,
    allowed_stress,
    over_time,
    perturbed_law_indices,
    state_sensitivity,
)
from mudline.reliability.conditional import Integral, can_condition, failure_between
from mudline.reliability.limit_state import physical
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
    def of(cls, value: float, low: float, high: float, by_point: Floats | None = None) -> Self:
        down = math.log(value / low) if low > 0 else math.inf
        return cls(down, math.log(high / value), by_point)

    def across(self, surrogate: Surrogate | None, systems: Floats) -> float:
        """Its mean over these systems, by the nearest simulated one."""
        if surrogate is None or self.by_point is None or not len(systems):
            return 0.0
        gaps = (systems[:, None] - surrogate.inputs) / np.ptp(surrogate.inputs, axis=0).clip(1e-12)
        return float(self.by_point[(gaps**2).sum(axis=2).argmin(axis=1)].mean())


def assess(
    state: LimitState,
    settings: ReliabilitySettings,
    error: DamageError,
    surrogate: Surrogate | None,
    ranges: Floats,
) -> dict[str, Any]:
    """`ranges` (variable, 2) are where system points may be added."""
    facts: dict[str, Any] = {"median_factor": state.factor}
    if "sensitivity" in settings.analyses:
        facts["sensitivity"] = by_input(state_sensitivity(state), list(state.variables))
    if not can_condition(state):
        return facts
    whole = failure_between(state, None, state.end)
    failing = _failing(state, whole)
    spread, points = _surrogate_error(state, failing, surrogate, ranges)
    more = math.hypot(spread, error.across(surrogate, failing))
    ends = [
        _scaled(state, sign * math.hypot(size, more)) if math.isfinite(size) else None
        for sign, size in ((-1, error.down), (1, error.up))
    ]
    low, high = (
        failure_between(end, None, state.end, whole).value if end else None for end in ends
    )
    facts |= {
        "pf": whole.value,
        "interval": [
            max((low or 0.0) * _slack(whole), 0.0),
            1.0 if high is None else min(high / _slack(whole), 1.0),
        ],
        "surrogate_error": spread,
        "suggested_points": points if spread > max(_MATTERS * error.up, _SMALLEST) else [],
    }
    if "years" in settings.analyses:
        facts["years"] = _years(state, ends, settings)
    if "robustness" in settings.analyses:
        facts["robustness"] = [asdict(own) for own in perturbed_law_indices(state)]
    return facts


def _slack(whole: Integral) -> float:
    """For the sampling's own error."""
    return math.exp(-2 * whole.error / (whole.value or 1.0))


def _scaled(state: LimitState, log_factor: float) -> LimitState:
    own, factor = state.damage, math.exp(log_factor)
    return replace(
        state, damage=(lambda rows: factor * own(rows)) if callable(own) else factor * own
    )


def _failing(state: LimitState, whole: Integral) -> Floats:
    """A sample of the systems that fail."""
    if not (state.system and whole.value):
        return np.empty((0, len(state.system)))
    rows = np.searchsorted(
        np.cumsum(whole.shares), (np.arange(_FAILING_POINTS) + 0.5) / _FAILING_POINTS
    )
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
    spread, points = (
        surrogate.reach
        * math.sqrt(max(covariance[:_FAILING_POINTS, :_FAILING_POINTS].mean(), 0.0)),
        [],
    )
    noise = surrogate.noise.mean() + 1e-12
    for _ in range(_SUGGESTED):
        shared = covariance[:_FAILING_POINTS, _FAILING_POINTS:].mean(axis=0)
        best = int(np.argmax(shared**2 / (np.abs(np.diag(covariance)[_FAILING_POINTS:]) + noise)))
        points.append(
            {
                name: float(f"{value:.3g}")
                for name, value in zip(state.system, options[best], strict=True)
            }
        )
        column = covariance[:, _FAILING_POINTS + best]
        covariance = covariance - np.outer(column, column) / (
            abs(column[_FAILING_POINTS + best]) + noise
        )
    return spread, [point for i, point in enumerate(points) if point not in points[:i]]


def _years(
    state: LimitState, ends: list[LimitState | None], settings: ReliabilitySettings
) -> dict[str, Any]:
    life, target = state.end, settings.target_index
    last = min(max(settings.years or math.ceil(2 * life), math.floor(life)), _MOST_YEARS)
    years = np.union1d(np.arange(1, last + 1), [life])
    history, final = over_time(state, years), int(np.searchsorted(years, life))
    best, worst = (end and over_time(end, years) for end in ends)
    scale = allowed_stress(state, target)
    allowed = None
    if scale and state.growth.response:
        allowed = float(state.growth.response.damage(np.array([math.log(scale)]))[0])
    return {
        "target": target,
        "years": years.tolist(),
        "cumulative": history.cumulative.tolist(),
        "annual": _listed(history.annual),
        "index": _listed(history.index),
        "index_low": worst and _listed(worst.index),
        "index_high": best and _listed(best.index),
        "final_index": _listed(history.index)[final],
        "crossing": history.crossing(target),
        "crossing_interval": [
            worst.crossing(target) if worst else years[0],
            best and best.crossing(target),
        ],
        "initial_pf": _failure_before_service(state),
        "allowed_stress": scale,
        "design_factor": allowed and 1 / allowed,
    }


def _failure_before_service(state: LimitState) -> float:
    """What the initial damage adds to it. That is in no year's probability."""
    if not state.growth.initial_damage:
        return 0.0
    unharmed = replace(state, growth=replace(state.growth, initial_damage=0.0))
    harmed, anyway = (failure_between(own, None, 0.0).value for own in (state, unharmed))
    return max(harmed - anyway, 0.0)


def _listed(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
