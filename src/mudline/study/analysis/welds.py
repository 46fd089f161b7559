"""From a weld's lifetime damage to its utilisation and its life, and the welds that govern."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from mudline.results.lifetime import DetailDamage
from mudline.results.records import finite
from mudline.results.structure import Checked, WeldSummary
from mudline.study.analysis.life.parts import split_total, total_estimate
from mudline.study.basis.details import Detail
from mudline.study.study import Study

# At a failure's design point the stresses are about so many times the nominal ones. That favours
# a curve's steeper branch, so the likeliest weld to fail need not be the most damaged.
_AT_FAILURE = 1.3
_WIDE = 25.0  # m between two sections.


@dataclass(frozen=True)
class CheckedWeld:
    """The `danger` is the total damage under the stresses of a failure."""

    summary: WeldSummary
    danger: float


@dataclass(frozen=True)
class Ageing:
    """How a detail's damage grows in a life of so many `years`, with its protection and after."""

    detail: Detail
    damage: DetailDamage
    years: float
    _rates: dict[float, list[float]] = field(default_factory=dict)

    def total(self, factor: float = 1.0) -> float:
        """With that `factor` on every range."""
        (protected, bare), years, ends = self._yearly(factor), self.years, self._ends
        initial = self.detail.settings.initial_damage
        return initial + protected * min(years, ends) + bare * max(years - ends, 0)

    def life(self, allowed: float) -> float | None:
        """The years until it reaches that damage."""
        (protected, bare), ends = self._yearly(1.0), self._ends
        left = max(allowed - self.detail.settings.initial_damage, 0.0)
        if not protected:
            return None
        return finite(min(left / protected, ends) + max(left - protected * ends, 0.0) / bare)

    @property
    def _ends(self) -> float:
        years = self.detail.settings.protection_years
        return math.inf if years is None else years

    def _yearly(self, factor: float) -> list[float]:
        if factor not in self._rates:
            detail, data = self.detail, self.damage.data
            curves = (
                detail.curve(),
                detail.unprotected_curve() if self._ends < math.inf else detail.curve(),
            )
            ranges, cycles = factor * data["ranges"].data, data["cycles"].data
            self._rates[factor] = [
                float(c.damage(ranges, cycles).max()) / self.years for c in curves
            ]
        return self._rates[factor]


def check_weld(detail: Detail, damage: DetailDamage, years: float) -> CheckedWeld:
    """For a life of so many `years`."""
    weld, settings, estimate = detail.as_weld, detail.settings, damage.estimate(detail.bearings)
    ageing = Ageing(detail, damage, years)
    total = ageing.total()
    summary = WeldSummary(
        name=detail.name,
        height=detail.height,
        side=weld.side,
        kind=weld.kind,
        zone=weld.zone,
        diameter=settings.diameter or 0.0,
        wall=settings.wall or 0.0,
        effective_thickness=round(weld.thickness, 6),
        corrosion_allowance=weld.corrosion_allowance,
        curve=settings.curve.label,
        protection_years=settings.protection_years,
        scf=settings.stress_concentration,
        damage=estimate,
        total_damage=total,
        total=total_estimate(detail, damage, total),
        load_cases=split_total(detail, damage, years),
        design_fatigue_factor=weld.design_fatigue_factor,
        utilisation=total * weld.design_fatigue_factor,
        life_years=ageing.life(1 / weld.design_fatigue_factor),
        unfactored_life_years=ageing.life(1.0),
    )
    return CheckedWeld(summary, ageing.total(_AT_FAILURE))


def governing(welds: Sequence[CheckedWeld], count: int) -> list[str]:
    """The names of the most utilised weld, of the likeliest to fail, and then of the next most
    utilised, up to `count`."""
    ranked = sorted(welds, key=lambda weld: -weld.summary.utilisation)
    leading = dict.fromkeys(
        w.summary.name for w in (ranked[0], max(ranked, key=lambda w: w.danger))
    )
    names = leading | dict.fromkeys(weld.summary.name for weld in ranked)
    return list(names)[: max(count, len(leading))]


def utilisation_warnings(places: Sequence[Checked], what: str) -> Iterator[str]:
    if failing := [place for place in places if place.utilisation > 1]:
        worst = max(failing, key=lambda place: place.utilisation)
        yield (
            f"{len(failing)} of the {len(places)} {what} {'has' if len(failing) == 1 else 'have'} "
            f"a utilisation above 1. The highest is {worst.utilisation:.3g}, at {worst.name}."
        )


def weld_warnings(study: Study, welds: Sequence[WeldSummary]) -> Iterator[str]:
    yield from utilisation_warnings(welds, "welds")
    assessed, (everywhere, assumed) = {weld.name for weld in welds}, study.all_welds
    yield from assumed
    if left_out := [weld.height for weld in everywhere if weld.name not in assessed]:
        heights = ", ".join(f"{height:g}" for height in dict.fromkeys(left_out))
        yield f"The welds at {heights} m are not between the solver's sections, and are left out."
    for grid in (
        each.grid for each in study.run_sets.values() if each.grid and each.grid.are_stored
    ):
        gaps = [(low, high) for low, high in pairwise(grid.gauges.values()) if high - low > _WIDE]
        if gaps := [gap for gap in gaps if any(gap[0] < weld.height < gap[1] for weld in welds)]:
            spans = " and ".join(f"{low:g} to {high:g} m" for low, high in gaps)
            yield (
                f"From {spans} the solver gives no section, and the moment is taken to be linear. "
                "That misses the waves and the inertia in between. Give more sections."
            )
