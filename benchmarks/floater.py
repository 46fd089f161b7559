"""A floater's twin against OpenFAST with ROSCO: loads, offsets, natural periods and cost.

    python -m benchmarks.floater FOLDER LIBRARY [--deck FILE] [--cases LETTERS] [--periods]

The runs that FOLDER lacks are made first, which needs the deck's version of `openfast` on PATH and
ROSCO's LIBRARY. The usual deck is the VolturnUS-S, in the folder `reference` of MUDLINE_TEST_DATA.
"""

import argparse
import os
import re
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.reference_runs import load_ratio
from mudline.arrays import Floats
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import Series, read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.builtin.floating.model import floating_of
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.channels import MOTIONS, with_our_names
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.floater.moordyn import MoorDyn
from mudline.simulators.openfast.input_file import Edits, InputFile
from mudline.simulators.openfast.simulator import OpenfastSimulator
from mudline.simulators.twin import make_twin
from mudline.simulators.weather import turn_of
from mudline.turbine.outline import Outline

DECK = "reference/iea15/IEA-15-240-RWT-UMaineSemi/IEA-15-240-RWT-UMaineSemi.fst"
FACING = 270.0
# Wind speed and its standard deviation, Hs, Tp, the headings of the wind on the hull and of the
# waves from the wind, yaw, and whether it idles.
CASES = {
    "a": (5, 1.0, 1.0, 6.0, 0, 90, 0, False),
    "b": (8, 1.3, 1.5, 7.0, 0, 0, 0, False),
    "c": (11, 1.6, 2.0, 8.0, 0, 0, 0, False),
    "d": (14, 1.9, 2.5, 7.5, 60, -20, 6, False),
    "e": (18, 2.3, 3.5, 9.5, 0, 40, 0, False),
    "f": (24, 2.8, 5.5, 11.5, 0, 0, 0, False),
    "g": (12, 1.7, 3.0, 11.0, 0, -25, 0, True),
    "h": (9.5, 1.4, 2.2, 12.5, -110, 30, -5, False),
    "i": (21, 2.5, 4.5, 9.0, 155, -15, 0, False),
    "j": (23, 2.7, 6.5, 12.0, 30, 20, 0, True),
}
# Where each of two decays starts, from the rest: in m and degrees. No two motions are coupled.
_DECAYS = {"surge": 3.0, "heave": 1.0, "platform_roll": 1.0}, {"sway": 3.0, "platform_pitch": 1.0}
_DECAYS += ({"platform_yaw": 3.0},)


class Pair:
    """A deck and its twin. Their runs last `duration` seconds, and are compared from `start` on."""

    def __init__(self, deck: Path, library: str, start: float = 200, duration: float = 800) -> None:
        self.start, self.duration, self.deck = start, duration, Deck(deck)
        self.turbine = turbine = make_twin(deck).turbine
        self.names = MOTIONS | MoorDyn(self.deck.modules["MoorDyn"]).channels()
        shared = {"duration": duration, "facing": FACING}
        solver = SimulatorSettings(kind="openfast", controller=library, time_limit=20_000, **shared)
        outline, channels = Outline.of(turbine), tuple(self.names.values())
        self.setup = Setup(solver, self.deck.outline(FACING), turbine, deck, channels, twin=outline)
        self.twin = BuiltinSimulator(Setup(SimulatorSettings(**shared), outline, turbine))

    def case(self, letter: str) -> Case:
        speed, std, hs, tp, turn, heading, yaw, idles = CASES[letter]
        wind, seed, state = (FACING - turn) % 360, 500 + ord(letter), OperatingState.PRODUCING
        given = speed, std, wind, hs, tp, (wind - heading) % 360, seed, seed + 100, 0, self.duration
        return Case(*given, 0.14, yaw=yaw, state=state.in_wind(not idles))

    def solver_run(self, case: Case, folder: Path) -> Series:
        if not any(folder.rglob("*.outb")):
            solver = OpenfastSimulator(self.setup)
            solver.run(case, solver.make_wind(case), folder.absolute())
        series = with_our_names(read_output(next(folder.rglob("*.outb"))), turn_of(case, FACING))
        return series.derive(self.names)

    def errors(self, ours: Series, theirs: Series, case: Case) -> dict[str, float]:
        """Relative ones: of the DELs, and of the mean surge and pitch in the wind's axes."""
        mine, other = ours.after(self.start).channels, theirs.after(self.start).channels
        slopes = {"tower_base_my": 4, "tower_base_mx": 4} | dict.fromkeys([*self.names][6:], 3)
        found = {name: load_ratio(mine[name], other[name], m) - 1 for name, m in slopes.items()}
        means = (mean_offset(series.after(self.start), case) for series in (ours, theirs))
        return found | dict(zip(("surge", "pitch"), np.divide(*means) - 1, strict=True))

    def decay(self, offsets: dict[str, float], folder: Path, duration: float) -> Series:
        """OpenFAST's, in still water and without air, with the rotor feathered and held."""
        case = replace(self.case("b"), hs=0.0, duration=duration, state=OperatingState.IDLING)
        main = (writer := DeckWriter(self.deck, self.setup)).main_file(folder)
        if not main.with_suffix(".outb").exists():
            writer.write(folder, case)
            rest = floating_of(self.turbine).rest
            rest = dict(zip(MOTIONS, [*rest[:3], *np.degrees(rest[3:])], strict=True))
            edits = Edits(InputFile(main))
            edits.set(CompInflow=0, CompAero=0, CompServo=0)
            elasto = Edits(edits.file.linked("EDFile"))
            elasto.set(GenDOF="False", **{MOTIONS[n]: rest[n] + offsets.get(n, 0) for n in rest})
            for each in (edits, elasto):
                each.file.path.write_text(each.text())
            subprocess.run(
                ["openfast", main.name], cwd=main.parent, check=True, capture_output=True
            )
        return read_output(main.with_suffix(".outb")).derive(MOTIONS)


