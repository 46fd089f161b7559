"""The `sizing` block."""

from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from mudline.config.fields import Listed, Millimetres
from mudline.config.physics import THICKEST_PLATE
from mudline.config.structure import MAX_CANS, Diameter, Height
from mudline.text.documents import Strict

MAX_PLATES, MAX_SHAPES, MOST_CHECKS = 250, 36, 3
Criterion = Literal["code", "reliability"]
Wall = Annotated[float, Field(ge=0.003, le=THICKEST_PLATE), Millimetres]
Slenderness = Annotated[float, Field(ge=20, le=600)]


def _rising(values: list[float]) -> list[float]:
    return sorted(set(values))


def _as_plates(value: Any) -> Any:
    return {"sizes": value} if isinstance(value, list | str | int | float) else value


class PlateSettings(Strict):
    sizes: Annotated[list[Wall], Listed, Field(max_length=MAX_PLATES)] = Field([])
    """The thicknesses on offer (m). `plates: [0.06, 0.08]` is short for `{sizes: [0.06, 0.08]}`."""
    thinnest: Wall = 0.01
    """In place of a list, the plates run from this one."""
    thickest: Wall = THICKEST_PLATE
    """They run up to this one."""
    step: Annotated[float, Field(ge=0.0001, le=0.1), Millimetres] = 0.001
    """They are so far apart."""

    @property
    def walls(self) -> list[float]:
        count = int((self.thickest - self.thinnest) / self.step + 1e-6) + 1
        walls = self.sizes or [self.thinnest + i * self.step for i in range(count)]
        return _rising([round(wall, 6) for wall in walls])

    @model_validator(mode="after")
    def _some(self) -> Self:
        if "sizes" in self.model_fields_set and not self.sizes:
            if self.model_fields_set == {"sizes"}:
                raise ValueError("must list a plate, as in [0.06, 0.08].")
        elif self.sizes and self != PlateSettings.model_construct(sizes=self.sizes):
            raise ValueError("give either sizes, or thinnest, thickest and step.")
        if self.thickest < self.thinnest:
            raise ValueError("thickest must not be less than thinnest.")
        if len(self.walls) > MAX_PLATES:
            raise ValueError(f"that makes more than the limit of {MAX_PLATES}. Raise step.")
        return self


class SlendernessSettings(Strict):
    pile: Slenderness = 150.0
    """For cans below the tower's base. `slenderness: 120` holds for pile and tower alike."""
    tower: Slenderness = 250.0
    """For the tower's cans."""

    @model_validator(mode="before")
    @classmethod
    def _short(cls, value: Any) -> Any:
        return {"pile": value, "tower": value} if isinstance(value, str | int | float) else value


class SpanSettings(Strict):
    top: Height = 500.0
    """The height up to which it holds."""
    bottom: Height = -500.0
    """The height from which it holds."""

    @model_validator(mode="after")
    def _upright(self) -> Self:
        if self.top <= self.bottom:
            raise ValueError("top must be above bottom. Heights are negative under water.")
        return self


class FloorSettings(SpanSettings):
    wall: Wall
    """The least wall (m) of every can that reaches into the span."""


class SizingSettings(Strict):
    criteria: Annotated[list[Criterion], Listed] = Field(["code", "reliability"], min_length=1)
    """A design is made for each, and `cans.csv` has the first. `code` is a utilisation of at most 1
    at every weld, and `reliability` is `reliability.target_index` at every weld."""
    plates: Annotated[PlateSettings, BeforeValidator(_as_plates)] = PlateSettings()
    """The walls to choose from."""
    slenderness: SlendernessSettings = SlendernessSettings()
    """The largest D/t. The defaults are placeholders, and come from no standard."""
    step: Annotated[float | None, Field(ge=0, le=0.1), Millimetres] = None
    """The largest step in the wall between two cans (m). Set or not, a wall at most doubles."""
    floor: str | list[FloorSettings] = Field([])
    """The least walls, as from your ultimate-load design: a number, a list, or a table with the
    columns `top`, `bottom` and `wall`."""
    fixed: list[SpanSettings] = Field([], max_length=MAX_CANS)
    """Every can that reaches into one of these spans stays as it is, as in
    `[{bottom: 15}]` for all above 15 m."""
    exempt: list[SpanSettings] = Field([], max_length=MAX_CANS)
    """The welds within these spans, and at their ends, are left out, as those of a tower that
    others answer for."""
    frequency: tuple[float, float] | Literal[False] | None = None
    """`[low, high]` in Hz for both first modes over `design.soil_range`, or `false` for no limit.
    Unset: from 1P to 3P, clear of each by `structure.frequency_margin`."""
    diameters: Annotated[list[Diameter], Listed, AfterValidator(_rising)] = Field([])
    """The pile's largest outer diameters to choose from (m). Unset: it stays as it is."""
    embedded_lengths: Annotated[
        list[Annotated[float, Field(ge=2, le=150), Millimetres]], Listed, AfterValidator(_rising)
    ] = Field([])
    """Those to choose from (m). List only lengths that carry the ultimate loads."""
    shared_factors: Annotated[list[str], Listed] = Field(["load"])
    """The model's factors on stress that all welds have in common, for the system probability."""
    rounds: int | None = Field(None, ge=1, le=100)
    """The most designs that are simulated for a criterion, before its check. Unset: 8, and 2 more
    for each further diameter and embedded length."""

    @property
    def shape_count(self) -> int:
        return max(len(self.diameters), 1) * max(len(self.embedded_lengths), 1)

    @property
    def most_rounds(self) -> int:
        further = (len(each[1:]) for each in (self.diameters, self.embedded_lengths))
        return self.rounds or 8 + 2 * sum(further)

    @field_validator("criteria")
    @classmethod
    def _once(cls, criteria: list[Criterion]) -> list[Criterion]:
        return list(dict.fromkeys(criteria))

    @field_validator("floor", mode="before")
    @classmethod
    def _everywhere(cls, value: Any) -> Any:
        with suppress(TypeError, ValueError):
            return [{"wall": float(value)}]
        return value

    @field_validator("frequency", mode="before")
    @classmethod
    def _switched_off(cls, value: Any) -> Any:
        if isinstance(value, str | int | float):
            with suppress(ValidationError):
                if not TypeAdapter(bool).validate_python(value):
                    return False
            raise ValueError("must be [low, high] in Hz, or false for no limit.")
        return value

    @field_validator("frequency")
    @classmethod
    def _a_window(cls, window: Any) -> Any:
        if window and not all(low < high for low, high in pairwise([0, *window, 100])):
            raise ValueError("must be [low, high] in Hz, with low above 0.")
        return window

    @model_validator(mode="after")
    def _few_shapes(self) -> Self:
        if (count := self.shape_count) > MAX_SHAPES:
            raise ValueError(
                f"diameters and embedded_lengths make {count} shapes, and the limit is "
                f"{MAX_SHAPES}. List fewer."
            )
        return self
