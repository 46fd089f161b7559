"""The runs of a run set's plan: their cases, their seeds and their names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, Self

import numpy as np

from mudline.loadcases.case import BY_ROW, CONDITION, EXAMPLE, FREE, Case, seeds_of, wrapped
from mudline.loadcases.load_case import LoadCase
from mudline.store.files import read_hdf5
from mudline.study.runsets.run_set import RunSet, further_variables


@dataclass(frozen=True)
class Realisation:
    """One condition with one seed, and those of its system points that are in question.

    `numbers` gives each point's place among its set's runs, and `systems` its part of the case.
    """

    nominal: Case
    numbers: dict[str, int]
    systems: dict[str, dict[str, Any]]
    load_case: LoadCase

    @cached_property
    def name(self) -> str:
        return self.nominal.identity

    @property
    def nominal_point(self) -> str:
        """The name of the nominal system, which need not be among the points in question."""
        return next(iter(self.systems))

    def case(self, point: str) -> Case:
        return replace(self.nominal, **self.systems[point])

    def run_name(self, point: str) -> str:
        return f"{self.name}_{point}"


class Campaign:
    """Runs are numbered by condition, then load case and seed, then system point, unless the plan
    lists them. Such a list may leave numbers `unused`.

    `plan` is the data of the set's plan, or its open file. One that is learned `is_whole` only once
    it is finished.
    """

    def __init__(self, run_set: RunSet, plan: Any, *, is_finished: bool = False) -> None:
        def rows(names: Iterable[str]) -> list[tuple[Any, ...]]:
            return list(zip(*(plan[name][:].data.tolist() for name in names), strict=True))

        basis = self._basis = run_set.basis
        self._repetitions = [(case, i) for case in run_set.load_cases for i in range(case.seeds)]
        self._listed: list[LoadCase] = []
        if run_set.is_listed:
            by_name = {case.name: case for case in run_set.load_cases}
            self._listed = [by_name[name] for name in _texts(plan["load_case"])]
            self._repetitions = self._repetitions[:1]
        self._files: list[tuple[str, str]] = []
        if "file" in plan:
            self._files = list(zip(_texts(plan["file"]), _texts(plan["stamp"]), strict=True))
        of_site = (name for name in BY_ROW if name not in basis.config.design.variables)
        self._names = [*CONDITION, *(name for name in of_site if name in plan)]
        self._conditions, self._origins = rows(self._names), origins_of(rows(CONDITION))
        for load_case in run_set.load_cases if run_set.is_listed else ():
            # A load case keeps its seeds whichever others the study has.
            own = [i for i, case in enumerate(self._listed) if case is load_case]
            for i, origin in zip(
                own, origins_of(self._conditions[i][:6] for i in own), strict=True
            ):
                self._origins[i] = origin
        if "occurrence" in plan:
            # In a wake, a condition has the seeds that it has outside, so that they compare well.
            self._origins = [
                ((speed, std, *felt[2:]), count)
                for (felt, _), (speed, std, count) in zip(self._origins, rows(FREE), strict=True)
            ]
        self._systems = {}
        nominal = basis.config.design.nominal
        for soil, yaw, *rest in [nominal.values()] if run_set.is_listed else rows(nominal):
            name = f"{soil:.4f}_{yaw:+.4f}" + "".join(f"_{value!r}" for value in rest)
            further = further_variables(basis.config, rest, run_set.is_paired)
            self._systems[name] = {"soil": soil, "yaw": yaw, **further}
        self._points = list(self._systems)
        self._list: list[tuple[int, ...]] | None = None
        if run_set.is_paired:
            self._list = [divmod(number, len(self._points)) for (number,) in rows(["picked"])]
        elif "realisation" in plan:
            self._list = rows(["realisation", "point"])
        self._count = len(self._conditions) * len(self._repetitions)
        self.runs = self._count * len(self._points) if self._list is None else len(self._list)
        self.unused = sum(realisation < 0 for realisation, _ in self._list or ())
        self.is_listed = run_set.is_listed
        self.is_whole = is_finished or not run_set.cycles

    @classmethod
    def read(cls, run_set: RunSet, plan_file: Path) -> Self:
        with read_hdf5(plan_file) as plan:
            return cls(run_set, plan, is_finished="finished" in plan.attrs)

    def realisations(self, runs: range | None = None) -> Iterator[Realisation]:
        """All, or those that have any of these `runs`."""
        runs = range(self.runs)[runs.start : runs.stop] if runs else range(self.runs)
        points = self._points
        if (listed := self._list) is not None:
            for number, own in groupby(runs, key=lambda run: listed[run][0]):
                if number >= 0:
                    yield self._realisation(number, {points[listed[run][1]]: run for run in own})
            return
        for first in range(runs.start - runs.start % len(points), runs.stop, len(points)):
            numbers = {point: first + i for i, point in enumerate(points) if first + i in runs}
            yield self._realisation(first // len(points), numbers)

    def each_realisation(self) -> Iterator[Realisation]:
        """Each condition with each seed, in order and without any run."""
        return (self._realisation(number, {}) for number in range(self._count))

    def _realisation(self, number: int, numbers: dict[str, int]) -> Realisation:
        condition, slot = divmod(number, len(self._repetitions))
        basis, (load_case, repetition) = self._basis, self._repetitions[slot]
        given: dict[str, Any] = dict(basis.usual_air)
        given.update(zip(self._names, self._conditions[condition], strict=True))
        load_case = self._listed[condition] if self._listed else load_case
        if self._files:
            return Realisation(self._of_file(condition, given), numbers, self._systems, load_case)
        origin = basis.config.design.seed, self._origins[condition]
        given |= seeds_of(origin, load_case.name, repetition) | self._systems[self._points[0]]
        given |= {"repetition": repetition, "duration": load_case.duration}
        state = load_case.state.in_wind(basis.outline.operation.range.covers(given["wind_speed"]))
        if event := load_case.event:
            given |= {"event": event, "event_time": load_case.event_time}
            state, given["pitch_rate"] = load_case.state, load_case.pitch_rate
        nominal = Case(**given, state=state, load_case=load_case.name)
        return Realisation(nominal, numbers, self._systems, load_case)

    def _of_file(self, condition: int, given: dict[str, Any]) -> Case:
        """Of all that the table says, only the direction of the file's axes changes its cycles."""
        facing, (file, stamp) = self._basis.config.simulator.facing, self._files[condition]
        direction = given["wind_direction"] if facing is None else facing
        return replace(EXAMPLE, wind_direction=direction, file=file, stamp=stamp)


