"""A floater's mooring lines, as a turbine file has them. SI units, in the hull's axes."""

import math
from typing import Literal, NamedTuple, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from mudline.errors import suggest
from mudline.text.documents import Strict
from mudline.turbine.support import MarineGrowth

Point = tuple[float, float, float]
MOST_LINES = 16
_STEEPEST = 80.0  # degrees
_POINTS = 4  # No two points of a line are further apart than its length over this.


class LineType(Strict):
    """Chain, wire or rope. The coefficients refer to the `diameter`, as MoorDyn's do."""

    kind: Literal["chain", "wire", "rope"]
    diameter: PositiveFloat
    """Of the cylinder that has its volume."""
    nominal_diameter: PositiveFloat
    """That of a chain's bar, or of the wire or the rope."""
    mass: PositiveFloat
    """Per metre."""
    stiffness: PositiveFloat
    """EA, in N."""
    drag_coefficient: NonNegativeFloat
    added_mass_coefficient: NonNegativeFloat
    axial_drag_coefficient: NonNegativeFloat = 0.0
    """On the cylinder's surface."""
    axial_added_mass_coefficient: NonNegativeFloat = 0.0


class Body(Strict):
    """A clump weight, a connector or a buoy that stays under water."""

    mass: NonNegativeFloat = 0.0
    volume: NonNegativeFloat = 0.0
    drag_area: NonNegativeFloat = 0.0
    """The drag coefficient times the area."""
    added_mass_coefficient: NonNegativeFloat = 0.0


class Segment(Strict):
    type: str
    length: PositiveFloat
    """Unstretched."""
    elements: int = Field(20, ge=1, le=1000)
    damping_time: NonNegativeFloat = 0.0
    """Its axial damping over its stiffness, in seconds."""
    body: Body | None = None
    """At its upper end."""


class Line(Strict):
    anchor: Point
    fairlead: Point
    segments: list[Segment] = Field(min_length=1, max_length=20)
    """From the anchor upwards."""

    @property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)

    @model_validator(mode="after")
    def _no_tendon(self) -> Self:
        span = math.dist(self.anchor[:2], self.fairlead[:2])
        rise = self.fairlead[2] - self.anchor[2]
        if rise <= 0:
            raise ValueError("a line's anchor must be below its fairlead.")
        if math.degrees(math.atan2(rise, span)) > _STEEPEST:
            raise ValueError(
                f"a line that is steeper than {_STEEPEST:g} degrees is a tendon. The built-in "
                "simulator has no tension-leg platform, so run it with OpenFAST."
            )
        if self.segments[-1].body:
            raise ValueError("the last segment ends at the fairlead, where there can be no body.")
        return self


class LinePoint(NamedTuple):
    """A place whose tension is the channel `name`. `line` and `segment` count from 0, and it is at
    that `share` of the segment's length, `distance` metres down the line from the fairlead."""

    name: str
    line: int
    segment: int
    share: float
    distance: float


class Moorings(Strict):
    types: dict[str, LineType]
    lines: list[Line] = Field(min_length=1, max_length=MOST_LINES)
    seabed_stiffness: PositiveFloat = 3e6
    """In Pa/m, on a line's diameter."""
    seabed_damping: NonNegativeFloat = 3e5
    """In Pa s/m."""
    marine_growth: MarineGrowth | None = None
    """On the lines. It adds weight, mass and drag, and its own coefficients play no part."""

    @model_validator(mode="after")
    def _known_types(self) -> Self:
        for name in (segment.type for line in self.lines for segment in line.segments):
            if name not in self.types:
                raise ValueError(f"there is no line type '{name}'. {suggest(name, self.types)}")
        return self

    @property
    def points(self) -> list[LinePoint]:
        """Line by line from the fairlead down: each segment's ends, and places between them."""
        points = []
        for index, line in enumerate(self.lines):
            places, above = [], 0.0
            for place, segment in reversed(list(enumerate(line.segments))):
                count = math.ceil(_POINTS * segment.length / line.length - 1e-6)
                shares = (1 - step / count for step in range(count + 1))
                places += [(place, s, above + (1 - s) * segment.length) for s in shares]
                above += segment.length
            between = (f"line_{index + 1}_{i}" for i in range(1, len(places) - 1))
            names = f"fairlead_{index + 1}", *between, f"anchor_{index + 1}"
            points += [LinePoint(n, index, *at) for n, at in zip(names, places, strict=True)]
        return points

    def type_at(self, point: LinePoint) -> str:
        return self.lines[point.line].segments[point.segment].type
