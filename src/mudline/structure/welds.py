"""A girth weld's stress concentration factor (SCF) and effective thickness, after DNV-RP-C203.

Lengths are in metres. Each SCF is on the nominal stress in the thinner wall.
"""

import math
from dataclasses import dataclass
from typing import Literal

from mudline.structure.cans import Joint

Side = Literal["inside", "outside"]
SIDES: tuple[Side, Side] = "outside", "inside"
USUAL_WIDTH = 0.64  # Of a butt weld, over the wall.
_IN_CURVE = 0.05  # The misalignment that an as-welded curve allows for, over the wall.
_TAPER = 4.0  # Its length over the step in the wall.
_LARGEST_STEP = 2.0  # The thicker wall over the thinner.
_NO_STEP, _NO_KINK, _FLUSH = 1e-5, 1e-4, 0.005  # m, a slope, and m.


@dataclass(frozen=True)
class Weld:
    """What a weld has besides the settings of a detail.

    The thickness effect is that of the effective `thickness`. The nominal stress is the moment over
    the `modulus` (m^3), at its `side` and after corrosion. An attachment may have an `azimuth`.
    """

    side: Side
    zone: str
    kind: Literal["girth", "attachment"]
    thickness: float
    modulus: float
    corrosion_allowance: float
    design_fatigue_factor: float
    azimuth: float | None = None


def effective_thickness(wall: float, width: float) -> float:
    """Of a weld of that `width`. The curve's own floor keeps it at the reference thickness."""
    return min(0.014 + 0.66 * width, wall)


def section_modulus(
    diameter: float, wall: float, side: Side = "outside", outside: float = 0.0, inside: float = 0.0
) -> float:
    """For the bending stress at one surface, once so much has corroded `outside` and `inside`."""
    radii = {"outside": diameter / 2 - outside, "inside": diameter / 2 - wall + inside}
    return math.pi / 4 * (radii["outside"] ** 4 - radii["inside"] ** 4) / radii[side]


def misalignment_scf(diameter: float, wall: float, excess: float, width: float) -> float:
    """Between equal walls, for the `excess` of the misalignment over what the curve allows for."""
    return 1 + 3 * excess / wall * math.exp(-0.91 * width / math.sqrt(diameter * wall))


def step_scf(diameter: float, thin: float, thick: float, excess: float, is_tapered: bool) -> float:
    """At a step in the wall with a taper of 1 in 4, on the tapered surface or on the other."""
    logarithm, eccentricity = math.log10(diameter / thin), (thick - thin) / 2
    share = 1 / (1 + (thick / thin) ** (1.5 - 1 / logarithm + 3 / logarithm**2))
    decay = 1.82 * _TAPER * (thick - thin) * share / math.sqrt(diameter * thin)
    offset = excess + eccentricity if is_tapered else excess - eccentricity
    return 1 + 6 * offset / thin * share * math.exp(-decay)


def cone_bending(diameter: float, tube: float, cone: float, slope: float) -> tuple[float, float]:
    """The local bending stress over the nominal one, on the tube's side and on the cone's, where a
    `tube` wall meets a `cone` wall at an angle whose tangent is `slope`."""
    moment = 0.6 * tube * math.sqrt(diameter * (tube + cone)) * slope
    return moment / tube**2, moment / cone**2


def joint_scf(
    joint: Joint, side: Side, *, misalignment: float, width: float, ground: bool, taper: Side | None
) -> float:
    """The bending stresses of a step, of misalignment and of a cone add up. Where both a step and
    a cone relieve a surface, only the greater relief counts."""
    (diameter, thin), cans = joint.size, (joint.below, joint.above)
    thick = max(can.size_at(joint.height)[1] for can in cans)
    excess = misalignment - (0.0 if ground else _IN_CURVE * thin)
    if thick - thin < _NO_STEP:
        butt = max(misalignment_scf(diameter, thin, excess, width), 1.0)
    elif side in ([taper] if taper else _tapered_sides(joint)):
        butt = max(step_scf(diameter, thin, thick, excess, True), 1.0)
    else:
        butt = step_scf(diameter, thin, thick, excess, False)
    # The outer surface is stretched the more where the outline turns outwards: at the small end.
    turn = math.tan(math.atan(joint.above.slope) - math.atan(joint.below.slope))
    if abs(turn) < _NO_KINK:
        return butt
    tube, cone = (can.size_at(joint.height)[1] for can in sorted(cans, key=lambda c: abs(c.slope)))
    sign = 1 if (turn > 0) == (side == "outside") else -1
    terms = [sign * term for term in cone_bending(diameter, tube, cone, abs(turn))]
    combined = max(abs(butt + term) for term in terms)
    return max(combined, min(butt, max(abs(1 + term) for term in terms)))


def _tapered_sides(joint: Joint) -> list[Side]:
    """The thicker can stands out there. If it does on both surfaces, both count as tapered."""
    sizes = [can.size_at(joint.height) for can in (joint.below, joint.above)]
    (narrow, thin), (wide, thick) = sorted(sizes, key=lambda size: size[1])
    outwards, step = (wide - narrow) / 2, thick - thin
    if outwards < step / 10 and not _is_offset(joint):
        return ["inside"]
    return ["outside"] if outwards > 0.9 * step and not _is_offset(joint) else list(SIDES)


def _is_offset(joint: Joint) -> bool:
    """Whether the thinner wall does not lie within the thicker."""
    (first, one), (second, other) = (c.size_at(joint.height) for c in (joint.below, joint.above))
    return abs((first - one) - (second - other)) / 2 > abs(one - other) / 2 + _FLUSH


def beyond_formulas(joint: Joint) -> str | None:
    """Why the formulas do not hold at a joint, if they do not."""
    (first, one), (second, other) = (c.size_at(joint.height) for c in (joint.below, joint.above))
    if _is_offset(joint):
        return f"the diameter jumps from {first:.4g} to {second:.4g} m, with no cone"
    if max(one, other) > _LARGEST_STEP * min(one, other):
        return f"the wall steps from {1e3 * one:.3g} to {1e3 * other:.3g} mm, by more than twice"
    return None
