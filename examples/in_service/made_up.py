"""A made-up turbine in service, whose truth is known. All that this writes is synthetic.

    python made_up.py [YEARS]

It writes a hindcast, a wave buoy's record, the turbine's SCADA, and a week of a gauge's
damage-equivalent loads (DELs). The turbine is `nrel-5mw-monopile` on stiffer soil, with 10% more
load than the simulator gives, and it is down for 12% of the time.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, special

from mudline.config import load_config
from mudline.fatigue import count_cycles
from mudline.loadcases.case import CONDITION, Case
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import Series
from mudline.study.study import Study

SOIL, LOAD, DOWNTIME = 1.3, 1.1, 0.12
CUT_IN, CUT_OUT = 3.0, 25.0
DURATION, CROP, YEAR = 700.0, 100.0, 52_596  # s, s, and the periods in a year.


def wander(rng: np.random.Generator, count: int, hours: float, step: int) -> np.ndarray:
    """A standard normal process with a memory of so many hours."""
    kept = np.exp(-step / 3600 / hours)
    shocks = rng.standard_normal(count) * np.sqrt(1 - kept**2)
    return signal.lfilter([1], [1, -kept], shocks, zi=[kept * rng.standard_normal()])[0]


def weather(start: str, count: int, seed: int, step: int = 600) -> pd.DataFrame:
    """Wind at the hub, and waves that follow it some hours later, with stormier winters."""
    rng, time = np.random.default_rng(seed), pd.date_range(start, periods=count, freq=f"{step}s")
    slow, quick, gusts, swell, period, turn, veer, off = (
        wander(rng, count, hours, step) for hours in (24, 1, 2, 36, 12, 48, 48, 18)
    )
    season = 1 + 0.15 * np.cos(2 * np.pi * (time.day_of_year.to_numpy() - 15) / 365.25)
    speed = 10.2 * season * (-np.log(special.ndtr(-0.98 * slow - 0.2 * quick))) ** (1 / 2.2)
    kept = np.exp(-step / 3600 / 4)
    felt = signal.lfilter([1 - kept], [1, -kept], speed, zi=[kept * speed[0]])[0]
    hs = (0.5 + 0.012 * felt**2) * np.exp(0.2 * swell)
    direction = np.degrees(np.arctan2(turn - 0.7, veer - 0.4)) % 360
    values = {
        "wind_speed": speed,
        "wind_std": 0.1 * (0.75 * speed + 3.8) * np.exp(0.2 * gusts),
        "wind_direction": direction,
        "hs": hs,
        "tp": (3.2 + 2.8 * np.sqrt(hs)) * np.exp(0.12 * period),
        "wave_direction": (direction + 5 * off * (3 + 40 / (felt + 3))) % 360,
    }
    return pd.DataFrame(values, index=time.rename("time")).round(2)


def service(start: str, count: int, seed: int) -> pd.DataFrame:
    """The weather of each ten minutes, with the turbine's `state`. A buoy reports every hour."""
    table, rng = weather(start, count, seed), np.random.default_rng([seed, 1])
    reported = np.minimum((np.arange(count) + 2) // 6 * 6, (count - 1) // 6 * 6)
    for name in ("hs", "tp", "wave_direction"):
        table[name] = table[name].to_numpy()[reported]
    outages = max(round(50 * count / YEAR), 1)
    spells = [rng.dirichlet(np.ones(outages)) * share for share in (1 - DOWNTIME, DOWNTIME)]
    ends = np.cumsum(np.column_stack(spells).ravel()) * count
    is_down = np.searchsorted(ends, np.arange(count)) % 2 == 1
    is_ready = ~table["wind_speed"].between(CUT_IN, CUT_OUT)
    return table.assign(state=np.select([is_down, is_ready], ["service", "ready"], "run"))


def scada_of(table: pd.DataFrame) -> pd.DataFrame:
    speed, runs = table["wind_speed"], table["state"] == "run"
    columns = {
        "Wind speed (m/s)": speed,
        "Wind speed, Standard deviation (m/s)": table["wind_std"],
        "Nacelle position (°)": table["wind_direction"],
        "Power (kW)": (5000 * (speed / 11.4) ** 3).clip(upper=5000).where(runs, -15),
        "Rotor speed (RPM)": (1.1 * speed).clip(6.9, 12.1).where(runs, 0.4),
        "Pitch angle (°)": (4.6 * (speed - 11.4).clip(lower=0) ** 0.62).where(runs, 90),
        "state": table["state"],
    }
    return pd.DataFrame(columns).round(2)


def write(table: pd.DataFrame, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("# Synthetic data, of no real site and no real turbine.\n")
        table.to_csv(file, date_format="%Y-%m-%d %H:%M", lineterminator="\n")


def write_records(table: pd.DataFrame, folder: Path) -> None:
    """The SCADA and the buoy's record of these periods, and a hindcast of ten earlier years."""
    write(scada_of(table), folder / "scada.csv")
    write(table[["hs", "tp", "wave_direction"]][::6], folder / "buoy.csv")
    write(weather("1995-01-01", 10 * YEAR // 6, seed=1, step=3600), folder / "hindcast.csv")


def true_runs(soil: float = SOIL) -> Callable[[int, Any], Series]:
    """A function that simulates one period of a `service` table, given its number and its row. The
    loads that it returns are yet to be multiplied by the load factor."""
    settings = {"name": "truth", "site": {"iec_class": "IB", "waves": False}}
    simulator = Study.of(load_config(overrides=settings)).main.simulator

    def run(number: int, row: Any) -> Series:
        state = OperatingState.PRODUCING if row.state == "run" else OperatingState.IDLING
        given = {name: getattr(row, name) for name in CONDITION}
        given |= {"seed": 2 * number + 1, "wave_seed": 2 * number + 2, "repetition": 0}
        case = Case(**given, duration=DURATION, shear_exponent=0.14, soil=soil, state=state)
        return simulator.run(case, None, Path()).after(CROP)

    return run


def gauge_of(table: pd.DataFrame) -> pd.DataFrame:
    """The fore-aft DEL at the tower base in each period, at 1 Hz and for a slope of 4."""
    run = true_runs()

    def measure(number: int, row: Any) -> float:
        cycles = count_cycles(run(number, row).channels["tower_base_my"])
        return LOAD * cycles.equivalent_range(4, DURATION - CROP) / 1e3

    with ThreadPoolExecutor() as pool:
        loads = list(pool.map(measure, range(len(table)), table.itertuples()))
    return pd.DataFrame({"DEL (kN m)": loads}, index=table.index).round(1)


if __name__ == "__main__":
    years = float(sys.argv[1]) if sys.argv[1:] else 12
    periods = service("2013-01-01", round(years * YEAR), seed=2)
    write_records(periods, Path())
    write(gauge_of(periods[-7 * 144 :]), Path("gauge.csv"))
