"""Whether a load was written with so few digits that its ranges are wrong.

Few distinct values alone do not show that: a sine at four points to a period has three. Rounding
leaves values on an even grid, and holds each for several samples while the load moves between two.
"""

from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats

# Rounding changes a range by up to one step. These are shares of the largest range.
_WORTH_A_NOTE = 1 / 30
_TOO_COARSE = 1 / 15
_FEWEST_SAMPLES = 40
_MOST_VALUES = 200
# The share of samples that equal the one before.
_HELD = 0.15
REMEDY = (
    "Most likely it was written with too few digits. Write more, as with the line "
    '`"ES15.7E2" OutFmt` in OpenFAST\'s input files, or write a binary output.'
)


@dataclass(frozen=True)
class Rounding:
    """A load takes `values` distinct values that are `step` apart, over its `span`."""

    values: int
    step: float
    span: float

    @property
    def is_too_coarse(self) -> bool:
        return self.step >= _TOO_COARSE * self.span

    def describe(self, name: str, unit: str) -> str:
        step = float(f"{self.step:.3g}")
        return (
            f"The channel '{name}' takes only {self.values} distinct values, in steps of "
            f"{step:,.12g} {unit}. That is {self.step / self.span:.0%} of its largest range, so "
            "its load ranges and its damage are unreliable."
        )


def find_rounding(values: Floats, span: float = 0.0) -> Rounding | None:
    """The rounding of a finite load, if it matters against its range, or a larger `span`."""
    is_held = values[1:] == values[:-1]
    if len(values) < _FEWEST_SAMPLES or is_held.mean() < _HELD:
        return None
    levels = np.unique(values).astype(float)
    if not 1 < len(levels) <= min(_MOST_VALUES, len(values) / 4):
        return None
    step, span = _last_digit(levels) or _stair(values, levels), max(span, float(np.ptp(levels)))
    return Rounding(len(levels), step, span) if step >= _WORTH_A_NOTE * span else None


def _last_digit(levels: Floats) -> float:
    """The worth of the last significant digit, if values differ by just that. Otherwise 0.

    A test signal has round values too, but few, and they differ in their leading digits.
    """
    sizes = np.unique(np.abs(levels[levels != 0]))
    decades = 10 ** np.floor(np.log10(sizes) + 1e-7)
    for digits in range(1, 7):
        counts = sizes / decades * 10 ** (digits - 1)
        if np.allclose(counts, np.rint(counts), rtol=2e-7, atol=0):
            # The largest value may stand alone in its decade, where the step is ten times larger.
            step = float(decades[-2:][0] / 10 ** (digits - 1))
            is_met = np.isclose(np.diff(levels), step, rtol=0.05, atol=0).any()
            return step if is_met and (50 * step < sizes[-1] or len(levels) > 12) else 0.0
    return 0.0


def _stair(values: Floats, levels: Floats) -> float:
    """The step of an even grid on whose inner levels the load rests as it passes. Otherwise 0."""
    gaps = np.diff(levels)
    counts = gaps / gaps.min()
    is_grid = np.abs(counts - np.rint(counts)).max() < 0.05 and np.median(counts) < 1.5
    is_inner = (values[1:] > levels[0]) & (values[1:] < levels[-1])
    if not (is_grid and is_inner.any() and (np.diff(values)[is_inner] == 0).mean() >= _HELD):
        return 0.0
    # A test signal of three or four levels rests on them for equal times.
    rests = np.diff(np.flatnonzero(np.diff(values)))
    return float(gaps.min()) if len(levels) > 4 or len(np.unique(rests)) > 4 else 0.0
