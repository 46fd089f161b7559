"""How often the damage's 95% interval holds the truth, on real records and the built-in simulator.

The truth comes from simulating 2,500 random rows of a record, which takes some minutes. Each repeat
takes 1,500 of them as its site, and one of six bearings. Needs `sites` in MUDLINE_TEST_DATA.
"""

import os
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from mudline.arrays import Floats
from mudline.config.simulator import SimulatorSettings
from mudline.config.site import SiteSettings
from mudline.design import herd, integrate
from mudline.fatigue import Section, count_cycles, dnv_curve
from mudline.fatigue.section import LOADS, angles_of_bearings
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.interface import Case, Setup
from mudline.site import read_site
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline

RECORDS = {
    "NDBC 44014": ("ndbc_44014h201[4-8].txt", 4.0),
    "ANEMOC": ("wind_waves_ANEMOC_1H.csv", None),
}
REPEATS = 100
DIRECTIONS = (2, 5)


def simulate(pattern: str, height: float | None) -> tuple[Floats, Floats]:
    """Rows of conditions, and each one's damage at six bearings."""
    files = sorted(map(str, Path(os.environ["MUDLINE_TEST_DATA"], "sites").glob(pattern)))
    rows = read_site(
        SiteSettings(records=files, wind_height=height), hub_height=90
    ).conditions.to_dataframe()
    rows = rows[rows["wind_speed"].between(3, 25)].to_numpy()
    rows = rows[np.random.default_rng(0).choice(len(rows), 2500, replace=False)]
    turbine = load_turbine("nrel-5mw-monopile")
    simulator = BuiltinSimulator(Setup(SimulatorSettings(), Outline.of(turbine), turbine))
    curve, damage = dnv_curve().scaled(dnv_curve().thickness_factor(0.06)), []
    for i, row in enumerate(rows):
        case = Case(
            *row, seed=i + 1, wave_seed=i + 9999, repetition=0, duration=720, shear_exponent=0.14
        )
        run = simulator.run(case, None, Path()).after(120)
        loads = {load: run.channels[f"mudline_{load}"] for load in LOADS}
        stresses = Section(6, 0.06).stresses(
            loads, angles_of_bearings(range(0, 180, 30), case.wind_direction)
        )
        damage.append([curve.damage(c.ranges, c.counts) for c in map(count_cycles, stresses)])
    return rows, np.array(damage)


def report(name: str, rows: Floats, damage: Floats) -> None:
    rng = np.random.default_rng(0)
    for size in (30, 100, 200):
        results, random_errors = [], []
        for _ in range(REPEATS):
            site = rng.choice(len(rows), 1500, replace=False)
            values = damage[site, rng.integers(6)]
            values = values / values.mean()
            picks = herd(rows[site], size, circular=DIRECTIONS)
            estimate = integrate(rows[site], picks, values[picks], circular=DIRECTIONS)
            results.append((estimate.value, estimate.low, estimate.high))
            random_errors.append(values.var() / size)
        value, low, high = np.transpose(results)
        print(
            f"| {name} | {size} | {np.sqrt(np.mean((value - 1) ** 2)):.0%} | "
            f"{np.sqrt(np.mean(random_errors)):.0%} | {np.mean((low < 1) & (high > 1)):.0%} | "
            f"±{np.mean(high - low) / 2:.0%} |",
            flush=True,
        )


if __name__ == "__main__":
    print(
        "| Record | Conditions | RMS error | That of random rows | Coverage | Interval |\n"
        + "|---" * 6
        + "|"
    )
    with threadpool_limits(1):
        for record, source in RECORDS.items():
            report(record, *simulate(*source))
