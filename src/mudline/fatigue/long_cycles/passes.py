"""One pass along a timeline, at a cost that hardly grows with the record's length.

The large cycles come from the envelope, which is the highest and the lowest load of each block of a
few hours, over the whole timeline. What the full residues add to it is local, so it is counted on a
sample of stretches and scaled up:

    added = envelope(all) + (joined(sample) - apart(sample) - envelope(sample)) all / sample

Where the sample is the whole timeline, the envelope cancels.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats, Indices
from mudline.fatigue.long_cycles.added import BINS, MEANS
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

_BLOCK, _MOST_BLOCKS, _BLOCKS_IN_STRETCH = 18, 50_000, 4


@dataclass(frozen=True)
class _Part:
    rows: Indices
    states: Indices
    periods: Periods
    blocks: Blocks


@dataclass(frozen=True)
class Pass:
    """The `whole` timeline and its `sample`, of which one cycle counts `count` times a second. The
    runs have these `weights` in the models, and the `smoother` follows from them."""

    whole: _Part
    sample: _Part
    count: float
    weights: Floats
    smoother: Floats

    def sums(self, features: Floats, fit: Fit, basis: Floats, shapes: Shapes) -> Floats:
        """(azimuth, bin, mean, 2): the added S^3 and S^5 per second."""
        sums = np.zeros((basis.shape[1], BINS, MEANS, 2))
        for part in (self.whole, self.sample):
            terms = harmonics(features, part.rows, part.states, fit)
            count_envelope(part.periods, terms, basis, shapes, part.blocks, sums)
        count_joined(self.sample.periods, terms, basis, shapes, self.count, sums)
        return sums


def split(
    timeline: Timeline,
    counts: Floats,
    severity: Floats,
    budget: int,
    draw: Callable[[Timeline, int], Periods],
    rng: np.random.Generator,
) -> tuple[_Part, _Part, float]:
    """The whole timeline, a sample of about `budget` periods, and the count of a cycle in that.

    A cycle that closes in a step has that step's `counts` in the whole. The sample is even in the
    stretches' mean `severity` (step). `draw` gives runs to a timeline's periods.
    """
    total = int(timeline.periods.sum())
    block = (np.cumsum(timeline.periods) - timeline.periods) // max(_BLOCK, total // _MOST_BLOCKS)
    stretch = np.unique(block // _BLOCKS_IN_STRETCH, return_inverse=True)[1]
    order = np.argsort(np.bincount(stretch, severity) / np.bincount(stretch), kind="stable")
    wanted = min(max(round(len(order) * budget / total), 1), len(order))
    chosen = order[((np.arange(wanted) + rng.random()) * len(order) / wanted).astype(np.int64)]
    steps = np.flatnonzero(np.isin(stretch, chosen))
    sample = timeline.take(steps)
    count = float(counts.mean() * total / max(sample.periods.sum(), 1))

    def part(line: Timeline, most: int, blocks: Indices, of_steps: Floats) -> _Part:
        # A block ends at each change of state, so that the envelope has every start and stop.
        is_event = line.state == EVENT
        is_first = np.diff(blocks, prepend=-1).astype(bool) | is_event
        first = np.flatnonzero(is_first | np.diff(line.state, prepend=-1).astype(bool))
        parts = Blocks(np.r_[first, len(blocks)], of_steps[first], is_event[first])
        return _Part(line.row, line.state, draw(line, most), parts)

    # A step has no other extremes than those of its neighbours.
    whole = part(timeline, NEIGHBOURS, block, counts)
    return whole, part(sample, total, block[steps], np.full(len(steps), -count)), count
