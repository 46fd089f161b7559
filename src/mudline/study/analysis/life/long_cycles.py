"""The cycles that span runs, at each detail, weld, section and channel of a study."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from mudline.arrays import Floats, linear_shares
from mudline.fatigue.long_cycles import (
    AddedCycles,
    Events,
    Joining,
    Obstacle,
    Outages,
    Record,
    Runs,
    likely_factors,
    plan_joining,
)
from mudline.fatigue.long_cycles.inputs import NO_EVENTS
from mudline.fatigue.spectrum import rebinned
from mudline.identity import derive_seed
from mudline.loadcases.case import CONDITION
from mudline.loadcases.load_case import Event, OperatingState
from mudline.loadcases.names import AFTER_FAULT, COMMISSIONING, IDLING, LONG_CYCLES
from mudline.results.conditions import SiteConditions
from mudline.store.tallies import History
from mudline.study.analysis.life.integral import Integral
from mudline.study.analysis.life.parts import Addition, Part
from mudline.study.analysis.life.places import tallies_of
from mudline.study.basis.details import Detail, even_azimuths
from mudline.study.runsets.run_set import GRID
from mudline.study.study import Study
from mudline.units import YEAR

_MOST_RUNS = 2000
_COARSE = 1.5 * 3600  # s
_NOTABLE = 0.01  # Of the time.
#: A place, and the name and the height that its histories share.
Group = tuple[str, str, float | None]


class Served(NamedTuple):
    """The `record` of a turbine in service, and how many `yearly` events each run of one stands
    for, by its number."""

    record: Record
    yearly: Floats


class LongCycles:
    """`main` are the stationary runs, and `events` any others. Ask only for `places` of these.

    What a turbine has `served` takes the place of the site's record, and of the config's outages
    and counts of events.
    """

    def __init__(
        self,
        study: Study,
        site: SiteConditions,
        main: Integral,
        events: Integral | None,
        places: Sequence[str],
        served: Served | None = None,
    ) -> None:
        config, self._served = study.config, served
        self._study, self._main, self._places = study, main, places
        self._events = events if events and events.exposure["seconds"].any() else None
        self._years = config.fatigue.lifetime_years - config.operation.commissioning_years
        self._added: dict[Group, AddedCycles] = {}
        self._joining: Joining | None = None
        self._cause, self._step = "", 0.0
        if not config.fatigue.long_cycles:
            return
        if served:
            record = served.record
        elif (timeline := site.timeline) is not None:
            conditions = np.column_stack([timeline[name].data for name in CONDITION])
            record = Record(timeline["time"].data, conditions)
        else:
            what = "A load set has no" if main.run_set.is_listed else "The site has no record with"
            self._cause = f"{what} times, so the order of its conditions is not known."
            return
        found, self._step = self._plan(record), record.step
        if isinstance(found, Obstacle):
            self._cause = found.message
        else:
            self._joining = found

    @property
    def seconds(self) -> float:
        """Those of the life in which the turbine follows the record."""
        return self._years * YEAR

    def of_group(self, group: Group) -> AddedCycles | None:
        """At the config's azimuths for a detail and for the grid, and else at the tally's."""
        place, residues = group[0], self._residues.get(group) if self._joining else None
        if not self._joining or residues is None:
            return None
        if residues[0].shape[1] == 1 and self._study.config.simulator.facing is not None:
            return None
        if group not in self._added:
            azimuths = self._study.config.fatigue.azimuths if place == GRID else None
            self._added[group] = self._joining.added(*residues, azimuths=azimuths)
        return self._added[group]

    def of_detail(self, detail: Detail) -> list[Addition]:
        found = self._on_grid(detail) if detail.is_interpolated else None
        if added := self.of_group((detail.name, "", None)):
            found = added.ranges, np.array([added.cycles, *added.replicates])
        if not found:
            return []
        ranges, cycles = found[0], found[1] * self.seconds
        damage, *others = detail.curve().damage(ranges, cycles)
        reach = special.stdtrit(len(others) - 1, 0.975) * np.std(others, axis=0, ddof=1)
        return [Addition([Part(LONG_CYCLES, damage, ranges, cycles[0])], reach, follow=True)]

    def warnings(self, details: Sequence[Detail]) -> Iterator[str]:
        config, joining = self._study.config, self._joining
        if not config.fatigue.long_cycles:
            return
        if not joining:
            yield f"Cycles longer than a run are not counted. {self._cause} {_likely(details)}"
            return
        if any(d.settings.line and not self.of_detail(d) for d in details):
            yield "Cycles longer than a run are not counted for the mooring lines."
        if channels := [d for d in details if not (d.settings.line or self.of_detail(d))]:
            yield (
                f"Cycles longer than a run are not counted for "
                f"{', '.join(detail.name for detail in channels)}. With simulator.facing, a "
                f"channel does not turn with the wind, so no run can stand for another. "
                f"{_likely(channels)}"
            )
        if config.simulator.facing is not None:
            yield "The long cycles take the structure to respond alike to wind from any direction."
        if self._step > _COARSE:
            yield (
                f"The record's rows are {self._step / 3600:.3g} hours apart, which hides the "
                "quicker swings of the wind. With rows every three hours, the long cycles' damage "
                "is 10 to 20% lower than with hourly ones."
            )
        if (share := joining.coverage.without_idling_run) > _NOTABLE:
            yield (
                f"The turbine idles for {share:.1%} of the record, but no run does. So the long "
                "cycles leave out the fall of the load in those stops, and are too small."
            )
        if (share := joining.coverage.far) > _NOTABLE:
            yield (
                f"For {share:.1%} of the record no run has a like wind speed, and the long cycles "
                "rest on loads that are extrapolated. "
                f"{config.design.for_more_conditions.capitalize()}."
            )

    def _plan(self, record: Record) -> Joining | Obstacle:
        config, runs, events = self._study.config, self._lenders, NO_EVENTS
        idle = [c.name for c in self._main.run_set.load_cases if c.state is OperatingState.IDLING]
        is_idling = runs["part"].isin([IDLING, AFTER_FAULT, COMMISSIONING, *idle]).to_numpy()
        duration = float(np.median(self._main.rates.durations[runs["run"]]))
        if self._events:
            table = self._done_events
            yearly = table["seconds"] / self._events.rates.durations[table["run"]] / self._years
            columns = table["wind_speed"], table["wind_direction"], table["part"] == Event.START_UP
            yearly = self._served.yearly[table["run"]] if self._served else yearly
            events = Events(*(np.asarray(column) for column in (*columns, yearly)))
        outages = Outages(config.operation.downtime, config.operation.outages)
        return plan_joining(
            record,
            Runs(runs[list(CONDITION)].to_numpy(), is_idling, duration),
            self._study.outline.operation.range,
            events=events,
            outages=Outages() if self._served else outages,
            seed=derive_seed("long cycles", config.design.seed),
        )

    @cached_property
    def _lenders(self) -> pd.DataFrame:
        """The stationary runs that lend their residues. Of too many, later seeds are left out, and
        then later conditions."""
        runs = self._main.exposure.drop_duplicates("run").sort_values("run")
        seed = runs.groupby([runs["run"] // self._main.run_set.repetitions, "part"]).cumcount()
        return runs.loc[seed.sort_values(kind="stable").index[:_MOST_RUNS]].sort_values("run")

    @cached_property
    def _done_events(self) -> pd.DataFrame:
        table = self._events.exposure if self._events else self._lenders[:0]
        return table[table["seconds"] > 0]

    @cached_property
    def _residues(self) -> dict[Group, tuple[Floats, Floats, Floats | None]]:
        """The runs' residues and averages, and the events' residues, as `Joining.added` takes."""
        of_runs = _gathered(self._main, self._places, self._lenders["run"].tolist())
        if not self._events:
            return {group: (*found, None) for group, found in of_runs.items()}
        events = _gathered(self._events, self._places, self._done_events["run"].tolist())
        return {group: (*of_runs[group], events[group][0]) for group in of_runs if group in events}

    def _on_grid(self, detail: Detail) -> tuple[Floats, Floats] | None:
        """The ranges, and the cycles with their replicates (1 + replicate, azimuth, range).

        Their size is linear between two heights, as a thrust's moment is. The spectra below and
        above are scaled to that size, and averaged.
        """
        if not (self._joining and (grid := self._main.run_set.grid)):
            return None
        heights = grid.heights.tolist()
        nearness = linear_shares(np.array([detail.height]).clip(heights[0], heights[-1]), heights)[
            0
        ]
        found = {i: self.of_group((GRID, "", heights[i])) for i in np.flatnonzero(nearness)}
        around = {i: added for i, added in found.items() if added}
        sizes = {i: abs(np.mean(a.cycles @ a.ranges**4)) ** 0.25 for i, a in around.items()}
        if not (size := sum(nearness[i] * sizes[i] for i in around)):
            return None
        scaled = {i: a.ranges * size / sizes[i] for i, a in around.items() if sizes[i]}
        top, total = max(ranges.max() for ranges in scaled.values()), np.zeros(1)
        for i, own in scaled.items():
            cycles = np.array([around[i].cycles, *around[i].replicates])
            if detail.weld and detail.weld.azimuth is not None:
                azimuths = np.append(even_azimuths(cycles.shape[1]), 360)
                shares = linear_shares(np.array([detail.weld.azimuth]), azimuths.tolist())
                cycles = shares @ np.concatenate([cycles, cycles[:, :1]], axis=1)
            ranges, rows = rebinned(own, cycles.reshape(-1, len(own)), top)
            total = total + nearness[i] * sizes[i] / size * rows.reshape(*cycles.shape[:2], -1)
        return ranges * detail.stress_per_moment, total


def group_of(place: str, history: History) -> Group:
    """A section's moments around it are one group, and each of its channels is another."""
    return place, history.name, history.height


