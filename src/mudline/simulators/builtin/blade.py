"""The lowest bending modes of a twisted blade, by the Rayleigh-Ritz method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import linalg

from mudline.arrays import Floats
from mudline.simulators.builtin.kernels.lanes import in_lanes
from mudline.turbine import Turbine

BLADES = 3
MODES = 3  # First flap, first edge and second flap, for an ordinary blade.
_POWERS = range(2, 8)
_SLICES = 200


class Blade(NamedTuple):
    """Integrals of the mass-normalised modes, with a lane for each mode of each blade.

    A first axis of two is flap and edge, at zero pitch.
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
    x = (np.arange(_SLICES) + 0.5) / _SLICES
    span, step = x * length, length / _SLICES
    radius = turbine.rotor.hub_radius + span
    mass, flap, edge, twist = (
        np.interp(span, table.span, column)
        for column in (table.mass, table.flap_stiffness, table.edge_stiffness, table.twist)
    )
    mass = mass * step

    def basis(order: int) -> Floats:
        """A derivative of each power of the span in each direction: (span, function, direction)."""
        one = np.array([Polynomial.basis(p).deriv(order)(x) / length**order for p in _POWERS])
        return np.einsum("fs,de->sdfe", one, np.eye(2)).reshape(_SLICES, -1, 2)

    def gram(weight: Floats, values: Floats) -> Floats:
        return np.einsum("s,sid,sjd->ij", weight, values, values)

    cos, sin = np.cos(np.radians(twist)), np.sin(np.radians(twist))
    axes = np.array([[cos, sin], [-sin, cos]]) * np.sqrt([flap, edge])[:, None]
    strain = np.einsum("pds,sfd->sfp", axes, basis(2))
    inverse, vectors = linalg.eigh(gram(mass, basis(0)), gram(np.full(_SLICES, step), strain))
    stiffness = 1 / inverse[::-1][:MODES]
    vectors = vectors[:, ::-1][:, :MODES] * np.sqrt(stiffness)
    shape, slope = (np.einsum("sfd,fk->skd", basis(order), vectors) for order in (0, 1))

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
        damping=on_all_blades(2 * table.damping_ratio * np.sqrt(stiffness)),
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
