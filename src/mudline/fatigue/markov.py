"""Range-mean (Markov) matrices, on even bins that keep the damage."""

import numpy as np

from mudline.arrays import Floats, Indices


class Matrices:
    """One for each history, with `shape` (range, mean) bins.

    The ranges' bins reach from zero to the history's `top`, and the means' from its `low` to its
    `high`. A cycle is shared between the two nearest centres of range, so that both the number of
    cycles and the sum of their fourth powers are kept.
    """

    def __init__(self, top: Floats, low: Floats, high: Floats, shape: tuple[int, int]) -> None:
        rows, columns = shape
        self._step = np.where(top > 0, top, 1.0) / (rows - 0.5)
        self._width = np.where(high > low, (high - low) / columns, self._step)
        self._low = low = np.where(high > low, low, low - self._width / 2)
        #: The bins' centres (history, bin).
        self.ranges = self._step[:, None] * (np.arange(rows) + 0.5)
        self.means = low[:, None] + self._width[:, None] * (np.arange(columns) + 0.5)
        #: (history, range, mean)
        self.cycles = np.zeros((len(top), rows, columns))

    def add(self, owners: Indices, ranges: Floats, means: Floats, counts: Floats) -> None:
        """Enter so many cycles, each of the history that `owners` names."""
        _, rows, columns = self.cycles.shape
        size = (ranges / self._step[owners]).clip(0.5, rows - 0.5)
        row = np.minimum((size - 0.5).astype(int), rows - 2)
        upper = (size**4 - (row + 0.5) ** 4) / ((row + 1.5) ** 4 - (row + 0.5) ** 4)
        column = (
            ((means - self._low[owners]) / self._width[owners]).astype(int).clip(0, columns - 1)
        )
        cells = (owners * rows + row) * columns + column
        np.add.at(self.cycles.reshape(-1), cells, counts * (1 - upper))
        np.add.at(self.cycles.reshape(-1), cells + columns, counts * upper)

    def without_negatives(self) -> Floats:
        """The cycles, where a negative count has cancelled others of its range, and else the
        nearest smaller ones. The sum of the fourth powers stays as it was."""
        by_range, positive = self.cycles.sum(axis=2), self.cycles.clip(0)
        exceeded = np.maximum.accumulate(by_range[:, ::-1].cumsum(axis=1), axis=1).clip(0)
        mended = np.diff(exceeded, axis=1, prepend=0.0)[:, ::-1]
        powers = (np.arange(by_range.shape[1]) + 0.5) ** 4
        mended *= _ratio(by_range @ powers, mended @ powers)[:, None]
        cycles = positive * _ratio(mended, positive.sum(axis=2))[..., None]
        return np.where(self.cycles.min(axis=(1, 2), keepdims=True) < 0, cycles, self.cycles)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.ones_like(below), where=below > 0)
