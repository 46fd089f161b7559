"""What makes a lifetime damage doubtful."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from mudline.results.conditions import SimulationPlan
from mudline.results.lifetime import DetailDamage
from mudline.results.rates import DamageRates
from mudline.study.basis.details import Detail
from mudline.study.study import Study

_STRESS_AGREEMENT = 0.10
_FEW_CONDITIONS = 30
_ABSURD = 1e5  # A damage. Ranges in a unit that is 1,000 times smaller do 1e9 times as much.
_SETTLED = 120.0  # s
_MOST_SHARE = 0.1
# Of ten conditions or fewer, one always has a tenth. It must then stand out from an even share.
_FEW, _OVER_EVEN = 10, 1.5
_MOST_NAMED = 3


def run_warnings(rates: DamageRates, runs: int, what: str = "runs") -> Iterator[str]:
    """On those of so many `runs` that failed or were doubtful."""
    if failed := len(rates.failed):
        yield (
            f"{failed:,} of {runs:,} {what} failed, which is {failed / runs:.1%}. Like runs stand "
            "in for them, and the interval allows each failed nominal run anything from no damage "
            "to that of the worst run seen."
        )
    yield from (f"{n:,} of the {what} ({n / runs:.1%}) {text}." for text, n in rates.notes)


def study_warnings(study: Study, plan: SimulationPlan, rates: DamageRates) -> Iterator[str]:
    config, conditions = study.config, plan.conditions
    yield from run_warnings(rates, study.main.runs_in(plan.data))
    if study.main.is_listed:
        return
    if conditions < _FEW_CONDITIONS:
        yield (
            f"With only {conditions} conditions the rare, harmful ones are likely to be missed, "
            "and the interval itself is unsure. Use 100 or more for a result to rely on."
        )
    if config.design.method == "binning":
        yield (
            "Each bin is one lumped condition. The interval does not hold the error of that "
            "lumping, which can be far larger. Check it with design.method: importance."
        )
    if not study.main.simulator.capabilities.is_external and config.crop.seconds < _SETTLED:
        yield (
            f"Only {config.crop.seconds:g} s are cropped. The start-up transient lasts about "
            f"{_SETTLED:g} s, and adds to the damage of every run."
        )
    left = max(plan.learning[-1].variation.values()) if plan.learning else 0.0
    if config.design.learns and left > config.design.learning.target:
        yield (
            f"Learning used all {conditions:,} conditions, and stopped at a coefficient of "
            f"variation of {left:.1%}, above its target. Raise design.conditions or design.seeds "
            "to go on."
        )


def detail_warnings(detail: Detail, result: xr.Dataset, rates: DamageRates) -> Iterator[str]:
    damage, normal = (float(result[name][0].max()) for name in ("damage", "normal_stress_damage"))
    if abs(damage - normal) > _STRESS_AGREEMENT * normal:
        yield (
            f"{detail.name}: {detail.settings.stress} stress gives a damage of {damage:.3g}, but "
            f"normal stress, for which DNV's curves are meant, gives {normal:.3g}."
        )
    if not detail.is_section and damage > _ABSURD:
        yield (
            f"{detail.name}: a lifetime damage of {damage:.3g} suggests a curve for another unit. "
            "A channel's ranges are in N, N m or Pa: add 3 m to a log_a that is for kN or kN m, "
            "and 6 m to one for MPa, where m is the slope."
        )
    by_condition = result["condition_damage"].sum("azimuth").data
    if len(by_condition) > 1 and np.ptp(by_condition) <= 1e-9 * by_condition.max():
        yield (
            f"{detail.name}: every condition does the same damage. Check that the solver reads "
            "its case."
        )
    if share := not detail.is_interpolated and float(rates.of(detail.name, "from_spectrum").mean()):
        yield (
            f"{detail.name}: for {share:.0%} of the runs the series were not kept, so "
            "their damage on this curve comes from the stored range spectra, within 0.5%."
        )


def dominance_warnings(
    lifetime: xr.Dataset, is_whole_site: bool, more_conditions: str = "raise design.conditions"
) -> list[str]:
    """One warning for all details whose damage rests on a single simulated condition, or none.

    The plan `is_whole_site` if it leaves out no condition of the site.
    """
    count, largest = lifetime.sizes["condition"], {}
    for name in lifetime["detail"].data.tolist():
        table = DetailDamage(lifetime.sel(detail=name)).contributions
        largest[name] = table.iloc[table["damage"].argmax()]
    limit = _MOST_SHARE if count > _FEW else _OVER_EVEN / count
    ranked = sorted(largest, key=lambda name: -largest[name].damage)
    if not (names := [name for name in ranked if largest[name].damage > limit]):
        return []
    first, others = largest[names[0]], [f"{n} ({largest[n].damage:.1%})" for n in names[1:]]
    waves = f", and waves of Hs {first.hs:.2f} m and Tp {first.tp:.1f} s"
    waves += f" from {first.wave_direction:.0f}°"
    rest = len(others) - _MOST_NAMED
    more = f", and for {rest} more {'detail' if rest == 1 else 'details'}" * (rest > 0)
    also = f"One condition also carries over a tenth for {', '.join(others[:_MOST_NAMED])}{more}. "
    remedy = (
        "The result depends on that condition's few runs. Check that it is realistic, and raise "
        "design.seeds."
        if is_whole_site
        else "The result and its interval are therefore uncertain. Check that the condition is "
        f"realistic, and {more_conditions}. site.bounds can leave out one that is not."
    )
    return [
        f"{names[0]}: one simulated condition carries {first.damage:.1%} of the lifetime damage, "
        f"for {100 * first.time:.2g}% of the time. It has a wind of {first.wind_speed:.1f} m/s "
        f"from {first.wind_direction:.0f}° with a standard deviation of {first.wind_std:.2f} m/s"
        f"{waves if first.hs > 0 else ''}. {also if others else ''}{remedy}"
    ]
