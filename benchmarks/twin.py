"""The twin of the IEA 15 MW deck against OpenFAST with ROSCO, in the same wind and waves.

    python -m benchmarks.twin FOLDER LIBRARY

The runs that FOLDER lacks are made first, which needs `openfast` 4.1 on PATH and ROSCO's LIBRARY.
The deck is in the folder `reference` of MUDLINE_TEST_DATA.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy import optimize

from benchmarks.reference_runs import load_ratio
from mudline.config.simulator import SimulatorSettings
from mudline.outputs import Series, read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import Case, Setup
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.simulator import OpenfastSimulator
from mudline.simulators.twin import make_twin
from mudline.simulators.weather import sea_of, wind_of

DECK = "reference/iea15/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile.fst"
START, END = 120, 480
# Wind and its deviation, Hs, Tp, wave heading and yaw.
CASES = [
    (6, 1.0, 1.0, 6.0, 0, 0),
    (11, 1.5, 1.5, 7.0, 20, 0),
    (16, 2.0, 2.5, 8.0, -30, 6),
    (22, 2.6, 4.0, 9.5, 0, 0),
]
LOADS = {"mudline_my": 4, "mudline_mx": 4, "tower_base_my": 4}
MEANS = "power", "rotor_speed", "mudline_my"


def solver_run(deck: Path, library: str, case: Case, folder: Path) -> Series:
    if not any(folder.rglob("*.outb")):
        outline = Deck(deck).outline(None)
        settings = SimulatorSettings(kind="openfast", controller=library, duration=END)
        channels = "power", "rotor_speed", "elevation"
        solver = OpenfastSimulator(Setup(settings, outline, None, deck, channels, twin=outline))
        solver.run(case, solver.make_wind(case), folder.absolute())
    return with_our_names(read_output(next(folder.rglob("*.outb"))), 0.0)


def ringing(series: Series) -> float:
    """The frequency (Hz) of the side-to-side swing, which nothing much damps."""
    time, moment = series.time, series.channels["mudline_mx"]
    swing = (moment - np.polyval(np.polyfit(time, moment, 3), time)) * np.hanning(len(time))
    grid = np.linspace(0.1, 0.3, 201)

    def size(frequency: float) -> float:
        return -abs(swing @ np.exp(2j * np.pi * frequency * time))

    best = min(grid, key=size)
    return optimize.minimize_scalar(size, bounds=(best - 0.001, best + 0.001)).x


def main(folder: Path, library: str) -> None:
    deck = Path(os.environ["MUDLINE_TEST_DATA"], DECK)
    cases = [
        Case(speed, std, 0, hs, tp, -heading, 300 + i, 400 + i, 0, END, 0.14, yaw=yaw)
        for i, (speed, std, hs, tp, heading, yaw) in enumerate(CASES)
    ]
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(lambda own: solver_run(deck, library, own, folder / own.name), cases))

    dynamics, outline = Dynamics(make_twin(deck).turbine), Deck(deck).outline(None)
    print("Wind, heading, yaw; % off in the loads", *LOADS, "and the means", *MEANS)
    for case, run in zip(cases, runs, strict=True):
        twin = dynamics.run(
            wind_of(case, outline),
            sea_of(case),
            duration=END,
            wave_heading=case.wave_heading,
            yaw=case.yaw,
        )
        ours, theirs = twin.after(START).channels, run.after(START).channels
        ratios = [load_ratio(ours[name], theirs[name], slope) for name, slope in LOADS.items()]
        ratios += [ours[name].mean() / theirs[name].mean() for name in MEANS]
        print(
            f"| {case.wind_speed:g} | {case.wave_heading:g} | {case.yaw:g} |",
            *(f"{100 * (ratio - 1):+.1f} |" for ratio in ratios),
            f"swings at {ringing(twin):.4f} Hz against {ringing(run):.4f};",
            f"the seas differ by {np.abs(ours['elevation'] - theirs['elevation']).max():.3f} m",
        )
    print("The twin's frequencies:", dynamics.frequencies()[:2].round(4))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
