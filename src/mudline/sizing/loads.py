"""Each weld's allowed stress in a design that was not simulated, from those that were.

The nearest simulated design gives the level. The others give its slopes over the logarithms of the
first frequency, the diameter and the embedded length. All met the same wind and waves, so their
differences are nearly free of seed noise.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from mudline.arrays import Floats
from mudline.config.sizing import Criterion
from mudline.results.sizing import Design, Shape, Trial
from mudline.sizing.search import Allowance

# What a change of each logarithm adds to the distance of two designs, and what a mean change of
# the walls' does.
_WEIGHTS, _OF_WALLS = np.array([1.0, 1.0, 0.3]), 0.1
# Nearer designs than the first of these say ever less of a slope, and below the second nothing.
_TELLING, _NOISY = 0.02, 0.004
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
        of_walls = []
        for trial in self.trials:
            count = min(len(design.walls), len(trial.design.walls))
            ratios = np.divide(design.walls[-count:], trial.design.walls[-count:])
            of_walls.append(np.abs(np.log(ratios)).mean())
        gaps = np.abs(self._places - _place(design.shape, frequency))
        return gaps @ _WEIGHTS + _OF_WALLS * np.array(of_walls)

    def allowance(
        self, welds: Sequence[str], design: Design, frequency: float, doubt: float = 0.0
    ) -> Allowance:
        """Around that `design` and its `frequency` (Hz). With a `doubt`, it is the more favourable
        the further a design is from the nearest trial."""
        order = np.argsort(self.distances(design, frequency), kind="stable")
        gaps = (self._places - _place(design.shape, frequency))[order]
        known = [self._allowed(self.trials[i]) for i in order]
        lines = []
        for name in welds:
            has = [name in each for each in known]
            value, slope = _line(gaps[has], np.array([e[name] for e in known if name in e]))
            lines.append((value + self.shift.get(name, 0.0), slope))
        values, slopes = np.array(lines).T
        of_shape = doubt * np.abs(gaps[0, 1:]) @ _WEIGHTS[1:]
        return Allowance(values + of_shape, slopes, gaps[0, 0], doubt)

    @property
    def _places(self) -> Floats:
        return np.array([_place(t.design.shape, t.frequencies.nominal) for t in self.trials])

    def _allowed(self, trial: Trial) -> dict[str, float]:
        found = {weld.name: weld.allowed[self.criterion] for weld in trial.welds}
        return {name: a.value if self.without_margin else a.bound for name, a in found.items()}


def _place(shape: Shape, frequency: float) -> Floats:
    return np.array(list(map(math.log, (frequency, shape.diameter, shape.embedded_length or 1.0))))


def _line(places: Floats, values: Floats) -> tuple[float, float]:
    """The value at the origin, and the slope over the first of the `places` (trial, 3), by ridge
    regression through the first trial."""
    steps, rises = places[1:] - places[0], values[1:] - values[0]
    weighted = steps.T / ((np.abs(steps) @ _WEIGHTS) ** 2 + _TELLING**2)
    ridge = (_NOISY / _TELLING) ** 2 * np.eye(3)
    slopes = np.linalg.solve(weighted @ steps + ridge, weighted @ rises)
    slopes[0] = np.clip(slopes[0], -_STEEPEST, _STEEPEST)
    return float(values[0] - slopes @ places[0]), float(slopes[0])
