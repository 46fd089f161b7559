"""The command line in the test's own process, with a plain loop over the stages for Snakemake.

Snakemake starts a Python for every job, which takes nine tenths of a small study's time. The
stages, the store and the control of a start are the real ones. Tests of the rules, of signals and
of SLURM start Snakemake itself.
"""

import io
import os
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial
from itertools import count
from unittest import mock

from mudline import cli
from mudline.cli import running
from mudline.execution import control
from mudline.execution.batching import batching_of, stage_files
from mudline.execution.jobs import recorded
from mudline.execution.launch import Launch
from mudline.execution.requests import tried_set
from mudline.execution.sizing import SizingFiles
from mudline.execution.workflow import RETRY_VARIABLE
from mudline.results.sizing import Progress
from mudline.stages.crop import crop_block
from mudline.stages.damage import count_block
from mudline.stages.design import write_design
from mudline.stages.events import write_events
from mudline.stages.farm import write_farm
from mudline.stages.history import write_history
from mudline.stages.learn import write_cycle
from mudline.stages.lifetime import write_lifetime
from mudline.stages.pairs import write_pairs
from mudline.stages.refine import write_refinement
from mudline.stages.reliability import write_reliability
from mudline.stages.report import write_report
from mudline.stages.scada import write_scada
from mudline.stages.simulate import simulate_batch
from mudline.stages.site import write_site
from mudline.stages.size import write_sizing, write_start, write_step
from mudline.stages.surrogate import write_surrogate
from mudline.stages.trial import try_solver
from mudline.stages.wakes import write_wakes
from mudline.stages.wind import write_fields
from mudline.study.runsets.campaign import is_finished

THREADS = 2


def mudline(folder, arguments, environment):
    """Whether the command failed, and what it printed."""
    printed = io.StringIO()
    with (
        chdir(folder),
        mock.patch.dict(os.environ, environment),
        mock.patch.object(sys, "argv", ["mudline", *map(str, arguments)]),
        mock.patch.object(running, "_follow", _follow),
        redirect_stdout(printed),
        redirect_stderr(printed),
    ):
        try:
            cli.main()
        except SystemExit as stop:
            if isinstance(stop.code, str):
                print(stop.code)
            return bool(stop.code), printed.getvalue()
    raise AssertionError("Typer always exits")


def _follow(study, command, environment, watch):
    launch, watcher = control.new_launch(study, RETRY_VARIABLE in environment), watch(study)
    control.reconcile(launch)
    claim, failed = control.take_over(launch, None, print), True
    try:
        (start := _Start(Launch.current())).run()
        if "size" in command:
            start.size()
        failed = False
    except SystemExit:
        pass
    finally:
        control.hand_back(launch, claim, failed=failed)
    watcher.update()
    return failed, ""


