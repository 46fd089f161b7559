"""The built-in simulator against OpenFAST, with the same wind and waves.

    python benchmarks/reference_runs.py [--figure FILE] [--more FOLDER]

Needs the eight reference runs, in the folder `reference` of MUDLINE_TEST_DATA. `--more` adds
further cases, three of them idling. Those that FOLDER lacks are run first, which takes four minutes
each and needs `openfast` and `turbsim` 5.0.0 on PATH, with the controller `DISCON.so` beside them.
"""

import argparse
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import signal

from mudline.config.simulator import SimulatorSettings
from mudline.fatigue import count_cycles
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import Series, read_output
from mudline.outputs.waves import read_sea
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import Setup
from mudline.simulators.openfast import read_bts
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.simulator import OpenfastSimulator
from mudline.turbine import load_turbine
from mudline.waves import Sea
from mudline.wind import WindField

START, END = 120, 720
# Mean wind, wave heading, yaw and soil.
RUNS = {
    "a": (6, 0, 0, 1),
    "b": (6, 90, 0, 1),
    "c": (11, 0, 0, 1),
    "d": (11, 0, 0, 0.6),
    "e": (16, 30, 0, 1),
    "f": (16, 30, 10, 1),
    "g": (22, -20, 0, 1),
    "h": (22, 0, -8, 1.5),
}
# Wind and its deviation, Hs, Tp, wave heading, yaw, soil, and whether the rotor idles.
MORE = {
    "i": (2.5, 0.7, 1.5, 6, 20, 0, 1, True),
    "j": (30, 3.3, 6, 10, -30, 5, 0.8, True),
    "k": (4, 0.9, 1.2, 5, 150, -6, 0.5, False),
    "l": (9, 1.3, 1.0, 4.2, 0, 9, 2, False),
    "m": (13, 1.7, 2, 8, 60, -10, 0.55, False),
    "n": (25, 2.9, 5, 9.5, -100, 7, 1.8, False),
    "o": (12, 1.6, 2, 5.5, 0, -8, 1.4, True),
    "p": (7.5, 1.1, 0.6, 9, -45, -3, 0.75, False),
    "q": (19, 2.3, 3, 6, 180, -5, 0.7, False),
    "r": (5, 1.0, 0.8, 7, 10, 4, 1.2, False),
    "s": (10.2, 1.4, 1.1, 5.5, -5, -7, 0.9, False),
    "t": (14.5, 1.8, 1.4, 11, 115, 3, 1.6, False),
}
# OpenFAST's name, and the slope.
LOADS = {
    "mudline_my": ("M1N1MKye", 4),
    "mudline_mx": ("M1N1MKxe", 4),
    "tower_base_my": ("TwrBsMyt", 4),
    "yaw_bearing_my": ("YawBrMyp", 4),
    "yaw_bearing_mz": ("YawBrMzp", 4),
    "shaft_torque": ("LSSGagMxa", 6),
    "blade_root_flap": ("RootMyb1", 10),
    "blade_root_edge": ("RootMxb1", 10),
}
MEANS = {"power": "GenPwr", "thrust": "RotThrust"}


@dataclass(frozen=True)
class Run:
    name: str
    wind: WindField
    sea: Sea
    settings: dict
    theirs: Series

    def ours(self, dynamics: Dynamics) -> Series:
        return dynamics.run(self.wind, self.sea, duration=END, **self.settings).after(START)


def openfast(folder: Path, duration: float) -> OpenfastSimulator:
    deck, program = folder / "oc3" / "oc3.fst", Path(shutil.which("openfast") or "openfast")
    settings = SimulatorSettings(
        kind="openfast", controller=str(program.with_name("DISCON.so")), duration=duration
    )
    return OpenfastSimulator(Setup(settings, Deck(deck).outline(None), None, deck))


def reference_runs(folder: Path) -> Iterator[Run]:
    for name, (speed, heading, yaw, soil) in RUNS.items():
        yield Run(
            name,
            read_bts(folder / f"wind/u{speed:02}.bts"),
            read_sea(folder / f"runs/{name}_waves.csv", END),
            {"wave_heading": heading, "yaw": yaw, "soil": soil},
            read_output(folder / f"runs/{name}.outb").after(START),
        )


