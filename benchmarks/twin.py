"""The twin of a deck against OpenFAST with ROSCO, in the same wind and waves.

    python -m benchmarks.twin FOLDER LIBRARY [--deck FILE] [--cases LETTERS]

The runs that FOLDER lacks are made first, which needs the deck's version of `openfast` on PATH and
ROSCO's LIBRARY. The usual deck is the 15 MW one, in the folder `reference` of MUDLINE_TEST_DATA.
"""

import argparse
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy import optimize

from benchmarks.reference_runs import load_ratio
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import Series, read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.simulator import OpenfastSimulator
from mudline.simulators.twin import make_twin
from mudline.simulators.weather import sea_of, wind_of
from mudline.turbine.outline import Outline

DECK = "reference/iea15/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile.fst"
START, END = 120, 360
# Wind speed and its standard deviation, Hs, Tp, wave heading, yaw, and the wind's seed.
CASES = {
    "a": (6, 1.0, 1.0, 6.0, 0, 0, 300),
    "b": (11, 1.5, 1.5, 7.0, 20, 0, 301),
    "c": (16, 2.0, 2.5, 8.0, -30, 6, 302),
    "d": (22, 2.6, 4.0, 9.5, 0, 0, 303),
    "e": (13, 1.9, 2, 7, 5, -4, 311),
    "f": (8.5, 1.4, 1.2, 6.5, 0, 0, 320),
    "g": (4.5, 0.9, 0.8, 5.5, 60, 3, 321),
    "h": (19, 2.4, 3.0, 8.5, 0, -8, 322),
    "i": (28, 3.1, 5.5, 10.5, 25, 0, 323),
    "j": (14, 2, 2, 7.5, 0, 0, 312),
}


def case_of(letter: str) -> Case:
    speed, std, hs, tp, heading, yaw, seed = CASES[letter]
    given = speed, std, 0, hs, tp, -heading, seed, seed + 100, 0, END, 0.14
    return Case(*given, yaw=yaw, state=OperatingState.PRODUCING.in_wind(speed <= 25))


def twin_run(dynamics: Dynamics, outline: Outline, case: Case) -> Series:
    options = {"wave_heading": case.wave_heading, "yaw": case.yaw, "idling": case.is_idling}
    return dynamics.run(wind_of(case, outline), sea_of(case), duration=END, **options)


def solver_run(deck: Path, library: str, case: Case, folder: Path) -> Series:
    if not any(folder.rglob("*.outb")):
        outline = Deck(deck).outline(None)
        settings = SimulatorSettings(
            kind="openfast", controller=library, duration=END, time_limit=10_000
        )
        channels = "power", "rotor_speed"
        solver = OpenfastSimulator(Setup(settings, outline, None, deck, channels, twin=outline))
        solver.run(case, solver.make_wind(case), folder.absolute())
    return with_our_names(read_output(next(folder.rglob("*.outb"))), 0.0)


def ringing(series: Series, section: str = "mudline") -> float:
    """The frequency (Hz) of the side-to-side vibration, which nothing much damps."""
    time, moment = series.time, series.channels[f"{section}_mx"]
    swing = (moment - np.polyval(np.polyfit(time, moment, 3), time)) * np.hanning(len(time))
    grid = np.linspace(0.12, 0.45, 331)

    def size(frequency: float) -> float:
        return -abs(swing @ np.exp(2j * np.pi * frequency * time))

    best = min(grid, key=size)
    return optimize.minimize_scalar(size, bounds=(best - 0.001, best + 0.001)).x


def main(folder: Path, library: str, deck: Path, letters: str) -> None:
    with ThreadPoolExecutor(2) as pool:
        runs = list(
            pool.map(lambda own: solver_run(deck, library, case_of(own), folder / own), letters)
        )

    dynamics, outline = Dynamics(make_twin(deck).turbine), Deck(deck).outline(None)
    foot = next(iter(outline.sections))
    loads = f"{foot}_my", f"{foot}_mx", "tower_base_my"
    print(
        "Run, wind, heading, yaw; % off in the DELs of", *loads, "and in frequency; side/fore-aft"
    )
    for letter, run in zip(letters, runs, strict=True):
        twin = twin_run(dynamics, outline, case := case_of(letter))
        ours, theirs = twin.after(START).channels, run.after(START).channels
        ratios = [load_ratio(ours[name], theirs[name], 4) for name in loads]
        ratios.append(ringing(twin, foot) / ringing(run, foot))
        print(
            f"| {letter} | {case.wind_speed:g} | {case.wave_heading:g} | {case.yaw:g} |",
            *(f"{100 * (ratio - 1):+.1f} |" for ratio in ratios),
            f"{load_ratio(theirs[loads[1]], theirs[loads[0]], 4):.2f} |",
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("library")
    parser.add_argument("--deck", type=Path)
    parser.add_argument("--cases", default="abcdefghi")
    given = parser.parse_args()
    chosen = given.deck or Path(os.environ["MUDLINE_TEST_DATA"], DECK)
    main(given.folder, given.library, chosen, given.cases)
