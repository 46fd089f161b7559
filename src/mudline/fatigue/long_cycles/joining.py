"""Matching a record to a study's runs once, and then joining the residues of any place."""

import math
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats, Indices, generator
from mudline.errors import InputError
from mudline.fatigue.long_cycles.added import BINS, CENTRES, MEANS, AddedCycles, at_edges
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
from mudline.fatigue.long_cycles.kernels import draw_periods
from mudline.fatigue.long_cycles.neighbours import NEIGHBOURS, neighbours_of
from mudline.fatigue.long_cycles.obstacles import Coverage, Obstacle, coverage_of, obstacle_of
from mudline.fatigue.long_cycles.passes import Draw, Pass
from mudline.fatigue.long_cycles.response import Response, basis_of
from mudline.fatigue.long_cycles.shapes import Residues
from mudline.fatigue.long_cycles.timeline import Timeline, lay_out, with_events
from mudline.operating import OperatingRange
from mudline.units import YEAR

REPLICATES = 8
#: So many periods are joined in full: more with more runs, as the runs' own scatter then falls.
_PERIODS_PER_RUN, _FEWEST_PERIODS, _MOST_PERIODS = 60, 4096, 16_384
_REPLICATE_PERIODS, _FEWEST_AZIMUTHS = 50_000, 12
_SPELL = 4 * DAY  # Parts of a record that are so long are taken as independent.


@dataclass(frozen=True)
class _Estimate:
    """The runs have these `weights` in the models, and the `smoother` follows from them."""

    weights: Floats
    smoother: Floats
    passes: list[Pass]


