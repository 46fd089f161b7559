"""The steps of a study with no files between them. They are those of the workflow's rules."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from mudline.compiling import announcing
from mudline.config import Config, load_config
from mudline.errors import InputError, RunError
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import FailedRun
from mudline.results.rates import DamageRates, RateBlock
from mudline.simulators.kinds import capabilities_of
from mudline.study.analysis.accuracy.conditions import next_runs
from mudline.study.analysis.accuracy.farm import next_in_wakes
from mudline.study.analysis.assessment import assess_details
from mudline.study.analysis.farm.turbines import assess_farm
from mudline.study.analysis.farm.wakes import wakes_of
from mudline.study.analysis.lifetime import EventRuns, Life
from mudline.study.analysis.plans.conditions import first_plan
from mudline.study.analysis.plans.events import event_plan
from mudline.study.analysis.plans.learning import next_plan
from mudline.study.analysis.summary import Results
from mudline.study.analysis.surrogate import system_surrogates
from mudline.study.counting import count_grid, count_run, empty_block, interpolate
from mudline.study.cropping import crop_run
from mudline.study.news import STAGE_NEWS, cycle_news, timed
from mudline.study.runsets.campaign import Campaign, Task, tasks_of
from mudline.study.runsets.run_set import LOADS, RunSet
from mudline.study.study import Study
from mudline.study.tallying import tally_run
from mudline.threads import available_cores, in_threads

Result = TypeVar("Result")
_PAUSE = 5.0  # s between two lines on the runs


@contextmanager
def in_memory(
    config: Config | Mapping[str, Any] | str | Path,
    cores: int | None,
    progress: bool | Callable[[str], None],
) -> Iterator["Steps"]:
    """The steps of the study that a public call names, with the arguments of `assess`."""
    if isinstance(config, str | os.PathLike):
        config = load_config(config)
    elif isinstance(config, Mapping):
        config = load_config(overrides=config)
    if not isinstance(config, Config):
        raise InputError(f"assess takes a config, its path or its content, not {config!r}.")
    capabilities = capabilities_of(config.simulator)
    if config.reference or (capabilities.is_external and not capabilities.is_load_set):
        raise InputError(
            "assess keeps no runs, so it takes only the built-in simulator or a load set. Use "
            "`mudline run` for a study with an external or a reference solver, and `Summary.read` "
            "for its results."
        )
    if cores is not None and not (isinstance(cores, int) and cores >= 1):
        raise InputError(f"cores must be a whole number from 1 up, not {cores!r}.")
    to_screen = partial(print, file=sys.stderr, flush=True) if progress else lambda line: None
    say = progress if callable(progress) else to_screen
    steps = Steps(Study.of(config), cores or available_cores(), say)
    # As in a job, so that a library's sums do not depend on the number of cores.
    with threadpool_limits(1), announcing(say):
        yield steps


class Steps:
    """A study in memory, on so many `cores`. `say` takes each line on its progress."""

    def __init__(self, study: Study, cores: int, say: Callable[[str], None]) -> None:
        self.study, self.cores, self.say = study, cores, say
        self._started = self._told = time.monotonic()
        self._done, self._planned, self._lock = 0, 0, threading.Lock()
        self._tallies = False

    def life(self, site: SiteConditions, plan: SimulationPlan, *, grows: bool = True) -> Life:
        """Simulate the `plan` and the events. A plan that `grows` goes on in the study's cycles."""
        study, main = self.study, self.study.main
        has_order = site.timeline is not None or study.config.history is not None
        has_long_cycles = study.config.fatigue.long_cycles and has_order
        # No tables are made, so a load set's tallies only serve to compare its channels' units.
        has_channels = not all(detail.is_section for detail in main.details)
        self._tallies = has_long_cycles or (main.is_listed and has_channels)
        if grows:
            step = next_runs if study.config.design.accuracy else next_plan
            plan, rates = self._in_cycles(main, plan, partial(step, study, site))
        else:
            rates = DamageRates([self._simulate(main, plan)])
        events = None
        for run_set in study.chosen_by("events"):
            listed = self.step("events", event_plan, site)
            events = EventRuns(listed, DamageRates([self._simulate(run_set, listed)]))
        return Life(study, site, plan, rates, None, events)

    def take(self, site: SiteConditions) -> tuple[Results, Life]:
        """All steps after the site's, and the runs that they rest on."""
        study = self.study
        first = self.step("design", first_plan, site)
        wakes, plans = self.step("wakes", wakes_of, site) if study.plant else (None, {})
        life = self.life(site, first)
        lifetime = self.step("lifetime", lambda _: life.damage())
        surrogates = self.step("surrogate", system_surrogates, lifetime)
        assessments = self.step("reliability", assess_details, lifetime, surrogates)
        farm = None
        if wakes:
            more = partial(next_in_wakes, study, wakes, lifetime)
            waked = {n: self._in_cycles(study.run_sets[n], part, more) for n, part in plans.items()}
            farm = self.step("farm", assess_farm, wakes, lifetime, waked)
        return Results(site, first, lifetime, surrogates, assessments, farm), life

    def step(self, stage: str, step: Callable[..., Result], *inputs: Any) -> Result:
        result = step(self.study, *inputs)
        self.say(timed(STAGE_NEWS[stage], self._started))
        return result

    def _in_cycles(
        self,
        run_set: RunSet,
        plan: SimulationPlan,
        step: Callable[[SimulationPlan, DamageRates], SimulationPlan],
    ) -> tuple[SimulationPlan, DamageRates]:
        """The last plan, and the rates of all its runs. Each `step` adds a cycle, if it has any."""
        blocks, known = list[RateBlock](), 0
        while not plan.finished:
            blocks += [self._simulate(run_set, plan, known)] if plan.conditions else []
            if not run_set.cycles:
                break
            known, plan = Campaign(run_set, plan.data).runs, step(plan, DamageRates(tuple(blocks)))
            self.say(timed(cycle_news(run_set, plan.last_cycle), self._started))
        return plan, DamageRates(blocks)

    def _simulate(self, run_set: RunSet, plan: SimulationPlan, known: int = 0) -> RateBlock:
        """The plan's runs, after those that are `known` already."""
        campaign = Campaign(run_set, plan.data)
        runs = range(known, campaign.runs)
        pending = [(each, list(each.numbers)) for each in campaign.realisations(runs)]
        block = empty_block(run_set, runs)
        self._planned += sum(len(points) for _, points in pending)
        tasks = tasks_of(pending, len(runs) // self.cores)
        in_threads(partial(self._do, run_set, block), tasks, self.cores)
        interpolate(block, run_set)
        return block

    def _do(self, run_set: RunSet, block: RateBlock, task: Task) -> None:
        realisation, points = task
        wind = run_set.simulator.make_wind(realisation.nominal)
        curves = [(detail, detail.curve()) for detail in run_set.details]
        for point in points:
            run, case = realisation.numbers[point], realisation.case(point)
            try:
                whole = run_set.simulator.run(case, wind, Path())
                series = crop_run(whole, run_set, realisation.load_case)
            except RunError as error:
                block.fail(FailedRun(run=run, case=str(case), cause=str(error), folder=None))
                continue
            for detail, curve in curves:
                block.enter(detail.name, run, count_run(series, detail, curve, case.wind_direction))
            if grid := run_set.grid:
                counted = series if grid.are_stored else whole.after(realisation.load_case.crop)
                block.enter_grid(run, count_grid(counted, grid), case.wind_direction)
            if point == realisation.nominal_point and self._tallies:
                keys = run_set.tally_keys(realisation.load_case)
                wanted = [key for place, key in keys.items() if place != LOADS]
                places = tally_run(whole, run_set, realisation, wanted).items()
                block.enter_tallies(run, {key: place.without_cells() for key, place in places})
        with self._lock:
            self._done += len(points)
            if self._done == self._planned or time.monotonic() > self._told + _PAUSE:
                self._told = time.monotonic()
                self.say(timed(f"{self._done:,} of {self._planned:,} runs done.", self._started))
