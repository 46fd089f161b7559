"""Matching a record to a study's runs once, and then joining the residues of any place."""

from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats, Indices, generator
from mudline.errors import InputError
from mudline.fatigue.long_cycles.added import CENTRES, AddedCycles, at_edges
from mudline.fatigue.long_cycles.inputs import (
    DAY,
    DIRECTION,
    NO_EVENTS,
    NO_OUTAGES,
    SPEED,
    Events,
    Outages,
    Record,
    Runs,
)
from mudline.fatigue.long_cycles.kernels import Periods, Shapes, draw_periods
from mudline.fatigue.long_cycles.neighbours import NEIGHBOURS, neighbours_of
from mudline.fatigue.long_cycles.obstacles import Coverage, Obstacle, coverage_of, obstacle_of
from mudline.fatigue.long_cycles.passes import Pass, split
from mudline.fatigue.long_cycles.response import Fit, Response, basis_of, harmonics
from mudline.fatigue.long_cycles.timeline import Timeline, lay_out, with_events
from mudline.operating import OperatingRange
from mudline.units import YEAR

REPLICATES = 8
_PERIODS_PER_RUN, _FEWEST_PERIODS, _MOST_PERIODS = 100, 4096, 32_768
_REPLICATE_SHARE, _REPLICATE_PERIODS = 1 / 8, 50_000
_WEATHER = 4 * DAY
_LARGEST_SHAPE = 2.0


