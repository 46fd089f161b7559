"""Whether a finished study has the accuracy that it asked for."""

import math
from collections.abc import Iterator, Mapping, Sequence

from mudline.results.damage import Accuracy, LearningCycle
from mudline.results.farm import FarmSummary
from mudline.results.records import Interval, finite
from mudline.results.structure import Checked
from mudline.results.summary import DetailSummary
from mudline.study.analysis.accuracy.governing import governing_names
from mudline.study.study import Study

_ROUNDING = 1 + 1e-6


def accuracy_of(
    study: Study,
    details: Mapping[str, DetailSummary],
    checked: Sequence[Sequence[Checked]],
    farm: FarmSummary | None,
    last: LearningCycle,
) -> tuple[Accuracy, list[str]]:
    """From the results themselves, and the surrogate's error in the `last` cycle. The welds and
    the lines are `checked`."""
    names = governing_names(study, lambda name: details[name].total_damage, checked)
    widths = {name: _half_width(details[name].damage) for name in names}
    if farm:
        for name in names:
            worst = max(farm.turbines, key=lambda turbine: turbine.details[name].damage.value)
            widths[f"{name} of {worst.name}"] = _half_width(worst.details[name].damage)
    detail = max(widths, key=widths.__getitem__)
    found = Accuracy(
        target=study.config.design.accuracy or 0.0,
        detail=detail,
        half_width=finite(widths[detail]),
        system_error=last.system_error or 0.0,
        is_reached=False,
    )
    warnings = list(_shortfalls(study, found, last))
    return found.model_copy(update={"is_reached": not warnings}), warnings


def _half_width(damage: Interval) -> float:
    if damage.high is None:
        return math.inf
    return max(damage.high - damage.value, damage.value - damage.low) / (damage.value or 1.0)


def _shortfalls(study: Study, found: Accuracy, last: LearningCycle) -> Iterator[str]:
    config, design = study.config, study.config.design
    limit = "design.conditions" if last.conditions >= design.conditions else "design.budget"
    remedy = f"Raise {limit}"
    if found.half_width is None or found.half_width > found.target * _ROUNDING:
        width = "has no upper end" if found.half_width is None else f"is ±{found.half_width:.1%}"
        remedy += " or reference.runs" * bool(config.reference)
        remedy += " or farm.conditions" * bool(config.farm)
        yield (
            f"The accuracy of ±{found.target:.1%} was not reached: the 95% interval of the damage "
            f"at {found.detail} {width}. {remedy}. The stored runs are reused."
        )
    if (served := last.system_accuracy or 0.0) > found.target * _ROUNDING:
        is_spent = last.conditions >= design.conditions or (last.runs or 0) > 0.99 * study.main.runs
        remedy = f"Raise {limit}" if is_spent else "Widen the ranges to hold the distributions"
        remedy = "Raise design.system_points" if last.system_points == design.points else remedy
        yield (
            f"The surrogate of soil and yaw does for an accuracy of ±{served:.1%}, and not of "
            f"±{found.target:.1%}. The intervals of the probabilities hold its error. {remedy}."
        )
