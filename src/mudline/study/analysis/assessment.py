"""A detail's probability of failure, by each model and method."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr
import yaml
from scipy import special

from mudline.identity import derive_seed
from mudline.reliability import Probability, Variable, disagreement, estimate
from mudline.results.verdicts import fails_before_service, worst_azimuth
from mudline.study.analysis.limit_states import growth_of, state_of
from mudline.study.analysis.probability import DamageError, assess
from mudline.study.basis.details import Detail
from mudline.study.study import Study
from mudline.surrogate import Surrogate


def of_detail(
    study: Study,
    detail: Detail,
    lifetime: xr.Dataset,
    surrogate: Surrogate | None,
    system: dict[str, Variable],
    methods: Sequence[str],
    warnings: list[str],
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    settings, design = study.config.reliability, study.config.design
    growth, worst = growth_of(study, detail, lifetime), worst_azimuth(lifetime["damage"].data[0])
    nominal, low, high = (
        float(own[worst]) for own in (lifetime["damage"][0], lifetime["low"], lifetime["high"])
    )
    by_point = None
    if "system_error" in lifetime:
        by_point = lifetime["system_error"].data[np.isfinite(lifetime["damage"].data[:, worst])]
    error = DamageError.of(nominal, low, high, by_point)
    ranges, rows, models = np.array([design.ranges[name] for name in system]), [], {}
    for name, model in settings.models.items():
        state = state_of(study, model, nominal, surrogate, system, growth)
        found = estimate(state, methods, derive_seed("reliability", design.seed))
        rows += [
            {"model": name, **asdict(own), "variation": own.variation, "interval": own.interval}
            for own in found
        ]
        models[name] = assess(state, settings, error, surrogate, ranges)
        doubts = _doubts(found, models[name], surrogate, list(system))
        warnings += [f"{detail.name}, model {name}: {doubt}" for doubt in doubts]
    if points := next(filter(None, (own.get("suggested_points") for own in models.values())), None):
        listed = yaml.safe_dump(
            [*design.added_points, *points], default_flow_style=True, sort_keys=False, width=9999
        )
        warnings.append(
            f"{detail.name}: the surrogate's error widens the interval of the probability. These "
            f"points would narrow it the most: design.added_points: {listed.strip()}"
        )
    total = float(growth.damage(np.array([nominal]), None, np.array([growth.lifetime]))[0, 0])
    if growth.initial_damage or growth.protection_years < growth.lifetime:
        warnings.append(
            f"{detail.name}: with its initial damage and any end of protection, the Miner sum is "
            f"{total:.3g}, and not {nominal:.3g}. The probabilities are of that."
        )
    return rows, {"total_damage": total, "models": models}


def _doubts(
    found: list[Probability], facts: dict[str, Any], surrogate: Surrogate | None, names: list[str]
) -> list[str]:
    doubts = []
    point = next((result.design_point for result in found if result.design_point), None)
    for name, simulated in zip(names, surrogate.inputs.T if surrogate else (), strict=True):
        low, high, slack = simulated.min(), simulated.max(), 0.02 * np.ptp(simulated)
        if point and not low - slack <= point[name] <= high + slack:
            doubts.append(
                f"the likeliest failure has {name} {point[name]:.3g}, outside the simulated "
                f"{low:.3g} to {high:.3g}, so the surrogate extrapolates. Add system points."
            )
    if facts.get("pf", 0) > 0 and facts["pf"] < 0.5:
        own = Probability("the yearly integration", facts["pf"], -float(special.ndtri(facts["pf"])))
        found = [*found, own]
    if difference := disagreement(found):
        doubts.append(f"the methods disagree; {difference}. Trust sampling over FORM.")
    if "years" in facts and fails_before_service(facts["years"]):
        doubts.append(
            "the initial damage alone fails it with a probability of "
            f"{facts['years']['initial_pf']:.1e}, which is more than the target allows a year. The "
            "annual index is that of a detail which survives this."
        )
    if "pf" not in facts:
        doubts.append("without a random critical damage or endurance there is no annual index.")
    return doubts
