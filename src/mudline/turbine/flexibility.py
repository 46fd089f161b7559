"""How a deck lets its tower, its blades and its nacelle move."""

from typing import Self

import numpy as np
from numpy.polynomial import Polynomial
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.text.documents import Strict

_MOST_ELEMENTS = 1000


class AssumedMode(Strict):
    """One shape in which a tower or a blade may bend."""

    shape: list[float] = Field(min_length=1, max_length=9)
    """The coefficients of x^2, x^3 and so on, where x runs from 0 at the root to 1 at the end."""
    stiffness_factor: PositiveFloat = 1.0
    damping_factor: NonNegativeFloat = 1.0
    """On the tower's `damping_time`, or on the blade's `damping_ratio`."""

    @property
    def polynomial(self) -> Polynomial:
        return Polynomial([0, 0, *self.shape])


class _AssumedModes(Strict):
    elements: int = Field(ge=1, le=_MOST_ELEMENTS)
    """Mass and stiffness count at the middles of so many equal elements, as in ElastoDyn."""

    @model_validator(mode="after")
    def _independent(self) -> Self:
        middles = (np.arange(self.elements) + 0.5) / self.elements
        lists = {name: value for name, value in self if isinstance(value, list)}
        for name, modes in lists.items():
            bends = [mode.polynomial.deriv(2)(middles) for mode in modes]
            if bends and np.linalg.matrix_rank(bends, rtol=1e-6) < len(bends):
                raise ValueError(f"the shapes of {name} must bend, and differ from each other.")
        return self


class TowerBending(_AssumedModes):
    """In a plane without any, the tower is rigid."""

    fore_aft: list[AssumedMode] = Field(max_length=2)
    side_to_side: list[AssumedMode] = Field(max_length=2)


class BladeBending(_AssumedModes):
    """Each section bends about its own twisted axes. Without any mode the blade is rigid."""

    flap: list[AssumedMode] = Field(max_length=2)
    edge: list[AssumedMode] = Field(max_length=1)


class TorsionSpring(Strict):
    """About the tower's axis."""

    stiffness: PositiveFloat
    damping: NonNegativeFloat = 0.0
    inertia: NonNegativeFloat = 0.0
    """Of what turns with its upper end, apart from the nacelle and the rotor."""