class _Start:
    """Does each job that lacks its output, and every job after it."""

    def __init__(self, launch):
        self.launch, self.study, self.paths = launch, launch.study, launch.study.paths
        self.has_begun = False

    def run(self):
        study, paths, main = self.study, self.paths, self.study.main
        names = "site", "design", "lifetime", "surrogate", "reliability", "wakes", "farm"
        files = {name: paths.result(name) for name in names}
        site, plan, lifetime, surrogate, reliability, wakes, farm = files.values()
        self.stage("site", write_site, site)
        if study.config.history:  # A new record alone starts no job before the history.
            has_begun = self.has_begun
            self.stage("scada", write_scada, site, paths.result("scada"))
            self.has_begun, is_new_record = has_begun, self.has_begun
        self.stage("design", write_design, site, plan)
        plan, rates = self.cycles(main, partial(write_cycle, study, site))
        further = {"pairs": [], "events": []}
        for run_set in study.chosen_by("pairs"):
            self.stage("pairs", write_pairs, site, plan, rates, paths.plan(run_set))
            refine = partial(write_refinement, study, run_set, [site, *rates])
            further["pairs"] = self.cycles(run_set, refine)[1]
        for run_set in study.chosen_by("events"):
            self.stage("events", write_events, site, paths.plan(run_set))
            further["events"] = self.cycles(run_set)[1]
        waked, grows = {}, any(run_set.cycles for run_set in study.chosen_by("wakes"))
        if study.plant:
            self.stage("wakes", write_wakes, site, wakes)
        for run_set in list(study.run_sets.values())[1:]:
            if run_set.chosen_by not in further and not (grows and run_set.chosen_by == "wakes"):
                waked[run_set.name] = self.cycles(run_set)[1]
        files["loads"] = paths.result("loads")
        self.stage("lifetime", write_lifetime, site, plan, rates, lifetime, *further.values())
        self.stage("surrogate", write_surrogate, lifetime, surrogate)
        self.stage("reliability", write_reliability, lifetime, surrogate, reliability)
        for run_set in study.chosen_by("wakes") * grows:
            refine = partial(write_refinement, study, run_set, [wakes, lifetime])
            waked[run_set.name] = self.cycles(run_set, refine)[1]
        if study.plant:
            waked = {each.name: waked[each.name] for each in study.chosen_by("wakes")}
            self.stage("farm", write_farm, wakes, lifetime, waked, farm)
        else:
            del files["farm"]
        if study.config.history:
            self.has_begun |= is_new_record
            inputs = files | {"scada": paths.result("scada"), "plan": plan}
            files["history"] = paths.result("history")
            self.stage("history", write_history, inputs, rates, further["events"], files["history"])
        outputs = paths.folder / "summary.json", paths.folder / "report.html"
        self.stage("report", write_report, files, *outputs)
        self.of_life = site, plan, rates, *further.values()

    def size(self):
        study, files = self.study, SizingFiles(self.study)
        self.job("size_start", [files.start], write_start, study, *self.of_life)
        for criterion in study.config.sizing.criteria:
            for number in count(1):
                step, arguments = files.step(criterion, number), (criterion, number, THREADS)
                self.job("resize", [step], write_step, study, *self.of_life[:2], *arguments)
                if Progress.read(step).outcome:
                    break
        self.job("size", [files.marker], write_sizing, study)

    def cycles(self, run_set, write_next=None):
        """Its last plan, and the damage files of all its runs."""
        plan = self.paths.plan(run_set)
        for cycle in range(len(run_set.cycles) or 1):
            self.runs(run_set, cycle)
            rates = stage_files(self.study, "damage", run_set, ".h5", cycle + 1)
            if run_set.cycles:
                before, plan = plan, self.paths.plan(run_set, cycle + 1)
                self.job("learn", [plan], write_next, before, rates, plan)
                if is_finished(plan):
                    break
        return plan, rates

    def runs(self, run_set, cycle):
        launch, paths, batching = self.launch, self.paths, batching_of(run_set)
        plan = paths.plan(run_set, cycle)
        if run_set is tried_set(self.study) and run_set.simulator.trial_seconds and not cycle:
            self.job("trial", [trial := paths.trial(run_set)], try_solver, launch, plan, trial)
        for block in batching.blocks(cycle + 1)[len(batching.blocks(cycle)) :]:
            wind, series, rates = (
                paths.batch(stage, run_set, block, ".h5") for stage in ("wind", "crop", "damage")
            )
            receipts = {
                runs: paths.batch("simulate", run_set, runs) for runs in batching.batches(block)
            }
            fields, of_block = (
                [wind] * (run_set.simulator.cost.wind_bytes > 0),
                (launch, run_set, block, plan),
            )
            if fields:
                self.job("wind", receipts.values(), write_fields, *of_block, wind, THREADS)
            for runs, receipt in receipts.items():
                arguments = launch, run_set, runs, plan, fields, receipt, THREADS
                self.job("simulate", [receipt], simulate_batch, *arguments)
            counted = rates, rates.with_suffix(".json")
            self.job("crop", counted, crop_block, *of_block, series)
            self.job("damage", counted, count_block, *of_block, series, rates, THREADS)
            for temporary in wind, series:
                temporary.unlink(missing_ok=True)

    def stage(self, name, write, *files):
        self.job(name, [self.paths.marker(name)], write, self.study, *files)

    def job(self, stage, outputs, work, *arguments):
        if self.has_begun or not all(path.exists() for path in outputs):
            self.has_begun, log = True, self.paths.folder / "logs" / f"{stage}.log"
            log.parent.mkdir(exist_ok=True)
            with recorded(self.launch, stage, str(log)):
                work(*arguments)
