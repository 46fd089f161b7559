"""FORM and SORM."""

from dataclasses import replace

import numpy as np
import openturns as ot
from scipy import special

from mudline.arrays import Floats
from mudline.reliability.design_points import failure_event, quietly
from mudline.reliability.limit_state import physical
from mudline.reliability.rare_event import Probability, RareEvent


def form(event: RareEvent) -> Probability:
    """The first-order probability of the nearest design point."""
    points, variables = event.design_points(), event.state.variables
    if not len(points):
        return event.out_of_reach("form")
    rows = physical(variables, points).tolist()
    nearest, *others = (dict(zip(variables, row, strict=True)) for row in rows)
    squares = points[0] ** 2
    result = event.result("form", float(special.ndtr(-np.sqrt(squares.sum()))))
    importance = dict(zip(variables, (squares / (squares.sum() or 1.0)).tolist(), strict=True))
    return replace(result, design_point=nearest, importance=importance, other_points=tuple(others))


def sorm(event: RareEvent) -> Probability:
    """The sum over the design points of Tvedt's formula, or else of Breitung's."""
    points = event.design_points()
    if not len(points):
        return event.out_of_reach("sorm")
    nearest, *others = (_second_order(event, point) for point in points)
    rare = (nearest or 0.0) + sum(filter(None, others))
    if not nearest or rare >= 1:
        return Probability("sorm", None, None, "failed")
    return event.result("sorm", rare)


def _second_order(event: RareEvent, point: Floats) -> float | None:
    if event.dimension == 1:
        return float(special.ndtr(-abs(point[0])))
    failure = failure_event(event.margin, event.dimension)
    with quietly():
        result = ot.SORMResult(ot.Point(point), failure, False)
        for formula in (result.getEventProbabilityTvedt, result.getEventProbabilityBreitung):
            with quietly():
                return float(formula())
    return None
