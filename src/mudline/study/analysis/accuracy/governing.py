"""The details that must reach the accuracy, and how far they are from it."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from mudline.arrays import Floats
from mudline.results.damage import LearningCycle
from mudline.results.lifetime import DetailDamage
from mudline.results.structure import Checked
from mudline.study.analysis.life.integral import Stationary
from mudline.study.analysis.life.over_site import SiteIntegral
from mudline.study.analysis.life.parts import split_total, with_total
from mudline.study.basis.details import Detail
from mudline.study.study import Study

# Events, long cycles and further runs may change the order of details that are as close as this.
_CLOSE = 0.7
_WIDEST = 5.0


@dataclass(frozen=True)
class Standing:
    """What is `found` of a detail in the stationary runs so far."""

    detail: Detail
    found: Stationary
    utilisation: float

    @property
    def damage(self) -> DetailDamage:
        return DetailDamage(self.found.result)

    @property
    def by_condition(self) -> Floats:
        """The damage (condition, azimuth) of a life in each."""
        return self.found.result["condition_damage"].data[:, : self.detail.azimuths]

    @property
    def reach(self) -> float:
        return reach_of(self.damage)


def reach_of(damage: DetailDamage) -> float:
    """The logarithm of the factor to the further end of its 95% interval."""
    found = damage.estimate(None)
    if not (found.low > 0 and found.high):
        return _WIDEST
    return min(math.log(max(found.high / found.value, found.value / found.low)), _WIDEST)


def cycle_of(conditions: int, runs: int, reaches: Mapping[str, float]) -> LearningCycle:
    """The record of a cycle that leaves these details with these `reaches`."""
    return LearningCycle(
        conditions=conditions,
        variation={name: reach / 1.96 for name, reach in reaches.items()},
        runs=runs,
        half_width=math.expm1(max(reaches.values())),
    )


def standing_of(study: Study, site: SiteIntegral, detail: Detail, *, is_brief: bool) -> Standing:
    found = site.integrate(detail, is_brief=is_brief)
    found = replace(found, result=with_total(found.result, detail.curve(), found.parts, []))
    parts = split_total(detail, DetailDamage(found.result), study.config.fatigue.lifetime_years)
    return Standing(detail, found, detail.safety_factor * sum(parts.values()))


def governing_names(
    study: Study, total_of: Callable[[str], float], checked: Iterable[Sequence[Checked] | None]
) -> list[str]:
    """The plain detail with the most damage, and the most utilised of the welds and of the lines'
    points, which are `checked`."""
    plain = [each.name for each in study.details if not each.settings.line]
    worst = [max(group, key=attrgetter("utilisation")).name for group in checked if group]
    return [max(plain, key=total_of), *worst] if plain else worst


def contenders(study: Study, site: SiteIntegral) -> list[list[Standing]]:
    """Of the details, and of any welds and lines: the most utilised first, and then those close to
    it."""
    groups = []
    for details in study.groups:
        everyone = (standing_of(study, site, detail, is_brief=True) for detail in details)
        ranked = sorted(everyone, key=attrgetter("utilisation"), reverse=True)
        close: dict[int | str, Standing] = {}
        for each in ranked:  # The points of one mooring line rise and fall together.
            if each.utilisation >= _CLOSE * ranked[0].utilisation:
                point = each.detail.point
                close.setdefault(point.line if point else each.detail.name, each)
        groups.append([*close.values()])
    return groups


def widest(groups: Sequence[Sequence[Standing]]) -> Standing:
    return max((each for group in groups for each in group), key=attrgetter("reach"))
