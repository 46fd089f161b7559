"""Farms: `python -m benchmarks.farm` times the wakes of 150 turbines on the NDBC record.

`python -m benchmarks.farm CONFIG FOLDER`, in the folder of a finished study of the 5 MW turbine,
checks five of its turbines against larger studies of their own. FOLDER keeps those runs.
"""

import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.damages import BEARINGS, RECORDS, damages
from mudline.config import load_config
from mudline.farm.factors import AMBIENT, paired_factor
from mudline.loadcases.case import CONDITION
from mudline.store.files import read_json, read_netcdf
from mudline.study.analysis.farm.plans import exposure_of
from mudline.study.analysis.farm.wakes import wakes_of
from mudline.study.analysis.plans.conditions import site_of
from mudline.study.study import Study

_DIRECT = 700


def time_wakes(folder: Path) -> None:
    rows = [f"T{i},{630 * (i % 15)},{882 * (i // 15)}" for i in range(150)]
    (folder / "layout.csv").write_text("\n".join(["name,x,y", *rows, ""]))
    pattern, height = RECORDS["NDBC"]
    records = Path(os.environ["MUDLINE_TEST_DATA"], "sites", pattern)
    settings = {
        "name": "large",
        "site": {"records": [str(records)], "wind_height": height},
        "farm": {"layout": str(folder / "layout.csv")},
    }
    study = Study.of(load_config(overrides=settings))
    site, start = site_of(study), time.perf_counter()
    wakes = wakes_of(study, site)[0].data
    print(
        f"{wakes.sizes['turbine']} turbines and {wakes.sizes['row']:,} conditions, with clusters "
        f"and designs: {time.perf_counter() - start:.0f} s, "
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:,.0f} MB"
    )


def check(config: Path, folder: Path) -> None:
    study = Study.of(load_config(config))
    exposure = exposure_of(study, read_netcdf(study.paths.result("wakes")))
    turbines = read_json(study.paths.folder / "summary.json")["farm"]["turbines"]
    inferred = [(own["inferred_wake_factor"] or own["wake_factor"])["value"] for own in turbines]
    print("Turbine, inferred factor, direct factor, its standard error, difference")
    for index in np.argsort(inferred)[np.linspace(len(turbines) - 1, 0, 5).astype(int)]:
        rows, weights = exposure.turbine_design(index + 1, _DIRECT, "matern")
        tables = [
            pd.DataFrame(exposure.table(p, rows), columns=CONDITION) for p in (index + 1, AMBIENT)
        ]
        with ProcessPoolExecutor(2) as pool:
            direct = paired_factor(
                weights, *pool.map(damages, tables, [int(index)] * 2, [folder] * 2)
            )
        at = int(np.flatnonzero(turbines[index]["damage"]["azimuth"] % 180 == BEARINGS)[0])
        print(
            f"{turbines[index]['name']}, {inferred[index]:.3f}, {direct.value[at]:.3f}, "
            f"{direct.error[at]:.1%}, {inferred[index] / direct.value[at] - 1:+.1%}",
            flush=True,
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        check(Path(sys.argv[1]), Path(sys.argv[2]))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            time_wakes(Path(scratch))
