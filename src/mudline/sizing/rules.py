"""The constraints on a design, besides the welds' limits."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from mudline.config.physics import THICKEST_PLATE, is_tube
from mudline.config.sizing import FloorSettings, SlendernessSettings, SpanSettings
from mudline.structure.cans import CLOSE, Can

# In place of the plates on offer, to see whether those are a cause of a conflict.
_ANY_PLATES = np.geomspace(0.003, 5 * THICKEST_PLATE, 120).round(6).tolist()


@dataclass(frozen=True)
class Rules:
    """The `window` is in Hz. A constraint whose name is among the `lifted` does not hold."""

    plates: tuple[float, ...]
    slenderness: SlendernessSettings
    step: float
    floors: tuple[FloorSettings, ...]
    fixed: tuple[SpanSettings, ...]
    window: tuple[float, float]
    lifted: frozenset[str] = frozenset()

    def without(self, name: str) -> Self:
        """`name` is one of `CONSTRAINTS`."""
        changes: dict[str, dict[str, Any]] = {
            "lowest_frequency": {"window": (0.0, self.window[1])},
            "highest_frequency": {"window": (self.window[0], math.inf)},
            "floor": {"floors": ()},
            "fixed": {"fixed": ()},
        }
        return replace(self, lifted=self.lifted | {name}, **changes.get(name, {}))

    def is_fixed(self, can: Can) -> bool:
        return any(_reaches(can, span) for span in self.fixed)

    def floor_of(self, can: Can) -> float:
        return max((floor.wall for floor in self.floors if _reaches(can, floor)), default=0.0)

    def plates_of(self, can: Can) -> list[float]:
        """Those with which it is an ordinary tube, so that `structure.cans` takes the result."""
        diameter = min(can.diameters)
        if "plates" in self.lifted:
            return sorted({wall for wall in (*_ANY_PLATES, *self.plates) if wall < diameter / 4})
        return [wall for wall in self.plates if is_tube(diameter, wall)]


def _reaches(can: Can, span: SpanSettings) -> bool:
    return can.top > span.bottom + CLOSE and can.bottom < span.top - CLOSE
