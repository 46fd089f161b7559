"""The few facts about a turbine that a study needs, whatever simulates it."""

from typing import Self

from mudline.text.documents import Strict
from mudline.turbine.description import Operation, Turbine


class Outline(Strict):
    """Heights are in metres above the still water level, or the ground."""

    name: str
    identity: str
    """Changes with anything in the turbine that could change an external solver's run."""
    hub_height: float
    rotor_radius: float
    tower_bottom: float
    operation: Operation
    has_soil: bool
    sections: dict[str, tuple[float, float]]
    """Diameter and wall by name, with 0 for one that is not known."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, turbine: Turbine) -> Self:
        pile, tower = turbine.monopile, turbine.tower
        return cls(
            name=turbine.name,
            identity=turbine.fingerprint(),
            hub_height=turbine.hub_height,
            rotor_radius=turbine.rotor.tip_radius,
            tower_bottom=tower.height[0],
            operation=turbine.operation,
            has_soil=pile.soil is not None,
            sections={
                "mudline": (pile.diameter[0], pile.wall[0]),
                "tower_base": (tower.diameter[0], 0.0),
            },
        )
