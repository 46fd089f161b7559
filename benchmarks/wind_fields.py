"""The built-in wind fields against TurbSim's: the loads that they cause, and the time they take.

Needs `turbsim` on PATH. Both get the same grid, and the sea is calm, so that only wind counts.
"""

import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from mudline.fatigue import count_cycles
from mudline.loadcases.case import Case
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import read_bts
from mudline.simulators.openfast.turbsim import turbsim_input
from mudline.turbine import load_turbine
from mudline.waves import generate_waves
from mudline.wind import WindField, WindGrid, generate_wind

SPEEDS, SEEDS, DURATION, CROP = (6, 12, 20), 20, 1000, 400
GRID = WindGrid.around_rotor(90, 63)
SLOPES = {"mudline_my": 4, "mudline_mx": 4, "yaw_bearing_my": 4, "blade_root_flap": 10}


def from_turbsim(case: Case) -> tuple[WindField, float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "wind.inp").write_text(turbsim_input(case, GRID, 0.125, scale=False))
        process = subprocess.Popen(["turbsim", "wind.inp"], cwd=folder, stdout=subprocess.DEVNULL)
        usage = os.wait4(process.pid, 0)[2]
        return read_bts(Path(folder, "wind.bts")), usage.ru_utime + usage.ru_stime


def built_in(case: Case) -> tuple[WindField, float]:
    started = time.process_time()
    field = generate_wind(
        case.wind_speed, case.wind_std, hub_height=90, grid=GRID, duration=DURATION, seed=case.seed
    )
    return field, time.process_time() - started


def main() -> None:
    dynamics = Dynamics(load_turbine("nrel-5mw-monopile"))
    calm = generate_waves(0, 0, duration=DURATION, seed=0)
    seconds = np.zeros(2)
    print("| Wind, m/s | " + " | ".join(SLOPES) + " |\n" + "|---" * (1 + len(SLOPES)) + "|")
    for speed in SPEEDS:
        loads = np.empty((2, SEEDS, len(SLOPES)))
        for seed in range(SEEDS):
            std = 0.12 * (0.75 * speed + 3.8)
            case = Case(speed, std, 0, 0, 0, 0, 100 * speed + seed, 0, 0, DURATION, 0.14)
            for source, make in enumerate((built_in, from_turbsim)):
                field, taken = make(case)
                run = dynamics.run(field, calm, duration=DURATION).after(CROP).channels
                seconds[source] += taken / (SEEDS * len(SPEEDS))
                loads[source, seed] = [
                    count_cycles(run[name]).equivalent_range(slope, 1)
                    for name, slope in SLOPES.items()
                ]
        means = loads.mean(axis=1)
        errors = np.hypot(*loads.std(axis=1, ddof=1) / means) / np.sqrt(SEEDS)
        cells = zip(means[0] / means[1] - 1, 2 * errors, strict=True)
        print(
            f"| {speed} | " + " | ".join(f"{gap:+.1%} ± {error:.1%}" for gap, error in cells) + " |"
        )
    print(
        f"A field takes {seconds[0]:.3f} CPU s, and TurbSim's {seconds[1]:.2f} s: "
        f"{seconds[1] / seconds[0]:.0f} times as long."
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
