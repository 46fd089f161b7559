"""A detail's damage as a sum of parts: its load cases and its long cycles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.fatigue import Curve
from mudline.fatigue.spectrum import rebinned
from mudline.loadcases.names import INITIAL, in_order
from mudline.results.damage import DamageEstimate
from mudline.results.lifetime import DetailDamage, governing_azimuth
from mudline.study.basis.details import Detail


@dataclass(frozen=True)
class Part:
    """So many `cycles` (azimuth, range) of the `ranges` do this `damage` (azimuth) in the life.

    The long cycles take the place of half cycles, so some of their counts are negative.
    """

    name: str
    damage: Floats
    ranges: Floats
    cycles: Floats

    def times(self, factor: Floats | float) -> Self:
        cycles = self.cycles * np.reshape(factor, (-1, 1))
        return replace(self, damage=self.damage * factor, cycles=cycles)


@dataclass(frozen=True)
class Addition:
    """`parts` beside those of the stationary runs. `reach` (azimuth) is half the width of the 95%
    interval of their damage. If they `follow` the stationary runs, they also share their error."""

    parts: list[Part]
    reach: Floats
    follow: bool = False

    @property
    def damage(self) -> Floats:
        return np.sum([part.damage for part in self.parts], axis=0)

    def times(self, factor: Floats) -> Self:
        parts = [part.times(factor) for part in self.parts]
        return replace(self, parts=parts, reach=self.reach * factor)


def with_total(
    result: xr.Dataset, curve: Curve, stationary: Sequence[Part], additions: Sequence[Addition]
) -> xr.Dataset:
    """A detail's stationary `result`, with the total of all parts, its interval and its cycles."""
    count = result.sizes["azimuth"]
    damage, low, high = result["damage"].data[0], result["low"].data, result["high"].data
    added = [np.resize(each.damage, count) for each in additions]
    total = damage + sum(added)
    if additions:
        following = sum(size for size, each in zip(added, additions, strict=True) if each.follow)
        growth = 1 + np.divide(following, damage, out=np.zeros(count), where=damage > 0)
        reach = np.sqrt(sum(np.resize(each.reach, count) ** 2 for each in additions))
        low = np.maximum(total - np.hypot(growth * (damage - low), reach), 0.0)
        high = total + np.hypot(growth * (high - damage), reach)

    parts = [*stationary, *(part for each in additions for part in each.parts)]
    names, top = in_order(part.name for part in parts), max(part.ranges.max() for part in parts)
    by_name = dict.fromkeys(names, np.zeros(1))
    for part in parts:
        ranges, cycles = rebinned(part.ranges, part.cycles, top)
        cycles = _doing(part.damage, curve, ranges, cycles)
        by_name[part.name] = by_name[part.name] + np.resize(cycles, (count, len(ranges)))
    by_part = np.array(list(by_name.values()))
    # A negative count cancels the nearest smaller cycles.
    exceeded = np.maximum.accumulate(by_part.sum(axis=0).cumsum(axis=1), axis=1)
    cycles = np.diff(exceeded, prepend=0.0) if (by_part < 0).any() else by_part.sum(axis=0)
    return result.assign(
        total=("azimuth", total),
        total_low=("azimuth", low),
        total_high=("azimuth", high),
        ranges=("range", ranges),
        cycles=(("azimuth", "range"), _doing(total, curve, ranges, cycles)),
        part_cycles=(("part", "azimuth", "range"), by_part),
    ).assign_coords(part=names)


def _doing(damage: Floats, curve: Curve, ranges: Floats, cycles: Floats) -> Floats:
    """These `cycles` (azimuth, range), scaled so that they do exactly that `damage`."""
    summed = curve.damage(ranges, cycles)
    return cycles * np.divide(damage, summed, out=np.zeros_like(summed), where=summed != 0)[:, None]


def split_total(detail: Detail, damage: DetailDamage, years: float) -> dict[str, float]:
    """The total after so many `years` by part, with any initial damage and free corrosion."""
    settings, data = detail.settings, damage.data.dropna("part", subset=["part_cycles"])
    ranges, by_part = data["ranges"].data, data["part_cycles"].data
    protected = 1.0 if settings.protection_years is None else settings.protection_years / years
    spells = [(detail.curve(), min(protected, 1.0))]
    spells += [(detail.unprotected_curve(), 1 - protected)] if protected < 1 else []
    sums = np.zeros(len(by_part))
    for curve, share in spells:
        around = curve.damage(ranges, data["cycles"].data)
        parts = curve.damage(ranges, by_part[:, governing_azimuth(around)])
        sums += share * parts * around.max() / (parts.sum() or 1.0)
    initial = {INITIAL: settings.initial_damage} if settings.initial_damage else {}
    return dict(zip(data["part"].data.tolist(), sums.tolist(), strict=True)) | initial


def total_estimate(detail: Detail, damage: DetailDamage, total: float) -> DamageEstimate:
    """The interval of a `total` that may hold an initial damage and years of free corrosion."""
    found, initial = damage.whole.estimate(detail.bearings), detail.settings.initial_damage
    scale = (total - initial) / (found.value or 1.0)
    high = None if found.high is None else initial + scale * found.high
    return DamageEstimate(
        value=total, low=initial + scale * found.low, high=high, azimuth=found.azimuth
    )