@dataclass(frozen=True)
class Joining:
    """What all places share. The record covers so many `seconds`, without its gaps."""

    seconds: float
    coverage: Coverage
    _response: Response
    _passes: list[Pass]
    _events: int

    def added(
        self,
        residue: Floats,
        average: Floats,
        event_residue: Floats | None = None,
        *,
        azimuths: int | None = None,
    ) -> AddedCycles:
        """Return the cycles that joining adds at one place.

        Args:
            residue: (run, azimuth, reversal), as `Tally` has it. The azimuths are even, and go
                clockwise from north. A channel that turns with the turbine has one.
            average: (run, azimuth), each run's time average.
            event_residue: (event, azimuth, reversal), if there are events.
            azimuths: How many even azimuths the result has. By default, those that are given.
        """
        residue, average, events = self._checked(residue, average, event_residue)
        given = residue.shape[1]
        around = given if azimuths is None or given == 1 else azimuths
        if around < 1:
            raise InputError(f"There must be at least one azimuth, not {around}.")
        # A bending moment is the same at opposite sides, but for its sign.
        is_odd = around % 2 == 0 and _is_odd(residue) and _is_odd(events)
        basis = basis_of(max(around, min(given, 2)))[:, : around // 2 if is_odd else around]
        basis = np.ascontiguousarray(basis, np.float32)
        low = min(residue.min(), events.min(initial=np.inf))
        high = max(residue.max(), events.max(initial=-np.inf))
        centre, unit = 0.0 if is_odd else (low + high) / 2, (high - low) or 1.0
        residue, average, events = ((each - centre) / unit for each in (residue, average, events))

        ranges, spectra = np.ptp(residue, axis=2), list[Floats]()
        shaper = _Shaper(self._response, residue, events, around)
        for each in self._passes:
            fit = self._response.fit(average, ranges, each.smoother, each.weights)
            sums = each.sums(self._response.record, fit, basis, shaper.shapes(fit))
            nodes, counts = at_edges(sums.sum(axis=2, keepdims=True) if spectra else sums)
            spectra.append(np.concatenate([counts, counts[..., ::-1]]) if is_odd else counts)
        matrix, others = spectra[0], np.array(spectra[1:])[..., 0]
        replicates = others - others.mean(axis=0) + matrix.sum(axis=2)
        used = np.flatnonzero(replicates.any(axis=(0, 1))).max(initial=0) + 1
        means = centre + unit * CENTRES
        return AddedCycles(unit * nodes[:used], means, matrix[:, :used], replicates[..., :used])

    def _checked(
        self, residue: Floats, average: Floats, events: Floats | None
    ) -> tuple[Floats, Floats, Floats]:
        residue, average = np.asarray(residue, float), np.asarray(average, float)
        runs = len(self._response.runs)
        if residue.ndim != 3 or len(residue) != runs or average.shape != residue.shape[:2]:
            raise InputError(
                f"A place needs residues (run, azimuth, reversal) and averages (run, azimuth) of "
                f"{runs} runs, but has {residue.shape} and {average.shape}."
            )
        if residue.shape[1] in (0, 2):
            raise InputError("Long cycles need three azimuths or more, or a single channel.")
        events = residue[:0] if events is None else np.asarray(events, float)
        if events.shape != (shape := (self._events, *residue.shape[1:])):
            raise InputError(f"The events' residues must be {shape}, but are {events.shape}.")
        if not all(np.isfinite(each).all() for each in (residue, average, events)):
            raise InputError("A residue is not finite. Leave the runs that failed out of the plan.")
        return residue, average, events


def plan_joining(
    record: Record,
    runs: Runs,
    operating: tuple[float, float],
    *,
    events: Events = NO_EVENTS,
    outages: Outages = NO_OUTAGES,
    seed: int = 0,
    is_repeated: bool = False,
) -> Joining | Obstacle:
    """Match the record's periods to the runs, or say why that cannot be done.

    `operating` has the cut-in and cut-out speeds (m/s). A row that lasts several runs' lengths
    stands for as many periods with different seeds, or if `is_repeated` for one run over and over.
    """
    rng, operating = generator(seed), OperatingRange(*operating)
    coverage = coverage_of(record, runs, operating, outages)
    if obstacle := obstacle_of(record, coverage):
        return obstacle
    response = Response.of(record.conditions, runs, operating)
    cells, neighbours = neighbours_of(record.conditions, runs)
    of_runs = np.r_[runs.conditions[:, DIRECTION], events.wind_direction].astype(float)
    directions = np.array(record.conditions[:, DIRECTION], float), of_runs, len(runs.conditions)
    seconds, simulated = float(record.seconds.sum()), np.unique(response.states)
    budget = int(np.clip(_PERIODS_PER_RUN * len(runs.conditions), _FEWEST_PERIODS, _MOST_PERIODS))
    severity = response.record[:, 3] + response.record[:, 5]

    def pass_of(part: Record, first: int, size: int, weights: Floats, by_row: Floats) -> Pass:
        repeats = max(int(size * runs.duration / part.seconds.sum()), 1)
        line = lay_out(part, runs.duration, operating, outages, repeats, rng)
        line = line._replace(row=line.row + first)
        length = line.periods.sum() * runs.duration
        line = line.take(np.isin(line.state, simulated))
        line = with_events(line, record.conditions[:, SPEED], operating, events, length / YEAR, rng)
        lists = neighbours if np.ptp(weights) == 0 else _resampled(neighbours, weights, rng)

        def draw(steps: Timeline, most: int) -> Periods:
            return draw_periods(steps, most, cells, lists, directions, is_repeated)

        parts = split(line, by_row[line.row] / length, severity[line.row], size, draw, rng)
        return Pass(*parts, weights, response.smoother(weights))

    rows, count = len(record.times), len(runs.conditions)
    passes = [pass_of(record, 0, budget, np.ones(count), np.ones(rows))]
    kept = np.searchsorted(np.cumsum(record.seconds), _REPLICATE_PERIODS * runs.duration) + 1
    part = Record(record.times[:kept], record.conditions[:kept])
    weather = (np.cumsum(part.seconds) // _WEATHER).astype(np.int64)
    for _ in range(REPLICATES):
        by_row = rng.exponential(size=weather[-1] + 1)[weather]
        by_row = 1 + (by_row / by_row.mean() - 1) * (len(weather) / rows) ** 0.5
        size = int(budget * _REPLICATE_SHARE)
        passes.append(pass_of(part, 0, size, rng.exponential(size=count), by_row))
    return Joining(seconds, coverage, response, passes, len(events.per_year))


def _resampled(neighbours: Indices, weights: Floats, rng: np.random.Generator) -> Indices:
    """Each list drawn again from itself, in proportion to the runs' `weights`."""
    lists = neighbours.reshape(-1, NEIGHBOURS)
    chances = weights[lists] / weights[lists].sum(axis=1, keepdims=True)
    marks = (np.arange(lists.size) + 0.5) / NEIGHBOURS
    return lists.ravel()[np.searchsorted(np.cumsum(chances), marks)].reshape(neighbours.shape)


def _is_odd(residue: Floats) -> bool:
    half = residue.shape[1] // 2
    return np.array_equal(residue[:, :half], -residue[:, half:])


class _Shaper:
    """The runs' residues about their modelled means, in units of their modelled ranges."""

    def __init__(self, response: Response, residue: Floats, events: Floats, around: int) -> None:
        given = residue.shape[1]
        self._response, self._basis = response, basis_of(given)
        self._sides = np.rint(np.arange(around) * given / around).astype(int) % given
        self._all = np.concatenate([residue, events])[:, self._sides].astype(np.float32)
        moves = self._all != self._all[..., -1:]
        self._lengths = (moves * np.arange(2, moves.shape[2] + 2)).max(axis=2).clip(1)
        self._all = np.ascontiguousarray(self._all[..., : self._lengths.max()])
        self._highest, self._lowest = self._all.max(axis=2), self._all.min(axis=2)
        is_rising = self._all.argmax(axis=2) > self._all.argmin(axis=2)
        self._rises = np.where(is_rising, 1, -1).astype(np.float32)

    def shapes(self, fit: Fit) -> Shapes:
        response, basis = self._response, self._basis[:, self._sides]
        runs = len(response.runs)
        terms = harmonics(response.runs, np.arange(runs), response.states, fit)
        mean, size = np.zeros_like(self._highest), np.ones_like(self._highest)
        mean[:runs], size[:runs] = terms[:, :3] @ basis[:3], np.abs(terms[:, 3:] @ basis[3:]) ** 0.5
        # A run that the model fails to explain must not be scaled up without bound.
        size[:runs] = np.maximum(size, (self._highest - self._lowest) / _LARGEST_SHAPE)[:runs]
        return Shapes(
            (self._all - mean[..., None]) / size[..., None],
            self._lengths,
            np.tile((self._highest - mean) / size, 2),
            np.tile((self._lowest - mean) / size, 2),
            np.tile(self._rises, 2),
        )
