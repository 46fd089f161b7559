"""What wind sea and swell as two systems, and directional spreading, do to the damage at NORA3.

    python -m benchmarks.partitions TURBINE FILE.npy [--every HOURS]

Needs MUDLINE_TEST_DATA. Each hour that is taken is simulated in four seas with the same wind, which
takes half a second. FILE keeps the damages, and is read if it exists.
"""

import argparse
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.config.site_models import PARTITIONS
from mudline.fatigue import count_cycles
from mudline.loadcases.case import Case
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.weather import sea_of, wind_of
from mudline.site import SiteSettings, read_site
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline

START, END, SLOPE = 100, 700, 4
AZIMUTHS = np.arange(0, 180, 15)
TOTAL = dict.fromkeys(PARTITIONS)
SEAS = {
    "Total sea": TOTAL,
    "Total sea, cos-2s with s = 6": TOTAL | {"spreading_function": "cos_2s", "spreading": 6},
    "Wind sea and swell": {},
    "Wind sea with s = 6, swell with s = 15": {
        "spreading_function": "cos_2s",
        "wind_sea_spreading": 6,
        "swell_spreading": 15,
    },
}


def cases_of(hub_height: float, every: int) -> list[Case]:
    (record,) = Path(os.environ["MUDLINE_TEST_DATA"], "sites").glob("NORA3_*.csv")
    settings = SiteSettings(records=[str(record)], wave_convention="towards", partitions=True)
    rows = read_site(settings, hub_height=hub_height).conditions.to_dataframe()[::every]
    return [
        Case(**row, seed=1 + hour, wave_seed=100_001 + hour, repetition=0, duration=END)
        for hour, row in rows.to_dict("index").items()
    ]


def damages(name: str, every: int) -> Floats:
    """(hour, sea, azimuth), of the mudline's moment, up to a factor."""
    turbine = load_turbine(name)
    model, outline, found = Dynamics(turbine), Outline.of(turbine), []
    for case in cases_of(turbine.hub_height, every):
        wind, idling = wind_of(case, outline), not outline.operation.range.covers(case.wind_speed)
        for changes in SEAS.values():
            sea = sea_of(replace(case, **changes))
            run = model.run(wind, sea, duration=END, wave_heading=case.wave_heading, idling=idling)
            loads = run.after(START).channels
            for angle in np.radians(case.wind_direction - AZIMUTHS):
                moment = loads["mudline_my"] * np.cos(angle) - loads["mudline_mx"] * np.sin(angle)
                found.append(count_cycles(moment / 1e6).equivalent_range(SLOPE, 1) ** SLOPE)
    return np.reshape(found, (-1, len(SEAS), len(AZIMUTHS)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("turbine")
    parser.add_argument("file", type=Path)
    parser.add_argument("--every", type=int, default=7)
    options = parser.parse_args()
    if not options.file.exists():
        np.save(options.file, damages(options.turbine, options.every))
    table = np.load(options.file)
    draws = np.random.default_rng(0).integers(len(table), size=(1000, len(table)))
    worst = np.array([table[rows].sum(axis=0).max(axis=1) for rows in draws])
    sums = table.sum(axis=0)
    print(f"| Sea, {len(table)} hours | Damage | 95% interval | Azimuth |\n|---|---|---|---|")
    for i, name in enumerate(SEAS):
        low, high = np.quantile(worst[:, i] / worst[:, 0], [0.025, 0.975])
        ratio, azimuth = sums[i].max() / sums[0].max(), AZIMUTHS[sums[i].argmax()]
        print(f"| {name} | {ratio:.2f} | {low:.2f} to {high:.2f} | {azimuth} |")


if __name__ == "__main__":
    main()
