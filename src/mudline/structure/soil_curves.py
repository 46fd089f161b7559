"""The reaction curves of soil on a laterally loaded pile, in SI units.

The API curves are those of API RP 2GEO. The PISA curves are the general Dunkirk sand model (Burd
et al. 2020) and the Cowden till model (Byrne et al. 2020). Every function takes the size of a
deflection or a rotation, and gives the size of the reaction.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mudline.turbine.ground import SoilLayer

# API's points for soft clay, as y / y50 and p / pu.
_CLAY = (0.0, 0.1, 0.3, 1.0, 3.0), (0.0, 0.23, 0.33, 0.50, 0.72)
# API's initial modulus of subgrade reaction (N/m^3) of sand under water, by the friction angle.
_SUBGRADE = (25.0, 30.0, 35.0, 40.0), (5.4e6, 11e6, 22e6, 45e6)
_AT_REST = 0.4  # The coefficient of earth pressure.
#: The embedded lengths over the diameter for which the PISA curves were calibrated. Beyond them
#: the fits turn negative, so a ratio is held at the nearer end.
PISA_SLENDERNESS = 2.0, 6.0


@dataclass(frozen=True)
class SoilPoint:
    """A place in a `layer`, at a `depth` and a vertical effective `stress` that allow for scour.

    `share` says how far down the layer it is. The pile has a `diameter` and an embedded `length`.
    """

    layer: SoilLayer
    share: float
    depth: float
    stress: float
    diameter: float
    length: float
    cyclic: bool = True

    def value(self, name: str) -> float:
        top, bottom = self.layer.ends(name)
        return top + self.share * (bottom - top)

    @property
    def is_pisa(self) -> bool:
        return self.layer.kind.startswith("pisa")

    @property
    def slenderness(self) -> float:
        return min(max(self.length / self.diameter, PISA_SLENDERNESS[0]), PISA_SLENDERNESS[1])

    @property
    def relative_depth(self) -> float:
        return min(self.depth / self.diameter, PISA_SLENDERNESS[1])


def lateral_resistance(point: SoilPoint, deflection: float) -> float:
    """The p of the p-y curve, in N/m."""
    return _LATERAL[point.layer.kind](point, deflection)


def _api_sand(point: SoilPoint, y: float) -> float:
    angle, z, size = point.layer.friction_angle or 0.0, point.depth, point.diameter
    phi = math.radians(angle)
    beta, active = math.pi / 4 + phi / 2, math.tan(math.pi / 4 - phi / 2) ** 2
    steep, flat, half = math.tan(beta), math.tan(beta - phi), math.tan(phi / 2)
    friction = math.tan(phi) * math.sin(beta)
    sides = friction / (math.cos(phi / 2) * flat) + steep * (friction - half)
    c1, c2 = steep**2 * half / flat + _AT_REST * sides, steep / flat - active
    c3 = active * (steep**8 - 1) + _AT_REST * math.tan(phi) * steep**4
    factor = 0.9 if point.cyclic else max(3 - 0.8 * z / size, 0.9)
    ultimate = factor * point.stress * min(c1 * z + c2 * size, c3 * size)
    modulus = point.layer.subgrade_modulus or float(np.interp(angle, *_SUBGRADE))
    return ultimate * math.tanh(modulus * z * y / ultimate) if ultimate else 0.0


def _api_clay(point: SoilPoint, y: float) -> float:
    strength, z, size = point.value("undrained_strength"), point.depth, point.diameter
    gain = point.stress * size + point.layer.j * strength * z
    ultimate = min(3 * strength * size + gain, 9 * strength * size)
    if not ultimate:
        return 0.0
    end = 8.0, 1.0
    if point.cyclic:
        # This is z over the depth at which the soil starts to flow around the pile.
        shallow = min(gain / (6 * strength * size), z / (2.5 * size), 1.0)
        end = 15.0, 0.72 * shallow
    ratio = y / (2.5 * (point.layer.strain_50 or 0.0) * size)
    return ultimate * float(np.interp(ratio, [*_CLAY[0], end[0]], [*_CLAY[1], end[1]]))


def _conic(x: float, reach: float, slope: float, curvature: float, ultimate: float) -> float:
    """PISA's curve: it starts at the `slope`, and meets the `ultimate` reaction at x = `reach`."""
    if ultimate <= 0 or x >= reach:
        return max(ultimate, 0.0)
    n, along, linear = curvature, x / reach, max(x * slope / ultimate, x / reach)
    b, c = 2 * n * along - (1 - n) * (1 + linear), (1 - n) * linear - n * along**2
    return ultimate * 2 * c / (math.sqrt(max(b * b - 4 * (1 - 2 * n) * c, 0.0)) - b)