def _gathered(
    runs: Integral, places: Sequence[str], wanted: list[int]
) -> dict[Group, tuple[Floats, Floats]]:
    """The residues (run, azimuth, reversal) and the averages of the groups that all runs have."""
    lists: dict[Group, list[tuple[Floats, Floats]]] = {}
    layouts: dict[tuple[str, tuple[History, ...]], dict[Group, list[int]]] = {}
    for _, tallies in tallies_of(runs, places, set(wanted)):
        for place, tallied in tallies.items():
            if (layout := layouts.get((place, tallied.histories))) is None:
                layout = layouts[place, tallied.histories] = {}
                for row, history in enumerate(tallied.histories):
                    layout.setdefault(group_of(place, history), []).append(row)
            for group, rows in layout.items():
                pair = tallied.tally.residue[rows], tallied.tally.average[rows]
                lists.setdefault(group, []).append(pair)
    found = {}
    for group, pairs in (
        (group, pairs) for group, pairs in lists.items() if len(pairs) == len(wanted)
    ):
        residue, average = (np.array(part) for part in zip(*pairs, strict=True))
        if residue.shape[1] > 1 and (group[1] or group[2] is not None):  # Half around a section.
            residue, average = (np.concatenate([half, -half], 1) for half in (residue, average))
        found[group] = residue, average
    return found


def _likely(details: Sequence[Detail]) -> str:
    low, high = likely_factors(max(max(detail.curve().slopes) for detail in details))
    return (
        f"On a tower or a monopile they are likely to raise the damage to {low:g} to {high:g} "
        "times its value. fatigue.long_cycles: false ends this warning."
    )
