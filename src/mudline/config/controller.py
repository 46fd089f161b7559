"""The `controller` block."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from mudline.config.fields import Listed, accepted, perhaps_in
from mudline.text.documents import Strict


class ControllerSettings(Strict):
    """The keys of the config's `controller` block."""

    file: str | None = None
    """A ROSCO `DISCON.IN` in place of the deck's. With any other key, the controller is tuned."""
    rated_power: Annotated[float | None, Field(ge=1e4), perhaps_in(kW=1e3, MW=1e6)] = None
    """Electrical, in watts. Unset: the deck's if it has one, else the rotor's at 11 m/s."""
    rated_rpm: PositiveFloat | None = None
    """Of the rotor. Unset: the deck's."""
    min_rpm: PositiveFloat | None = None
    """Unset: 55% of the rated speed."""
    min_pitch: float = Field(0.0, ge=-10, le=20)
    """The pitch below rated, in degrees."""
    tip_speed_ratio: float | None = Field(None, ge=2, le=20)
    """That which the torque holds below rated. Unset: the one with the most power."""
    pitch_frequency: PositiveFloat | None = None
    """The pitch loop's natural frequency, in rad/s. Unset: 0.45 times the rotor's rated speed."""
    pitch_damping: PositiveFloat = 0.7
    """Its damping ratio."""
    constant_power: bool = False
    """Whether the torque holds the power above rated, and not itself."""
    accept: Annotated[list[Literal["rated_rpm", "pitch_damping"]], Listed] = accepted()
    """Keys whose unusual values are meant."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        fields = type(self).model_fields
        tuning = ((key, value) for key, value in self if key not in ("file", "accept"))
        if self.file and any(value != fields[key].default for key, value in tuning):
            raise ValueError("takes either a file or the keys for tuning. Remove one of them.")
        return self
