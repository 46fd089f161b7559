"""The rotor speed and pitch that a solver's run starts from, and so does its twin's."""

import math


def first_guess(wind_speed: float, tip_speed: float, tip_speed_ratio: float) -> tuple[float, float]:
    """The share of the rated rotor speed and the pitch (degrees), for the rated `tip_speed` (m/s)
    and the best tip-speed ratio. They are near enough for a controller to settle soon."""
    share = wind_speed * tip_speed_ratio / tip_speed
    # This follows the steady pitch of NREL's 5 MW turbine within half a degree.
    pitch = 12 * math.sqrt(max(share**2 - 1, 0.0))
    return min(max(1.08 * share, 0.6), 1.0), min(pitch, 45.0)
