"""The `controller` block."""

from typing import Self

from pydantic import Field, PositiveFloat, model_validator

from mudline.text.documents import Strict


class ControllerSettings(Strict):
    """The keys of the config's `controller` block."""

    file: str | None = None
    """A ROSCO `DISCON.IN` in place of the deck's. With any other key, the controller is tuned."""
    rated_power: float | None = Field(None, ge=1e4)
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

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.file and self.model_dump(exclude_defaults=True).keys() - {"file"}:
            raise ValueError("takes either a file or the keys for tuning. Remove one of them.")
        return self
