"""Each detail's damage over the lifetime, in all load cases and with its 95% interval."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mudline.errors import InputError
from mudline.loadcases.load_case import Event
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import FailedRun
from mudline.results.lifetime import DetailDamage, LifetimeDamage
from mudline.results.rates import DamageRates
from mudline.study.analysis import correction
from mudline.study.analysis.averaging import tolerated_failures
from mudline.study.analysis.correction import ReferenceRuns
from mudline.study.analysis.life.integral import Integral, Stationary
from mudline.study.analysis.life.listed import ListedRuns
from mudline.study.analysis.life.long_cycles import LongCycles
from mudline.study.analysis.life.over_site import SiteIntegral
from mudline.study.analysis.life.parts import with_total
from mudline.study.analysis.life.places import tallies_of
from mudline.study.analysis.lines import check_line
from mudline.study.analysis.warnings import (
    detail_warnings,
    dominance_warnings,
    run_warnings,
    study_warnings,
)
from mudline.study.analysis.welds import check_weld, governing, utilisation_warnings, weld_warnings
from mudline.study.basis.details import Detail, even_azimuths
from mudline.study.runsets.events import EVENTS
from mudline.study.runsets.run_set import GRID, LOADS
from mudline.study.study import Study

# A stop takes the thrust away, which moves a section's load by at least this share of its range.
_LEAST_CHANGE = 0.15


class EventRuns(NamedTuple):
    """The `plan` of the start-ups and the stops, and the damage `rates` of their runs."""

    plan: SimulationPlan
    rates: DamageRates


class Life:
    """A study's runs, each with its weight in the life.

    With the runs of a `reference` solver, the damage is corrected to that solver's.
    """

    def __init__(
        self,
        study: Study,
        site: SiteConditions,
        plan: SimulationPlan,
        rates: DamageRates,
        reference: ReferenceRuns | None = None,
        events: EventRuns | None = None,
    ) -> None:
        self.study, self._site, self.plan, self._reference = study, site, plan, reference
        self._failed: list[FailedRun] = []
        #: Those on the runs themselves.
        self.warnings: list[str] = []
        self._check_runs(rates, reference, events)
        self.main: Integral = (
            ListedRuns(study.main, plan, rates)
            if study.main.is_listed
            else SiteIntegral(study, site, plan, rates, reference)
        )
        self.events = ListedRuns(study.run_sets[EVENTS], *events) if events else None
        for detail in study.main.details if study.main.simulator.capabilities.is_external else ():
            _check_units(self.integrals, detail)
        places = [GRID, LOADS, *(detail.name for detail in study.main.details)]
        self.long_cycles = LongCycles(study, site, self.main, self.events, places)

    @property
    def integrals(self) -> list[Integral]:
        return [self.main, *filter(None, [self.events])]

    @property
    def runs(self) -> int:
        """The stationary ones, without those of any reference solver."""
        return self.study.main.runs_in(self.plan.data)

    @property
    def given(self) -> list[str]:
        """The variables of a condition that mean something. A load set's table may lack any."""
        return self._site.facts.given if self.study.main.is_listed else self._site.variables

    def damage(self) -> LifetimeDamage:
        study, config, rates = self.study, self.study.config, self.main.rates
        details, warnings = list(study.details), [*self.warnings, *study.lines.warnings]
        stored, years = dict[str, Any](), config.fatigue.lifetime_years
        if settings := config.fatigue.welds:
            briefs = ((weld, self._in_total(weld, is_brief=True).result) for weld in study.welds)
            checked = [check_weld(weld, DetailDamage(brief), years) for weld, brief in briefs]
            details += study.assessed(governing(checked, settings.governing))
            stored["welds"] = [weld.summary for weld in checked]
            warnings += weld_warnings(study, stored["welds"])
        if points := study.line_points:
            briefs = ((each, self._in_total(each, is_brief=True).result) for each in points)
            lines = stored["lines"] = [check_line(d, DetailDamage(at), years) for d, at in briefs]
            worst = points[int(np.argmax([line.utilisation for line in lines]))]
            details += [worst] * (worst not in details)
            warnings += utilisation_warnings(lines, "points of the mooring lines")
        results, integrations, corrections = [], {}, {}
        for detail in details:
            found = self._in_total(detail, is_brief=False)
            integration = integrations[detail.name] = found.explain()
            if fit := found.corrected:
                damage = DetailDamage(found.result)
                summary = correction.correction_summary(study, fit, damage, integration)
                corrections[detail.name] = summary
                warnings += correction.correction_warnings(detail.name, summary)
            warnings += detail_warnings(detail, found.result, rates)
            results.append(found.result)
        data = self._together(details, results)
        return LifetimeDamage(
            data=data,
            failed=self._failed,
            warnings=[*warnings, *self._doubts(details, data)],
            integration=integrations,
            correction=corrections,
            learning=self.plan.learning,
            seconds=self.main.seconds,
            **stored,
        )

    def of(self, detail: Detail) -> DetailDamage:
        """That of any detail or weld at every system point, whether it governs or not."""
        result, names = (
            self._in_total(detail, is_brief=False).result,
            self.study.config.design.nominal,
        )
        return DetailDamage(result.assign_coords({name: self.plan.data[name] for name in names}))

    def _check_runs(
        self, rates: DamageRates, reference: ReferenceRuns | None, events: EventRuns | None
    ) -> None:
        study, config = self.study, self.study.config
        planned = self.runs
        self._failed += tolerated_failures(config, rates, planned)
        self.warnings += study_warnings(study, self.plan, rates)
        if reference:
            lost, more = correction.reference_failures(config, reference)
            self._failed += lost
            self.warnings += more
        if events:
            self._failed += tolerated_failures(
                config, events.rates, max(planned, events.plan.conditions)
            )
            self.warnings += events.plan.warnings
            self.warnings += run_warnings(events.rates, events.plan.conditions, "runs of events")

    def _in_total(self, detail: Detail, *, is_brief: bool) -> Stationary:
        """Its result has the events and the long cycles too."""
        found = self.main.integrate(detail, is_brief=is_brief)
        additions = [addition for runs in self.integrals for addition in runs.events(detail)]
        additions += self.long_cycles.of_detail(detail)
        if found.corrected:
            factor = found.corrected.ratio[: detail.azimuths]
            additions = [addition.times(factor) for addition in additions]
        result = with_total(found.result, detail.curve(), found.parts, additions)
        return replace(found, result=result)

    def _together(self, details: Sequence[Detail], results: list[xr.Dataset]) -> xr.Dataset:
        config, plan = self.study.config, self.plan.data
        parts = max((result["part"].data for result in results), key=len)
        data = xr.concat([result.reindex(part=parts) for result in results], "detail")
        for variable in data.data_vars.values():
            variable.attrs["units"] = "1"
        data["ranges"].attrs["units"] = "MPa at a section, and else the channel's SI unit"
        listed = (name for name in ("load_case", "file", "stamp") if name in plan)
        names = *config.design.nominal, *self._site.variables, *listed
        return data.assign_coords(
            detail=[detail.name for detail in details],
            azimuth=("azimuth", even_azimuths(config.fatigue.azimuths), {"units": "deg"}),
        ).assign_coords({name: plan[name] for name in names})

    def _doubts(self, details: Sequence[Detail], data: xr.Dataset) -> Iterator[str]:
        if isinstance(self.main, SiteIntegral):
            remedy = self.study.config.design.for_more_conditions
            yield from dominance_warnings(data, self.main.is_whole_site, remedy)
        if isinstance(self.main, ListedRuns):
            yield from self.main.copies(details[0])
            yield from self.main.coverage()
        yield from self.long_cycles.warnings(details)
        if self.events and self.events.run_set.simulator.capabilities.is_external:
            yield from _unmoved(self.events)
        if self._reference and (data["total"] != data["damage"][:, 0]).any():
            yield (
                "The reference solver repeats only stationary runs. Events and long cycles are the "
                "twin's, times the same factor."
            )


