"""The wake factor: a turbine's damage over that of one that stands alone.

Both are summed over the same rows of the site, so most of the error of either sum cancels.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.importance import herd_by_importance, severity, with_importance
from mudline.design.positive import PositiveModel
from mudline.design.process import chunks
from mudline.design.sampling import chances
from mudline.design.space import Space, model_space

AMBIENT = 0


@dataclass(frozen=True)
class Factor:
    """By azimuth, with the standard `error` of its logarithm."""

    value: Floats
    error: Floats


@dataclass(frozen=True)
class Exposure:
    """The site's rows as each place meets them. Place 0 is the `AMBIENT`, and the turbines follow.

    `ambient` has a site's columns. `speed` and `std` (place, row) replace the first two.
    The `circular` columns are directions.
    """

    ambient: Floats
    speed: Floats
    std: Floats
    operating: tuple[float, float]
    circular: tuple[int, ...] = (2, 5)

    def table(self, places: Indices | int, rows: Indices | slice = slice(None)) -> Floats:
        conditions = self.ambient[rows].copy()
        conditions[:, 0], conditions[:, 1] = self.speed[places, rows], self.std[places, rows]
        return conditions

    @cached_property
    def is_waked(self) -> np.ndarray:
        return (self.speed != self.speed[AMBIENT]) | (self.std != self.std[AMBIENT])

    def turbine_design(self, place: int, count: int, kernel: str) -> tuple[Indices, Floats]:
        """Rows that are herded among the place's own conditions, and their weights.

        Half of the favour goes to harmful rows, and half to those whose harm the wakes change.
        """
        both = np.vstack([self.table(place), self.ambient])
        waked, free = severity(both, self.operating).reshape(2, -1)
        change = np.abs(waked - free)
        importance = (waked / waked.mean() + change / (change.mean() or 1.0)).round(9)
        rows = self._herd(self.table(place), count, importance, kernel)
        weights = 1 / chances(importance, len(rows))[rows]
        return rows, weights / weights.sum()

    def common_design(self, count: int, kernel: str) -> tuple[Indices, Indices]:
        """Places and rows, herded among the ambient rows and a well waked version of each."""
        winds = self.speed, self.std
        change = sum(np.abs(wind - wind[AMBIENT]) / (wind[AMBIENT] + 0.1) for wind in winds)
        waked = (change * np.random.default_rng(0).random(self.speed.shape)).argmax(axis=0)
        rows = np.r_[np.arange(len(waked)), np.flatnonzero(waked)]
        places = np.r_[np.zeros_like(waked), waked[waked > 0]]
        selected = self._herd(self.table(places, rows), count, self._severity[places, rows], kernel)
        return places[selected], rows[selected]

    def inferred(
        self, places: Indices, rows: Indices, rates: Floats, noise: Floats
    ) -> Iterator[Factor]:
        """Each turbine's, by Bayesian quadrature from the `rates` (point, azimuth) of the common
        design. The process is that of their fourth root, and `noise` their variance."""
        lead = int((rates / self._severity[places, rows, None]).sum(axis=0).argmax())
        size = len(self.ambient)
        design = self._space.take(places * size + rows)
        model = PositiveModel.fit(design, rates, lead, np.nan_to_num(noise[:, lead]))
        solution, residuals = model.process.solve(model.roots), model.process.residuals(model.roots)

        def sums(place: int) -> tuple[Floats, Floats]:
            """The rows' damage, and the weights of the design's roots in its sum."""
            values, slopes = [], np.zeros(solution.shape)
            for part in chunks(size):
                cross = model.process.cross(self._space.take(place * size + part))
                roots = np.maximum(cross.T @ solution, 0.0)
                values.append(roots**model.power)
                slopes += cross @ (model.power * roots ** (model.power - 1))
            return np.concatenate(values), model.process.inverse[: len(design)] @ slopes

        free, free_weights = sums(AMBIENT)
        level = np.maximum(free.sum(axis=0), 1e-300)
        for place in range(1, len(self.speed)):
            if not self.is_waked[place].any():
                yield Factor(np.ones(len(level)), np.zeros(len(level)))
                continue
            waked, weights = sums(place)
            total = np.maximum(waked.sum(axis=0), 1e-300)
            of_model = np.sum(((weights / total - free_weights / level) * residuals) ** 2, axis=0)
            of_rows = np.sum((waked / total - free / level) ** 2, axis=0)
            yield Factor(total / level, np.sqrt(of_model + of_rows))

    @cached_property
    def _severity(self) -> Floats:
        return severity(self._everything(), self.operating).reshape(self.speed.shape)

    @cached_property
    def _space(self) -> Space:
        table = with_importance(self._everything(), self._severity.ravel())
        return model_space(table, self.circular)

    def _everything(self) -> Floats:
        return np.vstack([self.table(place) for place in range(len(self.speed))])

    def _herd(self, table: Floats, count: int, importance: Floats, kernel: str) -> Indices:
        return herd_by_importance(table, min(count, len(table)), self.circular, importance, kernel)


def paired_factor(weights: Floats, waked: Floats, free: Floats) -> Factor:
    """From the rates (point, azimuth) of the same rows and seeds, with wakes and without.

    The error is that of a random sample, which a herded one betters.
    """
    total, level = (np.maximum(weights @ rates, 1e-300) for rates in (waked, free))
    parts = weights[:, None] * (waked / total - free / level)
    variance = np.sum(parts**2, axis=0) * len(parts) / max(len(parts) - 1, 1)
    return Factor(total / level, np.sqrt(variance))
