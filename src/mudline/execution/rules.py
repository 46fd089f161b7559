"""The files and the resources that the workflow's rules ask for."""

from collections.abc import Callable
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from mudline.execution import requests
from mudline.execution.batching import batching_of, stage_files
from mudline.execution.launch import Launch
from mudline.execution.sizing import SizingFiles
from mudline.results.sizing import Progress
from mudline.study.runsets.campaign import is_finished
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.run_set import RunSet

_RUNS = "{run_set}.{first}-{last}"


class RuleFiles:
    """A method that takes `wildcards` is an input function. Those of a batch or of a block are the
    label of its `run_set`, and the numbers of its `first` and its `last` run."""

    def __init__(self, launch: Launch, workflow: Any, checkpoints: Any) -> None:
        self._launch, self._workflow, self._paths = launch, workflow, launch.study.paths
        self.study, self._tried = launch.study, requests.tried_set(launch.study)
        self._checkpoints, self.sizing = checkpoints, SizingFiles(launch.study)
        self.trial = str(self._paths.trial(self._tried))
        self.trial_plan = str(self._paths.plan(self._tried))
        self.trial_is_quick = self._tried.simulator.capabilities.has_quick_trial
        self.learned_plan = str(self._paths.plan(self.study.main, "{cycle}"))
        self.refined_plan = str(self._paths.of_stage("learn") / "{run_set}.{cycle}.nc")

    def result(self, name: str) -> str:
        return str(self._paths.folder / name)

    def log(self, name: str) -> str:
        return self.result(f"logs/{name}.log")

    def marker(self, stage: str) -> str:
        return str(self._paths.marker(stage))

    def key(self, stage: str) -> str:
        """Identifies the stage's slice of the config, its version, and those of earlier stages."""
        return self.study.keys[stage]

    def pattern(self, stage: str, suffix: str) -> str:
        return str(self._paths.of_stage(stage) / f"{_RUNS}{suffix}")

    def plans(self, stage: str) -> list[str]:
        """Those that this stage writes, which are none in a study without its run sets."""
        return [str(self._paths.plan(run_set)) for run_set in self.study.chosen_by(stage)]

    def if_farm(self, paths: Any) -> Any:
        return paths if self.study.plant else []

    def if_in_service(self, paths: Any) -> Any:
        return paths if self.study.config.history else []

    def main_files(self, stage: str, suffix: str) -> Callable[..., list[str]]:
        """Those of every cycle. How many there are is known once learning has stopped."""
        return lambda wildcards: self._all_files(stage, suffix, self.study.main)

    def set_files(self, stage: str, suffix: str, *names: str) -> Callable[..., list[str]]:
        """Those of the further run sets of these names that the study has, or of all."""
        _, *others = self.study.run_sets.values()
        wanted = [run_set for run_set in others if run_set.name in names or not names]
        return lambda wildcards: [
            path for run_set in wanted for path in self._all_files(stage, suffix, run_set)
        ]

    def last_plan(self, wildcards: Any) -> str:
        return str(self._paths.plan(self.study.main, self._cycles(self.study.main) or 0))

    def last_plans(self, stage: str) -> Callable[..., list[str]]:
        """Those of the run sets that this stage begins."""
        run_sets = self.study.chosen_by(stage)
        return lambda wildcards: [
            str(self._paths.plan(run_set, self._cycles(run_set) or 0)) for run_set in run_sets
        ]

    def plan_of_runs(self, wildcards: Any) -> str:
        run_set, runs = self._launch.runs_of(wildcards)
        return str(self._paths.plan(run_set, batching_of(run_set).cycle_of(runs.start)))

    def plan_before(self, wildcards: Any) -> str:
        return str(self._paths.plan(self._growing(wildcards), int(wildcards.cycle) - 1))

    def rates_before(self, wildcards: Any) -> list[str]:
        return self._files("damage", ".h5", self._growing(wildcards), int(wildcards.cycle))

    def receipts_before(self, wildcards: Any) -> list[str]:
        """Asking for these renews a withdrawn one before a cycle builds on its runs."""
        before = ".json", self._growing(wildcards), int(wildcards.cycle)
        return self._files("simulate", *before) + self._files("damage", *before)

    def basis_of_refinement(self, wildcards: Any) -> list[str]:
        if self._growing(wildcards).is_paired:
            return [self.result("site.nc"), *self._all_files("damage", ".h5", self.study.main)]
        return [self.result("wakes.nc"), self.result("lifetime.nc")]

    def set_before(self, wildcards: Any) -> list[str]:
        """Sets of one simulator may have runs in common, and so take turns. Events have none."""
        run_set, sets = self._launch.runs_of(wildcards)[0], self.study.run_sets.values()
        earlier = takewhile(lambda each: each.name != run_set.name, sets)
        like = [each for each in earlier if each.simulator is run_set.simulator]
        return (
            self._all_files("damage", ".json", like[-1]) if like and not run_set.is_listed else []
        )

    def trial_if_any(self, wildcards: Any) -> list[str]:
        return [self.trial] * (self._launch.runs_of(wildcards)[0].simulator.trial_seconds > 0)

    def wind_of_batch(self, wildcards: Any) -> list[str]:
        run_set, runs = self._launch.runs_of(wildcards)
        path = self._paths.batch("wind", run_set, batching_of(run_set).block_of(runs), ".h5")
        return [str(path)] * (run_set.simulator.cost.wind_bytes > 0)

    def batches_of_block(self, wildcards: Any) -> list[str]:
        run_set, runs = self._launch.runs_of(wildcards)
        batches = batching_of(run_set).batches(runs)
        return [str(self._paths.batch("simulate", run_set, batch)) for batch in batches]

    def step_before(self, wildcards: Any) -> list[str]:
        number = int(wildcards.step) - 1
        return [str(self.sizing.step(wildcards.criterion, number))] * bool(number)

    def last_step(self, criterion: str) -> str:
        """That of a sizing. Snakemake asks again after each checkpoint that has yet to run."""
        steps = (self._checkpoints.resize.get(criterion=criterion, step=i) for i in count(1))
        return next(job.output.step for job in steps if Progress.read(job.output.step).outcome)

    def threads(self, stage: str) -> Callable[..., int]:
        def count(wildcards: Any) -> int:
            is_here = self._workflow.is_main_process and self._workflow.local_exec
            machine = self._workflow.resource_settings.cores if is_here else None
            return requests.cores(stage, *self._launch.runs_of(wildcards), machine)

        return count

    def memory(self, stage: str) -> Callable[..., int]:
        return lambda wildcards, threads, attempt: requests.memory_mb(
            stage, self._runs(wildcards)[0], threads, attempt
        )

    def runtime(self, stage: str) -> Callable[..., int]:
        """In minutes. On SLURM it is cut to the limit of the job's partition."""
        return lambda wildcards, threads, attempt: requests.minutes(
            stage, *self._runs(wildcards), threads, attempt
        )

    def _runs(self, wildcards: Any) -> tuple[RunSet, range]:
        """A job without runs is the trial."""
        has_runs = wildcards.get("run_set")
        return self._launch.runs_of(wildcards) if has_runs else (self._tried, range(1))

    def _files(
        self, stage: str, suffix: str, run_set: RunSet, cycles: int | None = None
    ) -> list[str]:
        return list(map(str, stage_files(self.study, stage, run_set, suffix, cycles)))

    def _all_files(self, stage: str, suffix: str, run_set: RunSet) -> list[str]:
        return self._files(stage, suffix, run_set, self._cycles(run_set))

    def _growing(self, wildcards: Any) -> RunSet:
        """The run set of a job between two cycles."""
        return self.study.labelled(wildcards.get("run_set", MAIN))

    def _cycles(self, run_set: RunSet) -> int | None:
        """Those that it takes. Snakemake asks again after each checkpoint that has yet to run."""
        is_main = run_set.name == MAIN
        which = {} if is_main else {"run_set": self._paths.label(run_set)}
        for cycle in range(1, len(run_set.cycles) + 1):
            checkpoint = self._checkpoints.learn if is_main else self._checkpoints.refine
            if is_finished(Path(checkpoint.get(cycle=cycle, **which).output.plan)):
                return cycle
        return None
