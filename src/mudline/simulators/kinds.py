"""The simulators, by their name in the config."""

from mudline.config.simulator import SimulatorSettings
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.command import CommandSimulator
from mudline.simulators.imported import ImportedRuns
from mudline.simulators.interface import Capabilities, Setup, Simulator
from mudline.simulators.load_set import LoadSetFiles
from mudline.simulators.openfast.simulator import OpenfastSimulator

SIMULATORS: dict[str, type[Simulator]] = {
    "builtin": BuiltinSimulator,
    "openfast": OpenfastSimulator,
    "command": CommandSimulator,
    "imported": ImportedRuns,
    "load set": LoadSetFiles,
}


def capabilities_of(settings: SimulatorSettings) -> Capabilities:
    return SIMULATORS[settings.source].capabilities


def make_simulator(setup: Setup) -> Simulator:
    return SIMULATORS[setup.settings.source](setup)
