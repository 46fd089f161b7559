"""A weld's standing under each criterion, and the factor on its stress that would just meet it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy import optimize

from mudline.config.sizing import Criterion
from mudline.errors import MudlineError
from mudline.reliability import Growth, LimitState, allowed_stress, over_time
from mudline.reliability.conditional import failure_between
from mudline.results.lifetime import DetailDamage
from mudline.results.sizing import Margined
from mudline.study.analysis.limit_states import growth_of, state_of
from mudline.study.analysis.probability import DamageError, interval_ends
from mudline.study.analysis.surrogate import fit_system
from mudline.study.basis.details import Detail
from mudline.study.study import Study

_FURTHEST = 4.0  # The logarithm of a factor on stress.
_SUREST = 40.0  # A reliability index.


class Limit(Protocol):
    @property
    def figure(self) -> float:
        """The utilisation, or the annual reliability index."""

    def allowed(self, years: float | None = None, target: float | None = None) -> float:
        """The logarithm of the factor on stress at which it is just met, for the study's lifetime
        and target or for others."""

    def stressed(self, log_factor: float) -> Self: ...


@dataclass(frozen=True)
class CodeLimit:
    """The total damage times the design fatigue `factor` is at most 1. `growth` is of a lifetime's
    Miner sum of `damage`, which the interval may raise by the factor `reach`."""

    growth: Growth
    damage: float
    factor: float
    reach: float = 1.0
    log_stress: float = 0.0

    @property
    def figure(self) -> float:
        return self._utilisation(0.0, self.growth.lifetime)

    def allowed(self, years: float | None = None, target: float | None = None) -> float:
        def surplus(log_factor: float) -> float:
            return self._utilisation(log_factor, years or self.growth.lifetime) - 1

        if surplus(-_FURTHEST) >= 0 or surplus(_FURTHEST) <= 0:
            return math.copysign(_FURTHEST, -surplus(0.0))
        return float(optimize.brentq(surplus, -_FURTHEST, _FURTHEST, xtol=1e-7))

    def stressed(self, log_factor: float) -> Self:
        return replace(self, log_stress=self.log_stress + log_factor)

    def _utilisation(self, log_factor: float, years: float) -> float:
        given = (np.array([each]) for each in (self.damage, self.log_stress + log_factor, years))
        initial, total = self.growth.initial_damage, float(self.growth.damage(*given)[0, 0])
        return self.factor * (initial + self.reach * (total - initial))


@dataclass(frozen=True)
class ReliabilityLimit:
    """The annual reliability index of the last year is at least the `target`."""

    state: LimitState
    target: float

    @property
    def figure(self) -> float:
        """As in `allowed_stress`, it is at most 0 once most structures have failed."""
        history = over_time(self.state, self.state.end)
        index = float(np.clip(np.nan_to_num(history.index[0]), -_SUREST, _SUREST))
        return index if history.cumulative[0] < 0.5 else min(index, 0.0)

    def allowed(self, years: float | None = None, target: float | None = None) -> float:
        other = replace(self, state=replace(self.state, year=years), target=target or self.target)
        factor = allowed_stress(other.state, other.target)
        return math.log(factor) if factor else math.copysign(_FURTHEST, other.figure - other.target)

    def stressed(self, log_factor: float) -> Self:
        scale = self.state.stress_scale * math.exp(log_factor)
        return replace(self, state=replace(self.state, stress_scale=scale))


class Limits(NamedTuple):
    """At the damage's estimate, and at the upper end of its 95% interval."""

    value: Limit
    bound: Limit

    @property
    def figures(self) -> Margined:
        return Margined(value=self.value.figure, bound=self.bound.figure)

    def allowed(self, stress: float) -> Margined:
        """For a weld with that logarithm of its `stress`."""
        return Margined(value=stress + self.value.allowed(), bound=stress + self.bound.allowed())


def limits_of(
    study: Study,
    weld: Detail,
    damage: DetailDamage,
    correction: Mapping[Criterion, Margined],
    *,
    with_index: bool,
) -> dict[Criterion, Limits]:
    """`Start` explains the `correction`. The reliability is that of the verdict's model."""
    damage, settings = damage.whole, study.config.reliability
    growth, nominal = growth_of(study, weld, damage), float(damage.nominal[damage.governing])
    if not math.isfinite((error := DamageError.of(damage)).up):
        remedy = study.config.design.for_more_conditions.capitalize()
        raise MudlineError(f"The damage of {weld.name} has no interval to size for. {remedy}.")
    code = CodeLimit(growth, nominal, weld.as_weld.design_fatigue_factor)
    found: dict[Criterion, Limits] = {"code": Limits(code, replace(code, reach=math.exp(error.up)))}
    if with_index:
        surrogate, model = fit_system(study, damage), settings.models[settings.verdict_model]
        state = state_of(study, model, nominal, surrogate, growth)
        ranges = np.array([study.config.design.ranges[name] for name in state.system])
        whole = failure_between(state, None, state.end)
        worst = interval_ends(state, whole, error, surrogate, ranges)[0][1] or state
        found["reliability"] = Limits(
            *(ReliabilityLimit(s, settings.target_index) for s in (state, worst))
        )
    for name in found.keys() & correction.keys():
        (value, bound), added = found[name], correction[name]
        found[name] = Limits(value.stressed(-added.value), bound.stressed(-added.bound))
    return found
