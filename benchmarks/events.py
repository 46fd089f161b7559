"""The built-in simulator against OpenFAST, in start-ups, normal stops and emergency stops.

    python -m benchmarks.events FOLDER [--deck oc3] [--winds 4 11.4 24] [--events ...] [--seed 1]

Needs MUDLINE_TEST_DATA. The runs that FOLDER lacks are made first, which takes a minute each on
`oc3`. They need `openfast` on PATH, or in --openfast. The `oc3` deck is that of
`nrel-5mw-monopile`, with the 5 MW baseline controller `DISCON.so` beside the program, or in
--controller. For any other deck, that is ROSCO's library and the built-in model is the deck's twin.
Each pair meets the same wind and a small sea, and its series are drawn into FOLDER.
"""

import argparse
import math
import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.embedded_pile import start_of
from mudline.fatigue import count_cycles
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import Event
from mudline.outputs.series import Series
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import read_bts
from mudline.simulators.twin import make_twin
from mudline.simulators.weather import sea_of
from mudline.turbine import load_turbine
from tests.simulators.decks import DECKS, copy_deck, simulator_of

CROP, EVENT_TIME = 50.0, 60.0  # s
LENGTHS = {Event.START_UP: 150.0, Event.SHUT_DOWN: 60.0, Event.EMERGENCY_STOP: 60.0}  # s
DRAWN = "pitch", "rotor_speed", "power", "mudline_my", "mudline_mx"


def case_of(event: Event, wind: float, seed: int) -> Case:
    turbulence, sea = 0.09 * wind + 0.5, (0.3, 6.0, 0.0)
    seeds = 1000 * seed + round(10 * wind), seed, 0
    case = Case(wind, turbulence, 0, *sea, *seeds, EVENT_TIME + LENGTHS[event], 0.14)
    rate = None if event is Event.EMERGENCY_STOP else 2.0
    return replace(
        case, state=event.state_before, event=event, event_time=EVENT_TIME, pitch_rate=rate
    )


def pair_of(case: Case, folder: Path, options: argparse.Namespace) -> tuple[Series, Series]:
    """The built-in simulator's run and OpenFAST's."""
    main = folder / DECKS[options.deck]
    if not main.exists():
        copy_deck(Path(os.environ["MUDLINE_TEST_DATA"]), options.deck, folder)
    is_baseline = options.deck == "oc3"
    program = Path(options.openfast or shutil.which("openfast") or "openfast").absolute()
    controller = Path(options.controller or program.with_name("DISCON.so")).absolute()
    start = [start_of(wind) for wind in {case.wind_speed, 25.0}] if is_baseline else []
    settings = {"openfast": str(program), "controller": str(controller), "start": start}
    simulator, run = simulator_of(main, is_paired=True, **settings), folder / "run"
    if not (theirs := simulator.salvage(case, run)):
        shutil.rmtree(run, ignore_errors=True)
        theirs = simulator.run(case, simulator.make_wind(case), run)
    turbine = load_turbine("nrel-5mw-monopile") if is_baseline else make_twin(main).turbine
    event = {name: getattr(case, name) for name in ("event", "event_time", "pitch_rate")}
    wind = read_bts(run / "wind.bts")
    return Dynamics(turbine).run(wind, sea_of(case), duration=case.duration, **event), theirs


def row_of(ours: Series, theirs: Series) -> list[str]:
    """The largest fore-aft range (MN m) of each and its error, the error of the damage-equivalent
    load with m = 4, and each rotor's highest speed (rpm)."""
    runs = [run.after(CROP).channels for run in (ours, theirs)]
    ranges = [float(np.ptp(run["mudline_my"])) / 1e6 for run in runs]
    loads = [count_cycles(run["mudline_my"]).equivalent_range(4, 1) for run in runs]
    errors = [f"{100 * (one / other - 1):+.1f}%" for one, other in (ranges, loads)]
    speeds = " / ".join(f"{run['rotor_speed'].max() * 30 / math.pi:.2f}" for run in runs)
    return [*(f"{value:.1f}" for value in ranges), *errors, speeds]


def draw(ours: Series, theirs: Series, path: Path) -> None:
    figure = Figure(figsize=(7, 10), layout="constrained")
    for axes, name in zip(figure.subplots(len(DRAWN), sharex=True), DRAWN, strict=True):
        for label, run in (("OpenFAST", theirs), ("built-in", ours)):
            axes.plot(run.time, run.channels[name], linewidth=0.8, label=label)
        axes.set_ylabel(f"{name} ({ours.units[name]})")
    figure.axes[0].legend(title=path.stem)
    figure.savefig(path, dpi=80)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--deck", choices=("oc3", "pile", "iea22"), default="oc3")
    parser.add_argument("--winds", nargs="+", type=float, default=[4.0, 11.4, 24.0])
    parser.add_argument("--events", nargs="+", type=Event, default=list(Event))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--openfast")
    parser.add_argument("--controller")
    options = parser.parse_args()
    print("| Event | Wind (m/s) | Built-in (MN m) | OpenFAST | Range | DEL | Highest rpm |")
    print("|---" * 7 + "|")
    for event in options.events:
        for wind in options.winds:
            name = f"{options.deck}-{event}-{wind:g}-{options.seed}"
            folder = options.folder.absolute() / name
            ours, theirs = pair_of(case_of(event, wind, options.seed), folder, options)
            draw(ours, theirs, folder.with_name(f"{name}.png"))
            print("|", " | ".join([event, f"{wind:g}", *row_of(ours, theirs)]), "|", flush=True)
            for note in {*ours.notes, *theirs.notes}:
                print(f"  These runs {note}.")


if __name__ == "__main__":
    main()