def more_runs(reference: Path, folder: Path) -> Iterator[Run]:
    for index, (name, (speed, std, hs, tp, heading, yaw, soil, idling)) in enumerate(MORE.items()):
        output, seeds = folder / name / "deck" / "oc3.outb", (100 + index, 200 + index, 0)
        if not output.exists():
            state = OperatingState.PRODUCING.in_wind(not idling)
            case = Case(speed, std, 0, hs, tp, -heading, *seeds, END, 0.14, soil, yaw, state)
            simulator = openfast(reference, END)
            simulator.run(case, simulator.make_wind(case), folder.absolute() / name)
        theirs = read_output(output)
        yield Run(
            name,
            read_bts(folder / name / "wind.bts"),
            Sea(theirs.channels["Wave1Elev"][:-1:2], 0.1),
            {"wave_heading": heading, "yaw": yaw, "soil": soil, "idling": idling},
            theirs.after(START),
        )


def load_ratio(first: np.ndarray, second: np.ndarray, slope: float) -> float:
    one, other = (count_cycles(values).equivalent_range(slope, 1) for values in (first, second))
    return one / other


def draw(pairs: list[tuple[Run, Series]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 8), layout="constrained")
    rows = [(pair, name) for pair in pairs for name in ("mudline_my", "mudline_mx")]
    axes = figure.subplots(len(rows), 2, sharex="col", width_ratios=[2, 1])
    for ((run, ours), name), (left, right) in zip(rows, axes, strict=True):
        both = run.theirs.channels[LOADS[name][0]], ours.channels[name]
        for values, label, style in zip(both, ("OpenFAST", "mudline"), ("k", "C1--"), strict=True):
            left.plot(ours.time, values / 1e6, style, linewidth=1, label=label)
            right.semilogy(*signal.welch(values / 1e6, 20, nperseg=2048), style, linewidth=1)
        what = "fore-aft" if name == "mudline_my" else "side to side"
        left.set(xlim=(400, 500), ylabel="MN m")
        left.set_title(f"Run {run.name}, {run.wind.mean_speed:g} m/s: {what}", loc="left")
        right.set(xlim=(0, 2), ylim=(1e-3, 1e4), ylabel="(MN m)² / Hz")
    axes[-1, 0].set_xlabel("Time, s")
    axes[-1, 1].set_xlabel("Frequency, Hz")
    axes[0, 0].legend(ncols=2, loc="lower left")
    figure.savefig(path, dpi=90, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", type=Path)
    parser.add_argument("--more", type=Path)
    options, folder = parser.parse_args(), Path(os.environ["MUDLINE_TEST_DATA"], "reference")
    turbine = load_turbine("nrel-5mw-monopile")
    dynamics, finer = Dynamics(turbine), Dynamics(turbine, refinement=2)
    runs = [*reference_runs(folder), *(more_runs(folder, options.more) if options.more else ())]
    columns = ["Run", "Wind", "Heading", "Yaw", "Soil", *LOADS, *MEANS, "Half the step"]
    print("| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")
    for run in runs:
        ours, fine, theirs = (
            run.ours(dynamics).channels,
            run.ours(finer).channels,
            run.theirs.channels,
        )
        ratios = [load_ratio(ours[own], theirs[other], m) for own, (other, m) in LOADS.items()]
        ratios += [
            ours[own].mean() / (theirs[other].mean() or np.nan) for own, other in MEANS.items()
        ]
        moved = max(abs(load_ratio(fine[own], ours[own], 4) - 1) for own in list(LOADS)[:2])
        wind = f"{run.wind.mean_speed:.3g}" + ", idling" * run.settings.get("idling", False)
        cells = [run.name, wind, *(f"{value:g}" for value in list(run.settings.values())[:3])]
        cells += ["" if np.isnan(ratio) else f"{100 * (ratio - 1):+.1f}" for ratio in ratios]
        print("| " + " | ".join([*cells, f"{100 * moved:.2f}"]) + " |")
    if options.figure:
        draw([(run, run.ours(dynamics)) for run in runs if run.name in "ce"], options.figure)


if __name__ == "__main__":
    main()
