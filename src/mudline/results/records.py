"""What all typed results share."""

import math
from typing import Any

from pydantic import BaseModel, ConfigDict

REACH = 1.96  # Standard errors to the end of a 95% interval.


class Record(BaseModel):
    """A frozen result, whose attributes are the keys of its JSON."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def as_json(self) -> dict[str, Any]:
        """Its content as plain values. An optional attribute that was never given has no key."""
        return self.model_dump(mode="json", exclude_unset=True)


class Interval(Record):
    """An estimate with its 95% interval. `high` is None where it has no upper end."""

    value: float
    low: float
    high: float | None


class SensitivityIndices(Record):
    """Those of one input, as in `mudline.reliability.Sensitivity`."""

    first_order: float
    total: float | None
    hsic: float
    target: float
    conditional: float


def finite(value: float) -> float | None:
    """JSON has no infinity and no NaN."""
    return float(value) if math.isfinite(value) else None
