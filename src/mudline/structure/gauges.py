"""The heights at which a tube's bending moment is recorded, so that it is known at any other."""

import math

import numpy as np

_IN_SOIL, _IN_WATER, _ON_TOWER = 8, 4, 7  # Intervals.
_LEAST_GAP = 1.0  # m


def gauge_heights(toe: float, foot: float, base: float, top: float) -> list[float]:
    """For a tube from its `toe`, past the ground at `foot` and the tower's `base`, to the `top`.

    They are closest in the soil, where the moment peaks and then vanishes, and under the nacelle,
    where the rotor's own moments give way to that of its thrust.
    """
    buried = min(_IN_SOIL, math.ceil((foot - toe) / _LEAST_GAP))
    heights = np.linspace(toe, foot, buried, endpoint=False).tolist()
    if base > foot:
        surface = 0.0 if base > _LEAST_GAP else base
        heights += np.linspace(foot, surface, _IN_WATER + 1)[
            : None if surface < base else -1
        ].tolist()
    heights += (top - (top - base) * np.linspace(1, 0, _ON_TOWER + 1) ** 1.5).tolist()
    return [min(max(round(height, 3), toe), top) for height in heights]
