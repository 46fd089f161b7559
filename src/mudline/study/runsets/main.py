"""The runs that every study has."""

from mudline.simulators.interface import Setup
from mudline.simulators.kinds import make_simulator
from mudline.study.basis.basis import Basis
from mudline.study.basis.turbines import deck_of
from mudline.study.runsets.run_set import RunSet, for_details

MAIN = "design"


def main_set(basis: Basis) -> RunSet:
    config, design = basis.config, basis.config.design
    setup = Setup(config.simulator, basis.outline, basis.turbine, deck_of(config.turbine))
    details = [detail for detail in basis.details if not detail.is_interpolated]
    setup = for_details(setup, basis, details)
    parts = basis, setup, make_simulator(setup), details, basis.load_cases
    cycles = tuple(cycle.start for cycle in design.cycles if design.learns)
    return RunSet(MAIN, "design", *parts, design.conditions, design.points, cycles)
