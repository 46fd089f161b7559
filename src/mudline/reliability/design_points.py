"""The most likely ways to fail: the points of the failure surface nearest the origin."""

from collections.abc import Callable

import numpy as np
import openturns as ot
from scipy import optimize

from mudline.arrays import Floats
from mudline.reliability.variables import FARTHEST

Margin = Callable[[Floats], Floats]

_STEP = 1e-4
_START_OFFSET = 2.0
_SAME_POINT = 0.3
_ON_SURFACE = 1e-3
_PROBED = 30


def _failure_event(margin: Margin, dimension: int) -> ot.ThresholdEvent:
    """A margin of zero or less, over independent standard normal variables."""
    function = ot.PythonFunction(
        dimension,
        1,
        func_sample=lambda u: margin(np.asarray(u))[:, None],
        gradient=lambda u: _slopes(margin, np.asarray(u))[:, None],
    )
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(dimension)))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


def find_design_points(margin: Margin, dimension: int) -> Floats:
    """Rows of local design points, nearest first; none if no search reaches the surface.

    The searches start at the origin and on both sides of each axis, since yaw error of either
    sign can hurt, and at the nearest failure that probing finds.
    """
    event = _failure_event(margin, dimension)
    offsets = _START_OFFSET * np.eye(dimension)
    found: list[Floats] = []
    for start in (np.zeros(dimension), *offsets, *-offsets, *probe(margin, dimension)[1]):
        for search in (
            lambda start: _abdo_rackwitz(event, start),
            lambda start: _sequential(margin, start),
        ):
            point = search(start)
            if (
                point is not None
                and np.linalg.norm(point) < FARTHEST
                and abs(margin(point[None])[0]) < _ON_SURFACE
            ):
                found.append(point)
                break
    distinct: list[Floats] = []
    for point in sorted(found, key=lambda point: float(point @ point)):
        if all(np.linalg.norm(point - other) > _SAME_POINT for other in distinct):
            distinct.append(point)
    return np.reshape(distinct, (-1, dimension))


def probe(margin: Margin, dimension: int) -> tuple[int, Floats]:
    """The largest whole radius at which no probe fails, and the worst probe just beyond, if any."""
    directions = np.random.default_rng(0).standard_normal((2000, dimension))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    for radius in range(_PROBED):
        values = margin((radius + 1) * directions)
        if values.min() <= 0:
            return radius, (radius + 1) * directions[[values.argmin()]]
    return _PROBED, directions[:0]


def _abdo_rackwitz(event: ot.ThresholdEvent, start: Floats) -> Floats | None:
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(40)
    solver.setMaximumCallsNumber(150)
    form = ot.FORM(solver, event)
    shown = ot.Log.Flags()
    ot.Log.Show(ot.Log.NONE)
    try:
        form.run()
    except (RuntimeError, TypeError, ValueError):
        return None  # OpenTURNS raises where it does not converge, and the caller tries elsewhere.
    finally:
        ot.Log.Show(shown)
    return np.asarray(form.getResult().getStandardSpaceDesignPoint())


def _sequential(margin: Margin, start: Floats) -> Floats | None:
    """Quadratic programming learns the curvature, which makes the first search zigzag."""
    surface = {"type": "eq", "fun": lambda u: margin(u[None]), "jac": lambda u: _slopes(margin, u)}
    result = optimize.minimize(
        lambda u: u @ u / 2,
        start,
        jac=lambda u: u,
        constraints=surface,
        method="SLSQP",
        options={"maxiter": 60},
    )
    return result.x if result.success else None


def _slopes(margin: Margin, point: Floats) -> Floats:
    steps = _STEP * np.eye(len(point))
    ahead, behind = np.split(margin(point + np.vstack([steps, -steps])), 2)
    return (ahead - behind) / (2 * _STEP)
