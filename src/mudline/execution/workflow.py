"""What the Snakefile needs of the package: the study as it starts, and the hooks."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from mudline.config import load_config
from mudline.errors import InputError, MudlineError
from mudline.execution import comparison, control, folders, requests
from mudline.execution.launch import Launch, say
from mudline.execution.markers import is_done
from mudline.execution.rules import RuleFiles
from mudline.execution.stopping import PARENT_VARIABLE, quit_with_parent, stop_on_signals
from mudline.execution.workers.scripts import use_workers
from mudline.store.claims import Claim
from mudline.study.scenarios import studies_of
from mudline.study.study import Study

# Set by `mudline run`.
CONFIG_VARIABLE = "MUDLINE_CONFIG"
RETRY_VARIABLE = "MUDLINE_RETRY_FAILED"
SCENARIO_VARIABLE = "MUDLINE_SCENARIO"


class StudyWorkflow(RuleFiles):
    """`workflow` and `checkpoints` are Snakemake's, and `example` is the config by default."""

    def __init__(self, workflow: Any, checkpoints: Any, example: Path) -> None:
        self._workflow = workflow  # Preparing needs it already.
        atexit.register(gc.freeze)  # Python need not search the libraries for garbage as it exits.
        self._claim: Claim | None = None
        self._can_size = PARENT_VARIABLE in os.environ  # `mudline size` has checked that.
        self._end_workers: Callable[[], None] = lambda: None
        try:
            launch = self._prepare(example) if workflow.is_main_process else Launch.current()
        except (MudlineError, OSError) as error:
            _stop(error)
        super().__init__(launch, workflow, checkpoints)

    def start(self) -> None:
        scheduler = self._workflow.scheduler
        _drop_default_rate_limit(scheduler)
        stop_on_signals(self._launch.end)
        # The SLURM plugin gives this name to all jobs of the launch.
        job_name = getattr(getattr(scheduler, "_executor", None), "run_uuid", None)
        try:
            folders.check_writable(self.study)
            if job_name:
                from mudline.execution.slurm.executor import SupervisedExecutor

                SupervisedExecutor(scheduler, self._launch, say)
            self._claim = control.take_over(self._launch, job_name, say)
            if PARENT_VARIABLE not in os.environ:
                with suppress(InputError):  # Another scenario's fault does not stop this one.
                    control.set_aside_outdated(studies_of(*self._sources, self.study))
        except (MudlineError, OSError) as error:
            _stop(error)
        self._end_workers = use_workers()
        queued = self.study.by_store.values() if job_name else ()
        for run_set in filter(requests.is_guessed, queued):
            say(
                f"Jobs are sized for {run_set.simulator.cost.seconds:g} s a run. Set "
                "simulator.seconds_per_run if it takes longer."
            )

    def end(self, *, failed: bool) -> None:
        self._end_workers()
        control.hand_back(self._launch, self._claim, failed=failed)
        if PARENT_VARIABLE not in os.environ:
            for message in control.job_errors(self.study)[0] if failed else []:
                print(f"\nError: {message}\n", file=sys.stderr)
            if not failed:
                say(f"The report is {self.result('report.html')}")
                control.set_aside_outdated(self._compare_scenarios(self.study))

    @property
    def last_steps(self) -> list[Callable[[Any], str]]:
        """An input function for each criterion of a sizing, so that they go on side by side."""
        return [partial(self._checked_step, name) for name in self.study.config.sizing.criteria]

    def _checked_step(self, criterion: str, wildcards: Any) -> str:
        """Only a start that is to size comes here, and it does so before any job."""
        from mudline.sizing.brief import Brief

        try:
            if not self._can_size:
                self.sizing.check_inputs()
                Brief(self.study)
                self._can_size = True
            return self.last_step(criterion)
        except (MudlineError, OSError) as error:
            _stop(error)

    def _compare_scenarios(self, study: Study) -> list[Study]:
        """Returns those that it compared."""
        if not study.config.scenarios:
            return [study]
        try:
            studies = studies_of(*self._sources, study)
            say(comparison.compare(studies))
        except (MudlineError, OSError) as error:
            _stop(error)
        return studies

    def _prepare(self, example: Path) -> Launch:
        quit_with_parent()
        settings = self._workflow.config_settings
        named = os.environ.get(CONFIG_VARIABLE)
        files = json.loads(named) if named else settings.configfiles or [example]
        self._sources = list(map(Path, files)), dict(settings.config)
        scenario = {"scenario": name} if (name := os.environ.get(SCENARIO_VARIABLE)) else {}
        study = Study.of(load_config(*files, overrides=self._sources[1] | scenario))
        launch = control.new_launch(study, RETRY_VARIABLE in os.environ)
        if not (self._workflow.output_settings.dryrun or is_done(study, "report")):
            folders.check_writable(study)
        control.reconcile(launch)
        # Snakemake calls no handler if it has nothing to do, but another scenario may have changed.
        if PARENT_VARIABLE not in os.environ and is_done(study, "report"):
            self._compare_scenarios(study)
        return launch


def _drop_default_rate_limit(scheduler: Any) -> None:
    """No study starts 100 jobs a second. Under any limit, each finished job leaves Snakemake a
    timer that wakes it every second, and after some thousand jobs it keeps a core busy."""
    limit = getattr(scheduler, "job_rate_limiter", None)
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        scheduler.job_rate_limiter = None


def _stop(error: Exception) -> NoReturn:
    """End with one message. Snakemake would wrap an exception in lines about the Snakefile."""
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(1)
