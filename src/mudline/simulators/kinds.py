"""The simulators, by their name in the config."""

from collections.abc import Callable

from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.command import CommandSimulator
from mudline.simulators.imported import ImportedRuns
from mudline.simulators.interface import Setup, Simulator
from mudline.simulators.openfast.simulator import OpenfastSimulator

SIMULATORS: dict[str, Callable[[Setup], Simulator]] = {
    "builtin": BuiltinSimulator,
    "openfast": OpenfastSimulator,
    "command": CommandSimulator,
    "imported": ImportedRuns,
}
