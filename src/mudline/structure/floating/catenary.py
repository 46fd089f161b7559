"""The shape at rest of a line of weights and elastic elements, on a seabed without friction.

The horizontal tension is the same throughout, and the vertical one falls by each node's weight.
So two numbers give the whole shape. The rise grows with the one and the span with the other.
"""

import math

import numba
import numpy as np

from mudline.arrays import Flags, Floats
from mudline.compiled import compiled

_TOLERANCE = 1e-7  # m
_TRIALS = 200


@numba.njit
def _reach(line: Floats, is_grounded: bool, across: float, up: float) -> tuple[float, ...]:
    """The span and the rise under these tensions at the top, and their slopes by the tensions. The
    `line` has rows of length, EA and the weight above, and is left with the vertical tensions."""
    span = rise = span_across = span_up = rise_up = 0.0
    for i in range(line.shape[1]):
        length, yielding, vertical = line[0, i], 1 / line[1, i], up - line[2, i]
        is_grounded = is_grounded and vertical <= 0
        line[3, i] = vertical = 0.0 if is_grounded else vertical
        inverse = 1 / math.sqrt(across * across + vertical * vertical)
        span += length * across * (inverse + yielding)
        rise += length * vertical * (inverse + yielding)
        span_across += length * (vertical * vertical * inverse**3 + yielding)
        span_up -= length * across * vertical * inverse**3
        rise_up += 0.0 if is_grounded else length * (across * across * inverse**3 + yielding)
    return span, rise, span_across, span_up, rise_up


@numba.njit
def _next(guess: float, step: float, low: float, high: float, stride: float) -> float:
    """Newton's step where it stays well within the bounds, and else their middle."""
    if low < guess + step < high and abs(step) < min((high - low) / 2, stride):
        return guess + step
    return (low + high) / 2 if high - low < math.inf else guess + math.copysign(stride, step)


@numba.njit
def _lift(line: Floats, is_grounded: bool, across: float, up: float, rise: float) -> float:
    """The vertical tension at the top that gives this rise."""
    low, high = -math.inf, math.inf
    for _ in range(_TRIALS):
        _, found, _, _, slope = _reach(line, is_grounded, across, up)
        if abs(found - rise) < _TOLERANCE:
            break
        low, high = (up, high) if found < rise else (low, up)
        up = _next(up, (rise - found) / max(slope, 1e-30), low, high, abs(up) + across)
    return up


@numba.njit
def _tensions(line: Floats, is_grounded: bool, span: float, rise: float) -> tuple[float, float]:
    """A line that is too long to be taut keeps a trace of horizontal tension."""
    scale = np.abs(line[2]).max() + 1e-6 * line[1].min()
    across, up, low, high = scale / 4, scale / 2, 0.0, math.inf
    for _ in range(_TRIALS):
        up = _lift(line, is_grounded, across, up, rise)
        found, _, span_across, span_up, rise_up = _reach(line, is_grounded, across, up)
        if abs(found - span) < 10 * _TOLERANCE or (found > span and across < 1e-6 * scale):
            break
        low, high = (across, high) if found < span else (low, across)
        slope = span_across - span_up**2 / max(rise_up, 1e-30)
        across = _next(across, (span - found) / max(slope, 1e-30), low, high, 3 * across)
    return across, up


@compiled()
def hang(
    length: Floats,
    stiffness: Floats,
    weight: Floats,
    is_grounded: Flags,
    anchors: Floats,
    fairleads: Floats,
    nodes: Floats,
    tension: Floats,
    forces: Floats,
) -> None:
    """Fill the last three, as `Lines.shapes` returns them. A line `is_grounded` if its anchor is
    on the seabed."""
    count = len(length)
    line = np.zeros((4, count))
    for place in range(len(anchors)):
        for i in range(count - 1, -1, -1):
            line[0, i], line[1, i] = length[i, place], stiffness[i, place]
            line[2, i] = line[2, i + 1] + weight[i + 1, place] if i < count - 1 else 0.0
        x, y = fairleads[place, 0] - anchors[place, 0], fairleads[place, 1] - anchors[place, 1]
        span, rise = math.hypot(x, y), fairleads[place, 2] - anchors[place, 2]
        across, up = _tensions(line, is_grounded[place], span, rise)
        # What is too long lies slack on the seabed.
        shrink = span / _reach(line, is_grounded[place], across, up)[0]
        along = height = 0.0
        for i in range(count + 1):
            nodes[i, place, 0] = anchors[place, 0] + along * x / span
            nodes[i, place, 1] = anchors[place, 1] + along * y / span
            nodes[i, place, 2] = anchors[place, 2] + height
            if i < count:
                tension[i, place] = size = math.hypot(across, line[3, i])
                stretched = line[0, i] * (1 / size + 1 / line[1, i])
                along, height = along + shrink * stretched * across, height + stretched * line[3, i]
        forces[place, 0], forces[place, 1] = -across * x / span, -across * y / span
        forces[place, 2] = -up - weight[count, place]
