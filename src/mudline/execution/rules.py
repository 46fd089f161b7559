"""The files and the resources that the workflow's rules ask for."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from mudline.execution import requests
from mudline.execution.batching import batching_of, stage_files
from mudline.execution.launch import Launch
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.run_set import RunSet

_RUNS = "{run_set}.{first}-{last}"


class RuleFiles:
    """A method that takes `wildcards` is an input function. Those of a batch or of a block are the
    label of its `run_set`, and the numbers of its `first` and its `last` run."""

    def __init__(self, launch: Launch, workflow: Any, checkpoints: Any) -> None:
        self._launch, self._workflow, self._paths = launch, workflow, launch.study.paths
        self.study, self._tried = launch.study, requests.tried_set(launch.study)
        self._checkpoints = checkpoints
        self.trial = str(self._paths.trial(self._tried))
        self.trial_plan = str(self._paths.plan(self._tried))
        self.trial_is_quick = self._tried.simulator.capabilities.has_quick_trial
        self.learned_plan = str(self._paths.plan(self.study.main, "{cycle}"))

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

    def main_files(self, stage: str, suffix: str) -> Callable[..., list[str]]:
        """Those of every cycle. How many there are is known once learning has stopped."""
        return lambda wildcards: self._files(stage, suffix, self.study.main, self._cycles())

    def set_files(self, stage: str, suffix: str, *names: str) -> list[str]:
        """Those of the further run sets of these names that the study has, or of all."""
        _, *others = self.study.run_sets.values()
        wanted = (run_set for run_set in others if run_set.name in names or not names)
        return [path for run_set in wanted for path in self._files(stage, suffix, run_set)]

    def last_plan(self, wildcards: Any) -> str:
        return str(self._paths.plan(self.study.main, self._cycles() or 0))

    def plan_of_runs(self, wildcards: Any) -> str:
        run_set, runs = self._launch.runs_of(wildcards)
        return str(self._paths.plan(run_set, batching_of(run_set).cycle_of(runs.start)))

    def plan_before(self, wildcards: Any) -> str:
        return str(self._paths.plan(self.study.main, int(wildcards.cycle) - 1))

    def rates_before(self, wildcards: Any) -> list[str]:
        return self._files("damage", ".h5", self.study.main, int(wildcards.cycle))

    def receipts_before(self, wildcards: Any) -> list[str]:
        """Asking for these renews a withdrawn one before a cycle builds on its runs."""
        before = ".json", self.study.main, int(wildcards.cycle)
        return self._files("simulate", *before) + self._files("damage", *before)

    def set_before(self, wildcards: Any) -> list[str]:
        """Run sets may have runs in common, and so take turns. Events have none."""
        names = [name for name, each in self.study.run_sets.items() if not each.is_listed]
        run_set = self._launch.runs_of(wildcards)[0]
        if run_set.is_listed or not (place := names.index(run_set.name)):
            return []
        before = self.study.run_sets[names[place - 1]]
        return self._files("damage", ".json", before, self._cycles() if before.cycles else None)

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

    def _cycles(self) -> int | None:
        """Those of learning. Snakemake asks again after each checkpoint that has yet to run."""
        main = self.study.main
        for cycle in range(1, len(main.cycles) + 1):
            plan = self._checkpoints.learn.get(cycle=cycle).output.plan
            if Campaign.read(main, Path(plan)).is_whole:
                return cycle
        return None
