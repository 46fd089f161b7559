"""A history against the truth of the made-up turbine in `examples/in_service`, and its cost.

    python benchmarks/in_service.py accuracy FOLDER [STUDIES]
    python benchmarks/in_service.py coverage FOLDER [REPEATS]
    python benchmarks/in_service.py cost FOLDER

The first two need the year that `service_truth.py` has left in FOLDER. Its periods are simulated
apart, so there are no starts and stops in the truth, nor in these studies.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import chdir
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import service_truth
import yaml
from service_truth import AZIMUTHS, PERIODS, SECTIONS, made_up
from threadpoolctl import threadpool_limits

from mudline.config import load_config
from mudline.fatigue import Curve, count_cycles
from mudline.fatigue.spectrum import spectrum_damage
from mudline.history.record import read_service
from mudline.history.service import follow_service
from mudline.results.service import ServiceHistory
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.analysis.surrogate import system_surrogates
from mudline.study.in_memory import Steps
from mudline.study.study import Study
from mudline.turbine import load_turbine

Keys = dict[str, Any]
HISTORY = {
    "records": ["scada.csv"],
    "wave_records": ["buoy.csv"],
    "status": {"column": "state", "producing": ["run"]},
}
STUDY = {
    "name": "service",
    "site": {"records": ["hindcast.csv"]},
    "simulator": {"duration": made_up.DURATION},
    "crop": {"seconds": made_up.CROP},
    "operation": {"events": False},
    "fatigue": {"details": {name: {"stress": "normal"} for name in SECTIONS}},
    "history": HISTORY,
}
SOIL = {"soil": made_up.SOIL}  # As the warning on a measured frequency suggests.
GAUGE = {"records": ["gauge.csv"], "column": "DEL", "detail": "tower_base", "direction": "fore_aft"}


def studied(design: Keys) -> Callable[[Keys], ServiceHistory]:
    """Simulate a study once, and return a function that follows any history on its runs."""
    study = Study.of(load_config(overrides=STUDY | {"design": design}))
    life = Steps(study, 2, lambda line: None).life(site := site_of(study), first_plan(study, site))
    surrogates = system_surrogates(study, lifetime := life.damage())
    print(f"{lifetime.runs or life.runs:,} runs", end=": ")

    def follow(keys: Keys) -> ServiceHistory:
        config = load_config(overrides=STUDY | {"design": design, "history": HISTORY | keys})
        life.study = replace(study, config=config, inputs=Study.of(config).inputs)
        return follow_service(life, site, read_service(life.study, site), lifetime, surrogates)

    return follow


def truth() -> tuple[dict[str, float], np.ndarray, float]:
    """Each section's damage with the periods joined in order, the gauge's DELs, and the
    frequency."""
    peaks, cycles, residues, gauge = service_truth.read(Path())
    damage = {}
    for number, detail in enumerate(Study.of(load_config(overrides=STUDY)).details):
        rows = slice(number * len(peaks.T) // 2, (number + 1) * len(peaks.T) // 2)
        curve = detail.curve().scaled(made_up.LOAD * detail.stress_per_moment)
        apart, added = spectrum_damage(peaks[:, rows], cycles[:, rows], curve).sum(axis=0), []
        for residue in residues[:, rows].transpose(1, 0, 2).astype(float):
            joined = count_cycles(residue.ravel())
            halves = curve.damage(np.abs(np.diff(residue)).ravel(), 0.5)
            added.append(curve.damage(joined.ranges, joined.counts) - halves)
        damage[detail.name] = float((apart + added).max())
    frequency = Dynamics(load_turbine("nrel-5mw-monopile")).modes(made_up.SOIL)[0].frequency
    return damage, made_up.LOAD * gauge / 1e3, frequency


def write_gauge(loads: np.ndarray, rows: slice) -> None:
    made_up.write(pd.DataFrame({"DEL (kN m)": loads}, PERIODS.index)[rows], Path("gauge.csv"))


def accuracy(studies: int = 4) -> None:
    """With measurements that are as good as they can be, so that what is left is the method's. One
    gauge gives DELs at the S-N curve's slope, and the other at a slope of 4."""
    damage, of_four, frequency = truth()
    peaks, cycles, *_ = service_truth.read(Path())
    column = len(AZIMUTHS) + AZIMUTHS.tolist().index(60)
    sums = spectrum_damage(peaks[:, column] / 1e7, cycles[:, column], Curve((5,), (0,)))
    at_sixty = {"slope": 5, "direction": None, "azimuth": 60}
    gauges = {5: (made_up.LOAD * 1e4 * (sums / 600) ** 0.2, at_sixty), 4: (of_four, {})}
    exact = {"value": frequency, "std": 0.0003, "model_error": 0.001}
    for seed in range(studies):
        follow = studied({"accuracy": 0.02, "budget": 60_000, "seed": seed, "added_points": [SOIL]})
        for slope, (loads, keys) in gauges.items():
            write_gauge(loads, slice(None))
            found = follow({"frequencies": exact, "gauges": GAUGE | keys | {"error": 0.005}})
            print(f"\n  slope {slope}:", end=" ")
            for name, true in damage.items():
                consumed = found.places[name].consumed
                value, low, high = (
                    np.array([consumed.value, consumed.low, consumed.high]) / true - 1
                )
                print(f"{name} {value:+.1%} ({low:+.0%} to {high:+.0%}),", end=" ")
            print(*(f"{u.name} {u.posterior.value:.3f}" for u in found.summary.updates), flush=True)


