"""What the benchmarks on real records share: their rows, and the damage that each row does."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from mudline.arrays import Floats
from mudline.config.simulator import SimulatorSettings
from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.fatigue import Section, dnv_curve
from mudline.fatigue.around import count_around
from mudline.fatigue.section import LOADS, angles_of_azimuths
from mudline.identity import derive_seed, fingerprint
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.interface import Setup
from mudline.site import read_site
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline
from mudline.units import YEAR

BEARINGS = np.arange(0.0, 180, 10)
RECORDS = {"NDBC": ("ndbc_44014h201[4-8].txt", 4.0), "ANEMOC": ("wind_waves_ANEMOC_1H.csv", None)}
_CROP, _COUNTED = 120, 600


def candidates(record: str = "NDBC", **settings: Any) -> pd.DataFrame:
    pattern, height = RECORDS[record]
    files = sorted(map(str, Path(os.environ["MUDLINE_TEST_DATA"], "sites").glob(pattern)))
    site = read_site(SiteSettings(records=files, wind_height=height, **settings), hub_height=90)
    return site.conditions.to_dataframe()


def damages(rows: pd.DataFrame, seed: int, folder: Path) -> Floats:
    """The 25-year damage at the mudline (row, bearing), from one run of each row.

    The result is kept in `folder`, and read from there the next time.
    """
    turbine = load_turbine("nrel-5mw-monopile")
    simulator = BuiltinSimulator(Setup(SimulatorSettings(), Outline.of(turbine), turbine))
    kept = folder / f"{fingerprint(rows.to_numpy().tolist(), seed, simulator.identity())}.npy"
    if kept.exists():
        return np.load(kept)
    curve, operation = dnv_curve().scaled(dnv_curve().thickness_factor(0.06)), turbine.operation
    result = np.empty((len(rows), len(BEARINGS)))
    with threadpool_limits(1):
        for i, row in enumerate(rows.to_dict("records")):
            case = Case(
                **row,
                seed=derive_seed("wind", seed, i),
                wave_seed=derive_seed("waves", seed, i),
                repetition=0,
                duration=_CROP + _COUNTED,
                shear_exponent=DEFAULT_SHEAR,
                state=OperatingState.PRODUCING.in_wind(
                    operation.cut_in <= row["wind_speed"] <= operation.cut_out
                ),
            )
            run = simulator.run(case, None, Path()).after(_CROP)
            loads = {load: run.channels[f"mudline_{load}"] for load in LOADS}
            angles = angles_of_azimuths(BEARINGS, case.wind_direction)
            result[i] = count_around(Section(6, 0.06), loads, angles, ["signed_von_mises"], curve)[
                0
            ]
    folder.mkdir(parents=True, exist_ok=True)
    np.save(kept, result := result * 25 * YEAR / _COUNTED)
    return result


def simulated_record(
    folder: Path, seed: int = 0, count: int = 10_000
) -> tuple[pd.DataFrame, Floats]:
    """Random rows of the five NDBC years, and their damage."""
    rows = candidates().sample(count, random_state=0)
    return rows, damages(rows, seed, folder)
