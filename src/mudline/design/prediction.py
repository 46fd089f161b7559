"""A cheap prediction of each condition's damage, from the conditions that were simulated.

It only steers the draws and lessens their scatter, so its errors cost runs and bias nothing.

The square root of damage is like a stress's variance, to which turbulence and waves each add their
own. So it is fitted as a sum of such terms, none of them negative, and a Gaussian process then
learns the factor by which that sum misses.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.design.importance import partition_columns, site_columns
from mudline.design.process import Process
from mudline.design.space import Space
from mudline.operating import OperatingRange

_FITTED, _KNOWN = 250, 1000  # Points for the process's length scales, and for the prediction.
_MOST_AZIMUTHS, _SPEEDS, _REFITS = 6, 5, 3
_PEAKS, _PEAK_WIDTH = np.geomspace(3.0, 9.0, 5), 0.22  # Periods (s) of a resonance.
_MOST_MISS = 3.0  # In log damage.

#: A part of the variance, as its size in each row and the direction (degrees) in which it acts.
Term = list[tuple[Floats, Floats]]


class Predictor:
    """For the rows of a site's `table`, whose `circular` columns are directions. Unless the
    structure `is_round`, it matters where the wind and the waves come from."""

    def __init__(
        self,
        table: Floats,
        circular: Sequence[int],
        operating: tuple[float, float],
        is_round: bool = True,
    ) -> None:
        speed, std, self._wind, hs, tp, _ = site_columns(table)
        producing = 1.0 * OperatingRange(*operating).covers(speed)
        self._terms = [*_of_wind(table, operating), *_of_waves(table, operating)]
        # A round structure's loads turn with the wind, and waves load both of its sides alike.
        turned = [2 * (table[:, i] - self._wind) for i in circular[1:]]
        turned = turned if is_round else [table[:, i] for i in circular]
        others = [table[:, i] for i in range(6, table.shape[1]) if i not in circular]
        inputs = [speed, std, hs, 1 / np.maximum(tp, 2.0), producing, *others, *turned]
        self._space = Space.of(
            np.column_stack(inputs), range(len(inputs) - len(turned), len(inputs))
        )

    def predict(
        self, rows: Indices, damage: Floats, azimuths: Floats | None, wanted: Floats
    ) -> Floats:
        """Every row's damage (row, azimuth) at the `wanted` azimuths (degrees), from the `damage`
        of some `rows` at their `azimuths`, which a channel lacks."""
        rows, damage = rows[-_KNOWN:], damage[-_KNOWN:] / (damage.max() or 1.0) + 1e-30
        if azimuths is not None:
            half = np.flatnonzero(azimuths < 180) if len(azimuths) > 4 else np.arange(len(azimuths))
            some = half[:: -(-len(half) // _MOST_AZIMUTHS)]
            azimuths, damage = azimuths[some], damage[:, some]
        known = [_variance(_harmonics(term, rows), azimuths) for term in self._terms]
        sizes = _fit_sum(np.stack(known, axis=-1), np.sqrt(damage))
        used = ((size, term) for size, term in zip(sizes, self._terms, strict=True) if size)
        parts = (size * _harmonics(term, slice(None)) for size, term in used)
        whole = sum(parts, np.zeros((len(self._space), 3)))

        def summed(at: Floats | None) -> Floats:
            return (_variance(whole, at) + 1e-4 * np.sqrt(damage.mean())) ** 2

        level = np.log(summed(azimuths).sum(axis=1))
        misses = np.log(damage.sum(axis=1)) - level[rows]
        found = summed(None if azimuths is None else wanted) * np.ones(len(wanted))
        return found * np.exp(self._misses(rows, misses, level))[:, None]

    def _misses(self, rows: Indices, misses: Floats, level: Floats) -> Floats:
        """Their trend with the `level` of log damage allows for the curve's slopes."""
        misses = np.median(misses) + (misses - np.median(misses)).clip(-_MOST_MISS, _MOST_MISS)
        if np.ptp(misses) < 1e-6:
            return np.full(len(level), misses[0])
        space = replace(self._space, terms=level.clip(level[rows].min(), level[rows].max())[None])
        design, some = (
            space.take(rows),
            np.unique(np.linspace(0, len(rows) - 1, _FITTED).astype(int)),
        )
        fitted = Process.fit(design.take(some), misses[some])
        process = Process(design, fitted.scales, np.full(len(rows), max(fitted.noise[0], 0.01)))
        return process.predict(space, misses).clip(misses.min(), misses.max())


