"""A design's runs, and what they say of each of its welds."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import cast

from mudline.config.sizing import Criterion
from mudline.reliability import LimitState, series_system
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.records import finite
from mudline.results.sizing import Design, Margined, Start, SystemReliability, Trial, WeldStanding
from mudline.sizing.brief import Brief, has_annual_index, sizes_of
from mudline.sizing.criteria import Limits, ReliabilityLimit, limits_of
from mudline.sizing.stiffness import Vibration
from mudline.study.analysis.lifetime import Life
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.analysis.probability import failure_before_service
from mudline.study.analysis.structure import describe_structure
from mudline.study.basis.details import Detail
from mudline.study.in_memory import Steps
from mudline.study.study import Study

Correction = Mapping[str, Mapping[Criterion, Margined]]
_NEGLIGIBLE = 2.5  # A weld whose index is so much above the lowest adds nothing to the system's.


@dataclass(frozen=True)
class Assessed:
    """A design's `life`, with the limits of these `welds`."""

    life: Life
    welds: Sequence[Detail]
    correction: Correction
    with_index: bool

    @cached_property
    def limits(self) -> dict[str, dict[Criterion, Limits]]:
        study, with_index = (
            self.life.study,
            self.with_index and has_annual_index(self.life.study.config),
        )
        return {
            weld.name: limits_of(
                study,
                weld,
                self.life.of(weld),
                self.correction.get(weld.name, {}),
                with_index=with_index,
            )
            for weld in self.welds
        }

    @cached_property
    def standings(self) -> list[WeldStanding]:
        found = []
        for weld in self.welds:
            limits, stress = self.limits[weld.name], math.log(weld.stress_on_curve)
            standing = WeldStanding(
                name=weld.name,
                height=weld.height,
                side=weld.as_weld.side,
                scf=weld.settings.stress_concentration,
                utilisation=limits["code"].figures,
                index=limits["reliability"].figures if "reliability" in limits else None,
                stress=stress,
                allowed={name: each.allowed(stress) for name, each in limits.items()},
            )
            found.append(standing)
        return found

    def trial(self, brief: Brief, design: Design, *, is_whole: bool) -> Trial:
        """One that `is_whole` has the system's reliability, and the warnings."""
        study, life = self.life.study, self.life
        turbine = study.modelled_turbine
        return Trial(
            design=design,
            cans=sizes_of(brief.cans_of(design)),
            mass=brief.mass_of(design),
            frequencies=Vibration(turbine, study.config.design.soil_range).frequencies,
            runs=life.runs,
            seed=study.config.design.seed,
            welds=self.standings,
            system=self._system(brief) if is_whole else None,
            warnings=list(self._warnings()) if is_whole else [],
        )

    @property
    def _states(self) -> dict[str, LimitState]:
        limits = {name: each.get("reliability") for name, each in self.limits.items()}
        return {n: cast(ReliabilityLimit, each.value).state for n, each in limits.items() if each}

    def _system(self, brief: Brief) -> SystemReliability | None:
        if not (indices := {each.name: each.index.value for each in self.standings if each.index}):
            return None
        highest = max(min(indices.values()), 2.0) + _NEGLIGIBLE
        states = [state for name, state in self._states.items() if indices[name] < highest]
        history = series_system(states, brief.settings.shared_factors)
        return SystemReliability(pf=history.cumulative[0], index=finite(history.index[0]))

    def _warnings(self) -> Iterator[str]:
        study = self.life.study
        yield from (*self.life.warnings, *self.life.long_cycles.warnings(self.welds))
        yield from (*study.all_welds[1], *describe_structure(study, study.modelled_turbine)[1])
        allowed = NormalDist().cdf(-study.config.reliability.target_index)
        if harmed := [n for n, s in self._states.items() if failure_before_service(s) > allowed]:
            yield (
                f"At {len(harmed)} welds, such as {harmed[0]}, the initial damage alone is more "
                "likely to cause a failure than the target allows a year. No wall changes that. "
                "Their annual reliability index is that of a weld which survives it."
            )


def start_of(brief: Brief, life: Life, corrected: Life | None = None) -> Start:
    """From the study's own `life`, and from the same as any reference solver has `corrected` it.

    The solver has the study's own structure and no other. So the correction is taken there, as the
    factor on each weld's stress that does to a criterion what the solver's runs do to it.
    """
    welds, correction, warnings = brief.checked(brief.study.all_welds[0]), {}, list(brief.notes)
    if corrected:
        lives = (
            Assessed(each, brief.checked(brief.study.welds), {}, True).standings
            for each in (life, corrected)
        )
        known = [(twin, _added(twin, solver)) for twin, solver in zip(*lives, strict=True)]
        for weld in welds:
            gaps = [(abs(t.height - weld.height), t.name != weld.name) for t, _ in known]
            correction[weld.name] = known[gaps.index(min(gaps))][1]
        factors = [math.exp(-added["code"].value) for _, added in known]
        warnings.append(
            f"The reference solver simulates the study's own structure, where it multiplies the "
            f"welds' stresses by {min(factors):.3f} to {max(factors):.3f}. Every design and every "
            "check has those factors, and their interval. To confirm them, put the sized cans into "
            "the solver's model and into the study, and run it again."
        )
        if outside := len(welds) - len(known):
            warnings.append(
                f"{outside} welds are not between the solver's sections, and take the factor of "
                "the nearest weld that is."
            )
    trial = Assessed(life, welds, correction, True).trial(brief, brief.start, is_whole=True)
    return Start(trial=trial, correction=correction, warnings=warnings)


def _added(twin: WeldStanding, solver: WeldStanding) -> dict[Criterion, Margined]:
    pairs = ((name, twin.allowed[name], solver.allowed[name]) for name in twin.allowed)
    return {n: Margined(value=b.value - a.value, bound=b.bound - a.bound) for n, a, b in pairs}


@dataclass(frozen=True)
class Simulation:
    """Simulates designs on so many `cores`. The `site` and the last `plan` are the study's own."""

    brief: Brief
    site: SiteConditions
    plan: SimulationPlan
    correction: Correction
    cores: int
    say: Callable[[str], None]

    def round(self, design: Design, criterion: Criterion) -> Assessed:
        """In the study's own wind and waves. The code needs the nominal system alone, which saves
        the most where every condition meets every system point."""
        config, plan = self.brief.config_of(design), self.plan
        if criterion == "code" and not config.design.accuracy:
            nominal = config.design.model_copy(update={"system_points": 1, "added_points": []})
            config = config.model_copy(update={"design": nominal})
            plan = plan.model_copy(update={"data": plan.data.isel(system_point=[0])})
        life = Steps(study := Study.of(config), self.cores, self.say).life(
            self.site, plan, grows=False
        )
        return Assessed(
            life, self.brief.checked(study.welds), self.correction, criterion == "reliability"
        )

    def check(self, design: Design, earlier: int) -> Assessed:
        """A fresh study, with a seed that neither the rounds nor the `earlier` checks have had."""
        config = self.brief.config_of(design)
        other = config.design.model_copy(update={"seed": config.design.seed + 1 + earlier})
        site = site_of(study := Study.of(config.model_copy(update={"design": other})))
        life = Steps(study, self.cores, self.say).life(site, first_plan(study, site))
        return Assessed(life, self.brief.checked(study.welds), self.correction, True)
