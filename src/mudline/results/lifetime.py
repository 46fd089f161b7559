"""Each detail's damage over the site and the lifetime."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from mudline.arrays import Floats
from mudline.loadcases.case import CONDITION
from mudline.results.damage import Correction, DamageEstimate, FailedRun, Integration, LearningCycle
from mudline.results.records import finite
from mudline.results.stored import StageResult
from mudline.results.structure import LineSummary, WeldSummary


def governing_azimuth(damage: Floats) -> int:
    """Opposite sides of a tube in pure bending tie, and rounding must not choose between them."""
    return int((damage >= damage.max() * (1 - 1e-9)).argmax())


@dataclass(frozen=True)
class DetailDamage:
    """One detail's `damage` (system_point, azimuth), whose first system point is the nominal one.

    That is the damage of the stationary runs. For the nominal system, `data` also has its 95%
    interval from `low` to `high`, and for a turbine without wakes each `condition_damage` and
    `condition_weight`. The `total`, from `total_low` to `total_high`, adds events and long cycles.
    It is done by the lifetime's `cycles` (azimuth, range) of the `ranges`, of which `part_cycles`
    has those of each `part`. A channel has the same values at every azimuth. Where each system
    point has only some conditions, `system_noise` is the variance of its log damage.
    """

    data: xr.Dataset

    @cached_property
    def whole(self) -> "DetailDamage":
        """With the total as its damage. Every system point adds the same share as the nominal."""
        if "total" not in (data := self.data):
            return self
        total, nominal = data["total"].data, self.nominal
        growth = np.divide(total, nominal, out=np.ones_like(total), where=nominal > 0)
        damage = data["damage"].copy(data=np.vstack([total, data["damage"].data[1:] * growth]))
        return DetailDamage(
            data.assign(damage=damage, low=data["total_low"], high=data["total_high"])
        )

    @property
    def nominal(self) -> Floats:
        return self.data["damage"].data[0]

    @property
    def governing(self) -> int:
        """The index of the azimuth with the most damage."""
        return governing_azimuth(self.nominal)

    def estimate(self, bearings: Floats | None) -> DamageEstimate:
        """`bearings` are the detail's azimuths, which a channel lacks."""
        at = self.data.isel(system_point=0, azimuth=self.governing)
        value, low, high = (float(at[key]) for key in ("damage", "low", "high"))
        azimuth = None if bearings is None else float(bearings[self.governing])
        return DamageEstimate(value=value, low=low, high=finite(high), azimuth=azimuth)

    @property
    def spectrum(self) -> tuple[Floats, Floats]:
        """The ranges, largest first, and their cycles at the total's governing azimuth."""
        ranges, cycles = self.data["ranges"].data, self.data["cycles"].data[self.whole.governing]
        order = np.argsort(-ranges)
        order = order[(cycles[order] > 0) & (ranges[order] > 0)]
        return ranges[order], cycles[order]

    @property
    def contributions(self) -> pd.DataFrame:
        """The simulated conditions, with their shares of the `time` and of the `damage`."""
        time = self.data["condition_weight"].data
        damage = time * self.data["condition_damage"].data[:, self.governing]
        table = pd.DataFrame({name: self.data[name].data for name in CONDITION})
        return table.assign(time=time, damage=damage / (damage.sum() or 1.0))


class LifetimeDamage(StageResult):
    """`data` has each `DetailDamage` along the axis `detail`, for a life of so many `seconds`.
    Of the `welds` and of the points along the `lines`, only those that govern are among them."""

    failed: list[FailedRun]
    integration: dict[str, Integration]
    correction: dict[str, Correction]
    learning: list[LearningCycle] | None
    seconds: float
    welds: list[WeldSummary] | None = None
    lines: list[LineSummary] | None = None

    @property
    def runs(self) -> int | None:
        """Those of a study that asked for an accuracy."""
        return self.learning[-1].runs if self.learning else None

    @property
    def names(self) -> list[str]:
        return self.data["detail"].data.tolist()

    def of(self, detail: str) -> DetailDamage:
        return DetailDamage(self.data.sel(detail=detail))