def is_finished(plan_file: Path) -> bool:
    """Whether a plan that grows in cycles has stopped."""
    with read_hdf5(plan_file) as plan:
        return "finished" in plan.attrs


def _texts(variable: Any) -> list[str]:
    """Of a plan's data, or of its file."""
    texts = np.asarray(variable[:]).tolist()
    return [text.decode() if isinstance(text, bytes) else text for text in texts]


def origins_of(conditions: Iterable[Sequence[float]]) -> list[tuple[tuple[float, ...], int]]:
    """Seeds follow from what the turbine feels, so a site that is turned gives the same loads.

    A record may hold the same condition many times, and each occurrence gets seeds of its own.
    """
    seen: Counter[tuple[float, ...]] = Counter()
    origins: list[tuple[tuple[float, ...], int]] = []
    for speed, std, wind_direction, hs, tp, wave_direction in conditions:
        felt = speed, std, hs, tp, wrapped(wind_direction - wave_direction)
        origins.append((felt, seen[felt]))
        seen[felt] += 1
    return origins


Task = tuple[Realisation, list[str]]


def tasks_of(pending: Iterable[Task], size: int) -> list[Task]:
    """Each realisation's system points, in pieces of at most `size` that a thread takes whole."""
    size = max(1, size)
    return [
        (realisation, points[i : i + size])
        for realisation, points in pending
        for i in range(0, len(points), size)
    ]
