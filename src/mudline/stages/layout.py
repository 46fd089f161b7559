"""How a study's runs are divided into jobs. It follows from the config alone.

Runs are numbered by condition, then seed, then system point. A batch is the runs of one `simulate`
job. A block is one or more batches that share a `wind`, a `crop` and a `damage` job.
"""

import math
from dataclasses import dataclass
from typing import Self

from mudline.config.study import BatchSettings
from mudline.simulators.interface import Cost

_JOB_MINUTES = (5, 24 * 60)
_JOBS = 500
_BLOCK_RUNS = 1000
_BLOCK_BYTES = 1.5e9
_SCRATCH_SHARE = 0.4  # Of a full series, for the channels in use before and after cropping.


def span_name(runs: range) -> str:
    return f"{runs.start}-{runs.stop - 1}"


def span_of(name: str) -> range:
    first, last = map(int, name.split("-"))
    return range(first, last + 1)


@dataclass(frozen=True)
class Layout:
    runs: int
    batch_size: int
    block_size: int

    @classmethod
    def of(cls, runs: int, system_points: int, cost: Cost, settings: BatchSettings) -> Self:
        shared = system_points if cost.wind_bytes else 1
        on_disk = cost.wind_bytes / shared + _SCRATCH_SHARE * cost.series_bytes
        block = (
            max(1, min(_BLOCK_RUNS, int(_BLOCK_BYTES / on_disk)))
            if cost.wind_bytes
            else _BLOCK_RUNS
        )
        size = settings.runs
        if size is None:
            shortest, longest = _JOB_MINUTES
            spread = runs * cost.seconds / 60 / settings.cores / _JOBS
            minutes = settings.minutes or min(max(spread, shortest), longest)
            size = settings.cores * max(1, int(minutes * 60 / cost.seconds))
            # Even a small study takes two jobs, so that it shows whether fanning out works.
            size = min(size, math.ceil(runs / 2), block if cost.wind_bytes else runs)
            if size > shared or shared * cost.seconds < 60:
                size = max(shared, size - size % shared)  # Then no wind field is read twice.
        return cls(runs, size, size * max(1, block // size))

    def blocks(self) -> list[range]:
        return _cut(range(self.runs), self.block_size)

    def batches(self, block: range | None = None) -> list[range]:
        return _cut(block or range(self.runs), self.batch_size)

    def block_of(self, batch: range) -> range:
        start = batch.start - batch.start % self.block_size
        return range(start, min(start + self.block_size, self.runs))


def _cut(runs: range, size: int) -> list[range]:
    return [runs[i : i + size] for i in range(0, len(runs), size)]
