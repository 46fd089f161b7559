"""The lowest bending modes of a twisted blade, by the Rayleigh-Ritz method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import linalg

from mudline.arrays import Floats
from mudline.turbine import Turbine

MODES = 3  # First flap, first edge and second flap, for an ordinary blade.
_POWERS = range(2, 8)
_SLICES = 200


class Blade(NamedTuple):
    """Integrals of the mass-normalised modes. A last axis of two is flap, edge at zero pitch."""

    stiffness: Floats
    damping: Floats
    spin_stiffening: Floats
    """Added stiffness per squared rotor speed."""
    mass: Floats
    """Integral of mass times shape."""
    moment: Floats
    """Integral of mass times radius times shape."""
    products: Floats
    """Integrals of mass times flap squared, flap times edge, and edge squared."""


@dataclass(frozen=True)
class BladeModes:
    """Flap is positive downwind and edge in the direction of rotation, at zero pitch."""

    span: Floats
    shape: Floats
    """(span, mode, flap or edge)."""
    integrals: Blade
    mass_moments: tuple[float, float, float]
    """One blade's mass, and its first and second moments about the apex."""

    def at(self, span: Floats) -> Floats:
        columns = self.shape.reshape(len(self.span), -1).T
        values = np.column_stack([np.interp(span, self.span, column) for column in columns])
        return values.reshape(len(span), MODES, 2)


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

    tension = np.cumsum((mass * radius)[::-1])[::-1] - mass * radius / 2
    products = np.einsum("s,skd,ske->kde", mass, shape, shape).reshape(MODES, 4)
    integrals = Blade(
        stiffness=stiffness,
        damping=2 * table.damping_ratio * np.sqrt(stiffness),
        spin_stiffening=np.diag(gram(tension * step, slope)).copy(),
        mass=np.einsum("s,skd->kd", mass, shape).copy(),
        moment=np.einsum("s,skd->kd", mass * radius, shape).copy(),
        products=products[:, [0, 1, 3]].copy(),
    )
    moments = (float(mass.sum()), float(mass @ radius), float(mass @ radius**2))
    return BladeModes(span, shape, integrals, moments)
