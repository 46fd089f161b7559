"""A criterion's last design, with what binds it and what other requirements would weigh."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mudline.config.sizing import Criterion
from mudline.results.sizing import CurvePoint, Progress, SizedDesign, Trial, WeldStanding
from mudline.sizing.loads import LoadModel
from mudline.sizing.resizing import Candidate, Resizer
from mudline.sizing.search import is_broken
from mudline.sizing.trials import Assessed
from mudline.structure.cans import CLOSE

_LIFETIMES = 0.6, 0.8, 1.2, 1.6  # Of the study's.
_TARGETS = -0.8, -0.4, 0.4, 0.8  # Added to the study's.
_COSTLY_MARGIN = 0.03  # Of the mass.
_MOST_NAMED = 3


def outcome_of(
    resizer: Resizer,
    loads: LoadModel,
    best: Candidate,
    assessed: Assessed,
    progress: Progress,
    *,
    is_settled: bool,
) -> SizedDesign:
    """`assessed` is the last of the `progress`'s checks, which is of the `best` design."""
    criterion, check, config = progress.criterion, progress.checks[-1], assessed.life.study.config
    life, target = config.fatigue.lifetime_years, config.reliability.target_index
    bounds = {name: limits[criterion].bound for name, limits in assessed.limits.items()}
    usual = {weld.name: weld.allowed[criterion].bound - weld.stress for weld in check.welds}

    def mass_under(other: LoadModel) -> float | None:
        found = resizer.lightest(other, [best.design.shape])
        return found.mass if found.is_feasible else None

    def curve(key: str, own: float, others: list[float]) -> list[CurvePoint]:
        points = [CurvePoint(at=own, mass=best.mass)]
        for at in others:
            changes = {n: limit.allowed(**{key: at}) - usual[n] for n, limit in bounds.items()}
            shift = {n: loads.shift.get(n, 0.0) + change for n, change in changes.items()}
            points.append(CurvePoint(at=at, mass=mass_under(replace(loads, shift=shift))))
        return sorted(points, key=lambda point: point.at)

    lifetimes = [round(share * life, 6) for share in _LIFETIMES]
    targets = [round(target + more, 6) for more in _TARGETS if target + more > 0]
    is_feasible, names = best.is_feasible, best.broken_welds
    missed = [w for w in check.welds if w.name in names or w in check.failing(criterion)]
    bare = mass_under(replace(loads, without_margin=True, shift={})) if is_feasible else None
    warnings = [*check.warnings, *_above_the_cans(assessed, check, missed)]
    if not is_settled:
        warnings.append(
            f"The design had not settled after {len(progress.rounds)} rounds, so a lighter one may "
            "exist. Raise sizing.rounds."
        )
    if bare and best.mass > (1 + _COSTLY_MARGIN) * bare:
        warnings.append(
            f"The margin for the damage's interval costs {(best.mass - bare) / 1e3:,.1f} t. For a "
            f"narrower interval, {config.design.for_more_conditions}"
            + (", or raise reference.runs." if assessed.correction else ".")
        )
    return SizedDesign(
        criterion=criterion,
        is_met=is_feasible and not missed,
        check=check,
        checks=len(progress.checks),
        rounds=[trial.mass for trial in progress.rounds],
        binding=best.bindings,
        breaches=list(_breaches(best, check, missed, criterion)),
        conflict=[] if is_feasible else resizer.conflict(loads),
        mass_without_margin=bare and min(bare, best.mass),
        by_lifetime=curve("years", life, lifetimes) if is_feasible else [],
        by_target=curve("target", target, targets) if is_feasible and criterion != "code" else [],
        warnings=warnings,
    )


def _above_the_cans(assessed: Assessed, check: Trial, missed: list[WeldStanding]) -> Iterator[str]:
    top, summit = check.cans[-1].top, assessed.life.study.modelled_turbine.tower.height[-1]
    if (count := sum(weld.height > top - CLOSE for weld in missed)) and summit > top + CLOSE:
        yield (
            f"The welds that miss the limit include {count} at or above the top of the cans. To "
            "size the tower there, add its cans to structure.cans. To leave it to others, set "
            f"sizing.exempt: [{{bottom: {top:g}}}]."
        )


def _breaches(
    best: Candidate, check: Trial, missed: list[WeldStanding], criterion: Criterion
) -> Iterator[str]:
    broken, cans, found = best.broken, check.cans, check.frequencies
    if missed:
        is_code = criterion == "code"
        worst = max(missed, key=lambda weld: weld.stress - weld.allowed[criterion].bound)
        figure = worst.utilisation if is_code or not worst.index else worst.index
        yield (
            f"the limit with its margin is missed at {len(missed)} of the welds, most of all at "
            f"{worst.name}, with {'a utilisation' if is_code else 'an index'} of "
            f"{figure.value:.3g} ({figure.bound:.3g} at the end of its interval)"
        )
    if "lowest_frequency" in broken:
        share = -math.expm1(-float(broken["lowest_frequency"]))
        yield f"the lowest frequency, {found.lowest:.4f} Hz, is {share:.1%} below the window"
    if "highest_frequency" in broken:
        share = math.expm1(float(broken["highest_frequency"]))
        yield f"the highest frequency, {found.highest:.4f} Hz, is {share:.1%} above the window"
    phrases = {
        "floor": "the wall is below its floor in the cans that end at",
        "slenderness": "D/t is too large in the cans that end at",
        "step": "the step in the wall is too large at",
    }
    for name in (name for name in phrases if name in broken):
        heights = [f"{cans[i].top:g}" for i in np.flatnonzero(is_broken(broken[name]))]
        more = f" and {len(heights) - _MOST_NAMED} more" * (len(heights) > _MOST_NAMED)
        yield f"{phrases[name]} {', '.join(heights[:_MOST_NAMED])} m{more}"
