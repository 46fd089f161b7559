"""The lowest bending modes of a twisted blade, by the Rayleigh-Ritz method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from mudline.arrays import Floats
from mudline.simd.lanes import in_lanes
from mudline.simulators.builtin.vibration import lowest_modes
from mudline.turbine import Turbine
from mudline.turbine.flexibility import BladeBending

BLADES = 3
MODES = 3  # First flap, first edge and second flap, for an ordinary blade.
_POWERS = range(2, 8)
_SLICES = 200


class Blade(NamedTuple):
    """Integrals of the mass-normalised modes, with a lane for each mode of each blade.

    A first axis of two is flap and edge, at zero pitch. A mode that the blade does not have is zero
    throughout.
    """

    place: Floats
    """Cosine and sine of the blade's angle from the first."""
    is_first: Floats
    stiffness: Floats
    damping: Floats
    spin_stiffening: Floats
    """Added stiffness per squared rotor speed."""
    weight_softening: Floats
    """Lost stiffness per acceleration of gravity towards the root."""
    mass: Floats
    """Integral of mass times shape."""
    moment: Floats
    """Integral of mass times radius times shape."""
    products: Floats
    """Integrals of mass times flap squared, flap times edge, and edge squared."""
    root_moment: float
    """Integral of mass times span."""
    root_inertia: float
    """Integral of mass times span times radius."""


@dataclass(frozen=True)
class BladeModes:
    """Flap is positive downwind and edge in the direction of rotation, at zero pitch."""

    span: Floats
    shapes: Floats
    """(displacement or slope, mode, flap or edge, span)."""
    integrals: Blade
    mass_moments: tuple[float, float, float]
    """One blade's mass, and its first and second moments about the apex."""

    def at(self, span: Floats) -> Floats:
        return np.apply_along_axis(lambda row: np.interp(span, self.span, row), -1, self.shapes)


def blade_modes(turbine: Turbine) -> BladeModes:
    """The modes of a blade at rest, clamped at its root."""
    table = turbine.blade_structure
    length = table.span[-1]
    count = table.modes.elements if table.modes else _SLICES
    parts = _SLICES // count | 1  # An odd number, so that a slice lies at each element's middle.
    x = (np.arange(count * parts) + 0.5) / (count * parts)
    span, step = x * length, length / len(x)
    radius = turbine.rotor.hub_radius + span
    columns = table.mass, table.flap_stiffness, table.edge_stiffness, table.twist
    mass, flap, edge, twist = (np.interp(span, table.span, column) for column in columns)
    weight = (np.arange(len(x)) % parts == parts // 2) * parts * step
    mass = mass * weight

    def gram(weight: Floats, values: Floats) -> Floats:
        return np.einsum("s,sid,sjd->ij", weight, values, values)

    cos, sin = np.cos(np.radians(twist)), np.sin(np.radians(twist))
    axes = np.array([[cos, sin], [-sin, cos]])
    basis, factors = _assumed(table.modes, x, length, axes) if table.modes else _powers(x, length)
    strain = np.einsum("pds,sfd->sfp", axes * np.sqrt([flap, edge])[:, None], basis[2])
    masses, stiffnesses = gram(mass, basis[0]), gram(weight, strain * np.sqrt(factors[0])[:, None])
    stiffness, vectors = lowest_modes(masses, stiffnesses, MODES)
    shape, slope = (np.einsum("sfd,fk->skd", values, vectors) for values in basis[:2])
    damping = 2 * table.damping_ratio * np.sqrt(stiffness)
    if table.modes:  # Each shape has its ratio at the frequency that it would have by itself.
        inverse_frequencies = np.sqrt(np.diag(masses) / np.diag(stiffnesses))
        times = 2 * table.damping_ratio * factors[1] * inverse_frequencies
        damping = np.diag(vectors.T @ (stiffnesses * times) @ vectors).clip(0)

    def stiffening(load: Floats) -> Floats:
        tension = np.cumsum(load[::-1])[::-1] - load / 2
        return np.diag(gram(tension * step, slope))

    def on_all_blades(values: Floats) -> Floats:
        return in_lanes(np.tile(values, BLADES))

    angle = 2 * np.pi / BLADES * np.repeat(np.arange(BLADES), MODES)
    products = np.einsum("s,skd,ske->dek", mass, shape, shape).reshape(4, MODES)
    integrals = Blade(
        place=in_lanes([np.cos(angle), np.sin(angle)]),
        is_first=in_lanes(angle == 0),
        stiffness=on_all_blades(stiffness),
        damping=on_all_blades(damping),
        spin_stiffening=on_all_blades(stiffening(mass * radius)),
        weight_softening=on_all_blades(stiffening(mass)),
        mass=on_all_blades(np.einsum("s,skd->dk", mass, shape)),
        moment=on_all_blades(np.einsum("s,skd->dk", mass * radius, shape)),
        products=on_all_blades(products[[0, 1, 3]]),
        root_moment=float(mass @ span),
        root_inertia=float(mass @ (span * radius)),
    )
    moments = (float(mass.sum()), float(mass @ radius), float(mass @ radius**2))
    return BladeModes(span, np.moveaxis(np.array([shape, slope]), 1, -1), integrals, moments)


def _powers(x: Floats, length: float) -> tuple[Floats, Floats]:
    """Powers of the span in each direction, as (derivative, span, function, direction), and the
    factors on their stiffness and damping."""
    one = [[Polynomial.basis(p).deriv(n)(x) / length**n for p in _POWERS] for n in range(3)]
    basis = np.einsum("nfs,de->nsdfe", one, np.eye(2)).reshape(3, len(x), -1, 2)
    return basis, np.ones((2, basis.shape[2]))


def _assumed(modes: BladeBending, x: Floats, length: float, axes: Floats) -> tuple[Floats, Floats]:
    """The same for given shapes, whose curvature turns with the sections' `axes`."""
    shapes = [(0, mode) for mode in modes.flap] + [(1, mode) for mode in modes.edge]
    basis, factors = np.zeros((3, len(x), len(shapes), 2)), np.ones((2, len(shapes)))
    for i, (axis, mode) in enumerate(shapes):
        basis[2, :, i] = (mode.polynomial.deriv(2)(x) / length**2 * axes[axis]).T
        factors[:, i] = mode.stiffness_factor, mode.damping_factor
    for order in (1, 0):
        rate = basis[order + 1]
        basis[order] = (np.cumsum(rate, axis=0) - rate / 2) * length / len(x)
    return basis, factors
