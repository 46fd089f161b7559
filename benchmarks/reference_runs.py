"""The built-in simulator against eight OpenFAST runs, with the same wind and waves.

Needs the runs, in the folder `reference` of MUDLINE_TEST_DATA.
"""

import os
import time
from pathlib import Path

from openfast_io.FAST_output_reader import FASTOutputFile

from mudline.fatigue import count_cycles
from mudline.outputs.waves import read_sea
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import read_bts
from mudline.turbine import load_turbine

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
CHANNELS = {"mudline_my": "M1N1MKye", "mudline_mx": "M1N1MKxe"}
START, END = 120, 720


def main() -> None:
    folder = Path(os.environ["MUDLINE_TEST_DATA"], "reference")
    dynamics = Dynamics(load_turbine("nrel-5mw-monopile"))
    print(
        "| Wind, m/s | Wave heading | Yaw | Soil | Fore-aft | Side to side | Mean power | CPU s |"
    )
    print("|---" * 8 + "|")
    for name, (speed, heading, yaw, soil) in RUNS.items():
        wind, sea = (
            read_bts(folder / f"wind/u{speed:02}.bts"),
            read_sea(folder / f"runs/{name}_waves.csv", END),
        )
        dynamics.run(wind, sea, duration=1, soil=soil)
        started = time.process_time()
        ours = (
            dynamics.run(wind, sea, duration=END, wave_heading=heading, yaw=yaw, soil=soil)
            .after(START)
            .channels
        )
        seconds = time.process_time() - started
        output = FASTOutputFile(str(folder / f"runs/{name}.outb"))
        rows = output.data[output.data[:, 0] > START - 0.01]
        theirs = dict(zip(output.info["attribute_names"], rows.T, strict=True))
        ratios = [
            count_cycles(ours[own]).equivalent_range(4, 1)
            / count_cycles(theirs[other]).equivalent_range(4, 1)
            for own, other in CHANNELS.items()
        ]
        ratios.append(ours["power"].mean() / theirs["GenPwr"].mean() / 1e3)
        errors = " | ".join(f"{ratio - 1:+.1%}" for ratio in ratios)
        print(f"| {speed} | {heading} | {yaw} | {soil} | {errors} | {seconds:.2f} |")


if __name__ == "__main__":
    main()
