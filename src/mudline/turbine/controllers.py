"""The two kinds of controller that a turbine file may hold."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, NonNegativeFloat, PositiveFloat, Tag, model_validator

from mudline.text.documents import Strict
from mudline.turbine.tables import Stations, Table


class Controller(Strict):
    """Torque law and gain-scheduled collective pitch, after Jonkman et al. (2009), chapter 7.

    Speeds (rad/s), torques (N m) and gains are on the generator's side of the gearbox. Pitch angles
    are in degrees, rates per second, the power in W and the filter's corner in rad/s.
    """

    filter_corner: PositiveFloat
    cut_in_speed: PositiveFloat
    optimal_start_speed: PositiveFloat
    optimal_gain: PositiveFloat
    rated_speed: PositiveFloat
    slip: PositiveFloat
    rated_power: PositiveFloat
    """Mechanical, before the generator's losses."""
    constant_power_pitch: float
    max_torque: PositiveFloat
    max_torque_rate: PositiveFloat
    set_speed: PositiveFloat
    proportional_gain: PositiveFloat
    integral_gain: PositiveFloat
    gain_halving_pitch: PositiveFloat
    min_pitch: float = Field(ge=-10)
    max_pitch: float = Field(le=90)
    max_pitch_rate: PositiveFloat

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.cut_in_speed < self.optimal_start_speed < self.rated_speed <= self.set_speed:
            raise ValueError("cut_in, optimal_start, rated and set speeds must rise in that order.")
        if self.min_pitch >= self.max_pitch:
            raise ValueError("max_pitch must be above min_pitch.")
        return self


class GainSchedule(Table):
    """Radians of pitch per rad/s of excess speed, and per radian of its integral."""

    pitch: Stations
    proportional: list[float]
    integral: list[PositiveFloat]


class LeastPitch(Table):
    """By the estimated wind speed. It lowers the peak of the thrust."""

    wind_speed: Stations
    pitch: list[float]


class Filter(Strict):
    """A low-pass filter, of the second order if it has a damping ratio."""

    corner: PositiveFloat
    damping: PositiveFloat | None = None


class Notch(Strict):
    frequency: PositiveFloat
    numerator_damping: NonNegativeFloat
    denominator_damping: PositiveFloat


class Smoother(Strict):
    """Moves the two loops' set points apart, so that only one acts at a time."""

    pitch_gain: NonNegativeFloat
    power_gain: NonNegativeFloat
    corner: PositiveFloat


class TowerDamper(Strict):
    """Pitches the blades with the integral of the tower top's fore-aft acceleration."""

    gain: float
    """In radians of pitch per m/s."""
    corner: NonNegativeFloat
    """Of the high-pass filter on the acceleration."""
    limit: NonNegativeFloat
    """On the pitch that it adds or takes away."""


class FloatingFeedback(Strict):
    """Pitches the blades with the integral of the nacelle's filtered fore-aft acceleration, which
    keeps the pitch loop from driving a floater's pitch."""

    signal: Literal["translation", "rotation"]
    wind_speed: list[float] = Field(min_length=1)
    """The estimated ones at which it has its gains."""
    gain: list[float]
    """In radians of pitch per m/s downwind, or per rad/s."""
    low_pass: Filter
    high_pass: NonNegativeFloat
    notches: list[Notch] = Field([], max_length=8)

    @model_validator(mode="after")
    def _scheduled(self) -> Self:
        if len(self.gain) != len(self.wind_speed) or self.wind_speed != sorted({*self.wind_speed}):
            raise ValueError("wind_speed must rise, and gain must have a value for each.")
        return self


class RotorModel(Strict):
    """The rotor as the wind's Kalman filter believes it to be."""

    radius: PositiveFloat
    inertia: PositiveFloat
    """Of all that turns, on the rotor's side."""
    air_density: PositiveFloat
    pitch: Stations
    tip_speed_ratio: Stations
    power_coefficient: list[list[float]]
    """A row for each tip-speed ratio, with a value for each pitch."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        lengths = [len(row) for row in self.power_coefficient]
        if lengths != [len(self.pitch)] * len(self.tip_speed_ratio):
            raise ValueError(
                "power_coefficient needs a row for each tip_speed_ratio, as long as pitch."
            )
        return self


class RoscoController(Strict):
    """The torque and collective pitch loops of ROSCO, after Abbas et al. (2022).

    Speeds and corners (rad/s), torques and gains are on the generator's side of the gearbox.
    """

    kind: Literal["rosco"] = "rosco"
    speed_filter: Filter
    notches: list[Notch] = Field([], max_length=8)
    torque_law: Literal["square", "wind", "power", "torque"]
    """Below rated: `optimal_gain` times the speed squared, or the speed that suits one of these."""
    constant_power: bool
    min_speed: NonNegativeFloat
    rated_speed: PositiveFloat
    optimal_gain: PositiveFloat
    tip_speed_ratio: PositiveFloat
    reference_corner: PositiveFloat
    torque_proportional: NonNegativeFloat
    torque_integral: PositiveFloat
    rated_power: PositiveFloat
    """Mechanical, before the generator's losses."""
    rated_torque: PositiveFloat
    min_torque: NonNegativeFloat
    max_torque: PositiveFloat
    max_torque_rate: PositiveFloat
    set_speed: PositiveFloat
    schedule: GainSchedule
    min_pitch: float = Field(ge=-10)
    max_pitch: float = Field(le=90)
    max_pitch_rate: PositiveFloat
    least_pitch: LeastPitch | None = None
    actuator: Filter | None = None
    smoother: Smoother | None = None
    wind_corner: PositiveFloat
    estimator_step: PositiveFloat | None = None
    """That of the wind's Kalman filter, which sets its bandwidth. Without it, the hub's wind."""
    estimator_rotor: RotorModel | None = None
    """Without it the Kalman filter knows the simulated rotor."""
    tower_damper: TowerDamper | None = None
    floating_feedback: FloatingFeedback | None = None
    starts_settled: bool = True
    """Otherwise a run starts as OpenFAST's runs do, so that both rotors meet the same gusts."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_speed >= self.rated_speed or self.min_pitch >= self.max_pitch:
            raise ValueError("rated_speed must be above min_speed, and max_pitch above min_pitch.")
        return self


def _kind(value: Any) -> str:
    has_kind = "kind" in value if isinstance(value, dict) else isinstance(value, RoscoController)
    return "rosco" if has_kind else "baseline"


AnyController = Annotated[
    Annotated[Controller, Tag("baseline")] | Annotated[RoscoController, Tag("rosco")],
    Discriminator(_kind),
]


def first_guess(
    wind_speed: float, tip_speed: float, tip_speed_ratio: float, min_share: float = 1.0
) -> tuple[float, float]:
    """The share of the rated rotor speed and the pitch (degrees), for the rated `tip_speed` (m/s)
    and the best tip-speed ratio. They are near enough for a controller to settle soon.

    `min_share` is that of the controller's lowest speed. From far above it, in a weak wind, ROSCO
    can brake the rotor into a stall.
    """
    share = wind_speed * tip_speed_ratio / tip_speed
    # This follows the steady pitch of NREL's 5 MW turbine within half a degree.
    pitch = 12 * math.sqrt(max(share**2 - 1, 0.0))
    return min(max(1.08 * share, min(min_share, 0.6)), 1.0), min(pitch, 45.0)
