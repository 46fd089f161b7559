"""What the Snakefile needs of the package: the study, its file names, and the hooks."""

import json
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from mudline.config import load_config
from mudline.errors import InputError, MudlineError
from mudline.execution import control, folders, requests
from mudline.execution.batching import span_name, span_of
from mudline.execution.launch import Launch
from mudline.execution.markers import is_done
from mudline.execution.stopping import PARENT_VARIABLE, quit_with_parent, stop_on_signals
from mudline.store.claims import Claim
from mudline.study.runsets.campaign import Campaign
from mudline.study.study import Study

# Set by `mudline run`.
CONFIG_VARIABLE = "MUDLINE_CONFIG"
RETRY_VARIABLE = "MUDLINE_RETRY_FAILED"
SCENARIO_VARIABLE = "MUDLINE_SCENARIO"
NOTICE = "mudline: "


class StudyWorkflow:
    """`workflow` is Snakemake's object of that name, and `example` the config if none is given."""

    def __init__(self, workflow: Any, example: Path) -> None:
        self._workflow = workflow
        self._claim: Claim | None = None
        try:
            self._launch = self._prepare(example) if workflow.is_main_process else Launch.current()
        except (MudlineError, OSError) as error:
            _stop(error)
        self.study = self._launch.study

    def result(self, name: str) -> str:
        return str(self.study.folder / name)

    def log(self, name: str) -> str:
        return str(self.study.folder / "logs" / f"{name}.log")

    def marker(self, stage: str) -> str:
        return str(self.study.marker(stage))

    def key(self, stage: str) -> str:
        """Identifies the stage's slice of the config, its version, and those of earlier stages."""
        return self.study.keys[stage]

    def pattern(self, stage: str, suffix: str) -> str:
        return str(self.study.batch_file(stage, "{runs}", suffix))

    def files(
        self, stage: str, suffix: str, blocks: list[range], part: Study | None = None
    ) -> list[str]:
        """A stage's files for those blocks, or for their batches."""
        study = part or self.study
        if stage == "simulate":
            blocks = [batch for block in blocks for batch in study.batching.batches(block)]
        return [str(study.batch_file(stage, span_name(span), suffix)) for span in blocks]

    def part_files(self, stage: str, suffix: str, *names: str) -> list[str]:
        """Those of the parts of these names that the study has, or of all."""
        parts = [part for name, part in self.study.parts.items() if name in names or not names]
        return [
            path for own in parts for path in self.files(stage, suffix, own.batching.blocks(), own)
        ]

    def runs_before(self, checkpoints: Any) -> Callable[..., list[str]]:
        """Parts may have runs in common, and so take turns."""

        def receipts(wildcards: Any) -> list[str]:
            names, own = list(self.study.parts), self.study.part_of(wildcards.runs).part
            if not own:
                return []
            if before := names[: names.index(own)]:
                return self.part_files("damage", ".json", before[-1])
            return self.all_files("damage", ".json", checkpoints)(wildcards)

        return receipts

    def if_farm(self, paths: Any) -> Any:
        return paths if self.study.plant else []

    def if_reference(self, paths: Any) -> Any:
        return paths if self.study.reference else []

    @property
    def pairs(self) -> str:
        """The reference solver's design."""
        study = self.study
        return str(study.external.design_file() if study.reference else study.work / "pairs.nc")

    def all_files(self, stage: str, suffix: str, checkpoints: Any) -> Callable[..., list[str]]:
        """Those of every cycle. How many there are is known once learning has stopped."""
        return lambda wildcards: self.files(
            stage, suffix, self.study.batching.blocks(self._cycles(checkpoints))
        )

    def last_design(self, checkpoints: Any) -> Callable[..., str]:
        learns = self.study.config.design.learns
        return lambda wildcards: str(self.study.design_file(self._cycles(checkpoints) * learns))

    def design_of_runs(self, wildcards: Any) -> str:
        study = self.study.part_of(wildcards.runs)
        return str(study.design_file(study.batching.cycle_of(span_of(wildcards.runs).start)))

    def design_before(self, wildcards: Any) -> str:
        return str(self.study.design_file(int(wildcards.cycle) - 1))

    def rates_before(self, wildcards: Any) -> list[str]:
        return self.files("damage", ".h5", self.study.batching.blocks(int(wildcards.cycle)))

    def receipts_before(self, wildcards: Any) -> list[str]:
        """Asking for these renews a withdrawn one before a cycle builds on its runs."""
        blocks = self.study.batching.blocks(int(wildcards.cycle))
        return self.files("simulate", ".json", blocks) + self.files("damage", ".json", blocks)

    @property
    def trial(self) -> str:
        return str(self.study.external.batch_file("simulate", "trial", ".json"))

    def trial_if_any(self, wildcards: Any) -> list[str]:
        return [self.trial] if self.study.part_of(wildcards.runs).simulator.trial_seconds else []

    @property
    def trial_is_quick(self) -> bool:
        return self.study.external.simulator.capabilities.has_quick_trial

    def wind_of_batch(self, wildcards: Any) -> list[str]:
        study = self.study.part_of(wildcards.runs)
        block = study.batching.block_of(span_of(wildcards.runs))
        return self.files("wind", ".h5", [block] if study.simulator.cost.wind_bytes else [], study)

    def batches_of_block(self, wildcards: Any) -> list[str]:
        return self.files(
            "simulate", ".json", [span_of(wildcards.runs)], self.study.part_of(wildcards.runs)
        )

    def threads(self, stage: str) -> Callable[..., int]:
        def count(wildcards: Any) -> int:
            workflow = self._workflow
            is_here = workflow.is_main_process and workflow.local_exec
            machine = workflow.resource_settings.cores if is_here else None
            study, runs = self.study.part_of(wildcards.runs), span_of(wildcards.runs)
            return requests.cores(study, stage, runs, machine)

        return count

    def memory(self, stage: str) -> Callable[..., int]:
        return lambda wildcards, threads, attempt: requests.memory_mb(
            self._owner(wildcards), stage, threads, attempt
        )

    def runtime(self, stage: str) -> Callable[..., int]:
        """In minutes. On SLURM it is cut to the limit of the job's partition."""
        return lambda wildcards, threads, attempt: requests.minutes(
            self._owner(wildcards), stage, span_of(wildcards.get("runs", "0-0")), threads, attempt
        )

    def start(self) -> None:
        scheduler = self._workflow.scheduler
        _drop_default_rate_limit(scheduler)
        stop_on_signals(self._launch.end)
        study, job_name = self.study.external, self._job_name()
        try:
            folders.check_writable(self.study)
            if job_name:
                from mudline.execution.slurm.executor import SupervisedExecutor

                SupervisedExecutor(scheduler, self._launch, _say)
            self._claim = control.take_over(self._launch, job_name, _say)
            if PARENT_VARIABLE not in os.environ:
                self._set_aside_outdated()
        except (MudlineError, OSError) as error:
            _stop(error)
        if (
            job_name
            and study.simulator.capabilities.is_external
            and not study.config.simulator.seconds_per_run
        ):
            _say(
                f"Jobs are sized for {study.simulator.cost.seconds:g} s a run. Set "
                "simulator.seconds_per_run if it takes longer."
            )

    def end(self, *, failed: bool) -> None:
        if not failed:
            self._launch.path.unlink(missing_ok=True)
        if self._claim:
            self._claim.release()
        if PARENT_VARIABLE not in os.environ:
            for message in control.job_errors(self.study)[0] if failed else []:
                print(f"\nError: {message}\n", file=sys.stderr)
            if not failed:
                _say(f"The report is {self.result('report.html')}")
                control.set_aside_outdated(self._compare_scenarios(self.study))

    def _set_aside_outdated(self) -> None:
        from mudline.study.scenarios import studies_of

        with suppress(InputError):  # Another scenario's fault does not stop this one.
            control.set_aside_outdated(studies_of(*self._sources, self.study))

    def _compare_scenarios(self, study: Study) -> list[Study]:
        """Returns those that it compared."""
        if not study.config.scenarios:
            return [study]
        from mudline.execution import comparison
        from mudline.study import scenarios

        try:
            studies = scenarios.studies_of(*self._sources, study)
            _say(comparison.compare(studies))
        except (MudlineError, OSError) as error:
            _stop(error)
        return studies

    def _owner(self, wildcards: Any) -> Study:
        """A job without runs is the trial."""
        span = wildcards.get("runs")
        return self.study.part_of(span) if span else self.study.external

    def _prepare(self, example: Path) -> Launch:
        quit_with_parent()
        settings = self._workflow.config_settings
        named = os.environ.get(CONFIG_VARIABLE)
        files = json.loads(named) if named else settings.configfiles or [example]
        self._sources = list(map(Path, files)), dict(settings.config)
        scenario = {"scenario": name} if (name := os.environ.get(SCENARIO_VARIABLE)) else {}
        study = Study.of(load_config(*files, overrides=self._sources[1] | scenario))
        launch = Launch(study, RETRY_VARIABLE in os.environ or control.has_too_many_failures(study))
        if not (self._workflow.output_settings.dryrun or is_done(study, "report")):
            folders.check_writable(study)
        control.reconcile(launch)
        # Snakemake calls no handler if it has nothing to do, but another scenario may have changed.
        if PARENT_VARIABLE not in os.environ and is_done(study, "report"):
            self._compare_scenarios(study)
        return launch

    def _cycles(self, checkpoints: Any) -> int:
        """Snakemake asks again after each checkpoint that has yet to run."""
        for cycle in (
            range(1, len(self.study.batching.starts) + 1) if self.study.config.design.learns else ()
        ):
            if Campaign.read(
                self.study, Path(checkpoints.learn.get(cycle=cycle).output.design)
            ).is_whole:
                return cycle
        return 1

    def _job_name(self) -> str | None:
        """The name that the SLURM plugin gives to all jobs of this launch."""
        return getattr(getattr(self._workflow.scheduler, "_executor", None), "run_uuid", None)


def _drop_default_rate_limit(scheduler: Any) -> None:
    """No study starts 100 jobs a second. Under any limit, each finished job leaves Snakemake a
    timer that wakes it every second, and after some thousand jobs it keeps a core busy."""
    limit = getattr(scheduler, "job_rate_limiter", None)
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        scheduler.job_rate_limiter = None


def _say(text: str) -> None:
    print(f"{NOTICE}{text}", file=sys.stderr, flush=True)


def _stop(error: Exception) -> NoReturn:
    """End with one message. Snakemake would wrap an exception in lines about the Snakefile."""
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(1)
