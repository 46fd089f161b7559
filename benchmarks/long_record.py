"""From thirty years of synthetic ten-minute rows to a design, and from a tenth of them.

    python benchmarks/long_record.py

Each figure is that of a process of its own, which reads the file and picks 200 conditions.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

ROWS = 1_600_000


def write_record(path: Path, rows: int) -> None:
    rng = np.random.default_rng(0)
    speed, direction = 10 * rng.weibull(2, rows), rng.uniform(0, 360, rows)
    hs = 0.2 + 0.012 * speed**2 + rng.gamma(2, 0.25, rows)
    columns = {
        "time": pd.date_range("1990-01-01", periods=rows, freq="10min"),
        "wind_speed": speed,
        "wind_direction": direction,
        "hs": hs,
        "tp": 3 + 3 * np.sqrt(hs) + rng.gamma(2, 0.5, rows),
        "wave_direction": (direction + rng.normal(0, 30, rows)) % 360,
    }
    pd.DataFrame(columns).round(dict.fromkeys(list(columns)[1:], 2)).to_csv(path, index=False)


def design(record: Path, model: str) -> None:
    from mudline.config import load_config
    from mudline.stages.design import write_design
    from mudline.stages.site import write_site
    from mudline.study.study import Study

    site = {"records": [str(record)], "model": model}
    study = Study.of(load_config(overrides={"name": "long", "site": site}))
    write_site(study, Path("site.nc"))
    write_design(study, Path("site.nc"), Path("design.nc"))


def main() -> None:
    print("| Rows | Model | Time | CPU time | Memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for rows in (ROWS // 10, ROWS):
            write_record(record := Path(folder, "record.csv"), rows)
            for model in ("record", "bernstein"):
                start, command = time.perf_counter(), [sys.executable, __file__, str(record), model]
                child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
                _, status, usage = os.wait4(child.pid, 0)
                if status:
                    sys.exit("The design failed.")
                print(
                    f"| {rows:,} | `{model}` | {time.perf_counter() - start:.1f} s | "
                    f"{usage.ru_utime + usage.ru_stime:.1f} s | {usage.ru_maxrss / 1e3:.0f} MB |"
                )


if __name__ == "__main__":
    design(Path(sys.argv[1]), sys.argv[2]) if sys.argv[1:] else main()
