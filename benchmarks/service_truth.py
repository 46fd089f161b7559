"""Simulate every ten minutes of a year of the made-up turbine in `examples/in_service`.

    python benchmarks/service_truth.py FOLDER [THREADS]

`in_service.py` compares a history with what this leaves in FOLDER. It takes about 20 CPU minutes,
and goes on where it was stopped.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from mudline.fatigue import count_cycles
from mudline.fatigue.section import angles_of_azimuths
from mudline.fatigue.spectrum import compress
from mudline.fatigue.tally import tally
from mudline.outputs import Series

sys.path.insert(0, str(Path(__file__).parents[1] / "examples" / "in_service"))
import made_up

SECTIONS, AZIMUTHS, CHUNK = ("mudline", "tower_base"), np.arange(0, 180, 15), 1000
PERIODS = made_up.service("2020-01-01", made_up.YEAR, seed=3)


def counted(series: Series, direction: float) -> tuple[Any, ...]:
    """The moments' largest ranges, spectra and residues (section, azimuth, ...), and the DEL."""
    angles, loads = np.radians(angles_of_azimuths(AZIMUTHS, direction))[:, None], series.channels
    moments = np.concatenate(
        [loads[f"{at}_mx"] * np.sin(angles) - loads[f"{at}_my"] * np.cos(angles) for at in SECTIONS]
    )
    found = (count_cycles(moment) for moment in moments)
    peaks, cycles = zip(*(compress(each.ranges, each.counts) for each in found), strict=True)
    gauge = count_cycles(loads["tower_base_my"]).equivalent_range(4, 600)
    return peaks, cycles, tally(moments).residue, gauge


def read(folder: Path) -> list[np.ndarray]:
    chunks = [np.load(path) for path in sorted(folder.glob("year_*.npz"))]
    return [np.concatenate([chunk[f"arr_{i}"] for chunk in chunks]) for i in range(4)]


def main(folder: Path, threads: int) -> None:
    run = made_up.true_runs()

    def period(number: int, row: Any) -> tuple[Any, ...]:
        return counted(run(number, row), row.wind_direction)

    for first in range(0, len(PERIODS), CHUNK):
        if not (path := folder / f"year_{first:05}.npz").exists():
            rows = PERIODS[first : first + CHUNK].itertuples()
            with ThreadPoolExecutor(threads) as pool:
                found = pool.map(period, range(first, first + CHUNK), rows)
                np.savez(path, *(np.array(part, np.float32) for part in zip(*found, strict=True)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 2)