@dataclass(frozen=True)
class Joining:
    """What all places share. The record covers so many `seconds`, without its gaps."""

    seconds: float
    coverage: Coverage
    _response: Response
    _estimates: list[_Estimate]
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
        # Runs are turned by whole azimuths, so a few are taken from among more.
        every = math.ceil(min(given, _FEWEST_AZIMUTHS) / around)
        around *= every
        # A bending moment is the same at opposite sides, but for its sign.
        is_odd = around % 2 == 0 and _is_odd(residue) and _is_odd(events)
        basis = basis_of(around)[:, : around // 2 if is_odd else around]
        basis = np.ascontiguousarray(basis, np.float32)
        low = min(residue.min(), events.min(initial=np.inf))
        high = max(residue.max(), events.max(initial=-np.inf))
        centre, unit = 0.0 if is_odd else (low + high) / 2, (high - low) or 1.0
        residue, average, events = ((each - centre) / unit for each in (residue, average, events))

        ranges, spectra = np.ptp(residue, axis=2), list[Floats]()
        centres = np.array([average, residue.min(axis=2) + ranges / 2 - average])
        response, first = self._response, None
        residues = Residues(response, residue, events, around)
        for each in self._estimates:
            fit = response.fit(centres, ranges, each.smoother, each.weights, first)
            shapes = residues.shapes(fit)
            sums = np.zeros((basis.shape[1], BINS, MEANS, 2))
            for one in each.passes:
                one.add_to(sums, response.record, fit, basis, shapes)
            nodes, counts = at_edges(np.einsum("abmp->abp", sums)[:, :, None] if first else sums)
            counts = np.concatenate([counts, counts[..., ::-1]]) if is_odd else counts
            spectra.append(counts[::every])
            first = first or fit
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
    planner = _Planner(record, runs, operating, events, outages, rng, is_repeated)
    estimates = [planner.estimate(), *(planner.replicate() for _ in range(REPLICATES))]
    seconds = float(record.seconds.sum())
    return Joining(seconds, coverage, planner.response, estimates, len(events.per_year))


@dataclass
class _Planner:
    record: Record
    runs: Runs
    operating: OperatingRange
    events: Events
    outages: Outages
    rng: np.random.Generator
    is_repeated: bool

    def __post_init__(self) -> None:
        conditions, of_runs = self.record.conditions, self.runs.conditions
        self.response = Response.of(conditions, self.runs, self.operating)
        self._cells, self._neighbours = neighbours_of(conditions, self.runs)
        of_all = np.r_[of_runs[:, DIRECTION], self.events.wind_direction].astype(float)
        self._directions = np.array(conditions[:, DIRECTION], float), of_all, len(of_runs)
        ends = np.cumsum(self.record.seconds)
        marks = np.linspace(0, ends[-1], round(ends[-1] / _SPELL) + 1)[:-1]
        self._spells = np.r_[np.searchsorted(ends, marks, "right"), len(ends)]

    def estimate(self) -> _Estimate:
        """A short record is repeated with other draws, until it has the periods that are wanted."""
        seconds, weights = self.record.seconds, np.ones(len(self.runs.conditions))
        size = int(np.clip(_PERIODS_PER_RUN * len(weights), _FEWEST_PERIODS, _MOST_PERIODS))
        repeats = max(int(size * self.runs.duration / seconds.sum()), 1)
        if self.outages.share or len(self.events.per_year):  # These are counted by the year.
            repeats = max(repeats, round(YEAR / seconds.sum()))
        line, count = self._timeline(np.tile(np.arange(len(seconds)), repeats))
        draw, severity = self._draw(self._neighbours), self.response.severity[line.row]
        passes = [Pass.whole(line, count, draw), Pass.sample(line, count, severity, size, draw)]
        return _Estimate(weights, self.response.smoother(weights), passes)

    def replicate(self) -> _Estimate:
        """The envelope alone, with random weights on the runs (a Bayesian bootstrap) and with the
        record's spells of weather drawn again (a block bootstrap).

        Some evenly spread spells stand for a long record. Only as large a share of them is drawn
        again as they have of it, which gives the variance of the whole record.
        """
        edges, rng = self._spells, self.rng
        total = len(edges) - 1
        kept = min(max(round(_REPLICATE_PERIODS * self.runs.duration / _SPELL), 1), total)
        spells = np.arange(kept) * total // kept
        spells = np.where(rng.random(kept) < kept / total, rng.integers(0, total, kept), spells)
        rows = np.concatenate([np.arange(edges[spell], edges[spell + 1]) for spell in spells])
        weights = rng.exponential(size=len(self.runs.conditions))
        line, count = self._timeline(rows)
        whole = Pass.whole(line, count, self._draw(_resampled(self._neighbours, weights)))
        return _Estimate(weights, self.response.smoother(weights), [whole])

    def _timeline(self, rows: Indices) -> tuple[Timeline, float]:
        """That of these `rows` of the record, one after the other, and one over its length (s)."""
        speed, duration = self.record.conditions[:, SPEED], self.runs.duration
        lengths, is_up = (
            self.record.seconds[rows] / duration,
            self.record.is_producing(self.operating),
        )
        line = lay_out(lengths, is_up[rows], self.outages, duration, self.rng)
        length = float(line.periods.sum() * duration)
        line = line._replace(row=rows[line.row])
        # Time in a state that no run has is passed over like a gap, but it keeps its length.
        if (is_simulated := np.isin(line.state, self.response.states)).any():
            line = line.take(is_simulated)
        line = with_events(line, speed, self.operating, self.events, length / YEAR, self.rng)
        return line, 1 / length

    def _draw(self, neighbours: Indices) -> Draw:
        given = self._cells, neighbours, self._directions, self.is_repeated
        return lambda timeline, most: draw_periods(timeline, most, *given)


def _resampled(neighbours: Indices, weights: Floats) -> Indices:
    """Each list drawn again from itself, in proportion to the runs' `weights`."""
    lists = neighbours.reshape(-1, NEIGHBOURS)
    chances = weights[lists] / weights[lists].sum(axis=1, keepdims=True)
    marks = (np.arange(lists.size) + 0.5) / NEIGHBOURS
    return lists.ravel()[np.searchsorted(np.cumsum(chances), marks)].reshape(neighbours.shape)


def _is_odd(residue: Floats) -> bool:
    half = residue.shape[1] // 2
    return np.array_equal(residue[:, :half], -residue[:, half:])