def _check_units(integrals: Sequence[Integral], detail: Detail) -> None:
    """A section's units are checked in each run, but a channel may have any."""
    units = Counter[str]()
    for runs in integrals if not detail.is_section else ():
        for _, places in tallies_of(runs, [detail.name], range(len(runs.rates.durations))):
            units.update(place.histories[0].unit for place in places.values())
    if len(units) > 1:
        found = " and ".join(f"in {unit or 'no unit'} in {n:,}" for unit, n in units.most_common())
        raise InputError(
            f"{detail.name}: the channel {detail.settings.channel} is {found} of the runs. Give it "
            "one kind of unit in all of them."
        )


def _unmoved(events: Integral) -> Iterator[str]:
    """A solver that ignores its case's event gives a stationary run, whose damage looks right."""
    table = events.exposure
    stops = set(table["run"][table["part"].isin([Event.SHUT_DOWN, Event.EMERGENCY_STOP])])
    changes: dict[str, list[float]] = {}
    for _, places in tallies_of(events, [LOADS], stops):
        for place in places.values():
            for history, residue in zip(place.histories, place.tally.residue, strict=True):
                if history.azimuth is None and (span := np.ptp(residue)):
                    changes.setdefault(history.name, []).append((residue[0] - residue[-1]) / span)
    if changes and max(abs(np.mean(each)) for each in changes.values()) < _LEAST_CHANGE:
        yield (
            "The loads are about the same after a stop as before it. Check that the solver reads "
            "`event` and `event_time` in its case. If it cannot, the events' damage is wrong: set "
            "operation.events: false."
        )
