"""The turbine in a steady wind."""

import numpy as np

from mudline.arrays import Floats
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.waves import generate_waves
from mudline.wind import WindField, WindGrid

_DURATION, _SETTLED = 240.0, 140.0  # s
_CHANNELS = "power", "yaw_bearing_fx", "rotor_speed", "pitch"


def steady_state(dynamics: Dynamics, speeds: Floats) -> dict[str, Floats]:
    """`power` (W), `thrust_coefficient`, `rotor_speed` (rad/s) and `pitch` (deg), without shear."""
    turbine, means = dynamics.turbine, []
    grid = WindGrid.around_rotor(turbine.hub_height, turbine.rotor.tip_radius, 3)
    calm = generate_waves(0.0, 0.0, duration=_DURATION, seed=0)
    for speed in speeds:
        velocity = np.zeros((2 * int(_DURATION), 3, 3, 3), dtype=np.float32)
        velocity[..., 0] = speed
        wind = WindField(velocity, grid, 0.5, float(speed))
        series = dynamics.run(wind, calm, duration=_DURATION).after(_SETTLED)
        means.append([float(series.channels[name].mean()) for name in _CHANNELS])
    power, thrust, rotor_speed, pitch = np.array(means).T
    force = turbine.environment.air_density * np.pi * turbine.rotor.tip_radius**2 * speeds**2 / 2
    return {
        "power": power,
        "thrust_coefficient": thrust / force,
        "rotor_speed": rotor_speed,
        "pitch": pitch,
    }
