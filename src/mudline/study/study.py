"""A config made whole: its basis, its run sets, and where its results go."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from mudline.config import Config
from mudline.simulators.interface import Simulator
from mudline.simulators.kinds import capabilities_of
from mudline.store.origin import began_in_first_release
from mudline.store.revisions import store_name
from mudline.study.basis.basis import Basis, read_basis
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.details import Detail, absent_channels, slips_beside
from mudline.study.basis.history import history_faults
from mudline.study.basis.inputs import reading_inputs
from mudline.study.basis.load_set import check_load_set
from mudline.study.keys import Settings, stage_keys, stage_settings
from mudline.study.paths import Paths, stores_of
from mudline.study.runsets.kinds import run_sets_of
from mudline.study.runsets.main import MAIN
from mudline.study.runsets.run_set import RunSet
from mudline.text.faults import SettingError


@dataclass(frozen=True)
class Study(Basis):
    """`store_names` are the identities of the run sets' simulators, by the sets' names.

    A study that `adds_idling` puts a calm and a storm into a plan that lacks them. The `stamp` of
    a load set changes with any of its files.
    """

    store_names: Mapping[str, str] = field(default_factory=dict)
    adds_idling: bool = False
    stamp: str = ""

    @classmethod
    def of(cls, config: Config) -> Self:
        """Check all that can be checked without parsing the record."""
        with reading_inputs(config) as inputs:
            found, known = ConfigErrors(config), None
            basis = read_basis(config, inputs, found)
            config = basis.config
            study = cls(**vars(basis), adds_idling=_adds_idling(config))
            if capabilities_of(config.simulator).is_load_set:
                with found.noting():
                    study = replace(study, stamp=check_load_set(config))
                found.stop_if_any()
            with found.noting():
                known = study.main.simulator.channels
                found.add(absent_channels(study.main.details, known))
                found.add(study._off_the_grid())
                if history := config.history:
                    places, has_modes = [*study.details, *study.welds], bool(study.described)
                    found.add(history_faults(history, places, study.main.grid, has_modes))
            found.add(slips_beside(config, basis.outline, basis.turbine, known))
            found.stop_if_any()
            names: dict[Simulator, str] = {}
            for simulator in dict.fromkeys(each.simulator for each in study.run_sets.values()):
                simulator.check()
                names[simulator] = store_name(simulator, stores_of(config))
            by_set = {name: names[each.simulator] for name, each in study.run_sets.items()}
            return replace(study, store_names=by_set)

    @cached_property
    def run_sets(self) -> dict[str, RunSet]:
        """By their names, in the order in which they run."""
        return run_sets_of(self)

    @property
    def main(self) -> RunSet:
        return self.run_sets[MAIN]

    @cached_property
    def welds(self) -> list[Detail]:
        """Those whose loads every run set gives."""
        return [weld for weld in self.all_welds[0] if self._is_on_grids(weld)]

    @property
    def line_points(self) -> list[Detail]:
        """All details that have a T-N curve, line by line from the fairlead down."""
        found = [each for each in (*self.details, *self.lines.along) if each.settings.line]
        return sorted(found, key=lambda d: (d.point.line, d.point.distance) if d.point else (-1, 0))

    @property
    def groups(self) -> list[list[Detail]]:
        """Within each, one governs: the plain details, the welds and the points of the lines."""
        plain = [detail for detail in self.details if not detail.settings.line]
        return [group for group in (plain, self.welds, self.line_points) if group]

    def assessed(self, names: Iterable[str]) -> list[Detail]:
        """The details, the welds and the points of lines of these names."""
        by_name = {
            detail.name: detail for detail in (*self.details, *self.welds, *self.lines.along)
        }
        return [by_name[name] for name in names]

    def _is_on_grids(self, detail: Detail) -> bool:
        return all(each.grid and each.grid.holds(detail.height) for each in self.run_sets.values())

    def _off_the_grid(self) -> Iterator[SettingError]:
        for detail in self.details:
            if (
                detail.is_interpolated
                and (grid := self.main.grid)
                and not self._is_on_grids(detail)
            ):
                low, *_, high = grid.heights
                cause = f"is at {detail.height:g} m, but the loads span {low:.4g} to {high:.4g} m."
                remedy = "Heights count from mean sea level, or from land."
                yield SettingError(("fatigue", "details", detail.name), f"{cause} {remedy}")
        if self.config.fatigue.welds and not self.welds:
            cause = "none lies between the solver's sections. Check simulator.sections."
            yield SettingError(("fatigue", "welds"), cause)

    def chosen_by(self, stage: str) -> list[RunSet]:
        """The run sets whose plans this stage writes."""
        return [run_set for run_set in self.run_sets.values() if run_set.chosen_by == stage]

    def labelled(self, label: str) -> RunSet:
        """The run set whose files have this label."""
        return next(each for each in self.run_sets.values() if self.paths.label(each) == label)

    @cached_property
    def by_store(self) -> dict[Path, RunSet]:
        """Each store of runs, with the first run set that uses it."""
        first: dict[Path, RunSet] = {}
        for run_set in self.run_sets.values():
            first.setdefault(self.paths.store(run_set), run_set)
        return first

    def keeps_series(self, run_set: RunSet) -> bool:
        if run_set.simulator.capabilities.is_load_set:
            return False
        runs = sum(each.runs for each in self.run_sets.values())
        budget = 1e9 * self.config.store.series_budget_gb
        fits = runs * run_set.simulator.cost.series_bytes <= budget
        return fits or run_set.simulator.capabilities.is_external

    @property
    def title(self) -> str:
        return ", scenario ".join(filter(None, (self.config.name, self.config.scenario)))

    @cached_property
    def settings(self) -> Settings:
        return stage_settings(self.run_sets, self.store_names, self.adds_idling, self.stamp)

    @cached_property
    def keys(self) -> dict[str, str]:
        return stage_keys(self.settings)

    @cached_property
    def paths(self) -> Paths:
        return Paths(self.config, self.keys, self.store_names)


def _adds_idling(config: Config) -> bool:
    if (given := config.design.idling_conditions) is not None:
        return given
    return not began_in_first_release(stores_of(config))
