"""The rotor's mean loads, which set the offset at which a floater starts."""

from pathlib import Path

from mudline.compiled import compiled
from mudline.simd import OPTIONS, SOURCES
from mudline.simulators.builtin.control.rosco import Rosco
from mudline.simulators.builtin.kernels.blade_loads import steady_loads
from mudline.simulators.builtin.kernels.controller import Gains, settle_baseline
from mudline.simulators.builtin.kernels.rosco import settle
from mudline.simulators.builtin.kernels.rotating import Drive
from mudline.simulators.builtin.kernels.state import State
from mudline.simulators.builtin.rotor.aerodynamics import Rotor


@compiled([*Path(__file__).parents[1].rglob("*.py"), *SOURCES], **OPTIONS)
def producing_loads(
    rotor: Rotor,
    drive: Drive,
    gains: Gains,
    rosco: Rosco,
    state: State,
    wind: float,
    density: float,
) -> tuple[float, float]:
    """The thrust and the torque of a rigid rotor, once its controller has settled in this
    `wind`."""
    if rosco.set_speed:
        command = settle(rosco, rotor, state.control, wind, density)
    else:
        command = settle_baseline(gains, rotor, drive, wind, density)
    thrust, torque = steady_loads(rotor, wind, command.speed / drive.gear_ratio, command.pitch, 0.0)
    return density * thrust, density * torque
