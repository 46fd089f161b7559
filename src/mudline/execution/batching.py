"""How a run set's runs are divided into jobs. It follows from the config alone.

A batch is the runs of one `simulate` job. A block is one or more batches that share a `crop`
and a `damage` job, and any `wind` job. Neither spans two cycles of learning.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Self

from mudline.config.study import BatchSettings
from mudline.simulators.interface import Cost
from mudline.study.runsets.run_set import RunSet
from mudline.study.study import Study

_JOB_MINUTES = (5, 24 * 60)
_JOBS = 500
_FILES = 125
_BLOCK_RUNS = 1000
_BLOCK_BYTES = 1.5e9
_SCRATCH_SHARE = 0.4  # Of a full series, for the channels in use before and after cropping.


@dataclass(frozen=True)
class Batching:
    """With a `unit`, the two sizes are upper limits. Each cycle is then cut into an even number of
    like batches, each a multiple of that many runs, so that jobs side by side end together."""

    runs: int
    batch_size: int
    block_size: int
    starts: tuple[int, ...] = (0,)
    unit: int = 0

    @classmethod
    def of(
        cls,
        runs: int,
        system_points: int,
        cost: Cost,
        settings: BatchSettings,
        starts: tuple[int, ...] = (0,),
    ) -> Self:
        """`starts` are the first runs of the cycles."""
        cycle = max(end - start for start, end in pairwise((*starts[len(starts) > 1 :], runs)))
        has_wind = bool(cost.wind_bytes) or cost.has_wind_in_memory
        shared, seconds = system_points if has_wind else 1, cost.seconds_in_batch(system_points)
        on_disk = cost.wind_bytes / shared + _SCRATCH_SHARE * cost.series_bytes
        fitting = max(1, int(_BLOCK_BYTES / on_disk)) if cost.wind_bytes else _BLOCK_RUNS
        block = min(_BLOCK_RUNS, fitting)
        size = settings.runs
        if size is None:
            shortest, longest = _JOB_MINUTES
            spread = cycle * seconds / 60 / settings.cores / _JOBS
            minutes = settings.minutes or min(max(spread, shortest), longest)
            size = settings.cores * max(1, int(minutes * 60 / seconds))
            size = min(size, block if has_wind else runs)
            if cost.has_wind_in_memory and (size >= shared or shared * seconds < 60):
                size = max(shared, size - size % shared)  # Then no wind field is made twice.
                return cls(runs, size, max(size, block), starts, shared)
            # Even a small study takes two jobs, so that it shows whether fanning out works.
            size = min(size, math.ceil(cycle / 2))
            if size > shared or shared * seconds < 60:
                size = max(shared, size - size % shared)  # Then no wind field is read twice.
        return cls(runs, size, size * max(1, block // size), starts)

    def blocks(self, cycles: int | None = None) -> list[range]:
        """All, or those of the first `cycles`."""
        spans = [range(*span) for span in pairwise((*self.starts, self.runs))][:cycles]
        return [block for span in spans for block in _cut(span, self._sizes(span)[1])]

    def batches(self, block: range | None = None) -> list[range]:
        blocks = [block] if block else self.blocks()
        sizes = (self._sizes(self._cycle_with(each.start))[0] for each in blocks)
        return [batch for pair in zip(blocks, sizes, strict=True) for batch in _cut(*pair)]

    def cycle_of(self, run: int) -> int:
        return bisect_right(self.starts, run) - 1

    def batch_start(self, run: int) -> int:
        cycle = self._cycle_with(run)
        return run - (run - cycle.start) % self._sizes(cycle)[0]

    def count_by_batch(self, runs: Iterable[int]) -> dict[int, int]:
        """How many of these runs each batch has that has any, by its first run."""
        rest, counts, first = sorted(runs), {}, 0
        while first < len(rest):
            start, cycle = self.batch_start(rest[first]), self._cycle_with(rest[first])
            end = bisect_left(rest, min(start + self._sizes(cycle)[0], cycle.stop), first + 1)
            counts[start], first = end - first, end
        return counts

    def block_of(self, batch: range) -> range:
        cycle = self._cycle_with(batch.start)
        size = self._sizes(cycle)[1]
        start = batch.start - (batch.start - cycle.start) % size
        return range(start, min(start + size, cycle.stop))

    def side_by_side(self, run: int) -> tuple[int, int]:
        """The numbers of batches and of blocks in the cycle that has this run."""
        cycle = self._cycle_with(run)
        batch, block = self._sizes(cycle)
        return math.ceil(len(cycle) / batch), math.ceil(len(cycle) / block)

    def _cycle_with(self, run: int) -> range:
        return range(*(*self.starts, self.runs)[self.cycle_of(run) :][:2])

    def _sizes(self, cycle: range) -> tuple[int, int]:
        """Those of the cycle's batches and blocks."""
        if not (self.unit and cycle):
            return self.batch_size, self.block_size
        count = 2 * math.ceil(len(cycle) / self.batch_size / 2)
        size = self.unit * math.ceil(len(cycle) / (self.unit * count))
        return size, size * max(1, self.block_size // size)


def batching_of(run_set: RunSet) -> Batching:
    starts = tuple(first * run_set.runs_per_condition for first in run_set.cycles or (0,))
    settings = run_set.basis.config.batches
    if run_set.simulator.capabilities.is_load_set and not (settings.runs or settings.minutes):
        # Each job takes one core, so there are as many as are worth their start.
        settings = settings.model_copy(update={"runs": max(_FILES, run_set.runs // _JOBS)})
    return Batching.of(run_set.runs, run_set.points, run_set.simulator.cost, settings, starts)


def stage_files(
    study: Study, stage: str, run_set: RunSet, suffix: str, cycles: int | None = None
) -> list[Path]:
    """A stage's files for all of a set's blocks or batches, or for those of its first `cycles`."""
    batching = batching_of(run_set)
    spans = batching.blocks(cycles)
    if stage == "simulate":
        spans = [batch for block in spans for batch in batching.batches(block)]
    return [study.paths.batch(stage, run_set, runs, suffix) for runs in spans]


def _cut(runs: range, size: int) -> list[range]:
    return [runs[i : i + size] for i in range(0, len(runs), size)]
