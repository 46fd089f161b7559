"""What a life needs of any way to weight its runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
import xarray as xr

from mudline.arrays import Floats
from mudline.results.damage import Integration
from mudline.results.rates import DamageRates
from mudline.study.analysis.correction import CorrectedRuns
from mudline.study.analysis.life.parts import Addition, Part
from mudline.study.analysis.systems import Ratios
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import RunSet


@dataclass(frozen=True)
class Stationary:
    """A detail's damage in the stationary runs, whole and in `parts`, with any correction.

    The account of the estimate takes longer than the estimate, and so is left to a call. The
    system points have their `ratios` where only some conditions met them.
    """

    result: xr.Dataset
    parts: list[Part]
    explain: Callable[[], Integration]
    corrected: CorrectedRuns | None = None
    ratios: Ratios | None = None


class Integral(Protocol):
    """The sum over one run set's runs, whose stationary ones stand for so many `seconds`.

    An array of `rates` (run, column) has any quantities per second of the nominal system's runs,
    and zeros where one failed.
    """

    run_set: RunSet
    rates: DamageRates
    seconds: float

    @property
    def exposure(self) -> pd.DataFrame:
        """The `seconds` of the life for which each `run` of the nominal system counts in a `part`,
        with the run's condition, and whether it `is_event`. A failed run has none."""

    def integrate(self, detail: Detail, *, is_brief: bool) -> Stationary:
        """One that `is_brief` may be of the nominal system alone."""

    def events(self, detail: Detail) -> list[Addition]:
        """The damage of those of its runs that are events."""
        return []

    def calibration(self, rates: Floats) -> Floats:
        """What the study's estimator makes of each column, over the `exposure`'s plain sum."""
        return np.ones(rates.shape[1])

    def reach(self, rates: Floats) -> Floats:
        """Half the width of the 95% interval of each column's sum."""
