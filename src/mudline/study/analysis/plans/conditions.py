"""The site's candidate conditions, and the conditions and system points to simulate."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats, Indices
from mudline.config.site_models import WATER
from mudline.design import Design, SystemBox, choose, system_design
from mudline.design.estimators import Selection
from mudline.design.importance import severity
from mudline.design.space import Space
from mudline.design.steering import METHOD, Steering
from mudline.errors import InputError
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.site import read_site
from mudline.study.analysis.plans.drawn import draws_in, first_runs, spanning, variables_of
from mudline.study.analysis.plans.idling import stratified_importance, with_idling
from mudline.study.analysis.plans.load_set import load_set_plan, load_set_site
from mudline.study.basis.accuracy import first_points
from mudline.study.basis.inputs import reading_records, record_sums
from mudline.study.study import Study


def circular_of(names: Sequence[str]) -> tuple[int, ...]:
    return tuple(i for i, name in enumerate(names) if name.endswith("direction"))


def site_of(study: Study) -> SiteConditions:
    config, outline = study.config, study.outline
    if study.main.is_listed:
        return load_set_site(study)
    settings = study.site
    hub, seed, has_downtime = outline.hub_height, config.design.seed, config.has_downtime
    with reading_records(record_sums(config.site.files, study.inputs)):
        site = read_site(settings, hub_height=hub, seed=seed, has_downtime=has_downtime)
    if given := [name for name in WATER if name in site.conditions]:
        if not outline.has_sea:
            raise InputError(f"site: {outline.name} stands on land. Leave out {given[0]}.")
        if study.turbine and "water_level" in given:
            for level in site.conditions["water_level"].quantile([0, 1]).data.tolist():
                study.turbine.check_water_level(level)
    return SiteConditions.of(site)


def first_plan(study: Study, site: SiteConditions) -> SimulationPlan:
    """The whole plan, or the first cycle of one that is learned."""
    if study.main.is_listed:
        return load_set_plan(study, site)
    settings, operating = study.config.design, study.outline.operation.range
    rows, candidates = _candidates(study, site)
    if settings.conditions > len(rows) and not (settings.accuracy and len(rows)):
        which = " with a hub wind from {:g} to {:g} m/s".format(*operating)
        raise InputError(
            f"design.conditions is {settings.conditions:,}, but the site has only {len(rows):,} "
            f"usable rows{which * (not study.config.simulator.idling)}. Ask for fewer conditions, "
            "or use a longer record or a site.model."
        )
    chosen, data = (_drawn if settings.accuracy else _selected)(study, site, rows, candidates)
    speed = site.data["wind_speed"].data
    below = float(np.mean(speed < operating.cut_in))
    above = float(np.mean(speed > operating.cut_out))
    facts = {"below_cut_in": below, "above_cut_out": above}
    warnings = [*study.outline.warnings, *_plan_warnings(study, chosen, below, above)]
    if study.outline.floats and not np.ptp(directions := site.data["wind_direction"].data):
        warnings.append(
            f"All wind of this site comes from {directions[0]:g} degrees, and a floater does not "
            "turn with it. Each line's damage is that of this one heading, which need not be the "
            "worst. Give the site its wind_direction, or compare several simulator.facing."
        )
    return SimulationPlan(data=data, facts=facts, warnings=warnings)


def _selected(
    study: Study, site: SiteConditions, rows: Indices, candidates: Floats
) -> tuple[Design, xr.Dataset]:
    settings, operating = study.config.design, study.outline.operation.range
    count, method = len(settings.cycles[0]), "importance" if settings.learns else settings.method
    options: dict[str, Any] = {"kernel": settings.kernel, "seed": settings.seed}
    options |= {"circular": circular_of(site.variables), "operating": operating}

    def select(table: Floats, size: int) -> Design:
        return choose(table, size, method, **options)

    added = 0
    chosen, kinds = select(candidates, count), operating.kinds(candidates[:, 0])
    if study.adds_idling:
        chosen, added = with_idling(chosen, candidates, kinds, select)
    data = conditions_of(site, rows, chosen).assign(system_points(study))
    if added:
        notes = {"units": "1", "long_name": "1 for a condition that stands for its own kind alone"}
        data["added"] = "condition", (np.arange(count) >= count - added).astype(int), notes
    return chosen, data


def _drawn(
    study: Study, site: SiteConditions, rows: Indices, candidates: Floats
) -> tuple[Design, xr.Dataset]:
    points = system_points(study)
    listed = first_runs(study.main, len(points["yaw"]))
    chosen = steering_of(study, site).first(listed.conditions)
    return chosen, conditions_of(site, rows, chosen).assign(points | listed.variables)


def steering_of(study: Study, site: SiteConditions) -> Steering:
    """By the governing detail, any governing weld or line, and any other that comes close to
    those."""
    details = min(sum(map(len, study.groups)), 1 + len(study.groups) + bool(study.line_points))
    where = _candidates(study, site)[1], circular_of(site.variables), study.outline.operation.range
    return Steering(*where, study.config.design.seed, details, not study.outline.floats)


def system_points(study: Study) -> dict[str, xr.Variable]:
    settings = study.config.design
    soil_range = settings.soil_range if study.outline.has_soil else None
    further = tuple((more.nominal, *more.range) for more in settings.variables.values())
    one_sided = settings.soil_below, settings.yaw_above
    box = SystemBox(soil_range, settings.yaw_range, *one_sided, further)
    given = [list((settings.nominal | point).values()) for point in settings.added_points]
    added = np.reshape(given, (-1, len(settings.nominal)))
    added[:, :2] = added[:, :2].round(4)
    if settings.accuracy:
        count = first_points(study.config, study.outline.has_soil)
        usual = spanning(system_design(count, box), np.array(list(settings.ranges.values())))
        added = np.array([at for at in added if not (usual == at).all(axis=1).any()])
    else:
        usual = system_design(settings.system_points, box)
    points = np.vstack([usual, *added]) + 0.0
    if len(np.unique(points, axis=0)) < len(points) or (not soil_range and np.ptp(points[:, 0])):
        raise InputError(
            "design.added_points repeats a system point, or varies a soil that the turbine lacks. "
            "Remove that point."
        )
    return point_variables(study, points)


def point_variables(study: Study, points: Floats) -> dict[str, xr.Variable]:
    return {
        name: xr.Variable("system_point", values, {"units": "deg" if name == "yaw" else "1"})
        for name, values in zip(study.config.design.nominal, points.T, strict=True)
    }


def conditions_of(site: SiteConditions, rows: Indices, chosen: Design) -> xr.Dataset:
    """`rows` are the site's that the design was chosen from."""
    variables = {
        name: ("condition", values, site.data[name].attrs)
        for name, values in zip(site.variables, chosen.points.T, strict=True)
    }
    if chosen.indices is None:
        return xr.Dataset(variables | {"probability": ("condition", chosen.shares, {"units": "1"})})
    row = "condition", rows[chosen.indices], {"units": "1", "long_name": "row of site.nc"}
    return xr.Dataset(variables | {"row": row}).assign(variables_of(chosen.draws))


