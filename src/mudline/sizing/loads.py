"""Each weld's allowed stress in a design that was not simulated, from those that were.

A local linear regression over the logarithms of the first frequency, the diameter and the embedded
length, and over how the walls tilt towards the top: at one frequency, more steel high up gives
larger moments. It passes through every simulated design, and has no jump in which a search could
stick. All designs met the same wind and waves, so their differences are nearly free of seed noise.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mudline.arrays import Floats
from mudline.config.sizing import Criterion
from mudline.results.sizing import Design, Shape, Trial
from mudline.sizing.search import Allowance

# What a change of each coordinate adds to the distance of two designs, and what a mean change of
# the walls' logarithms does.
_WEIGHTS, _OF_WALLS = np.array([1.0, 1.0, 0.3, 1.0]), 0.1
# Trials within the first of these distances count alike for a slope. A step of less than the
# second says little of one.
_LOCAL, _NOISY = 0.02, 0.003
_STEEPEST = 6.0


@dataclass(frozen=True)
class LoadModel:
    """`shift` adds to the logarithms of the allowed stresses, by weld. These are at the
    unfavourable end of their intervals, unless it is `without_margin`."""

    trials: Sequence[Trial]
    criterion: Criterion
    shift: Mapping[str, float] = field(default_factory=dict)
    without_margin: bool = False

    def distances(self, design: Design, frequency: float) -> Floats:
        """From each of the trials. A prediction's error grows about in proportion."""
        of_walls = [np.abs(_ratios(trial, design)).mean() for trial in self.trials]
        return np.abs(self._gaps(design, frequency)) @ _WEIGHTS + _OF_WALLS * np.array(of_walls)

    def allowance(
        self, welds: Sequence[str], design: Design, frequency: float, doubt: float = 0.0
    ) -> Allowance:
        """Around that `design` and its `frequency` (Hz). With a `doubt`, it is the more favourable
        the further a design is from the nearest trial."""
        distances, lines = self.distances(design, frequency), []
        gaps = self._gaps(design, frequency)
        known = list(map(self._allowed, self.trials))
        for name in welds:
            has = [name in each for each in known]
            values = np.array([each[name] for each in known if name in each])
            value, *of_weld = _line(gaps[has], distances[has], values)
            lines.append((value + self.shift.get(name, 0.0), *of_weld))
        (values, slopes, of_tilt), nearest = np.array(lines).T, gaps[distances.argmin()]
        of_shape = doubt * np.abs(nearest[1:]) @ _WEIGHTS[1:]
        return Allowance(values + of_shape, slopes, of_tilt, nearest[0], doubt)

    def _gaps(self, design: Design, frequency: float) -> Floats:
        """Each trial's coordinates (trial, 4), less those of that design."""
        rows = []
        for trial in self.trials:
            ratios = _ratios(trial, design)
            tilt = ratios @ tilt_weights([can.top for can in trial.cans[-len(ratios) :]])
            there = _place(trial.design.shape, trial.frequencies.nominal)
            rows.append([*(there - _place(design.shape, frequency)), tilt])
        return np.array(rows)

    def _allowed(self, trial: Trial) -> dict[str, float]:
        found = {weld.name: weld.allowed[self.criterion] for weld in trial.welds}
        return {name: a.value if self.without_margin else a.bound for name, a in found.items()}


def tilt_weights(heights: Sequence[float]) -> Floats:
    """The tilt is the sum of these times the logarithms of the walls of cans at those `heights`."""
    return np.subtract(heights, np.mean(heights)) / (2 * len(heights) * np.std(heights) or 1.0)


def _place(shape: Shape, frequency: float) -> Floats:
    return np.array(list(map(math.log, (frequency, shape.diameter, shape.embedded_length or 1.0))))


def _ratios(trial: Trial, design: Design) -> Floats:
    """The logarithms of its walls over the design's, for the cans that both have."""
    count = min(len(design.walls), len(trial.design.walls))
    return np.log(np.divide(trial.design.walls[-count:], design.walls[-count:]))


def _line(places: Floats, distances: Floats, values: Floats) -> Floats:
    """The value at the origin, and the slopes over frequency and tilt, from those at `places`
    (trial, 4). The ridge regression goes through a mean in which the nearest count for most."""
    shares = 1 / (distances**4 + 1e-24)
    centre, level = (shares @ each / shares.sum() for each in (places, values))
    steps, weights = places - centre, 1 / (distances**2 + _LOCAL**2) ** 2
    ridge = _NOISY**2 * np.sort(weights)[-2:].min() * np.eye(len(_WEIGHTS))
    weighted = weights * steps.T
    slopes = np.linalg.solve(weighted @ steps + ridge, weighted @ (values - level))
    slopes[0] = np.clip(slopes[0], -_STEEPEST, _STEEPEST)
    return np.array([level - slopes @ centre, slopes[0], slopes[-1]])
