"""The one assessment of a detail, for a turbine that stands alone and for each in a farm."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import yaml
from scipy import special

from mudline.identity import derive_seed
from mudline.reliability import Probability, disagreement, estimate
from mudline.results.assessment import Assessment, MethodResult, ModelResult
from mudline.results.lifetime import DetailDamage, LifetimeDamage
from mudline.results.reliability import Assessments, SystemSurrogates
from mudline.study.analysis.life.parts import split_total, total_estimate
from mudline.study.analysis.limit_states import growth_of, state_of, system_variables
from mudline.study.analysis.probability import DamageError, analyse_state
from mudline.study.basis.details import Detail
from mudline.study.study import Study
from mudline.surrogate import Surrogate

_NEGLIGIBLE = 1e-9


def assess_details(
    study: Study, lifetime: LifetimeDamage, surrogates: SystemSurrogates
) -> Assessments:
    """Those of the turbine without wakes."""
    details, warnings = {}, list[str]()
    for detail in study.assessed(lifetime.names):
        damage, surrogate = lifetime.of(detail.name), surrogates.of(detail.name)
        details[detail.name], more = assess_detail(study, detail, damage, surrogate)
        warnings += more
    for name, variable in system_variables(study, surrogate).items():
        low, high = study.config.design.ranges[name]
        if (share := variable.share_outside(low, high)) > _NEGLIGIBLE:
            key = f"{name}_range" if name in ("soil", "yaw") else f"variables.{name}.range"
            warnings.append(
                f"The distribution of {name} has a probability of {share:.2g} outside the "
                f"simulated range, {low:g} to {high:g}, where the surrogate is a guess. Truncate "
                f"it, or widen design.{key}."
            )
    return Assessments.of(details, warnings)


def assess_detail(
    study: Study,
    detail: Detail,
    damage: DetailDamage,
    surrogate: Surrogate | None,
    *,
    is_brief: bool = False,
) -> tuple[Assessment, list[str]]:
    """The probability of failure under each model, and the warnings on it.

    One that `is_brief` has no further analysis, and uses a method only where a model needs one.
    """
    settings, design = study.config.reliability, study.config.design
    settings = settings.model_copy(update={"analyses": []}) if is_brief else settings
    damage = damage.whole
    growth, nominal = growth_of(study, detail, damage), float(damage.nominal[damage.governing])
    rows, models, warnings = [], {}, []
    for name, model in settings.models.items():
        state = state_of(study, model, nominal, surrogate, growth)
        ranges = np.array([design.ranges[variable] for variable in state.system])
        models[name] = analyse_state(state, settings, DamageError.of(damage), surrogate, ranges)
        methods = ["form_is"] * (models[name].pf is None) if is_brief else settings.methods
        seed = derive_seed("reliability", design.seed)
        found = estimate(state, list(dict.fromkeys(methods)), seed) if methods else []
        for result in found:
            sampling = {"variation": result.variation, "interval": result.interval}
            rows.append(MethodResult.model_validate({"model": name} | asdict(result) | sampling))
        doubts = _model_warnings(found, models[name], surrogate, list(state.system))
        warnings += [f"{detail.name}, model {name}: {doubt}" for doubt in doubts]
    points = next(filter(None, (model.suggested_points for model in models.values())), None)
    if points and not design.accuracy:  # Such a study adds its own.
        added = [*design.added_points, *points]
        listed = yaml.safe_dump(added, default_flow_style=True, sort_keys=False, width=9999)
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
    assessment = Assessment(
        reliability=rows,
        total_damage=total,
        total=total_estimate(detail, damage, total),
        load_cases=split_total(detail, damage, growth.lifetime),
        models=models,
        verdict=settings.verdict_model,
    )
    return assessment, warnings


def _model_warnings(
    found: list[Probability], model: ModelResult, surrogate: Surrogate | None, names: list[str]
) -> Iterator[str]:
    point = next((result.design_point for result in found if result.design_point), None)
    for name, simulated in zip(names, surrogate.inputs.T if surrogate else (), strict=True):
        low, high, slack = simulated.min(), simulated.max(), 0.02 * np.ptp(simulated)
        if point and not low - slack <= point[name] <= high + slack:
            yield (
                f"the likeliest failure has {name} {point[name]:.3g}, outside the simulated "
                f"{low:.3g} to {high:.3g}, so the surrogate extrapolates. Add system points."
            )
    if model.pf and model.pf < 0.5:
        index = -float(special.ndtri(model.pf))
        found = [*found, Probability("the yearly integration", model.pf, index)]
    if difference := disagreement(found):
        yield f"the methods disagree; {difference}. Trust sampling over FORM."
    if model.years and model.years.fails_before_service:
        yield (
            "the initial damage alone fails it with a probability of "
            f"{model.years.initial_pf:.1e}, which is more than the target allows a year. The "
            "annual reliability index is that of a detail which survives this."
        )
    if model.pf is None:
        yield "without a random critical damage or endurance there is no annual reliability index."