def coverage(repeats: int = 40) -> None:
    """Each repeat has its own study, its own errors of measurement and its own weeks of a gauge."""
    damage, loads, frequency = truth()
    true = {"soil": made_up.SOIL, "load": made_up.LOAD} | damage
    rows = []
    for seed in range(repeats):
        follow, rng = (
            studied({"accuracy": 0.08, "budget": 2000, "seed": seed}),
            np.random.default_rng(seed),
        )
        measured = frequency * (1 + 0.005 * rng.standard_normal()) + rng.normal(0, 0.002, 16)
        first, factor = rng.integers(len(PERIODS) - 60 * 144), np.exp(rng.normal(0, 0.02))
        for days, count in ((1, 1), (7, 4), (60, 16)):
            write_gauge(factor * loads, slice(first, first + 144 * days))
            modes = [{"value": v, "std": 0.002, "model_error": 0.005} for v in measured[:count]]
            found = follow({"frequencies": modes, "gauges": GAUGE | {"error": 0.02}})
            intervals = {each.name: each.posterior for each in found.summary.updates}
            intervals |= {name: place.consumed for name, place in found.places.items()}
            for name in true:
                each = intervals.get(name)
                covers = bool(each and each.low <= true[name] <= each.high)
                width = (each.high - each.low) / 2 / true[name] if each else np.nan
                rows.append({"of": name, "days": days, "covers": covers, "half width": width})
        print(f"repeat {seed + 1}", flush=True)
    print(pd.DataFrame(rows).groupby(["of", "days"]).mean().round(3))


def cost() -> None:
    """Of `mudline run` on a finished study of 60 welds, once its SCADA is new."""
    heights = np.linspace(-20, 10, 22).round(3).tolist()
    cans = [{"bottom": low, "top": high} for low, high in pairwise(heights)]
    cans = [can | {"diameter": 6, "wall": 0.06 - 0.001 * i} for i, can in enumerate(cans)]
    gauge = GAUGE | {"detail": None, "height": 10}
    history = HISTORY | {"records": ["scada_*.csv"], "years": 35, "gauges": gauge}
    config = {"name": "cost", "site": STUDY["site"], "design": {"accuracy": 0.05}}
    config |= {"structure": {"cans": cans[::-1]}, "fatigue": {"welds": {"curve": "D"}}}
    config["history"] = history | {"frequencies": {"value": 0.24, "std": 0.002}}
    Path("cost.yaml").write_text(yaml.safe_dump(config))
    periods = made_up.service("2005-01-01", 20 * made_up.YEAR, seed=2)
    made_up.write_records(periods, Path())
    made_up.write(made_up.gauge_of(periods[:1008]), Path("gauge.csv"))
    scada = made_up.scada_of(periods)

    def run(title: str, tables: dict[str, pd.DataFrame]) -> None:
        for name, table in tables.items():
            made_up.write(table, Path(f"scada_{name}.csv"))
        started = time.monotonic()
        command = [sys.executable, __file__, "peak", "."]
        peak = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        print(f"{title}: {time.monotonic() - started:.0f} s, {peak.strip()}", flush=True)

    for old in Path().glob("scada_*.csv"):
        old.unlink()
    run("The study, with a month", {"a": scada[:4320]})
    run("Twenty years but a month", {"a": scada[:-4320]})
    run("A new month", {"b": scada[-4320:]})
    minutes = scada.loc[scada.index.repeat(10)]
    minutes.index += pd.to_timedelta(np.tile(np.arange(10), len(scada)), "min")
    minutes.iloc[:, :3] += np.tile(np.arange(10) - 4.5, len(scada))[:, None] / 100
    half = len(minutes) // 2
    run("Ten times the rows", {"a": minutes[:half], "b": minutes[half:]})


def peak() -> None:
    """Run the study, and print the most memory that one of its processes took."""
    command = [sys.executable, "-m", "mudline", "run", "--configfile", "cost.yaml"]
    Path("cost.log").write_bytes(subprocess.run(command, check=True, capture_output=True).stdout)
    print(f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e6:.2f} GB")


if __name__ == "__main__":
    task = {"accuracy": accuracy, "coverage": coverage, "cost": cost, "peak": peak}[sys.argv[1]]
    Path(sys.argv[2]).mkdir(exist_ok=True)
    with chdir(sys.argv[2]), threadpool_limits(1):
        if task in (accuracy, coverage):
            made_up.write_records(PERIODS, Path())
        task(*map(int, sys.argv[3:]))
