"""The reliability index of a study that stops at 2%, against that of a full factorial.

    python -m benchmarks.reliability_index FOLDER [REPEATS] [RECORD ...]

FOLDER keeps the runs, which take about 10 CPU minutes the first time: at most 1,500 rows of each
site at 7 system points. A run at any other point is interpolated from those in the same wind and
waves. The factorial has every row and every seed at 50 points, and each of the REPEATS (40) is a
study with another `design.seed`. Both take the product's own steps.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from benchmarks.brute_force import BruteForce, config_of
from benchmarks.damages import RECORDS
from mudline.arrays import Floats, Indices
from mudline.config import load_config
from mudline.results.conditions import SimulationPlan
from mudline.results.rates import DamageRates, RateBlock
from mudline.study.analysis.accuracy.conditions import next_runs
from mudline.study.analysis.assessment import assess_detail
from mudline.study.analysis.lifetime import Life
from mudline.study.analysis.plans.conditions import first_plan
from mudline.study.analysis.surrogate import fit_system
from mudline.study.counting import empty_block
from mudline.study.study import Study

_SOILS = 1.0, 0.5, 0.65, 0.8, 1.6
POINTS = (*((soil, 0.0) for soil in _SOILS), (1.0, -10.0), (1.0, 10.0))
_VERDICT = {"models": ["recommended"], "methods": ["form"], "analyses": ["years"], "years": 25}


def study_of(record: str, **design: object) -> Study:
    rest = {"reliability": _VERDICT, "fatigue": {"long_cycles": False}}
    return Study.of(load_config(overrides=config_of(record, **design) | rest))


def damage_at(runs: BruteForce, stored: Indices, soil: float, yaw: float) -> Floats:
    """Log damage is linear in log soil between the simulated points, and a parabola in yaw."""
    damage = runs.counts.damage.reshape(len(runs.rows), len(POINTS), *runs.counts.damage.shape[1:])
    order, turn = np.argsort(_SOILS), yaw / 10
    weights = np.zeros(len(POINTS))
    weights[order] = [np.interp(np.log(soil), np.log(_SOILS)[order], unit) for unit in np.eye(5)]
    weights[[0, 5, 6]] += -(turn**2), turn * (turn - 1) / 2, turn * (turn + 1) / 2
    return np.exp(np.einsum("p,rpsa->rsa", weights, np.log(damage[stored])))


def enter(block: RateBlock, runs: BruteForce, run: int, stored: int, damage: Floats) -> None:
    block.enter(
        "mudline", run, replace(runs.counts.take(stored * len(POINTS)), damage=damage[None])
    )


def indices(study: Study, runs: BruteForce, plan: SimulationPlan, rates: DamageRates) -> Floats:
    """The annual index of the last year, and the index of the whole life."""
    damage = Life(study, runs.site, plan, rates).damage().of("mudline")
    found = assess_detail(study, study.details[0], damage, fit_system(study, damage))[0]
    model = found.models["recommended"]
    return np.array([model.years.final_index, -special.ndtri(model.pf)])


def factorial(record: str, runs: BruteForce) -> Floats:
    seeds = np.bincount(runs.rows)
    design = {
        "conditions": len(seeds),
        "seeds": 1,
        "method": "monte_carlo",
        "estimator": "bootstrap",
    }
    study = study_of(record, **design)
    plan, firsts = first_plan(study, runs.site), np.cumsum(seeds) - seeds
    block = empty_block(study.main, range(study.main.runs))
    for point, place in enumerate(zip(plan.data["soil"].data, plan.data["yaw"].data, strict=True)):
        sums = np.add.reduceat(damage_at(runs, np.arange(len(runs.rows)), *place), firsts)
        for condition, row in enumerate(plan.data["row"].data):
            run = condition * study.main.points + point
            enter(block, runs, run, firsts[row], sums[row] / seeds[row])
    return indices(study, runs, plan, DamageRates([block]))


def repeat(record: str, runs: BruteForce, seed: int) -> Floats:
    study, rng = study_of(record, accuracy=0.02, seed=seed), np.random.default_rng(seed)
    plan, blocks, stored, known = first_plan(study, runs.site), [], np.empty(0, int), 0
    while not plan.finished:
        data = {
            name: plan.data[name].data for name in ("row", "realisation", "point", "soil", "yaw")
        }
        stored = np.r_[stored, runs.any_run_of(data["row"][len(stored) :], rng)]
        blocks.append(empty_block(study.main, new := range(known, len(data["point"]))))
        for point in np.unique(data["point"][known:]):
            own = known + np.flatnonzero(data["point"][known:] == point)
            taken = stored[data["realisation"][own]]
            damages = damage_at(runs, taken, data["soil"][point], data["yaw"][point])
            for run, one, damage in zip(own.tolist(), taken, damages, strict=True):
                enter(blocks[-1], runs, run, one, damage)
        rates, known = DamageRates(tuple(blocks)), new.stop
        plan = next_runs(study, runs.site, plan, rates)
    return np.r_[indices(study, runs, plan, rates), known]


def main(folder: Path, repeats: int, records: list[str]) -> None:
    print("| Site | Index | Full factorial | Mean error | RMS error | Largest | Within 0.05 |")
    print("|---" * 7 + "|")
    for record in records:
        runs = BruteForce.of(record, folder, 1500, POINTS)
        truth = factorial(record, runs)
        *found, counts = np.transpose([repeat(record, runs, seed) for seed in range(repeats)])
        for name, true, values in zip(("Annual", "Lifetime"), truth, found, strict=True):
            errors = values - true
            print(
                f"| {record} | {name} | {true:.2f} | {errors.mean():+.3f} | "
                f"{np.sqrt(np.mean(errors**2)):.3f} | {np.abs(errors).max():.3f} | "
                f"{np.sum(np.abs(errors) <= 0.05)} of {repeats} |"
            )
        print(f"The median study of {record} has {np.median(counts):,.0f} runs.", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        repeats = int(sys.argv[2]) if sys.argv[2:] else 40
        main(Path(sys.argv[1]), repeats, sys.argv[3:] or [*RECORDS])
