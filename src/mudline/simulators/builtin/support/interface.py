"""What the built-in simulator needs to know of the part that carries the tower."""

from typing import Protocol

from mudline.arrays import Floats
from mudline.simulators.builtin.support.elements import Elements
from mudline.turbine import Turbine
from mudline.turbine.flexibility import TorsionSpring
from mudline.waves import Sea


class Support(Protocol):
    """All from `Turbine.foot` up to the tower's base. It and the tower make one beam.

    The loads at any height follow from the elements' masses and the outside forces above it.
    """

    torsion: TorsionSpring | None
    """About the tower's axis, at the tower's base. None if the support does not twist."""

    def __init__(self, turbine: Turbine) -> None: ...

    def complete(self, elements: Elements) -> None:
        """Give the elements below the tower their properties, and add any point masses."""

    def springs(self, soil: float) -> tuple[Floats, Floats]:
        """The stiffness and damping matrices (2 x 2) at the foot, for this soil factor."""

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
