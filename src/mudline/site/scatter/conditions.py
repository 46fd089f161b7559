"""A scatter table's conditions, whether it lists them or has them in matrices."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.site.columns.sheets import Field, Findings
from mudline.site.scatter.bins import Bin, middles

WHOLES = (1, 100, 1000, 10_000, 100_000, 1_000_000)
_MOST_OPEN = 0.05


@dataclass
class Conditions:
    """One value of each field for each of the `weights`, which stands in one of the file's `lines`.

    Weights that are shares should add up to one of the `WHOLES`.
    """

    weights: Floats
    lines: np.ndarray
    are_shares: bool
    fields: list[Field] = field(default_factory=list)


def is_whole(total: float, tolerance: float) -> bool:
    """Whether shares add up to 1, or to all in percent, per mille and so on."""
    return any(abs(total / whole - 1) <= tolerance for whole in WHOLES)


def values_of(
    bins: list[Bin | None],
    name: str,
    quantity: str,
    weights: Floats,
    path: Path,
    findings: Findings,
) -> Floats:
    """The middle of each condition's bin. A bin with no upper end must be rare."""
    values = middles(bins, quantity.endswith("direction"))
    ends = [bin_.low if bin_ and bin_.is_open else -np.inf for bin_ in bins]
    is_last = np.isfinite(ends) & (np.array(ends) == max(ends, default=0))
    if not weights[is_last].sum() > 0:
        return values
    share, value = weights[is_last].sum() / weights.sum(), values[is_last][0]
    text = f"'{name}' above {max(ends):g} has {share:.2%} of the time and no upper end"
    if share > _MOST_OPEN or np.isnan(value):
        raise InputError(
            f"{path}: {text}, so there is no valid {quantity} for it. Label that bin with its "
            "range, or with the value that stands for it."
        )
    findings.note(f"In {path.name}, {text}. It is taken as {value:g}, which may be too low.")
    return values
