"""How a floater's damage rate depends on the counted length of its runs.

python -m benchmarks.floater_length
"""

from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.config.simulator import SimulatorSettings
from mudline.fatigue import count_cycles
from mudline.loadcases.case import Case
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.interface import Setup
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline

CROP, LENGTHS, TOTAL = 400, (600, 1800, 7200), 720_000  # s
CONDITIONS = (11, 1.6, 2.0, 8.0), (20, 2.4, 5.0, 10.0)  # Wind, its standard deviation, Hs and Tp.
SLOPES = {"fairlead_1": 3, "tower_base_my": 4}


def rates(condition: tuple[float, ...], length: float) -> Floats:
    """(seed, channel), in arbitrary units."""
    (speed, std, hs, tp), turbine, found = condition, load_turbine("iea-15mw-volturnus"), []
    settings = SimulatorSettings(duration=CROP + length, facing=0)
    simulator = BuiltinSimulator(Setup(settings, Outline.of(turbine), turbine))
    for seed in range(round(TOTAL / length)):
        case = Case(speed, std, 0, hs, tp, 0, seed, seed + 10_000, 0, CROP + length, 0.14)
        channels = simulator.run(case, None, Path()).after(CROP).channels
        found.append(
            [count_cycles(channels[n]).equivalent_range(m, length) ** m for n, m in SLOPES.items()]
        )
    return np.array(found)


if __name__ == "__main__":
    print(
        "Wind, length, and the rate over that of the longest runs with its standard error:", *SLOPES
    )
    for each in CONDITIONS:
        runs = {length: rates(each, length) for length in LENGTHS}
        for seconds, values in runs.items():
            shares = values / runs[LENGTHS[-1]].mean(axis=0)
            errors = shares.std(axis=0) / np.sqrt(len(shares))
            cells = (f"{a:.3f} ± {b:.3f}" for a, b in zip(shares.mean(axis=0), errors, strict=True))
            print(each[0], seconds, *cells, sep=" | ", flush=True)
