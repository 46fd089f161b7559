"""The results of all steps, gathered into a study's summary."""

from typing import Any, NamedTuple

from mudline import __version__
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import Damage, LearningCycle, Runs
from mudline.results.lifetime import LifetimeDamage
from mudline.results.loads import LoadTables
from mudline.results.records import finite
from mudline.results.reliability import Assessments, FarmDamage, SystemSurrogates
from mudline.results.service import ServiceHistory
from mudline.results.summary import DetailSummary, InputSource, Summary, SurrogateFit
from mudline.store.files import FORMAT
from mudline.study.analysis.accuracy.outcome import accuracy_of
from mudline.study.analysis.structure import describe_structure
from mudline.study.basis.details import Detail
from mudline.study.basis.inputs import change_warnings
from mudline.study.provenance import resolved_config, sources_of, versions
from mudline.study.study import Study


class Results(NamedTuple):
    """Those of each step, in order. The `plan` is the first, before any learning."""

    site: SiteConditions
    plan: SimulationPlan
    lifetime: LifetimeDamage
    surrogates: SystemSurrogates
    assessments: Assessments
    farm: FarmDamage | None
    loads: LoadTables | None = None
    history: ServiceHistory | None = None


def summarise(study: Study, results: Results) -> Summary:
    config, lifetime = study.config, results.lifetime
    failed, conditions = lifetime.failed, lifetime.data.sizes["condition"]
    estimator = lifetime.integration[study.details[0].name].estimator
    steps = results.history, *results._replace(history=None)
    warnings = [warning for step in steps if step for warning in step.warnings]
    welds = [weld.model_copy(update=_served(weld.name, results)) for weld in lifetime.welds or ()]
    later: dict[str, Any] = {"welds": welds} if welds else {}
    later |= {"lines": lifetime.lines} if lifetime.lines else {}
    later |= {"history": results.history.summary} if results.history else {}
    if turbine := study.described:
        later["structure"], of_structure = describe_structure(study, turbine)
        warnings = of_structure + warnings
    planned = lifetime.runs or conditions * study.main.runs_per_condition
    details = {each.name: _of_detail(each, results) for each in study.assessed(lifetime.names)}
    farm, size = results.farm.facts if results.farm else None, study.main.size(conditions)
    if config.design.accuracy and lifetime.learning:
        last = lifetime.learning[-1]
        checked = lifetime.welds or (), lifetime.lines or ()
        later["accuracy"], missed = accuracy_of(study, details, checked, farm, last)
        warnings, size = missed + warnings, _drawn_size(config.repetitions, last)
    runs = {each.name: each.runs for each in study.chosen_by("events")}
    return Summary(
        format=FORMAT,
        name=config.name,
        scenario=config.scenario,
        mudline_version=__version__,
        warnings=change_warnings(study.inputs) + warnings,
        runs=Runs(planned=planned, failed=len(failed), failures=failed, **runs),
        site=results.site.facts.model_copy(update=results.plan.facts),
        design=size,
        learning=lifetime.learning,
        turbine=study.outline.name,
        lifetime_years=config.fatigue.lifetime_years,
        details=details,
        farm=farm,
        config=resolved_config(study, results.site.variables, estimator),
        versions=versions(),
        inputs=[InputSource(**source) for source in sources_of(study)],
        **later,
    )


def _drawn_size(seeds: int, last: LearningCycle) -> str:
    size = f"{last.conditions:,} conditions x {seeds} seed{'s' * (seeds > 1)}"
    runs, points = (last.runs or 0) - last.conditions * seeds, (last.system_points or 1) - 1
    more = f", and {runs:,} runs at {points} other system point{'s' * (points > 1)}"
    return size + more * bool(points)


def _of_detail(detail: Detail, results: Results) -> DetailSummary:
    lifetime, surrogate = results.lifetime, results.surrogates.of(detail.name)
    damage = lifetime.of(detail.name)
    estimate = damage.estimate(detail.bearings)
    normal_stress = finite(damage.data["normal_stress_damage"].data[0].max())
    idling = damage.data["idling_damage"].data[damage.governing]
    return DetailSummary(
        damage=Damage(**dict(estimate), normal_stress=normal_stress, idling=idling),
        integration=lifetime.integration[detail.name],
        correction=lifetime.correction.get(detail.name),
        surrogate=SurrogateFit(q2=surrogate.q2) if surrogate else None,
        **dict(results.assessments.details[detail.name]),
        **_served(detail.name, results),
    )


def _served(name: str, results: Results) -> dict[str, Any]:
    return {"history": results.history.places[name]} if results.history else {}
