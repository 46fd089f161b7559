"""The runs of a study: their cases, their seeds and their names."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from mudline.config.site import DEFAULT_SHEAR
from mudline.loadcases.case import AIR, CONDITION, FREE, Case, seeds_of, wrapped
from mudline.loadcases.load_case import LoadCase
from mudline.store.files import read_hdf5
from mudline.study.study import Study


@dataclass(frozen=True)
class Realisation:
    """One condition with one seed, and those of its system points that are in question.

    `numbers` gives each point's place among the study's runs, and `systems` its part of the case.
    """

    nominal: Case
    numbers: dict[str, int]
    systems: dict[str, dict[str, Any]]
    load_case: LoadCase

    @cached_property
    def name(self) -> str:
        return self.nominal.identity

    def case(self, point: str) -> Case:
        return replace(self.nominal, **self.systems[point])

    def run_name(self, point: str) -> str:
        return f"{self.name}_{point}"


class Campaign:
    def __init__(self, study: Study, design: Any) -> None:
        """`design` is the design stage's dataset, or its open file."""
        self._study = study
        self._repetitions = [(case, i) for case in study.load_cases for i in range(case.seeds)]
        self._conditions = list(
            zip(*(design[name][:].data.tolist() for name in CONDITION), strict=True)
        )
        self.runs = len(self._conditions) * study.config.runs_per_condition
        self.is_whole = not study.config.design.learns or "finished" in design.attrs
        self._air = {name: design[name][:].data.tolist() for name in AIR if name in design}
        self._systems = {}
        for soil, yaw, *rest in zip(
            *(design[name][:].data.tolist() for name in study.config.design.nominal), strict=True
        ):
            name = f"{soil:.4f}_{yaw:+.4f}" + "".join(f"_{value!r}" for value in rest)
            self._systems[name] = {"soil": soil, "yaw": yaw, **study.further(rest)}
        self._points = list(self._systems)
        self._origins = origins_of(self._conditions)
        if "occurrence" in design:
            # In a wake, a condition has the seeds that it has outside, so that they compare well.
            free = zip(*(design[name][:].data.tolist() for name in FREE), strict=True)
            self._origins = [
                ((speed, std, *felt[2:]), occurrence)
                for (felt, _), (speed, std, occurrence) in zip(self._origins, free, strict=True)
            ]

    @staticmethod
    def read(study: Study, design_file: Path) -> "Campaign":
        with read_hdf5(design_file) as design:
            return (Repeats if study.twin else Campaign)(study, design)

    def realisations(self, runs: range | None = None) -> Iterator[Realisation]:
        runs, points = (
            range(self.runs)[runs.start : runs.stop] if runs else range(self.runs),
            self._points,
        )
        for first in range(runs.start - runs.start % len(points), runs.stop, len(points)):
            numbers = {point: first + i for i, point in enumerate(points) if first + i in runs}
            yield self._realisation(first // len(points), numbers)

    def _realisation(self, number: int, points: dict[str, int]) -> Realisation:
        condition, slot = divmod(number, len(self._repetitions))
        (load_case, repetition), values = self._repetitions[slot], self._conditions[condition]
        origin = self._study.config.design.seed, self._origins[condition]
        air = usual_air(self._study) | {name: rows[condition] for name, rows in self._air.items()}
        given: dict[str, Any] = dict(zip(CONDITION, values, strict=True)) | air
        given |= seeds_of(origin, load_case.name, repetition) | self._systems[self._points[0]]
        nominal = Case(
            **given,
            repetition=repetition,
            duration=load_case.duration,
            state=load_case.state.in_wind(self._study.outline.operation.range.covers(values[0])),
            load_case=load_case.name,
        )
        return Realisation(nominal, points, self._systems, load_case)


class Repeats(Campaign):
    """The runs of a twin that its reference solver repeats. Without a design, none are known."""

    def __init__(self, study: Study, design: Any = None) -> None:
        self._picked: list[int] = []
        if design is not None and study.twin:
            super().__init__(study.twin, design)
            self._picked = design["picked"][:].data.tolist()
            for system in self._systems.values():
                system.update(study.further(list(system["variables"].values())))
        self.runs, self.is_whole = len(self._picked), design is not None

    def realisations(self, runs: range | None = None) -> Iterator[Realisation]:
        for number in range(self.runs)[runs.start : runs.stop] if runs else range(self.runs):
            realisation, point = divmod(self._picked[number], len(self._points))
            numbers = {self._points[point]: number}
            yield self._realisation(realisation, numbers)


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


def usual_air(study: Study) -> dict[str, float]:
    """For a site that does not give these row by row."""
    site = study.config.site
    return {
        "shear_exponent": DEFAULT_SHEAR if site.shear_exponent is None else site.shear_exponent,
        "air_density": site.air_density or study.outline.air_density,
        "inflow_angle": site.inflow_angle or 0.0,
    }
