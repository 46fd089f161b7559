"""The cycles that each criterion needs to reach its target, and its true error then.

    python -m benchmarks.learning FOLDER

The runs are those of methods.py, and each repeat draws 9,000 rows. With one seed each, all of them
together leave a coefficient of variation of about 1%. So that target is tried with two seeds.
"""

import sys
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.damages import simulated_record
from benchmarks.methods import DIRECTIONS
from mudline.design import choose, integrate, learn
from mudline.design.learning import CRITERIA

REPEATS, START, BATCH, BUDGET = 5, 60, 100, 2060


def main(folder: Path) -> None:
    (table, first), (_, second) = (simulated_record(folder, seed) for seed in (0, 1))
    worst = (first + second).mean(axis=0).argmax()
    both = np.column_stack([first[:, worst], second[:, worst]])
    print(
        "| Seeds | Target | Criterion | Cycles | Mean error | Largest | Covered |\n"
        + "|---" * 7
        + "|"
    )
    for seeds, target in ((1, 0.02), (2, 0.01)):
        for criterion in list(CRITERIA)[: 3 if seeds == 1 else 2]:
            cycles, estimates = [], []
            for repeat in range(REPEATS):
                values = np.roll(both, repeat, axis=1)[:, :seeds]
                site = np.random.default_rng(repeat).permutation(len(table))[:9000]
                rows, values = table.to_numpy()[site], values[site] / both[site].mean()
                start = choose(rows, START, "importance", circular=DIRECTIONS)
                found = learn(
                    values.__getitem__,
                    rows,
                    start=start,
                    batch=BATCH,
                    budget=BUDGET,
                    target=target,
                    criterion=criterion,
                    circular=DIRECTIONS,
                )
                estimate = integrate(rows, found.design, found.values, circular=DIRECTIONS)
                cycles.append(len(found.history) if found.history[-1][1] <= target else np.inf)
                estimates.append((estimate.value, estimate.low, estimate.high))
            error, low, high = np.transpose(estimates) - 1
            print(
                f"| {seeds} | {target:.0%} | `{criterion}` | "
                f"{', '.join(f'{n:.0f}' for n in cycles)} | {error.mean():+.1%} | "
                f"{np.abs(error).max():.1%} | {np.sum((low < 0) & (high > 0))} of {REPEATS} |",
                flush=True,
            )


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