def _of_wind(table: Floats, operating: tuple[float, float]) -> Iterator[Term]:
    """Turbulence and the rotor's periodic loads, along and across the wind."""
    speed, std, wind, *_ = site_columns(table)
    producing, knots = OperatingRange(*operating).covers(speed), np.linspace(*operating, _SPEEDS)
    for direction in (wind, wind + 90):
        yield [((speed * std) ** 2 * ~producing, direction)]
        for unit in np.eye(_SPEEDS):
            near = np.interp(speed, knots, unit) * producing
            yield from ([(near * size, direction)] for size in (std**2, 1.0))


def _of_waves(table: Floats, operating: tuple[float, float]) -> Iterator[Term]:
    """The response to waves is larger across the wind and when idling, as no rotor damps it."""
    speed, _, wind, *_ = site_columns(table)
    producing = OperatingRange(*operating).covers(speed)
    light = producing * np.interp(speed, [operating[0], operating[0] + 7], [1.0, 0.0])
    seas = [table.T[start : start + 3] for start in partition_columns(table) or [3]]
    responses = [lambda period, power=power: period**-power for power in (0.0, 2.0, 4.0)]
    responses += [
        lambda period, peak=peak: np.exp(-((np.log(period / peak) / _PEAK_WIDTH) ** 2) / 2)
        for peak in _PEAKS
    ]
    for response in responses:
        kinds: list[Term] = [[] for _ in range(5)]
        for height, period, direction in seas:
            size = height**2 * response(np.maximum(period, 2.0))
            across = np.sin(np.radians(wind - direction)) ** 2
            kinds[0] += [(size, direction)]
            kinds[1] += [(size * producing * across, wind + 90), (size * ~producing, direction)]
            kinds[2] += [(size * ~producing, direction)]
            kinds[3] += [(size * producing * (1 - across), wind)]
            kinds[4] += [(size * light * (1 - across), wind)]
        yield from kinds


def _harmonics(term: Term, rows: Indices | slice) -> Floats:
    """(row, 3): the term's size, and that times the cosine and the sine of twice its direction."""
    parts = ((size[rows], np.radians(2 * to[rows])) for size, to in term)
    return np.sum([(size, size * np.cos(to), size * np.sin(to)) for size, to in parts], axis=0).T


def _variance(harmonics: Floats, azimuths: Floats | None) -> Floats:
    """(row, azimuth), or one column for a channel. A part counts with the squared cosine of its
    angle to the azimuth."""
    if azimuths is None:
        return harmonics[:, :1]
    angles = np.radians(2 * azimuths)
    return np.maximum(harmonics @ [np.ones(len(angles)), np.cos(angles), np.sin(angles)] / 2, 0.0)


def _fit_sum(terms: Floats, variances: Floats) -> Floats:
    """The sizes of the `terms` (point, azimuth, term) that leave the least relative errors."""
    from scipy import optimize

    levels = seen = variances.max(axis=1) + 0.01 * variances.mean()
    for _ in range(_REFITS):
        matrix = (terms / levels[:, None, None]).reshape(-1, terms.shape[2])
        norms = np.linalg.norm(matrix, axis=0) + 1e-300
        # A slight ridge shares the fit among like terms, which then extrapolate more evenly.
        system = np.vstack([matrix / norms, 0.03 * np.eye(len(norms))])
        values = np.r_[(variances / levels[:, None]).ravel(), np.zeros(len(norms))]
        sizes = optimize.nnls(system, values, maxiter=100 * len(norms))[0] / norms
        levels = np.maximum((terms @ sizes).max(axis=1), seen / 4)
    return sizes