def selection_of(
    study: Study, site: SiteConditions, plan: SimulationPlan
) -> tuple[Indices, Selection]:
    """The site's rows that can be simulated, and the plan's conditions among them."""
    settings, data, importance = study.config.design, plan.data, None
    rows, candidates = _candidates(study, site)
    if settings.learns or settings.method == "importance":
        importance = severity(candidates, study.outline.operation.range)
    method = "learned" if settings.learns else METHOD if settings.accuracy else settings.method
    points = np.column_stack([data[name] for name in site.variables])
    indices = np.searchsorted(rows, data["row"].data) if "row" in data else None
    shares = None if "row" in data else data["probability"].data
    chosen = Design(method, points, indices, importance, shares, draws_in(data))
    if "added" in data and not settings.learns:
        kinds = study.outline.operation.range.kinds(candidates[:, 0])
        importance = stratified_importance(chosen, kinds, int(data["added"].sum()))
        chosen = replace(chosen, importance=importance)
    return rows, Selection(candidates, chosen, circular_of(site.variables))


def space_of(selection: Selection) -> Space:
    """The simulated conditions, scaled as the site's are."""
    return Space.of(selection.design.points, selection.circular, selection.candidates)


def _candidates(study: Study, site: SiteConditions) -> tuple[Indices, Floats]:
    """The site's rows that can be simulated: their numbers, and their values."""
    is_in_range = study.outline.operation.range.covers(site.data["wind_speed"].data)
    rows = np.flatnonzero(study.config.simulator.idling | is_in_range)
    return rows, np.column_stack([site.data[name].data[rows] for name in site.variables])


def _plan_warnings(study: Study, chosen: Design, below: float, above: float) -> Iterator[str]:
    config, outline = study.config, study.outline
    if below or above:
        fate = "The turbine is simulated as idling then."
        simulated = outline.operation.range.kinds(chosen.points[:, 0])
        sides = {"below cut-in": (-1, below), "above cut-out": (1, above)}
        if missed := [n for n, (kind, share) in sides.items() if share and kind not in simulated]:
            remedy = "Raise design.conditions"
            remedy += "" if study.adds_idling else ", or set design.idling_conditions: true"
            fate = (
                f"No simulated condition is {' or '.join(missed)}, so the damage of that time is "
                f"only inferred from the other conditions. {remedy}."
            )
        if not config.simulator.idling:
            fate = (
                "That time is not simulated and adds no damage here, though waves do damage an "
                "idling turbine."
            )
        cut_in, cut_out = outline.operation.range
        yield (
            f"For {below + above:.1%} of the time the wind is below cut-in ({cut_in:g} m/s, "
            f"{below:.1%}) or above cut-out ({cut_out:g} m/s, {above:.2%}). {fate}"
        )
    if downtime := config.operation.downtime:
        yield f"For {downtime:.1%} of the time in its range the turbine is down, and idles."
    if years := config.operation.commissioning_years:
        yield (
            f"For {years:g} of its {config.fatigue.lifetime_years:g} years the turbine is not yet "
            "commissioned, and idles. The annual probabilities spread that damage over the life."
        )
    if config.turbine is None and study.main.simulator.capabilities.is_external:
        yield (
            f"No turbine is named, so the hub height ({outline.hub_height:g} m), cut-in and "
            f"cut-out are those of {outline.name}."
        )
    if not (outline.has_soil or outline.floats):
        yield f"{outline.name} has no soil springs, so soil stiffness is no variable."
