"""A girth weld's stress concentration factor (SCF) and effective thickness, after DNV-RP-C203.

Lengths are in metres. Each SCF is on the nominal stress in the thinner wall. The sizes may be
arrays, so that many trial walls are assessed at once.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mudline.structure.cans import Joint

Side = Literal["inside", "outside"]
#: A number, or an array of them.
Size = Any
#: Those of the can below a joint, and of that above.
Walls = tuple[Size, Size]
SIDES: tuple[Side, Side] = "outside", "inside"
USUAL_WIDTH = 0.64  # Of a butt weld, over the wall.
_IN_CURVE = 0.05  # The misalignment that an as-welded curve allows for, over the wall.
_TAPER = 4.0  # Its length over the step in the wall.
LARGEST_STEP = 2.0  # The thicker wall over the thinner.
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


def effective_thickness(wall: Size, width: Size) -> Size:
    """Of a weld of that `width`. The curve's own floor keeps it at the reference thickness."""
    return np.minimum(0.014 + 0.66 * width, wall)


def section_modulus(
    diameter: Size, wall: Size, side: Side = "outside", outside: float = 0.0, inside: float = 0.0
) -> Size:
    """For the bending stress at one surface, once so much has corroded `outside` and `inside`."""
    radii = {"outside": diameter / 2 - outside, "inside": diameter / 2 - wall + inside}
    return math.pi / 4 * (radii["outside"] ** 4 - radii["inside"] ** 4) / radii[side]


def misalignment_scf(diameter: Size, wall: Size, excess: Size, width: Size) -> Size:
    """Between equal walls, for the `excess` of the misalignment over what the curve allows for."""
    return 1 + 3 * excess / wall * np.exp(-0.91 * width / np.sqrt(diameter * wall))


def step_scf(diameter: Size, thin: Size, thick: Size, excess: Size, is_tapered: bool) -> Size:
    """At a step in the wall with a taper of 1 in 4, on the tapered surface or on the other."""
    logarithm, eccentricity = np.log10(diameter / thin), (thick - thin) / 2
    share = 1 / (1 + (thick / thin) ** (1.5 - 1 / logarithm + 3 / logarithm**2))
    decay = 1.82 * _TAPER * (thick - thin) * share / np.sqrt(diameter * thin)
    offset = excess + eccentricity if is_tapered else excess - eccentricity
    return 1 + 6 * offset / thin * share * np.exp(-decay)


def cone_bending(diameter: Size, tube: Size, cone: Size, slope: float) -> tuple[Size, Size]:
    """The local bending stress over the nominal one, on the tube's side and on the cone's, where a
    `tube` wall meets a `cone` wall at an angle whose tangent is `slope`."""
    moment = 0.6 * tube * np.sqrt(diameter * (tube + cone)) * slope
    return moment / tube**2, moment / cone**2


def thinner(joint: Joint, walls: Walls) -> tuple[Size, Size]:
    """The outer diameter and the wall of the thinner can, if the joint had these `walls`."""
    return np.where(walls[0] < walls[1], *joint.diameters), np.minimum(*walls)


def joint_scf(
    joint: Joint,
    side: Side,
    *,
    misalignment: float,
    width: Size,
    ground: bool,
    taper: Side | None,
    walls: Walls | None = None,
) -> Size:
    """With its own `walls` or with others. The bending stresses of a step, of misalignment and of a
    cone add up. Where both a step and a cone relieve a surface, only the greater relief counts."""
    walls = walls or joint.walls
    (diameter, thin), thick = thinner(joint, walls), np.maximum(*walls)
    excess = misalignment - (0.0 if ground else _IN_CURVE * thin)
    is_tapered = side == taper if taper else _is_tapered(joint, walls, side)
    tapered, other = (step_scf(diameter, thin, thick, excess, each) for each in (True, False))
    even = np.maximum(misalignment_scf(diameter, thin, excess, width), 1.0)
    stepped = np.where(is_tapered, np.maximum(tapered, 1.0), other)
    butt = np.where(thick - thin < _NO_STEP, even, stepped)[()]
    # The outer surface is stretched the more where the outline turns outwards: at the small end.
    turn = math.tan(math.atan(joint.above.slope) - math.atan(joint.below.slope))
    if abs(turn) < _NO_KINK:
        return butt
    tube, cone = walls[::-1] if abs(joint.above.slope) < abs(joint.below.slope) else walls
    sign = 1 if (turn > 0) == (side == "outside") else -1
    terms = [sign * term for term in cone_bending(diameter, tube, cone, abs(turn))]
    combined, alone = (np.maximum(*(abs(base + term) for term in terms)) for base in (butt, 1))
    return np.maximum(combined, np.minimum(butt, alone))


def _is_tapered(joint: Joint, walls: Walls, side: Side) -> Size:
    """The thicker can stands out there. If it does on both surfaces, both count as tapered."""
    (first, second), step = joint.diameters, walls[1] - walls[0]
    outwards, step = np.sign(step) * (second - first) / 2, abs(step)
    is_flush = outwards < step / 10 if side == "outside" else outwards > 0.9 * step
    return ~is_flush | _is_offset(joint, walls)


def _is_offset(joint: Joint, walls: Walls) -> Size:
    """Whether the thinner wall does not lie within the thicker."""
    (first, second), (one, other) = joint.diameters, walls
    return abs((first - one) - (second - other)) / 2 > abs(one - other) / 2 + _FLUSH


def beyond_formulas(joint: Joint) -> str | None:
    """Why the formulas do not hold at a joint, if they do not."""
    (first, second), (one, other) = joint.diameters, joint.walls
    if _is_offset(joint, joint.walls):
        return f"the diameter jumps from {first:.4g} to {second:.4g} m, with no cone"
    if max(one, other) > LARGEST_STEP * min(one, other):
        return f"the wall steps from {1e3 * one:.3g} to {1e3 * other:.3g} mm, by more than twice"
    return None
