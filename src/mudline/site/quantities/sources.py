"""What is kept of a column once it is read: enough to describe it, and to check it."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from mudline.arrays import Floats
from mudline.site.columns.names import QUANTITIES
from mudline.site.quantities.choosing import Reading

_FEW_MARKERS = 3  # More different values than this are measurements.
_SAMPLE = 50_000


@dataclass(frozen=True)
class Source:
    """What a column holds as the file has it: its `valid` values, and their `total` in SI units.

    `sample` has some of its numbers in its own `unit`, and `outside` the share of them that is
    beyond the physical range and does not look like markers. `largest` is the size of its
    largest valid value.
    """

    name: str
    unit: str
    valid: int
    total: float
    height: float | None
    sample: Floats
    outside: float
    is_constant: bool
    largest: float
    is_derived: bool
    is_ours: bool

    @property
    def median(self) -> float:
        return float(np.median(self.sample)) if len(self.sample) else np.nan

    @property
    def is_varied(self) -> bool:
        return len(np.unique(self.sample)) > _FEW_MARKERS

    @classmethod
    def of(cls, reading: Reading, key: str) -> "Source":
        is_valid, some = np.isfinite(reading.values), sample_of(len(reading.values))
        valid, raw = reading.values[is_valid], reading.field.values[some]
        least, most = (valid.min(), valid.max()) if len(valid) else (np.nan, np.nan)
        (low, high), scaled = QUANTITIES[key].limits, raw * reading.factor
        # Loggers have many codes just below 1,000 and 10,000.
        is_number = (raw > -90) & (raw < 9000) & ((raw < 990) | (raw >= 1000))
        beyond = raw[is_number & ((scaled < low) | (scaled > high + 1e-6))]
        is_measured = len(np.unique(beyond)) > _FEW_MARKERS
        numbers = raw[is_number if is_measured else is_valid[some]]
        return cls(
            reading.source,
            reading.unit,
            len(valid),
            float(valid.sum()),
            reading.field.meaning.height,
            sample=numbers,
            outside=len(beyond) / len(numbers) if is_measured else 0.0,
            is_constant=bool(least == most),
            largest=float(max(-least, most)),
            is_derived=reading.is_derived,
            is_ours=reading.field.meaning.is_ours,
        )


def sample_of(rows: int) -> slice:
    """Enough of that many rows for a median or a share. The step is in time with no clock."""
    step = next(step for step in count(1 + rows // _SAMPLE) if math.gcd(step, 30) == 1)
    return slice(None, None, step)
