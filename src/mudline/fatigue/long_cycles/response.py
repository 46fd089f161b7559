"""Smooth models of a load's largest range in one period and of its centre, fitted to the runs.

The centre lies halfway between the extremes. It is not the average, as the thrust's peak at rated
wind cuts off the maxima. At the angle t from the wind it is c0 + c1 cos t + c2 sin t, where each
term is a curve in the wind speed with a slope in the turbulence.

The squared range adds up like a variance, from parts that cannot be negative: turbulence along and
across the wind, parts that do not grow with it, and waves. Waves act along their own direction,
along the wind and across it, where the rotor damps them less, and across the wind even when they
are aligned with it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.arrays import Floats, Indices, linear_shares
from mudline.compiled import compiled
from mudline.fatigue.long_cycles.inputs import DIRECTION, HS, SPEED, STD, TP, WAVE_DIRECTION, Runs
from mudline.fatigue.long_cycles.timeline import EVENT, IDLING, PRODUCING
from mudline.operating import OperatingRange

_SPEEDS = 81  # The centre has a knot at each m/s.
_WINDS, _PERIODS = 15, 8  # The squared range's knots in wind speed, and in peak period.
_SHORTEST, _LONGEST = 3.0, 16.0  # s
# The terms: turbulence along and across, steady along by wind, steady along and across, and waves.
_STEADY, _WAVES = 3 * _WINDS, 3 * _WINDS + 2
_TERMS = _WAVES + 4 * _PERIODS
_FITTED_AZIMUTHS, _REWEIGHTINGS = 6, 3
_FLOOR = 1e-4  # Of the mean squared range, as departures are divided by the range.
# Penalties, against the misfit of one run. They decide only what the runs leave open.
_CURVATURE, _SLOPE_CHANGE, _SLOPE_SIZE, _DRAG_SIZE = 0.5, 0.5, 0.1, 0.05
_OFFSET_STIFFNESS, _TERM_CHANGE, _TERM_SIZE = 3.0, 0.1, 0.01


class Fit(NamedTuple):
    """The `centre` (state, knot, level or slope, harmonic), and the `square` (state, term)."""

    centre: Floats
    square: Floats


@dataclass(frozen=True)
class Response:
    """What all places share of these models. `runs` and `record` hold each row's features."""

    runs: Floats
    states: Indices
    record: Floats
    #: (run, harmonic, term): each term's part in the squared range's harmonics about north.
    terms: Floats

    @classmethod
    def of(cls, conditions: Floats, runs: Runs, operating: OperatingRange) -> "Response":
        of_runs = _features(runs.conditions, runs.conditions, operating)
        states, rows = runs.is_idling.astype(np.int64), np.arange(len(of_runs))
        no_centre = np.zeros((2, _SPEEDS, 2, 3))
        units = (Fit(no_centre, np.array([unit, unit])) for unit in np.eye(_TERMS))
        terms = np.stack([harmonics(of_runs, rows, states, fit)[:, 3:] for fit in units], axis=2)
        features = _features(conditions, runs.conditions, operating)
        return cls(of_runs, states, features, terms.astype(float))

    @property
    def severity(self) -> Floats:
        """A rough measure of each row's ranges, from its turbulence and its waves."""
        return self.record[:, 3] + self.record[:, 5]

    def smoother(self, weights: Floats) -> Floats:
        """(state, knot, level or slope, 2 run): to the centre's curves, from the runs' averages and
        then the offsets of their mid-ranges from those. The offsets scatter more, so their curves
        are stiffer."""
        knots, eye = np.arange(_SPEEDS), np.eye(_SPEEDS)
        speed, excess = self.runs[:, :2].T.astype(float)
        hats, change = linear_shares(speed, knots), _gram(np.diff(eye, 1, 0))
        level = _CURVATURE**2 * _gram(np.diff(eye, 2, 0)) + 1e-8 * change
        slope = _SLOPE_CHANGE**2 * change + _SLOPE_SIZE**2 * eye
        design, result = np.hstack([hats, hats * excess[:, None]]), []
        # An idling turbine has its weight's moment, and drag.
        drag = np.column_stack([np.ones(_SPEEDS), (knots / 25) ** 2])
        idling = drag @ _ridge(hats @ drag, weights * self.states, np.diag([0, _DRAG_SIZE**2]))
        for stiffness in (1, _OFFSET_STIFFNESS):
            penalty = np.block([[stiffness**2 * level, 0 * eye], [0 * eye, slope]])
            curves = _ridge(design, weights * (self.states == PRODUCING), penalty)
            result.append(
                np.stack([curves.reshape(2, _SPEEDS, -1), np.stack([idling, 0 * idling])])
            )
        return np.concatenate(result, axis=-1).transpose(0, 2, 1, 3).copy()

    def fit(
        self, centres: Floats, ranges: Floats, smoother: Floats, weights: Floats, guess: Fit | None
    ) -> Fit:
        """From the runs' averages and offsets as `centres` (2, run, azimuth), and their largest
        `ranges` (run, azimuth). A `guess` that is close saves iterations."""
        azimuths = ranges.shape[1]
        angles = 2 * np.pi * np.arange(azimuths) / azimuths
        first = 2 * centres @ np.exp(1j * angles) / azimuths * (azimuths > 1)
        first *= self.runs[:, -2] - 1j * self.runs[:, -1]
        values = np.stack([centres.mean(axis=2), first.real, first.imag], axis=-1)
        centre = smoother @ values.reshape(-1, 3)

        # Opposite sides have like ranges, so half the circle is enough.
        some = np.unique(np.arange(_FITTED_AZIMUTHS) * azimuths // (2 * _FITTED_AZIMUTHS))
        design = basis_of(azimuths)[3:, some].T @ self.terms
        squares, square = ranges[:, some] ** 2, np.zeros((2, _TERMS))
        for state in np.unique(self.states):
            mine = self.states == state
            if unit := squares[mine].mean():
                shares = np.repeat(weights[mine] / len(some), len(some))
                terms = design[mine].reshape(-1, _TERMS)
                start = guess.square[state] / unit if guess else None
                found = _positive_fit(terms, squares[mine].ravel() / unit, shares, start)
                square[state] = unit * found
                square[state, _STEADY:_WAVES] += _FLOOR * unit
        square[:, _STEADY:_WAVES] += _FLOOR**3
        return Fit(centre, square)


def basis_of(azimuths: int) -> Floats:
    """(harmonic, azimuth): what `harmonics` are multiplied by. A single channel has no azimuth."""
    turn = 2 * np.pi * np.arange(azimuths) / azimuths
    waves = np.array([np.cos(turn), np.sin(turn), np.cos(2 * turn), np.sin(2 * turn)])
    return np.insert(waves * (azimuths > 1), [0, 2], 1.0, axis=0)


def _features(conditions: Floats, of_runs: Floats, operating: OperatingRange) -> Floats:
    """(row, feature), in the order in which `harmonics` reads them."""

    def sea(table: Floats) -> Floats:
        return (table[:, HS] / np.clip(table[:, TP], _SHORTEST, _LONGEST)) ** 2

    speed, std = conditions[:, SPEED], conditions[:, STD]
    line = np.column_stack([np.ones(len(of_runs)), of_runs[:, SPEED]])
    usual = np.linalg.lstsq(line, of_runs[:, STD], rcond=None)[0]
    period = np.log(np.clip(conditions[:, TP], _SHORTEST, _LONGEST) / _SHORTEST)
    top = min(operating.cut_out, max(of_runs[:, SPEED].max(), operating.cut_in + 1))
    direction = np.radians(conditions[:, DIRECTION])
    misalignment = np.radians(conditions[:, WAVE_DIRECTION]) - direction
    features = np.empty((len(conditions), 10), np.float32)
    features[:, 0] = np.minimum(speed, _SPEEDS - 1)
    features[:, 1] = std - usual[0] - usual[1] * speed
    features[:, 2] = np.interp(speed, [operating.cut_in, top], [0, _WINDS - 1])
    features[:, 3] = std**2 / (np.mean(of_runs[:, STD] ** 2) or 1.0)
    features[:, 4] = period / np.log(_LONGEST / _SHORTEST) * (_PERIODS - 1)
    features[:, 5] = sea(conditions) / (sea(of_runs).mean() or 1.0)
    features[:, 6], features[:, 7] = np.cos(2 * misalignment), np.sin(2 * misalignment)
    features[:, 8], features[:, 9] = np.cos(direction), np.sin(direction)
    return features


@compiled()
def harmonics(features: Floats, rows: Indices, states: Indices, fit: Fit) -> Floats:
    """(step, 6): the centre's constant and its cosine and sine of the azimuth, and then the squared
    range's, of twice the azimuth. An event's residue is neither moved nor scaled."""
    result = np.zeros((len(rows), 6), np.float32)
    for step in range(len(rows)):
        state, row = states[step], rows[step]
        if state == EVENT:
            result[step, 3] = 1.0
            continue
        speed, excess, wind = features[row, 0], features[row, 1], features[row, 2]
        gust, period, sea = features[row, 3], features[row, 4], features[row, 5]
        cos2, sin2, cos, sin = (
            features[row, 6],
            features[row, 7],
            features[row, 8],
            features[row, 9],
        )

        knot = min(int(speed), _SPEEDS - 2)
        for harmonic in range(3):
            low = (
                fit.centre[state, knot, 0, harmonic] + excess * fit.centre[state, knot, 1, harmonic]
            )
            high = fit.centre[state, knot + 1, 0, harmonic]
            high += excess * fit.centre[state, knot + 1, 1, harmonic]
            result[step, harmonic] = low + (speed - knot) * (high - low)
        m1, m2 = result[step, 1], result[step, 2]
        result[step, 1], result[step, 2] = m1 * cos - m2 * sin, m1 * sin + m2 * cos

        along, across, oblique = fit.square[state, _STEADY], fit.square[state, _STEADY + 1], 0.0
        gust *= (speed / 25) ** 2 if state == IDLING else 1.0
        knot, node = min(int(wind), _WINDS - 2), min(int(period), _PERIODS - 2)
        for side in range(2):
            share = wind - knot if side else 1 - wind + knot
            along += share * fit.square[state, 2 * _WINDS + knot + side]
            share *= gust
            along += share * fit.square[state, knot + side]
            across += share * fit.square[state, _WINDS + knot + side]
            share, term = sea * (period - node if side else 1 - period + node), _WAVES + node + side
            along += share * (1 + cos2) / 2 * fit.square[state, term]
            across += share * (1 - cos2) / 2 * fit.square[state, term + _PERIODS]
            across += share * fit.square[state, term + 3 * _PERIODS]
            oblique += share * fit.square[state, term + 2 * _PERIODS]
        b, c = (along - across + oblique * cos2) / 2, oblique * sin2 / 2
        cos2, sin2 = cos * cos - sin * sin, 2 * sin * cos
        result[step, 3] = (along + across + oblique) / 2
        result[step, 4], result[step, 5] = b * cos2 - c * sin2, b * sin2 + c * cos2
    return result


def _gram(matrix: Floats) -> Floats:
    return matrix.T @ matrix


def _ridge(design: Floats, weights: Floats, penalty: Floats) -> Floats:
    """(coefficient, run): penalised least squares as a linear map."""
    weighted = design.T * weights
    if not weights.any():
        return weighted
    return np.linalg.solve(weighted @ design + penalty, weighted)


def _term_penalty() -> Floats:
    family = np.repeat(np.arange(9), [_WINDS, _WINDS, _WINDS, 1, 1, *4 * [_PERIODS]])
    changes = np.diff(np.eye(_TERMS), axis=0)[np.diff(family) == 0]
    return _TERM_CHANGE**2 * _gram(changes) + _TERM_SIZE**2 * np.eye(_TERMS)


_TERM_PENALTY = _term_penalty()


def _positive_fit(design: Floats, values: Floats, weights: Floats, start: Floats | None) -> Floats:
    """Coefficients of 0 or more, by least squares of the errors relative to the fit itself."""
    from scipy.optimize import nnls  # Slow to import, and every cluster job loads this package.

    fitted = (values + values.mean()) / 2 if start is None else design @ start
    for _ in range(_REWEIGHTINGS if start is None else 1):
        weighted = design.T * (weights / (fitted + 0.01) ** 2)
        root = np.linalg.cholesky(weighted @ design + _TERM_PENALTY)
        target = np.linalg.solve(root, weighted @ values)
        coefficients: Floats = nnls(root.T, target, maxiter=100 * _TERMS)[0]
        fitted = design @ coefficients
    return coefficients