def _scales(point: SoilPoint) -> tuple[float, float]:
    """The stress that makes a PISA reaction dimensionless, and the modulus over that stress."""
    stress = point.stress if point.layer.kind == "pisa_sand" else point.value("undrained_strength")
    return stress, point.value("shear_modulus") / stress if stress else 0.0


def _pisa_sand(point: SoilPoint, y: float) -> float:
    density, (stress, rigidity) = point.layer.relative_density or 0.0, _scales(point)
    slope = 8.731 - 0.6982 * density - 0.9178 * point.relative_depth
    ultimate = 0.3667 + 25.89 * density + (0.3375 - 8.9 * density) * point.depth / point.length
    shape = 146.1 - 92.11 * density, slope, 0.917 + 0.06193 * density, ultimate
    return stress * point.diameter * _conic(y * rigidity / point.diameter, *shape)


def _pisa_clay(point: SoilPoint, y: float) -> float:
    z, (stress, rigidity) = point.relative_depth, _scales(point)
    shape = 241.4, 10.6 - 1.65 * z, 0.939 - 0.03345 * z, 10.7 - 7.101 * math.exp(-0.3085 * z)
    return stress * point.diameter * _conic(y * rigidity / point.diameter, *shape)


_LATERAL: dict[str, Callable[[SoilPoint, float], float]] = {
    "sand": _api_sand,
    "clay": _api_clay,
    "pisa_sand": _pisa_sand,
    "pisa_clay": _pisa_clay,
}


def distributed_moment(point: SoilPoint, rotation: float, resistance: float) -> float:
    """That of the shaft's friction, in N m/m. In sand it grows with the lateral `resistance`."""
    if not point.is_pisa:
        return 0.0
    stress, rigidity = _scales(point)
    if density := point.layer.kind == "pisa_sand" and point.layer.relative_density:
        ultimate = 0.2605 + (0.2019 * density - 0.1989) * point.depth / point.length
        return resistance * point.diameter * min(17.0 * rotation * rigidity, ultimate)
    z = point.relative_depth
    linear = (1.42 - 0.09643 * z) * rotation * rigidity
    return stress * point.diameter**2 * min(linear, 0.2899 - 0.04775 * z)


def base_reactions(point: SoilPoint, deflection: float, rotation: float) -> tuple[float, float]:
    """The shear (N) and the moment (N m) under the toe, which API's curves leave out."""
    if not point.is_pisa:
        return 0.0, 0.0
    r, size, (stress, rigidity) = point.slenderness, point.diameter, _scales(point)
    if d := point.layer.kind == "pisa_sand" and point.layer.relative_density:
        shear = (
            0.515 + 2.883 * d + (0.1695 - 0.7018 * d) * r,
            6.505 - 2.985 * d - (0.007969 + 0.4299 * d) * r,
            0.09978 + 0.7974 * d + (0.004994 - 0.07005 * d) * r,
            0.09952 + 0.7996 * d + (0.03988 - 0.1606 * d) * r,
        )
        moment = 44.89, 0.3515, 0.3 + 0.4986 * d, 0.09981 + 0.371 * d + (0.01998 - 0.09041 * d) * r
    else:
        shear = 235.7, 2.717 - 0.3575 * r, 0.8793 - 0.0315 * r, 0.4038 + 0.04812 * r
        moment = 173.1, 0.2146 - 0.002132 * r, 1.079 - 0.1087 * r, 0.8192 - 0.08588 * r
    return (
        stress * size**2 * _conic(deflection * rigidity / size, *shear),
        stress * size**3 * _conic(rotation * rigidity, *moment),
    )
