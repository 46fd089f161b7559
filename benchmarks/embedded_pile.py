"""The built-in simulator against OpenFAST, for a pile that stands on springs in the ground.

    python -m benchmarks.embedded_pile FOLDER [RUN ...]

Needs MUDLINE_TEST_DATA. The runs that FOLDER lacks are made first, which takes five minutes each
and needs `openfast` 5.0.0 on PATH, with the controller `DISCON.so` beside it.
"""

import argparse
import math
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from benchmarks.reference_runs import END, START, load_ratio
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import import_turbine, read_bts
from mudline.turbine import load_turbine
from mudline.waves import Sea, generate_waves
from mudline.wind import WindGrid, generate_wind
from tests.simulators.decks import edit, simulator_of
from tests.simulators.embedded import GAUGES, add_growth, embedded_deck


@dataclass(frozen=True)
class Run:
    wind: float
    hs: float
    tp: float
    heading: float
    soil: float = 1.0
    idling: bool = False
    modes: int = 0
    growth: float = 0.0
    level: float = 0.0
    current: tuple[float, float] = (0.0, 0.0)


RUNS = {
    "a": Run(6, 1.5, 5.5, 60),
    "b": Run(11, 1.5, 6.5, 20, modes=4),
    "c": Run(16, 2.5, 7, 30, soil=0.6),
    "d": Run(22, 4, 9, -20, soil=1.5, modes=4),
    "e": Run(13, 2.5, 7, 30, growth=0.1, level=2.5, current=(1.2, 50)),
    "f": Run(9, 3, 6, -40, idling=True, modes=4, growth=0.15, level=-2, current=(0.8, -160)),
    "g": Run(7.5, 1.2, 5, 40),
    "h": Run(14, 2, 6, 30, idling=True),
}
# Each height's side-to-side and fore-aft moment in OpenFAST.
CHANNELS = {z: (f"M{i}N1MKxe", f"M{i}N1MKye") for i, z in enumerate(GAUGES, 1)}
CHANNELS[10] = "TwrBsMxt", "TwrBsMyt"


def start_of(speed: float) -> tuple[float, float, float]:
    """The built-in simulator's first rotor speed and pitch. From another start the two rotors
    would stay some degrees apart, and meet different gusts."""
    grid = WindGrid.around_rotor(90, 63)
    wind = generate_wind(speed, 0.1, hub_height=90, grid=grid, duration=20, seed=0)
    calm = generate_waves(0, 0, duration=20, seed=0)
    first = Dynamics(load_turbine("nrel-5mw-monopile")).run(wind, calm, duration=1).channels
    return speed, float(first["rotor_speed"][0]) * 30 / math.pi, float(first["pitch"][0])


def run_openfast(name: str, run: Run, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    main = embedded_deck(Path(os.environ["MUDLINE_TEST_DATA"]), folder, modes=run.modes)
    if run.growth:
        add_growth(main, run.growth, -12, 1)
        edit(main, ".fst", {"MSL2SWL": run.level})
        speed, heading = run.current
        edit(main, "SeaState.dat", {"CurrMod": 1, "CurrSSV0": speed, "CurrSSDir": heading})
    program = Path(shutil.which("openfast") or "openfast")
    programs = {"openfast": str(program), "controller": str(program.with_name("DISCON.so"))}
    simulator = simulator_of(main, **programs, duration=END, start=[start_of(run.wind)])
    state, std = OperatingState.PRODUCING.in_wind(not run.idling), 0.09 * run.wind + 0.5
    sea, seeds = (run.hs, run.tp, -run.heading), (ord(name), 100 + ord(name), 0)
    case = Case(run.wind, std, 0, *sea, *seeds, END, 0.14, run.soil, state=state)
    simulator.run(case, simulator.make_wind(case), folder / "run")


def errors(run: Run, folder: Path) -> list[str]:
    """Of the DELs with m = 4, in percent: fore-aft and side to side at each height."""
    theirs = read_output(folder / "run" / "deck" / "oc3.outb")
    bundled = load_turbine("nrel-5mw-monopile")
    given = {"name": "embedded", "controller": bundled.controller, "operation": bundled.operation}
    turbine = import_turbine(folder / "oc3" / "oc3.fst", **given)
    ours = Dynamics(turbine, sections={f"at{z}": z for z in CHANNELS}).run(
        read_bts(folder / "run" / "wind.bts"),
        Sea(theirs.channels["Wave1Elev"][:-1:2], 0.1),
        duration=END,
        wave_heading=run.heading,
        soil=run.soil,
        idling=run.idling,
    )
    ours, theirs = ours.after(START).channels, theirs.after(START).channels
    ratios = [
        [load_ratio(ours[f"at{z}_my"], theirs[my], 4), load_ratio(ours[f"at{z}_mx"], theirs[mx], 4)]
        for z, (mx, my) in CHANNELS.items()
    ]
    return [" / ".join(f"{100 * (ratio - 1):+.1f}" for ratio in pair) for pair in ratios]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("runs", nargs="*", default=list(RUNS))
    options = parser.parse_args()
    folders = {name: options.folder.absolute() / name for name in options.runs}
    for name, folder in folders.items():
        if not (folder / "run" / "deck" / "oc3.outb").exists():
            run_openfast(name, RUNS[name], folder)
    print("| Run |", " | ".join(f"{z:+} m" for z in CHANNELS), "|\n" + "|---" * 6 + "|")
    for name, folder in folders.items():
        print("|", " | ".join([name, *errors(RUNS[name], folder)]), "|")


if __name__ == "__main__":
    main()
