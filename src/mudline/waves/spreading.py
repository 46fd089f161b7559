"""How a wave system's energy is spread over directions."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from mudline.arrays import Floats
from mudline.errors import InputError, suggest

# For each function, the degrees that it spans, and the cosine's power for an exponent of 1.
_FUNCTIONS = {"cos_2s": (360.0, 2.0), "cos_n": (180.0, 1.0)}


@dataclass(frozen=True)
class Spreading:
    """At an angle a from the mean direction, the energy is in proportion to cos^2s(a / 2) for the
    `function` `cos_2s`, and to cos^n(a) within 90 degrees for `cos_n`. The `exponent` is s or n.

    Both are cos^`power`(180 degrees x a / `span`), and the same at all frequencies.
    """

    function: str
    exponent: float

    def __post_init__(self) -> None:
        if self.function not in _FUNCTIONS:
            hint = suggest(self.function, _FUNCTIONS)
            raise InputError(f"There is no spreading function '{self.function}'. {hint}")
        if not 0 < self.exponent < np.inf:
            raise InputError(f"The spreading's exponent must be above 0, but is {self.exponent}.")

    @property
    def span(self) -> float:
        """The range of directions that have energy, in degrees."""
        return _FUNCTIONS[self.function][0]

    @property
    def power(self) -> float:
        """That of the cosine."""
        return _FUNCTIONS[self.function][1] * self.exponent

    def angles(self, shares: Floats) -> Floats:
        """The degrees from the mean direction below which these `shares` of the energy lie."""
        # The sine of the cosine's argument has a symmetric beta distribution.
        shape = (self.power + 1) / 2
        return self.span / np.pi * np.arcsin(2 * special.betaincinv(shape, shape, shares) - 1)
