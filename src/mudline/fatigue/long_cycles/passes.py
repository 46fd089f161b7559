"""Passes along a timeline, at a cost that hardly grows with the record's length.

The large cycles come from the envelope, which is the highest and the lowest load of each block of a
few hours, over the whole timeline. What the full residues add to it is local, so it is counted on a
sample of stretches and scaled up:

    added = envelope(all) + (joined(sample) - apart(sample) - envelope(sample)) all / sample

Where the sample is the whole timeline, the envelope cancels.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.fatigue.long_cycles.kernels import (
    Blocks,
    Periods,
    Shapes,
    count_envelope,
    count_joined,
)
from mudline.fatigue.long_cycles.neighbours import NEIGHBOURS
from mudline.fatigue.long_cycles.response import Fit, harmonics
from mudline.fatigue.long_cycles.timeline import EVENT, Timeline

_BLOCK, _MOST_BLOCKS, _BLOCKS_IN_STRETCH = 18, 40_000, 4

#: Gives runs to a timeline's periods, up to so many in one step.
Draw = Callable[[Timeline, int], Periods]


@dataclass(frozen=True)
class Pass:
    """The envelope of some steps. If it `is_sample`, it is what their residues add to that."""

    rows: Indices
    states: Indices
    periods: Periods
    blocks: Blocks
    count: float
    is_sample: bool

    @classmethod
    def whole(cls, timeline: Timeline, count: float, draw: Draw) -> Self:
        """Each cycle has this `count`."""
        blocks = _blocks(timeline, _block_numbers(timeline))
        # Further periods of a step would repeat its runs, and give no new extreme.
        return cls(timeline.row, timeline.state, draw(timeline, NEIGHBOURS), blocks, count, False)

    @classmethod
    def sample(
        cls, timeline: Timeline, count: float, severity: Floats, size: int, draw: Draw
    ) -> Self:
        """About `size` periods, in stretches that are evenly spread over the `severity` (step). A
        cycle of the whole timeline has this `count`."""
        numbers, total = _block_numbers(timeline), int(timeline.periods.sum())
        stretch = np.cumsum(np.diff(numbers // _BLOCKS_IN_STRETCH, prepend=0) > 0)
        order = np.argsort(np.bincount(stretch, severity) / np.bincount(stretch), kind="stable")
        wanted = min(max(round(len(order) * size / total), 1), len(order))
        chosen = order[(2 * np.arange(wanted) + 1) * len(order) // (2 * wanted)]
        steps = np.flatnonzero(np.isin(stretch, chosen))
        part = timeline.take(steps)
        count *= total / max(int(part.periods.sum()), 1)
        blocks = _blocks(part, numbers[steps])
        return cls(part.row, part.state, draw(part, total), blocks, count, True)

    def add_to(
        self, sums: Floats, features: Floats, fit: Fit, basis: Floats, shapes: Shapes
    ) -> None:
        """The `sums` (azimuth, bin, mean, 2) are those of S^3 and of S^5."""
        terms = harmonics(features, self.rows, self.states, fit)
        count = -self.count if self.is_sample else self.count
        count_envelope(self.periods, terms, basis, shapes, self.blocks, count, sums)
        if self.is_sample:
            count_joined(self.periods, terms, basis, shapes, self.count, sums)


def _block_numbers(timeline: Timeline) -> Indices:
    ends = np.cumsum(timeline.periods)
    return (ends - timeline.periods) // max(_BLOCK, int(ends[-1]) // _MOST_BLOCKS)


def _blocks(timeline: Timeline, numbers: Indices) -> Blocks:
    """A block also ends at each change of state, so that the envelope has every start and stop."""
    is_event = timeline.state == EVENT
    is_new = (np.diff(numbers, prepend=-1) != 0) | (np.diff(timeline.state, prepend=-1) != 0)
    first = np.flatnonzero(is_new | is_event)
    edges = np.r_[first, len(numbers)]
    return Blocks(edges, np.flatnonzero(is_event[first]))
