"""Seeded random runs of floaters, none of which may become unstable, capsize or part a line.

    python -m benchmarks.floater_sweep [TURBINE ...] [--runs N]

A turbine is a bundled one, a turbine file or a deck.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from mudline.config.simulator import SimulatorSettings
from mudline.errors import RunError
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import Event, OperatingState
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.interface import Setup
from mudline.simulators.twin import make_twin
from mudline.turbine import Turbine, load_turbine
from mudline.turbine.files import is_deck
from mudline.turbine.outline import Outline


def random_case(seed: int, duration: float) -> Case:
    """From calms to storms of 40 m/s and 15 m, with any directions, tides, currents and events."""
    rng = np.random.default_rng(seed)
    speed, hs = rng.uniform(0.5, 40), 15 * rng.random() ** 2
    std, tp = (
        rng.uniform(0.05, 0.2) * (0.75 * speed + 3.8),
        np.sqrt(hs) * rng.uniform(3.3, 5) + rng.uniform(1, 4),
    )
    wind, waves, current = rng.uniform(0, 360, 3)
    scales = [{}, {"drag": 0.5, "line_stiffness": 1.2}, {"drag": 1.5, "line_stiffness": 0.8}][
        seed % 3
    ]
    state = OperatingState.PRODUCING.in_wind(3 <= speed <= 25 and rng.random() > 0.1)
    case = Case(speed, std, wind, hs, tp, waves, seed, seed + 1, 0, duration, 0.14, scales=scales)
    water = {"water_level": rng.integers(-3, 4), "current_speed": 1.5 * rng.random() ** 2}
    case = replace(case, yaw=rng.uniform(-10, 10), state=state, current_direction=current, **water)
    if seed % 4 == 0:
        case = replace(case, spreading_function="cos_2s", spreading=5.0)
    if seed % 5 == 0 and not case.is_idling:
        case = replace(case, event=[*Event][rng.integers(len(Event))], event_time=duration / 3)
    return case


def sweep(turbine: Turbine, runs: int, duration: float) -> Iterator[str]:
    """What is wrong with any of the runs."""
    settings = SimulatorSettings(duration=duration, facing=0)
    simulator = BuiltinSimulator(Setup(settings, Outline.of(turbine), turbine))
    for case in (random_case(seed, duration) for seed in range(runs)):
        try:
            simulator.run(case, None, Path())
        except RunError as error:
            yield f"{case}: {error}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("turbines", nargs="*", default=["iea-15mw-volturnus"])
    parser.add_argument("--runs", type=int, default=500)
    given = parser.parse_args()
    for name in given.turbines:
        machine = make_twin(name).turbine if is_deck(name) else load_turbine(name)
        faults = list(sweep(machine, given.runs, 1000))
        print(
            f"{machine.name}: {len(faults)} of {given.runs} runs are at fault.", *faults, sep="\n  "
        )
