"""Long cycles from a study's runs, against every period of a record simulated, joined and counted.

    python benchmarks/long_cycles.py SITES CACHE

SITES is a folder with the two records that are named below. The runs take about 20 minutes on one
core, and their loads are kept in the folder CACHE (7 GB).

The plan's runs are chosen from the whole year, and have other seeds than the record's. The damage
of the periods counted apart is the brute force's own, so an error is that of the long cycles alone,
as a share of the total damage. `--speed` times thirty years of ten-minute rows instead.
"""

import argparse
import time
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from mudline.design import choose
from mudline.fatigue import Curve, Section, count_cycles, dnv_curve
from mudline.fatigue.long_cycles import Events, Joining, Outages, Record, Runs, plan_joining
from mudline.fatigue.section import LOADS, angles_of_azimuths
from mudline.fatigue.tally import tally
from mudline.identity import derive_seed
from mudline.loadcases.case import CONDITION, wrapped
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.site import SiteSettings, read_site
from mudline.site.survey import survey_records
from mudline.turbine import load_turbine
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

#: Each site's file, what the file does not say, and the month that is simulated.
SITES = {
    "NORA3": (
        "NORA3_wind_wave_lon1.32_lat53.324_20000101_20001231.csv",
        {"wave_convention": "towards"},
        3,
    ),
    "NDBC": ("ndbc_44014h2016.txt", {"wind_height": 4}, 10),
}
TURBINES = "nrel-5mw-monopile", "iea-15mw-monopile"
DURATION, CROP, PERIODS = 720, 120, 6
PLAN, SEEDED_HOURS, AZIMUTHS = 200, 504, np.arange(36) * 10.0
PLAN_SEEDS = "plan", "plan2", "plan3"
CURVES = {"D": dnv_curve("D"), "m = 5": Curve((5.0,), (15.606,)), "m = 3": Curve((3.0,), (12.0,))}
#: An hour is six runs with their own seeds, or one run six times. The last is a test of the limits:
#: an hour's row is one run, so that the weather changes six times as fast as it did.
KINDS = "six seeds", "repeated", "hurried"
KEYS = ["kind", "runs", "azimuths", "curve", "site", "turbine", "height", "seed"]


