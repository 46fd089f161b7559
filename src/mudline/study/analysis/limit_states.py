"""A detail's limit state under each probabilistic model of the config."""

import math

import numpy as np

from mudline.config.distributions import Distribution
from mudline.config.reliability import ReliabilityModel
from mudline.errors import MudlineError
from mudline.fatigue import Curve
from mudline.reliability import Growth, LimitState, StressResponse, Variable
from mudline.results.lifetime import DetailDamage
from mudline.study.analysis.surrogate import system_names
from mudline.study.basis.details import Detail
from mudline.study.study import Study
from mudline.surrogate import Surrogate


def variable_of(given: Distribution) -> Variable:
    (lower, upper), mean = given.support, given.mean or 0.0
    match given.distribution:
        case "constant":
            return Variable.constant(mean)
        case "uniform":
            return Variable.uniform(lower, upper)
        case "normal":
            return Variable.normal(mean, given.std or 0.0, lower, upper)
        case "lognormal":
            std = mean * math.sqrt(math.expm1(given.log_std**2))
            return Variable.lognormal(mean, std, lower, upper)
    return Variable.of(given.of_openturns(), lower, upper)


def system_variables(study: Study, surrogate: Surrogate | None) -> dict[str, Variable]:
    """Those that are random, which takes a surrogate."""
    settings = study.config.reliability
    distributions = {"soil": settings.soil, "yaw": settings.yaw, **settings.variables}
    return {name: variable_of(distributions[name]) for name in system_names(study) if surrogate}


def growth_of(study: Study, detail: Detail, damage: DetailDamage) -> Growth:
    """Each factor on stress has its own governing azimuth."""
    ranges, cycles = damage.data["ranges"].data, damage.data["cycles"].data[: detail.azimuths]
    if not detail.curve().damage(ranges, cycles).any():
        raise MudlineError(
            f"The damage of {detail.name} is zero. Check the curve against the unit of the ranges."
        )

    def response(curve: Curve) -> StressResponse:
        return StressResponse.of(lambda factor: float(curve.damage(factor * ranges, cycles).max()))

    life, years = study.config.fatigue.lifetime_years, detail.settings.protection_years
    protected, initial = response(detail.curve()), detail.settings.initial_damage
    if years is None:
        return Growth(life, protected, initial, math.inf, None)
    return Growth(life, protected, initial, years, response(detail.unprotected_curve()))


def state_of(
    study: Study,
    model: ReliabilityModel,
    nominal: float,
    surrogate: Surrogate | None,
    growth: Growth,
) -> LimitState:
    settings = study.config.reliability
    return LimitState(
        (lambda inputs: np.exp(surrogate.predict(inputs))) if surrogate else nominal,
        variable_of(model.critical_damage),
        variable_of(model.endurance or settings.endurance),
        system_variables(study, surrogate),
        model.median_factor or (None if model.endurance else settings.median_factor),
        {name: variable_of(given) for name, given in model.stress_factors.items()},
        growth,
    )
