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
    air_density: float
    has_sea: bool
    has_soil: bool
    sections: dict[str, tuple[float, float]]
    """Diameter and wall by name, with 0 for one that is not known."""
    warnings: tuple[str, ...] = ()
    floats: bool = False
    """Whether it is a turbine description with a floater."""

    @classmethod
    def of(cls, turbine: Turbine) -> Self:
        return cls(
            name=turbine.name,
            identity=turbine.fingerprint(),
            hub_height=turbine.hub_height,
            rotor_radius=turbine.rotor.tip_radius,
            tower_bottom=turbine.tower.height[0],
            operation=turbine.operation,
            air_density=turbine.environment.air_density,
            has_sea=turbine.support_kind != "land",
            has_soil=turbine.has_soil,
            floats=bool(turbine.floater),
            sections={name: turbine.size_at(height) for name, height in turbine.sections.items()},
        )