def mean_offset(series: Series, case: Case) -> Floats:
    """The mean surge and pitch, downwind."""
    means, angle = (
        {n: series.channels[n].mean() for n in MOTIONS},
        np.radians(turn_of(case, FACING)),
    )
    along = [means["surge"], means["sway"]], [means["platform_pitch"], -means["platform_roll"]]
    return np.array(along) @ [np.cos(angle), np.sin(angle)]


def period_of(series: Series, name: str, guess: float) -> float:
    """From the first and the last crossing of the mean, once quicker motions are smoothed away."""
    width = round(guess / 4 / (series.time[1] - series.time[0]))
    values = np.convolve(
        series.channels[name], np.hanning(width) / np.hanning(width).sum(), "valid"
    )
    values, times = values - values.mean(), series.time[: len(values)]
    (places,) = np.nonzero((values[:-1] > 0) & (values[1:] <= 0))
    return float(np.ptp(times[places]) / (len(places) - 1))


def periods(pair: Pair, folder: Path, duration: float = 600) -> dict[str, tuple[float, float]]:
    """Ours and OpenFAST's."""
    ours, found = {m.kind: 1 / m.frequency for m in Dynamics(pair.turbine).modes()}, {}
    for number, offsets in enumerate(_DECAYS):
        series = pair.decay(offsets, folder / f"decay_{number}", duration)
        found |= {name: (ours[name], period_of(series, name, ours[name])) for name in offsets}
    return found


def main(pair: Pair, folder: Path, letters: str) -> None:
    print(
        "Run, wind, Hs, Tp, wind's and waves' heading; % off in the DELs of the tower base's my and"
    )
    print(
        "mx, of each fairlead and of the worst other point, and in the mean surge and pitch; those"
    )
    print("means in OpenFAST; ms with and without the wind field, OpenFAST's s, and their ratio")
    for letter in letters:
        theirs, costs = pair.solver_run(case := pair.case(letter), folder / letter), []
        for _ in range(5):
            began, wind = time.process_time(), pair.twin.make_wind(case)
            made, ours = time.process_time(), pair.twin.run(case, wind, folder)
            costs.append(time.process_time() - np.array([began, made]))
        whole, alone = np.median(costs, axis=0)
        log = (folder / letter / "solver.log").read_text(errors="replace")
        value, unit = re.findall(r"Total CPU Time:\s+(\S+) (\w)", log)[0]
        seconds, off = (
            float(value) * {"s": 1, "m": 60, "h": 3600}[unit],
            pair.errors(ours, theirs, case),
        )
        others = max((off[name] for name in off if name.startswith(("line", "anchor"))), key=abs)
        shown = [off[name] for name in off if name.startswith(("tower", "fairlead"))]
        print(
            f"| {letter}{' (idling)' * case.is_idling} |",
            *(f"{CASES[letter][i]:g} |" for i in (0, 2, 3, 4, 5)),
            *(f"{100 * each:+.1f} |" for each in (*shown, others, off["surge"], off["pitch"])),
            *(f"{mean:.2f} |" for mean in mean_offset(theirs.after(pair.start), case)),
            f"{1e3 * whole:.0f} | {1e3 * alone:.0f} | {seconds:.0f} | {seconds / whole:,.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("library")
    parser.add_argument("--deck", type=Path)
    parser.add_argument("--cases", default="".join(CASES))
    parser.add_argument("--periods", action="store_true", help="Also compare free decays.")
    given = parser.parse_args()
    both = Pair(given.deck or Path(os.environ["MUDLINE_TEST_DATA"], DECK), given.library)
    main(both, given.folder, given.cases)
    for motion, (own, of_solver) in periods(both, given.folder).items() if given.periods else ():
        print(f"| {motion} | {own:.2f} | {of_solver:.2f} | {100 * (own / of_solver - 1):+.1f} |")
