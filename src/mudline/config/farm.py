"""The `farm` block."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from mudline.config.fields import Listed, accepted
from mudline.text.documents import Strict

CHOICES = ("all", "representatives", "most_affected", "none")
FarmCheck = Literal[
    "turbine_types", "status", "other_structures", "left_out_lines", "position", "rotor_diameter"
]


class FarmSettings(Strict):
    layout: str
    """A table of `name,x,y` (m east and north) or `name,latitude,longitude`, or a windIO file."""
    crs: str | None = Field(None, exclude_if=lambda crs: crs is None)
    """The projection of the layout's x and y: an EPSG code such as `EPSG:25832`, a PROJ string or
    WKT. `local` is metres on the ground, with y to true north. Unset: what the layout states, or
    else `local`."""
    curves: str | None = None
    """A table of `wind_speed,thrust_coefficient` and perhaps `power`. Unset: the turbine's."""
    rotor_diameter: PositiveFloat | None = None
    """In metres. Needed only where `turbine` is not named."""
    deficit: Literal["niayifar", "bastankhah", "jensen", "turbopark", "none"] | None = None
    """PyWake's model of the wind's loss. Unset: `niayifar`, or `none` with `iec` turbulence."""
    turbulence: Literal["frandsen", "crespo_hernandez", "iec"] = "frandsen"
    """The model of added turbulence. `iec` needs no PyWake."""
    conditions: int = Field(8000, ge=1, le=50_000)
    """The site's conditions that are taken through the wakes."""
    clusters: int = Field(5, ge=1, le=50)
    """Groups of turbines that endure the like. There are fewer if turbines do not differ."""
    simulate: list[str] | str | None = None
    """The turbines that get a design of their own: `all`, `representatives`, `most_affected`,
    `none`, or a list of names. Unset: `most_affected` for an external solver, and else `all` of
    up to 10 turbines or `representatives` of more."""
    common_conditions: int | None = Field(None, ge=20, le=3000)
    """Of the design from which all other turbines are inferred. Only its nominal system is run.
    Unset: twice `design.conditions`, from 60 to 2,000."""
    accept: Annotated[list[FarmCheck], Listed] = accepted()
    """What is unusual in this farm, and is meant."""

    @property
    def deficit_model(self) -> str:
        return self.deficit or ("none" if self.turbulence == "iec" else "niayifar")

    @field_validator("simulate", mode="before")
    @classmethod
    def _word_or_names(cls, value: Any) -> Any:
        if isinstance(value, str) and value not in CHOICES:
            raise ValueError(f"must be one of {', '.join(CHOICES)}, or a list of names as in [A1].")
        if isinstance(value, dict) or value == []:
            raise ValueError(f"must be one of {', '.join(CHOICES)}, or a list of names.")
        return value

    @model_validator(mode="after")
    def _has_a_wake(self) -> Self:
        if self.deficit == "none" and self.turbulence != "iec":
            raise ValueError("deficit: none goes with turbulence: iec alone. Choose a deficit.")
        return self
