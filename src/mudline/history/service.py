"""A turbine's whole history, from its record and the study's runs. It takes no run of its own."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from mudline.arrays import Floats
from mudline.history.cracks import CrackedWeld, Resistance
from mudline.history.damage.accounts import Account
from mudline.history.damage.consumption import Consumption
from mudline.history.damage.ledger import Ledger
from mudline.history.damage.periods import Periods
from mudline.history.damage.runs import ServiceRuns
from mudline.history.planning import Planner
from mudline.history.record import seconds_of, settings_of
from mudline.history.updating.gauges import Comparison, nearest_place
from mudline.history.updating.measuring import Measured
from mudline.history.updating.posterior import quantiles
from mudline.history.updating.systems import Systems
from mudline.history.warnings import history_warnings
from mudline.reliability.conditional import can_condition
from mudline.results.conditions import SiteConditions
from mudline.results.history import DetailHistory, HistorySummary
from mudline.results.lifetime import LifetimeDamage
from mudline.results.reliability import SystemSurrogates
from mudline.results.service import ServiceHistory, ServiceRecord
from mudline.site.scada.times import date_of
from mudline.study.analysis.lifetime import Life
from mudline.study.analysis.limit_states import growth_of, state_of
from mudline.study.study import Study
from mudline.units import YEAR

_SHOWN = 1500  # Periods of each gauge.


def follow_service(
    life: Life,
    site: SiteConditions,
    record: ServiceRecord,
    lifetime: LifetimeDamage,
    surrogates: SystemSurrogates,
) -> ServiceHistory:
    study, config, settings = life.study, life.study.config, settings_of(life.study.config)
    operating = study.outline.operation.range
    periods = Periods(record, operating, operating.covers(site.data["wind_speed"].data).mean())
    availability = 1 - periods.downtime if settings.availability is None else settings.availability
    wanted = settings.years or config.fatigue.lifetime_years
    runs, details = ServiceRuns(life, site, periods.downtime), [*study.details, *study.welds]
    # The most utilised weld leads, or else the first detail.
    lead = lifetime.names[len(study.details) if lifetime.welds else 0]
    loads = [runs.loads(gauge, details[nearest_place(gauge, details)]) for gauge in settings.gauges]
    ledger = Ledger(runs, site, periods, details, lead, loads)
    places = [
        _consumption(study, Account(ledger, i, detail, config, lifetime, 1 - availability), periods)
        for i, detail in enumerate(details)
    ]
    systems = Systems(runs, lifetime, surrogates, lead)
    measured = Measured(study, systems, ledger, places)
    years = np.r_[places[0].edges, np.arange(math.floor(periods.years) + 1, math.ceil(wanted) + 1)]
    results, curves = _consumed(study, systems, places, years, wanted)
    planner = _planner(study, systems, places, (record.start, periods.years, wanted))
    for name, reliability in planner.reliability.items() if planner else ():
        results[name] = DetailHistory(**dict(results[name]) | {"reliability": reliability})
    governing = min(places, key=lambda place: _urgency(results[place.place.name]))
    summary = HistorySummary(
        start=date_of(record.start),
        until=date_of(record.until),
        years=periods.years,
        wanted_years=wanted,
        availability=availability,
        coverage=periods.coverage,
        governing=governing.place.name,
        measurements=measured.measurements,
        updates=measured.updates(governing),
        target=study.config.reliability.target_index,
        plan=planner and planner.plan,
        cannot_hold=planner.cannot_hold if planner else [],
    )
    doubts = [
        *measured.warnings,
        *systems.doubts(governing),
        *(planner.warnings if planner else ()),
    ]
    doubts += history_warnings(study, summary, ledger, governing, results)
    axes = {"place": list(results), "years": ("years", years, {"units": "year"})}
    names = "consumed", "low", "high"
    data = xr.Dataset(
        {n: (tuple(axes), curves[:, i], {"units": "1"}) for i, n in enumerate(names)}, axes
    )
    warnings = [*(f"History: {doubt}" for doubt in doubts), *record.warnings]
    return ServiceHistory(
        data=data.assign(_shown(measured.comparisons)),
        warnings=warnings,
        summary=summary,
        places=results,
    )


def _consumption(study: Study, account: Account, periods: Periods) -> Consumption:
    start, place = periods.record.start, account.place
    days = (each.date for each in settings_of(study.config).repairs if each.weld == place.name)
    repairs = [max(seconds_of(day) - start, 0.0) / YEAR for day in days]
    growth = growth_of(study, place, account.life)
    return Consumption(account, growth, (periods.edges - start) / YEAR, repairs)


def _consumed(
    study: Study, systems: Systems, places: Sequence[Consumption], years: Floats, wanted: float
) -> tuple[dict[str, DetailHistory], Floats]:
    """Each place's summary, and its damage (place, value or low or high, year)."""
    results, curves, repairs = {}, [], settings_of(study.config).repairs
    for place in places:
        levels = quantiles(systems.levels(place, as_measured=True), systems.posterior.weights)
        dates = [str(repair.date) for repair in repairs if repair.weld == place.place.name]
        error = math.expm1(systems.error(place))
        results[place.place.name] = place.summary(levels, error, wanted, max(dates, default=None))
        curves.append(place.with_interval(years, levels, error))
    return results, np.array(curves)


def _planner(
    study: Study, systems: Systems, places: Sequence[Consumption], span: tuple[float, float, float]
) -> Planner | None:
    config, weights = study.config, systems.posterior.weights
    tubes, end = [place for place in places if place.place.is_section], max(span[2], span[1] + 1)
    model = config.reliability.models[config.reliability.verdict_model]
    if not (tubes and can_condition(state := state_of(study, model, 1.0, None, tubes[0].growth))):
        return None
    resistance = Resistance(state)
    welds = [
        CrackedWeld.of(config, each, resistance, systems.levels(each), weights, end)
        for each in tubes
    ]
    return Planner(settings_of(study.config), welds, weights, span, config.reliability.target_index)


def _urgency(place: DetailHistory) -> tuple[float, float]:
    left = place.remaining_years.value
    return math.inf if left is None else left, -place.consumed.value / place.allowed


def _shown(comparisons: Mapping[str, Comparison]) -> dict[str, xr.Variable]:
    if not comparisons:
        return {}
    some = (
        each.periods[:: -(-len(each.periods) // _SHOWN)].assign(gauge=name)
        for name, each in comparisons.items()
    )
    table = pd.concat(some)
    units = {"measured": "N m", "predicted": "N m"}
    return {
        name: xr.Variable("sample", np.array(table[name].tolist()), {"units": units.get(name, "1")})
        for name in table
    }
