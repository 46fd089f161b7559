"""How often a study that stops at an accuracy holds the brute-force damage in its interval.

    python -m benchmarks.coverage FOLDER [REPEATS] [RECORD ...]

FOLDER keeps the runs of brute force, which take about 15 CPU minutes the first time. Each of the
REPEATS (100) is a study of the nominal system with another `design.seed`. It takes the product's
own steps, and looks its runs up. A finer accuracy goes on from a coarser one, so one serves all.
"""

import sys
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.brute_force import BruteForce, study_of
from benchmarks.damages import RECORDS
from mudline.results.rates import DamageRates
from mudline.study.analysis.accuracy.conditions import next_runs
from mudline.study.analysis.life.over_site import SiteIntegral
from mudline.study.analysis.plans.conditions import first_plan
from mudline.study.counting import empty_block

ACCURACIES = 0.1, 0.05, 0.02
_FEWEST = 100  # Conditions, before which no study stops.


def repeat(record: str, runs: BruteForce, seed: int) -> list[tuple[float, ...]]:
    """For each accuracy: the conditions at which it stops, the damage, and its interval."""
    study = study_of(record, accuracy=ACCURACIES[-1], system_points=1, seed=seed)
    rng, plan, detail = np.random.default_rng(seed), first_plan(study, runs.site), study.details[0]
    blocks, known, found = [], 0, {}
    while not plan.finished:
        blocks.append(empty_block(study.main, new := range(known, plan.conditions)))
        for run, stored in zip(
            new, runs.any_run_of(plan.data["row"].data[known:], rng), strict=True
        ):
            blocks[-1].enter(detail.name, run, runs.counts.take(stored))
        rates, known = DamageRates(tuple(blocks)), plan.conditions
        longer = next_runs(study, runs.site, plan, rates)
        reached = [a for a in ACCURACIES if longer.last_cycle.half_width <= a and known >= _FEWEST]
        if stopped := [a for a in (ACCURACIES if longer.finished else reached) if a not in found]:
            result = (
                SiteIntegral(study, runs.site, plan, rates, is_interim=True)
                .integrate(detail, is_brief=True)
                .result
            )
            at = result.isel(system_point=0, azimuth=int(result["damage"][0].argmax("azimuth")))
            found |= dict.fromkeys(
                stopped, (known, *(float(at[n]) for n in ("damage", "low", "high")))
            )
        plan = longer
    return [found[accuracy] for accuracy in ACCURACIES]


def main(folder: Path, repeats: int, records: list[str]) -> None:
    print(
        "| Site | Accuracy | Conditions | Mean error | RMS error | Coverage |\n" + "|---" * 6 + "|"
    )
    for record in records:
        runs = BruteForce.of(record, folder)
        found = np.array([repeat(record, runs, seed) for seed in range(repeats)])
        for accuracy, (count, *damages) in zip(ACCURACIES, found.transpose(1, 2, 0), strict=True):
            value, low, high = np.array(damages) / runs.truth - 1
            held = np.sum((low < 0) & (high > 0))
            print(
                f"| {record} | {accuracy:.0%} | {np.median(count):,.0f} | {value.mean():+.1%} | "
                f"{np.sqrt(np.mean(value**2)):.1%} | {held} of {repeats} |",
                flush=True,
            )


if __name__ == "__main__":
    with threadpool_limits(1):
        main(
            Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 100, sys.argv[3:] or [*RECORDS]
        )