@dataclass
class Pair:
    """A turbine at a site, with the runs of a month and those of a plan for the whole year."""

    site: str
    name: str
    folder: Path
    cache: Path

    def __post_init__(self) -> None:
        self.turbine = turbine = load_turbine(self.name)
        file, needed, month = SITES[self.site]
        settings = SiteSettings(records=[str(self.folder / file)], **needed)
        conditions = read_site(settings, hub_height=turbine.hub_height).conditions
        times = survey_records(settings, turbine.hub_height).table["time"]
        self.year = np.column_stack([conditions[name] for name in CONDITION])
        self.seconds = times.to_numpy(float)
        self.month = np.flatnonzero(pd.to_datetime(times, unit="s").dt.month == month)
        self.operating = turbine.operation.range
        base, top = turbine.tower.height[0], turbine.tower.height[-1]
        self.heights = {"low": turbine.foot, "base": base, "high": base + 0.8 * (top - base)}

    @cached_property
    def plan(self) -> np.ndarray:
        options = {"circular": (2, 5), "operating": self.operating}
        return choose(self.year, PLAN, "importance", **options).indices

    @cached_property
    def dynamics(self) -> Dynamics:
        return Dynamics(self.turbine, sections=self.heights)

    def loads(self, rows: np.ndarray, seed: str) -> np.ndarray:
        """(row, height, load, sample), every 0.1 s."""
        path = self.cache / f"{self.site}_{self.name}_{seed}_{len(rows)}.npy"
        if not path.exists():
            runs = np.array([self._simulate(row, seed) for row in rows], np.float32)
            np.save(path.with_suffix(".new.npy"), runs)
            path.with_suffix(".new.npy").rename(path)
        return np.load(path, mmap_mode="r")

    def _simulate(self, row: int, seed: str) -> np.ndarray:
        speed, std, direction, hs, tp, wave_direction = self.year[row].tolist()
        hub, origin = self.turbine.hub_height, (self.site, self.name, int(row), seed)
        grid = WindGrid.around_rotor(hub, self.turbine.rotor.tip_radius)
        field = {"hub_height": hub, "grid": grid, "duration": DURATION}
        run = self.dynamics.run(
            generate_wind(speed, std, **field, seed=derive_seed("wind", origin)),
            generate_waves(hs, tp, duration=DURATION, seed=derive_seed("waves", origin)),
            duration=DURATION,
            wave_heading=wrapped(direction - wave_direction),
            idling=not self.operating.covers(speed),
        ).after(CROP)
        channels = [[run.channels[f"{at}_{load}"][::2] for load in LOADS] for at in self.heights]
        return np.array(channels, np.float32)

    def stresses(self, loads: np.ndarray, row: int, height: int, azimuths: np.ndarray) -> list:
        section = Section(*self.turbine.size_at(list(self.heights.values())[height]))
        angles = angles_of_azimuths(azimuths, self.year[row, 2])
        return list(
            section.stresses(dict(zip(LOADS, loads[height], strict=True)), angles, "normal")
        )

    def counted(self, rows: np.ndarray, seed: str, height: int) -> list[np.ndarray]:
        """Each run's residues, its averages, and its damage apart (curve, azimuth)."""
        path = self.cache / f"t_{self.site}{self.name}{seed}_{len(rows)}_{height}normal36.npz"
        if not path.exists():
            found = []
            for row, loads in zip(rows, self.loads(rows, seed), strict=True):
                run = tally(self.stresses(loads, row, height, AZIMUTHS))
                cells = (
                    each.damage(run.ranges[:, None], run.counts[:, None])
                    for each in CURVES.values()
                )
                found.append(
                    (run.residue, run.average, [np.bincount(run.owners, each) for each in cells])
                )
            np.savez(path, **dict(zip("RAD", zip(*found, strict=True), strict=True)))
        with np.load(path) as stored:
            return [stored[name] for name in "RAD"]

    def brute_force(self, kind: str, height: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The damage (curve, azimuth) apart, joined and closed on itself, and joined but open.

        Joining the residues gives the same cycles as joining the histories, as `check` confirms.
        """
        residue, _, apart = self.counted(self.month, "0", height)
        if kind == "six seeds":
            rows = self.month[:SEEDED_HOURS]
            more = [self.counted(rows, str(seed), height) for seed in range(1, PERIODS)]
            residue = np.stack([residue[: len(rows)], *(each[0] for each in more)], axis=1)
            residue = residue.reshape(-1, *residue.shape[2:])
            apart = apart[: len(rows)] + sum(each[2] for each in more)
        elif kind == "repeated":
            residue, apart = np.repeat(residue, PERIODS, axis=0), PERIODS * apart
        closed, opened = [], []
        for side in residue.transpose(1, 0, 2):
            halves = np.array(
                [each.damage(abs(np.diff(side)).ravel(), 0.5) for each in CURVES.values()]
            )
            closed.append(damages(looped(side.ravel())) - halves)
            opened.append(damages(side.ravel()) - halves)
        apart = apart.sum(axis=0)
        return apart, apart + np.transpose(closed), apart + np.transpose(opened)

    def check(self) -> float:
        """The relative error of `brute_force` at one place, against the whole history counted."""
        runs = zip(self.month, self.loads(self.month, "0"), strict=True)
        history = np.concatenate([self.stresses(run, row, 0, AZIMUTHS[:1])[0] for row, run in runs])
        return abs(self.brute_force("hurried", 0)[1][:, 0] / damages(looped(history)) - 1).max()

    def runs(self, rows: np.ndarray) -> Runs:
        return Runs(self.year[rows], ~self.operating.covers(self.year[rows, 0]), DURATION - CROP)

    def joining(self, kind: str, runs: int) -> tuple[Joining | None, float]:
        """With the seconds that the brute force lasts. Its few missing hours are closed up."""
        rows = self.month[:SEEDED_HOURS] if kind == "six seeds" else self.month
        step, repeats = (600.0, 3) if kind == "hurried" else (3600.0, 1)
        table = self.year[np.tile(rows, repeats)]
        record, chosen = Record(step * np.arange(len(table)), table), self.runs(self.plan[:runs])
        found = plan_joining(record, chosen, self.operating, is_repeated=kind == "repeated")
        return found if isinstance(found, Joining) else None, step * len(rows)


def looped(history: np.ndarray) -> np.ndarray:
    return np.r_[history[history.argmax() :], history[: history.argmax() + 1]]


def damages(history: np.ndarray) -> np.ndarray:
    cycles = count_cycles(history)
    return np.array([curve.damage(cycles.ranges, cycles.counts) for curve in CURVES.values()])


def compare(pairs: list[Pair]) -> pd.DataFrame:
    """The factor on the damage apart, and the errors (%) at the governing and the worst azimuth."""
    # A weld's moments have 12 azimuths. The plan's first runs are the smaller plans.
    settings, found = [(PLAN, 36), (PLAN, 12), (PLAN, 4), (50, 36), (20, 36)], []
    for pair, kind, height in product(pairs, KINDS, range(3)):
        apart, total, opened = pair.brute_force(kind, height)
        plans = {seed: pair.counted(pair.plan, seed, height) for seed in PLAN_SEEDS}
        place = pair.site, pair.name, list(pair.heights)[height]
        for runs, azimuths in settings:
            joining, seconds = pair.joining(kind, runs)
            if not joining:
                print(f"{runs} runs are refused for {place}, {kind}.")
                continue
            for seed, (residue, average, _) in plans.items():
                some = np.s_[:runs, :: len(AZIMUTHS) // azimuths]
                added = joining.added(residue[some], average[some], azimuths=len(AZIMUTHS))
                for i, (name, curve) in enumerate(CURVES.items()):
                    errors = 100 * ((apart[i] + seconds * added.damage_rate(curve)) / total[i] - 1)
                    at = total[i].argmax()
                    figures = {
                        "factor": total[i, at] / apart[i, at],
                        "error": errors[at],
                        "worst": errors[abs(errors).argmax()],
                        "standard error": 100
                        * seconds
                        * added.standard_error(curve)[at]
                        / total[i, at],
                        "if open": 100 * (opened[i, at] / total[i, at] - 1),
                    }
                    keys = kind, runs, azimuths, name, *place, seed
                    found.append(dict(zip(KEYS, keys, strict=True)) | figures)
    return pd.DataFrame(found)


def print_speed(pair: Pair) -> None:
    """The year's rows over and over with some noise, 2,000 runs, IEC's events and 30 outages."""
    rng, rows, runs = np.random.default_rng(0), 30 * 52_596, np.arange(2000) % PLAN
    table = np.resize(np.repeat(pair.year, PERIODS, axis=0), (rows, 6))
    record = Record(600.0 * np.arange(rows), table * rng.lognormal(0, 0.04, (rows, 6)))
    speeds, counts = np.tile([3.0, 11.0, 25.0], 2), np.tile([1000.0, 50.0, 50.0], 2)
    stops = {
        "events": Events(speeds, np.zeros(6), np.arange(6) > 2, counts),
        "outages": Outages(0.05, 30),
    }
    stress = [each[runs] for each in pair.counted(pair.plan, PLAN_SEEDS[0], 0)[:2]]
    moment = [np.concatenate([each[:, :18:3], -each[:, :18:3]], axis=1) for each in stress]
    pair.joining("repeated", PLAN)[0].added(*(each[:PLAN] for each in stress))  # This compiles.
    start = time.process_time()
    joining = plan_joining(record, pair.runs(pair.plan[runs]), pair.operating, **stops)
    for residue, average in [stress, *20 * [moment]]:
        joining.added(residue, average, residue[:6], azimuths=len(AZIMUTHS))
    print(f"A detail and 20 heights took {time.process_time() - start:.1f} CPU seconds.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", type=Path)
    parser.add_argument("cache", type=Path)
    parser.add_argument("--speed", action="store_true")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    pairs = (Pair(*names, options.sites, options.cache) for names in product(SITES, TURBINES))
    if options.speed:
        return print_speed(next(pairs))
    chosen = list(pairs)
    print(f"Joined residues differ from the joined history by {chosen[0].check():.3%}.")
    table = compare(chosen)
    table.to_csv(options.cache / "errors.csv", index=False)
    full = table.query(f"runs == {PLAN} and azimuths == 36 and curve != 'm = 3'")
    places = ["kind", "site", "turbine", "height", "seed"]
    print(full.pivot_table(["factor", "error", "worst"], places, "curve").round(2).to_string())
    groups = table.assign(size=table["error"].abs(), worst=table["worst"].abs()).groupby(KEYS[:4])
    summary = groups.agg(
        mean=("error", "mean"),
        largest=("size", "max"),
        at_any_azimuth=("worst", "max"),
        standard_error=("standard error", "median"),
        least_factor=("factor", "min"),
        largest_factor=("factor", "max"),
        if_open=("if open", "min"),
    )
    return print(summary.round(2).to_string())


if __name__ == "__main__":
    main()
