"""The most likely ways to fail: the points of the failure surface nearest the origin."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, partial

import numpy as np
import openturns as ot
from scipy import optimize

from mudline.arrays import Floats
from mudline.reliability.variables import FARTHEST

Margin = Callable[[Floats], Floats]

_STEP, _WIDE_STEP = 1e-4, 0.05
_START_OFFSET = 2.0
_SAME_POINT = 0.3
_ON_SURFACE = 1e-3
_PROBED = 30
_FURTHER, _MORE_SEARCHES = 1.5, 6


def failure_event(margin: Margin, dimension: int) -> ot.ThresholdEvent:
    """A margin of zero or less, over independent standard normal variables."""
    function = ot.PythonFunction(
        dimension,
        1,
        func_sample=lambda u: margin(np.asarray(u))[:, None],
        gradient=lambda u: _slopes(margin, np.asarray(u))[:, None],
        hessian=lambda u: _curvatures(margin, np.asarray(u))[:, :, None],
    )
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(dimension)))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


class quietly(AbstractContextManager[None]):
    """OpenTURNS logs and raises where it does not converge. The caller then tries another way."""

    def __enter__(self) -> None:
        self._shown = ot.Log.Flags()
        ot.Log.Show(ot.Log.NONE)

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        ot.Log.Show(self._shown)
        return kind is not None and issubclass(kind, RuntimeError | TypeError | ValueError)


def find_design_points(margin: Margin, dimension: int) -> Floats:
    """Rows of local design points, nearest first; none if no search reaches the surface.

    The searches start at the origin and on both sides of each axis, since yaw error of either
    sign can hurt, and at failures that probing finds.
    """
    event = failure_event(margin, dimension)
    offsets = _START_OFFSET * np.eye(dimension)
    starts = (np.zeros(dimension), *offsets, *-offsets, *probe(margin, dimension)[1])
    found = [point for start in starts if (point := _search(event, margin, start)) is not None]
    if found:
        around = (min(map(np.linalg.norm, found)) + _FURTHER) * _directions(dimension)
        others = around[margin(around) <= 0]
        for _ in range(_MORE_SEARCHES):
            # A failure well beyond none of the tangent planes may belong to another point.
            reach = np.array(found) / np.maximum(np.sum(np.square(found), axis=1), 1e-12)[:, None]
            if not len(others := others[(others @ reach.T).max(axis=1) < 0.8]):
                break
            start = others[(others @ reach.T).max(axis=1).argmin()]
            others = others[np.linalg.norm(others - start, axis=1) > 1]
            if (point := _search(event, margin, start)) is not None:
                found.append(point)
    distinct: list[Floats] = []
    for point in sorted(found, key=lambda point: float(point @ point)):
        if all(np.linalg.norm(point - other) > _SAME_POINT for other in distinct):
            distinct.append(point)
    return np.reshape(distinct, (-1, dimension))


def probe(margin: Margin, dimension: int) -> tuple[int, Floats]:
    """The largest whole radius at which no probe fails, and the worst probe just beyond, if any."""
    directions = _directions(dimension)
    for radius in range(_PROBED):
        values = margin((radius + 1) * directions)
        if values.min() <= 0:
            return radius, (radius + 1) * directions[[values.argmin()]]
    return _PROBED, directions[:0]


@cache
def _directions(dimension: int) -> Floats:
    directions = np.random.default_rng(0).standard_normal((2000, dimension))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _search(event: ot.ThresholdEvent, margin: Margin, start: Floats) -> Floats | None:
    for search in (lambda: _abdo_rackwitz(event, start), lambda: _sequential(margin, start)):
        if (point := search()) is None:
            continue
        if np.linalg.norm(point) < FARTHEST and abs(margin(point[None])[0]) < _ON_SURFACE:
            return point
    return None


def _abdo_rackwitz(event: ot.ThresholdEvent, start: Floats) -> Floats | None:
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(40)
    solver.setMaximumCallsNumber(150)
    form = ot.FORM(solver, event)
    with quietly():
        form.run()
        return np.asarray(form.getResult().getStandardSpaceDesignPoint())
    return None


def _sequential(margin: Margin, start: Floats) -> Floats | None:
    """Quadratic programming learns the curvature, which makes the first search zigzag."""
    surface = {"type": "eq", "fun": lambda u: margin(u[None]), "jac": lambda u: _slopes(margin, u)}
    search = partial(optimize.minimize, method="SLSQP", options={"maxiter": 60})
    result = search(lambda u: u @ u / 2, start, jac=lambda u: u, constraints=surface)
    return result.x if result.success else None


def _slopes(margin: Margin, point: Floats) -> Floats:
    steps = _STEP * np.eye(len(point))
    ahead, behind = np.split(margin(point + np.vstack([steps, -steps])), 2)
    return (ahead - behind) / (2 * _STEP)


def _curvatures(margin: Margin, point: Floats) -> Floats:
    """The step is wide, as a tabulated response has small kinks."""
    steps = _WIDE_STEP * np.eye(len(point))
    corners = [a * steps[:, None] + b * steps for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1))]
    values = margin(point + np.reshape(corners, (-1, len(point)))).reshape(4, len(point), -1)
    return (values[0] - values[1] - values[2] + values[3]) / (4 * _WIDE_STEP**2)
