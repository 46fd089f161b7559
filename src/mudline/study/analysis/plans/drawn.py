"""The plan of a study that asks for an accuracy.

All its conditions are simulated for the nominal system, and some at one other system point too. It
lists its runs in the order of the cycles, each as a realisation and a system point.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import xarray as xr

from mudline.arrays import Floats, Indices
from mudline.design.drawing import Draws
from mudline.design.sampling import distinct_rows
from mudline.errors import InputError
from mudline.study.basis.accuracy import FEWEST_AT_A_POINT
from mudline.study.runsets.run_set import RunSet

_PLAIN = {"units": "1"}
_DRAWS = {"density": "condition", "credit": "condition", "controls": ("condition", "control")}
_FEWEST = 4


@dataclass(frozen=True)
class RunList:
    """`runs` (run, 2) have a realisation and a system point each, or -1 where a cycle has room to
    spare. They are of so many `conditions`."""

    repetitions: int
    conditions: int = 0
    runs: Indices = field(default_factory=lambda: np.empty((0, 2), np.int64))

    @classmethod
    def of(cls, run_set: RunSet, plan: xr.Dataset) -> Self:
        runs = np.column_stack([plan["realisation"], plan["point"]])
        return cls(run_set.repetitions, plan.sizes["condition"], runs)

    @property
    def points(self) -> int:
        return 1 + int(self.runs[:, 1].max(initial=0))

    def longer(self, count: int, points: Sequence[int], room: int) -> Self:
        """With a cycle of `count` conditions, which has `room` for so many runs of each repetition.
        The conditions take these other system `points` in turn."""
        added = [
            ((self.conditions + condition) * self.repetitions + repetition, point)
            for condition in range(count)
            for repetition in range(self.repetitions)
            for point in (0, *points[condition::count])
        ]
        added += [(-1, -1)] * (room * self.repetitions - len(added))
        runs = np.vstack([self.runs, np.reshape(added, (-1, 2)).astype(np.int64)])
        return type(self)(self.repetitions, self.conditions + count, runs)

    @property
    def variables(self) -> dict[str, xr.Variable]:
        columns = zip(("realisation", "point"), self.runs.T, strict=True)
        return {name: xr.Variable("run", values, _PLAIN) for name, values in columns}


def first_runs(run_set: RunSet, points: int) -> RunList:
    design, room, others = run_set.basis.config.design, run_set.room(0), points - 1
    each = min(FEWEST_AT_A_POINT, design.conditions, room // points)
    if each < min(_FEWEST, design.conditions):
        raise InputError(
            f"design.budget must be at least {_FEWEST * points * run_set.repetitions:,}, for "
            f"{_FEWEST} conditions at each of {points} system points. Raise it, or lower "
            "design.system_points."
        )
    count = min(design.conditions, room - each * others)
    at_others = np.arange(1, points).repeat(each).tolist()
    return RunList(run_set.repetitions).longer(count, at_others, room)


def draws_in(plan: xr.Dataset) -> Draws | None:
    return Draws(*(plan[name].data for name in _DRAWS)) if "density" in plan else None


def variables_of(draws: Draws | None) -> dict[str, xr.Variable]:
    if draws is None:
        return {}
    return {name: xr.Variable(axes, getattr(draws, name), _PLAIN) for name, axes in _DRAWS.items()}


def spanning(points: Floats, ranges: Floats) -> Floats:
    """System `points`, with all but the nominal one stretched to the ends of the `ranges`
    (variable, 2), so that the surrogate never extrapolates."""
    others, sizes = points[1:], np.ptp(points[1:], axis=0) if len(points) > 2 else np.zeros(1)
    if not sizes.any():
        return points
    shares = (others - others.min(axis=0)) / np.where(sizes > 0, sizes, 1.0)
    stretched = np.vstack([points[0], np.where(sizes > 0, on_lattice(shares, ranges), others)])
    return distinct_rows(stretched)


def on_lattice(shares: Floats, ranges: Floats) -> Floats:
    """Values at these shares of the `ranges`, in twentieths. A study that differs a little from
    another then has the same system points, and reuses their runs."""
    values = ranges[:, 0] + np.rint(20 * shares) / 20 * np.ptp(ranges, axis=1)
    digits = 4 - np.floor(np.log10(np.ptp(ranges, axis=1))).astype(int).clip(max=0)
    return np.column_stack(list(map(np.round, values.T, digits))) + 0.0
