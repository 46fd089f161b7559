"""Where a study's files are."""

from collections.abc import Mapping
from dataclasses import asdict
from itertools import takewhile
from pathlib import Path

from mudline.config import Config
from mudline.identity import fingerprint
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.run_set import RunSet


def stores_of(config: Config) -> Path:
    """All scenarios keep their runs here, in a folder for each simulator."""
    return Path("results", config.name, "store")


def results_of(config: Config) -> Path:
    """The folder of the study's results, or of its scenario's."""
    root = stores_of(config).parent
    return root / "scenarios" / config.scenario if config.scenario else root


class Paths:
    """`keys` are those of the stages, and `store_names` those of the run sets' simulators."""

    def __init__(
        self, config: Config, keys: Mapping[str, str], store_names: Mapping[str, str]
    ) -> None:
        self._keys, self._store_names, self._labels = keys, store_names, {MAIN: MAIN}
        self.stores = stores_of(config)
        #: The folder of the study without a scenario.
        self.root = self.stores.parent
        self.folder = results_of(config)
        #: Everything in here can be made again from the store.
        self.work = self.folder / "work"

    def store(self, run_set: RunSet) -> Path:
        return self.stores / self._store_names[run_set.name]

    def result(self, stage: str) -> Path:
        return self.folder / f"{stage}.nc"

    def marker(self, stage: str) -> Path:
        """Exists if the stage's result is that of the present settings.

        Snakemake's own record of a job's parameters is lost when a study is copied without its
        hidden folder, and an old result would then pass for a new one.
        """
        return self.work / f"{stage}.{self._keys[stage]}.json"

    def of_stage(self, stage: str) -> Path:
        """The folder of a stage's files. Its name says which settings they belong to."""
        shared = {"wind": "simulate", "crop": "damage", "learn": "damage"}
        return self.work / f"{stage}.{self._keys[shared.get(stage, stage)]}"

    def plan(self, run_set: RunSet, cycle: int | str = 0) -> Path:
        """It holds the conditions of that cycle and of all before it."""
        if run_set.chosen_by != "design" and cycle:
            return self.of_stage("learn") / f"{self.label(run_set)}.{cycle}.nc"
        if run_set.chosen_by != "design":
            return self.of_stage(run_set.chosen_by) / f"{run_set.name}.nc"
        return self.of_stage("learn") / f"{cycle}.nc" if cycle else self.result("design")

    def latest_plan(self, run_set: RunSet) -> Path:
        """That of the last cycle so far."""
        cycles = (self.plan(run_set, i + 1) for i in range(len(run_set.cycles)))
        return [self.plan(run_set), *takewhile(Path.exists, cycles)][-1]

    def label(self, run_set: RunSet) -> str:
        """Names its files. For any but the main set, it changes with all that decides its runs."""
        if (name := run_set.name) not in self._labels:
            source = self._keys[run_set.chosen_by], self._store_names[name]
            size = run_set.conditions, run_set.points, list(map(asdict, run_set.load_cases))
            self._labels[name] = f"{name}_{fingerprint(source, size)}"
        return self._labels[name]

    def batch(self, stage: str, run_set: RunSet, runs: range, suffix: str = ".json") -> Path:
        """A file of a batch or of a block. The one in JSON is its receipt."""
        return self.of_stage(stage) / f"{self.label(run_set)}.{runs[0]}-{runs[-1]}{suffix}"

    def trial(self, run_set: RunSet) -> Path:
        return self.of_stage("simulate") / f"{self.label(run_set)}.trial.json"
