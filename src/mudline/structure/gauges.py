"""The heights at which a tube's bending moment is recorded, so that it is known at any other."""

import math

import numpy as np

_IN_SOIL, _IN_WATER, _ON_TOWER = 20, 4, 10  # Intervals.
_LEAST_GAP = 1.0  # m


def gauge_heights(toe: float, foot: float, base: float, top: float) -> list[float]:
    """For a tube from its `toe`, past the ground at `foot` and the tower's `base`, to the `top`.

    They are closest in the upper soil, where the moment peaks and then falls, and close under the
    nacelle, where the rotor's own moments give way to that of its thrust.
    """
    buried = min(_IN_SOIL, math.ceil((foot - toe) / _LEAST_GAP))
    heights = (foot - (foot - toe) * np.linspace(1, 0, buried, endpoint=False) ** 1.15).tolist()
    if base > foot:
        heights += np.linspace(foot, 0.0, _IN_WATER, endpoint=False).tolist()
        heights += [0.0] * (base > _LEAST_GAP)
    heights += (top - (top - base) * np.linspace(1, 0, _ON_TOWER + 1) ** 1.2).tolist()
    return [min(max(round(height, 3), toe), top) for height in heights]
