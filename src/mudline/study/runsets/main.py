"""The runs that every study has."""

from dataclasses import replace

from mudline.simulators.interface import Setup
from mudline.simulators.kinds import capabilities_of, make_simulator
from mudline.study.basis.accuracy import cycle_starts, first_size
from mudline.study.basis.basis import Basis
from mudline.study.basis.load_set import listed_cases, load_set_of, weighted
from mudline.study.basis.turbines import deck_of
from mudline.study.runsets.run_set import RunSet, for_details

MAIN = "design"


def main_set(basis: Basis) -> RunSet:
    config, design = basis.config, basis.config.design
    setup = Setup(config.simulator, basis.outline, basis.turbine, deck_of(config.turbine))
    details = [detail for detail in basis.details if not detail.is_interpolated]
    details += basis.lines.along
    setup = for_details(setup, basis, details)
    if capabilities_of(config.simulator).is_load_set:
        rows = weighted(load_set_of(config, basis.inputs))
        setup = replace(setup, rows=rows, crop=config.crop.seconds)
        listed = make_simulator(setup), details, listed_cases(rows, config.fatigue.lifetime_years)
        return RunSet(MAIN, "design", basis, setup, *listed, len(rows), 1, is_listed=True)
    parts = basis, setup, make_simulator(setup), details, basis.load_cases
    if design.accuracy:
        room = max(config.runs // config.repetitions, 1)
        starts = cycle_starts(first_size(config, basis.outline.has_soil), room)
        return RunSet(MAIN, "design", *parts, room, 1, starts)
    cycles = tuple(cycle.start for cycle in design.cycles if design.learns)
    return RunSet(MAIN, "design", *parts, design.conditions, design.points, cycles)
