"""What the built-in simulator needs to know of the part that carries the tower."""

from typing import Protocol

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import Elements
from mudline.turbine import Turbine
from mudline.turbine.flexibility import TorsionSpring
from mudline.waves import Sea


class Support(Protocol):
    """All from `Turbine.toe` up to the tower's base. It and the tower make one beam.

    The loads at any height follow from the elements' masses and the outside forces above it.
    """

    floats: bool
    """Whether it moves as a rigid body, which adds six modes to those of the beam."""
    torsion: TorsionSpring | None
    """About the tower's axis, at the tower's base. None if the support does not twist."""
    held: Floats
    """The heights of the beam's first nodes, up to `Turbine.foot`. The soil holds these."""
    spring_time: float
    """The soil's damping matrix over its stiffness matrix, in seconds."""

    def __init__(self, turbine: Turbine) -> None: ...

    def complete(self, elements: Elements) -> None:
        """Give the elements below the tower their properties, and add any point masses."""

    def carried_along(self, heights: Floats) -> Floats:
        """For each element between nodes at these `heights`, the mass (kg) that moves with it but
        does not weigh on it: water, and marine growth."""

    def springs(self) -> Floats:
        """The soil's stiffness matrices (node, 2, 2) at the nodes that are `held`."""

    def yielding(self, shear: float, moment: float) -> Floats:
        """The deflection (m) and the rotation (rad) of the foot under this static load there."""

    def shapes(self, stiffness: Floats) -> Floats:
        """(coordinate, freedom): how the nodes up to the tower's base may move, given their
        `stiffness` matrix."""

    def morison(self, heights: Floats, lengths: Floats) -> tuple[Floats, Floats]:
        """For strips in the water, the drag force per squared relative velocity and the inertia
        force per acceleration of the water."""

    def water(
        self, sea: Sea, heights: Floats, samples: int, *, diffraction: bool
    ) -> tuple[Floats, Floats, Floats]:
        """The elevation (time), velocity and acceleration (time, height) over the sea's period."""
