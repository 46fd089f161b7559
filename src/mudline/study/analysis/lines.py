"""From the lifetime damage at a point of a mooring line to its utilisation and its life."""

from typing import cast

from mudline.config.moorings import LineSettings
from mudline.results.lifetime import DetailDamage
from mudline.results.structure import LineSummary
from mudline.study.analysis.life.parts import split_total, total_estimate
from mudline.study.analysis.welds import Ageing
from mudline.study.basis.details import Detail


def check_line(detail: Detail, damage: DetailDamage, years: float) -> LineSummary:
    """For a life of so many `years`."""
    line, ageing = cast(LineSettings, detail.settings.line), Ageing(detail, damage, years)
    total, point = ageing.total(), detail.point
    return LineSummary(
        name=detail.name,
        line=point.line + 1 if point else None,
        distance=round(point.distance, 3) if point else None,
        type=detail.line_type,
        curve=line.label,
        corrosion_allowance=line.corrosion_allowance or 0.0,
        damage=damage.estimate(None),
        total_damage=total,
        total=total_estimate(detail, damage, total),
        load_cases=split_total(detail, damage, years),
        safety_factor=detail.safety_factor,
        utilisation=total * detail.safety_factor,
        life_years=ageing.life(1 / detail.safety_factor),
    )
