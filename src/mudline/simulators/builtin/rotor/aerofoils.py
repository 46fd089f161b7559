"""An aerofoil as a table, for steady or for unsteady flow."""

import numpy as np

from mudline.arrays import Floats
from mudline.turbine.description import Polar

CELLS = 1440
ANGLES = np.linspace(-180, 180, CELLS + 1)
# Between these angles of attack the unsteady model fades into the plain polar.
FADE_START, FADE_END = 40.0, 45.0  # degrees


def steady_table(polar: Polar) -> Floats:
    """(angle, 4): lift, drag, and two zeros."""
    lift, drag = (np.interp(ANGLES, polar.angle, column) for column in (polar.lift, polar.drag))
    return np.column_stack([lift, drag, np.zeros((len(ANGLES), 2))])


def unsteady_table(polar: Polar, mach: float, *, limited: bool = True) -> Floats:
    """(angle, 4): lift, drag, the attached share of the chord, and the lift that it is worth.

    In Kirchhoff's flow the normal force is that of attached flow times ((1 + sqrt f) / 2)^2, where
    the share f is at most one (Leishman and Beddoes 1989). So neither the normal force nor the
    leading edge's suction exceeds that of attached flow, even where the polar does, unless the
    model is not so `limited`.
    """
    table, line = steady_table(polar), polar.attached
    if line is None:
        return table
    angle = np.radians(ANGLES)
    cos, sin = np.cos(angle), np.sin(angle)
    lift, drag = table[:, 0], table[:, 1] - line.zero_lift_drag
    normal, suction = lift * cos + drag * sin, lift * sin - drag * cos
    attached = line.normal_slope / np.sqrt(1 - mach**2) * np.radians(ANGLES - line.zero_lift_angle)
    ratio = np.divide(normal, attached, out=np.ones_like(normal), where=np.abs(attached) > 1e-6)
    # Near zero lift the ratio is one of two small numbers, and says nothing of separation.
    ratio[np.abs(ANGLES - line.zero_lift_angle) < 2] = 1.0
    share = (2 * np.sqrt(np.clip(ratio, 0.25, 1.0)) - 1) ** 2
    worth = attached * (3 + np.sqrt(share)) / (4 * (1 + np.sqrt(share)))

    weight = np.clip((FADE_END - np.abs(ANGLES)) / (FADE_END - FADE_START), 0, 1)
    normal += limited * weight * (_no_larger(normal, attached) - normal)
    suction += limited * weight * (_no_larger(suction, attached * np.tan(angle)) - suction)
    drag = normal * sin - suction * cos + line.zero_lift_drag
    return np.column_stack([normal * cos + suction * sin, drag, share, weight * worth])


def _no_larger(values: Floats, bound: Floats) -> Floats:
    return np.where((values * bound > 0) & (np.abs(values) > np.abs(bound)), bound, values)
