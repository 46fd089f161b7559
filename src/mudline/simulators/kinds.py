"""The simulators, by their name in the config."""

from collections.abc import Callable

from mudline.config.simulator import SimulatorSettings
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.command import CommandSimulator
from mudline.simulators.interface import Simulator
from mudline.turbine import Turbine

SIMULATORS: dict[str, Callable[[SimulatorSettings, Turbine], Simulator]] = {
    "builtin": BuiltinSimulator,
    "command": CommandSimulator,
}
