"""The design T-N curves of mooring lines, by name, for ranges of tension in N.

DNV-OS-E301's are for the stress on the two legs of a link. API RP 2SK's are for the range over a
breaking strength, which for chain of any grade is that of oil rig quality (ORQ).
"""

import math
from typing import Literal, NamedTuple

TensionCurveName = Literal[
    "dnv_studless",
    "dnv_stud_link",
    "api_studless",
    "api_stud_link",
    "api_multi_strand",
    "api_spiral_strand",
]


class TensionCurve(NamedTuple):
    """log10 N = `log_a` - `by_mean_load` x the mean load's share - `slope` x log10 of the range."""

    label: str
    is_for_chain: bool
    slope: float
    log_a: float
    safety_factor: float
    by_mean_load: float = 0.0


# DNV's safety factor is from 5 to 8, and 8 where neighbouring lines have like damage. API's is 3.
TENSION_CURVES: dict[str, TensionCurve] = {
    "dnv_studless": TensionCurve("DNV-OS-E301, studless chain", True, 3.0, math.log10(6.0e10), 8.0),
    "dnv_stud_link": TensionCurve(
        "DNV-OS-E301, stud-link chain", True, 3.0, math.log10(1.2e11), 8.0
    ),
    "api_studless": TensionCurve("API RP 2SK, studless chain", True, 3.0, math.log10(316), 3.0),
    "api_stud_link": TensionCurve("API RP 2SK, stud-link chain", True, 3.0, 3.0, 3.0),
    "api_multi_strand": TensionCurve("API RP 2SK, multi-strand wire", False, 4.09, 3.20, 3.0, 2.79),
    "api_spiral_strand": TensionCurve(
        "API RP 2SK, spiral-strand wire", False, 5.05, 3.25, 3.0, 3.43
    ),
}


def bar_diameter(mass: float, curve: str | None = None) -> float:
    """The nominal diameter (m) of a usual chain of this `mass` (kg/m), for the `curve` of a
    name."""
    return round(math.sqrt(mass / (21_900 if "stud_link" in str(curve) else 20_000)), 3)


def chain_unit(name: str, diameter: float) -> float:
    """The tension (N) that is a range of 1 on that curve, for a bar of this `diameter` (m)."""
    millimetres = 1000 * diameter
    if name.startswith("dnv"):
        return 2 * math.pi / 4 * millimetres**2
    return 21.1 * millimetres**2 * (44 - 0.08 * millimetres)
