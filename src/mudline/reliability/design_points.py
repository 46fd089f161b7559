"""The most likely ways to fail: the points of the failure surface nearest the origin."""

from collections.abc import Callable

import numpy as np
import openturns as ot

from mudline.arrays import Floats
from mudline.reliability.variables import FARTHEST

Margin = Callable[[Floats], Floats]

_STEP = 1e-4
_START_OFFSET = 2.0
_SAME_POINT = 0.3
_ON_SURFACE = 1e-3


def _failure_event(margin: Margin, dimension: int) -> ot.ThresholdEvent:
    """A margin of zero or less, over independent standard normal variables."""

    def slopes(point: ot.Point) -> Floats:
        steps = _STEP * np.eye(dimension)
        ahead, behind = np.split(margin(np.asarray(point) + np.vstack([steps, -steps])), 2)
        return ((ahead - behind) / (2 * _STEP))[:, None]

    function = ot.PythonFunction(
        dimension, 1, func_sample=lambda u: margin(np.asarray(u))[:, None], gradient=slopes
    )
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(dimension)))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


def find_design_points(margin: Margin, dimension: int) -> Floats:
    """Rows of local design points, nearest first; none if no search reaches the surface.

    The searches start at the origin and on both sides of each axis, since yaw error of either
    sign can hurt.
    """
    event = _failure_event(margin, dimension)
    offsets = _START_OFFSET * np.eye(dimension)
    found: list[Floats] = []
    for start in (np.zeros(dimension), *offsets, *-offsets):
        for solver in (ot.AbdoRackwitz(), ot.Cobyla()):
            point = _search(solver, event, start)
            if point is not None and abs(margin(point[None])[0]) < _ON_SURFACE:
                found.append(point)
                break
    distinct: list[Floats] = []
    for point in sorted(found, key=lambda point: float(point @ point)):
        if all(np.linalg.norm(point - other) > _SAME_POINT for other in distinct):
            distinct.append(point)
    return np.reshape(distinct, (-1, dimension))


def _search(
    solver: ot.OptimizationAlgorithm, event: ot.ThresholdEvent, start: Floats
) -> Floats | None:
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(100)
    solver.setMaximumCallsNumber(600)
    form = ot.FORM(solver, event)
    shown = ot.Log.Flags()
    ot.Log.Show(ot.Log.NONE)
    try:
        form.run()
    except (RuntimeError, TypeError, ValueError):
        return None  # OpenTURNS raises where it does not converge, and the caller tries elsewhere.
    finally:
        ot.Log.Show(shown)
    point = np.asarray(form.getResult().getStandardSpaceDesignPoint())
    return point if np.linalg.norm(point) < FARTHEST else None
