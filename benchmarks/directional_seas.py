"""The built-in simulator against OpenFAST, in a spread wind sea with a swell from another side.

    python -m benchmarks.directional_seas FOLDER

Needs MUDLINE_TEST_DATA. The runs that FOLDER lacks are made first, which takes two minutes each
and needs `openfast` 5.0.0 on PATH, with the controller `DISCON.so` beside it.
"""

import argparse
import os
import shutil
from dataclasses import replace
from pathlib import Path

from benchmarks.embedded_pile import start_of
from benchmarks.reference_runs import load_ratio
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import read_bts
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.weather import sea_of
from mudline.turbine import load_turbine
from tests.simulators.decks import copy_deck, simulator_of

START, END = 60, 300
CROSSING = replace(
    Case(11, 1.5, 270, 2.5, 10, 320, 1, 2, 0, END, 0.14),
    wind_sea_hs=1.5,
    wind_sea_tp=5,
    wind_sea_direction=255,
    swell_hs=2,
    swell_tp=10,
    swell_direction=345,
    spreading_function="cos_2s",
    wind_sea_spreading=6,
    swell_spreading=15,
)
CASES = {"producing": CROSSING, "idling": replace(CROSSING, state=OperatingState.IDLING)}
LOADS = "mudline_my", "mudline_mx", "mudline_fx", "mudline_fy", "tower_base_my", "tower_base_mx"


def run_openfast(case: Case, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    main = copy_deck(Path(os.environ["MUDLINE_TEST_DATA"]), "oc3", folder)
    program = Path(shutil.which("openfast") or "openfast")
    programs = {"openfast": str(program), "controller": str(program.with_name("DISCON.so"))}
    start = [start_of(case.wind_speed)]
    simulator = simulator_of(main, is_paired=True, **programs, duration=END, start=start)
    simulator.run(case, simulator.make_wind(case), folder / "run")


def errors(case: Case, folder: Path) -> list[str]:
    """Of the elevation, and of the DELs with m = 4, in percent."""
    theirs = with_our_names(read_output(folder / "run" / "deck" / "oc3.outb"), 0)
    ours = Dynamics(load_turbine("nrel-5mw-monopile")).run(
        read_bts(folder / "run" / "wind.bts"),
        sea_of(case),
        duration=END,
        wave_heading=case.wave_heading,
        idling=case.is_idling,
    )
    one, other = ours.after(START).channels, theirs.after(START).channels
    surface = (one["elevation"] - other["elevation"]).std() / other["elevation"].std()
    ratios = (load_ratio(one[name], other[name], 4) for name in LOADS)
    return [f"{100 * surface:.2f}", *(f"{100 * (ratio - 1):+.1f}" for ratio in ratios)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    root = parser.parse_args().folder.absolute()
    print("| Run | elevation |", " | ".join(LOADS), "|\n" + "|---" * (2 + len(LOADS)) + "|")
    for name, case in CASES.items():
        if not (root / name / "run" / "deck" / "oc3.outb").exists():
            run_openfast(case, root / name)
        print("|", " | ".join([name, *errors(case, root / name)]), "|", flush=True)


if __name__ == "__main__":
    main()
