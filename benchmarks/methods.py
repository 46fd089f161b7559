"""Every integration method on the five NDBC years, against the truth from 10,000 simulated rows.

    python -m benchmarks.methods FOLDER [--figure FILE]

Needs MUDLINE_TEST_DATA. FOLDER keeps the runs, which take 35 CPU minutes the first time. Each row
has two. A repeat draws 5,000 rows as its site and sees one seed of each, and its truth is the mean
of both seeds. As in a study, the result is that of the worst bearing.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from threadpoolctl import threadpool_limits

from benchmarks.damages import damages, simulated_record
from mudline.arrays import Floats
from mudline.design import Design, Estimate, choose, learn
from mudline.design.estimators import Selection
from mudline.design.integration import integrate_columns
from mudline.design.learning import CRITERIA

DIRECTIONS, SIZES = (2, 5), (50, 100, 200)
REPEATS, DEAR_REPEATS = 40, 20
ESTIMATORS = {
    "importance": ["quadrature", "mean", "process", "chaos"],
    "herding": ["quadrature", "mean", "process", "chaos"],
    "sobol": ["quadrature", "mean"],
    "halton": ["quadrature"],
    "monte_carlo": ["bootstrap"],
}
DRAWN = {
    ("monte_carlo", "bootstrap"): "#000000",
    ("sobol", "mean"): "#E69F00",
    ("herding", "mean"): "#56B4E9",
    ("herding", "quadrature"): "#009E73",
    ("maksur", "process"): "#CC79A7",
    ("importance", "quadrature"): "#0072B2",
}


@dataclass(frozen=True)
class Repeat:
    """`seen` and `unseen` (row, bearing) are two seeds' damage, over the true worst mean."""

    number: int
    rows: pd.DataFrame
    seen: Floats
    unseen: Floats

    @property
    def worst(self) -> int:
        return int((self.seen + self.unseen).mean(axis=0).argmax())

    def estimate(self, design: Design, values: Floats, estimator: str) -> Estimate:
        selection = Selection(self.rows.to_numpy(), design, DIRECTIONS)
        estimates = integrate_columns(selection, values, np.nan * values, estimator)[0]
        return max(estimates, key=lambda estimate: estimate.value)


def repeats(folder: Path, count: int) -> Iterator[tuple[Repeat, float]]:
    (rows, first), (_, second) = (simulated_record(folder, seed) for seed in (0, 1))
    for number in range(count):
        site = np.random.default_rng(number).choice(len(rows), 5000, replace=False)
        seen, unseen = (first[site], second[site])[:: (-1) ** number]
        truth = (seen + unseen).mean(axis=0).max() / 2
        yield Repeat(number, rows.iloc[site], seen / truth, unseen / truth), truth


def results(
    repeat: Repeat, truth: float, folder: Path
) -> Iterator[tuple[tuple[str, str, int], Estimate]]:
    rows, designs = repeat.rows.to_numpy(), {}
    for method, estimators in ESTIMATORS.items():
        designs[method] = choose(rows, SIZES[-1], method, circular=DIRECTIONS, seed=repeat.number)
        for estimator in estimators:
            for size in SIZES if (method, estimator) in DRAWN else SIZES[-1:]:
                design = designs[method].first(size)
                yield (
                    (method, estimator, size),
                    repeat.estimate(design, repeat.seen[design.indices], estimator),
                )
    if repeat.number >= DEAR_REPEATS:
        return
    bins = choose(rows, SIZES[-1], "binning", circular=DIRECTIONS)
    values = damages(
        pd.DataFrame(bins.points, columns=repeat.rows.columns), 2 + repeat.number, folder
    )
    yield ("binning", "mean", SIZES[-1]), repeat.estimate(bins, values / truth, "mean")
    for criterion in CRITERIA:
        found = learn(
            repeat.seen[:, repeat.worst].take,
            rows,
            start=designs["importance"].first(60),
            batch=20,
            budget=SIZES[-1],
            criterion=criterion,
            circular=DIRECTIONS,
        )
        for size in SIZES[1:] if (criterion, "process") in DRAWN else SIZES[-1:]:
            design = found.design.first(size)
            yield (
                (criterion, "process", size),
                repeat.estimate(design, repeat.seen[design.indices], "process"),
            )


def main(folder: Path, figure_file: Path | None) -> None:
    found, variances, floors = defaultdict(list), [], []
    for repeat, truth in repeats(folder, REPEATS):
        for key, estimate in results(repeat, truth, folder):
            found[key].append((estimate.value, estimate.low, estimate.high))
        seen, unseen = repeat.seen[:, repeat.worst], repeat.unseen[:, repeat.worst]
        variances.append(seen.var())
        # The best of all designs picks each row in proportion to its seeds' standard deviation.
        floors.append(np.abs(seen - unseen).mean() * np.sqrt(np.pi) / 2)
    variance, floor, errors = np.mean(variances), np.mean(floors), {}
    print(
        "| Method | Estimator | RMS error | Mean error | Saving | Coverage | Width |\n"
        + "|---" * 7
        + "|"
    )
    for (method, estimator, size), own in found.items():
        value, low, high = np.transpose(own) - 1
        errors[method, estimator, size] = error = np.sqrt(np.mean(value**2))
        if size == SIZES[-1]:
            print(
                f"| `{method}` | `{estimator}` | {error:.1%} | {value.mean():+.1%} | "
                f"{variance / size / error**2:.1f} | {np.mean((low < 0) & (high > 0)):.0%} | "
                f"{np.mean(high - low) / (3.92 * error):.1f} |"
            )
    print(f"In theory, Monte Carlo errs by {np.sqrt(variance / SIZES[-1]):.1%}.")
    print(
        f"One seed scatters by {floor:.0%} of the damage, a floor of "
        f"{floor / np.sqrt(SIZES[-1]):.1%}."
    )
    if figure_file:
        draw(errors, floor).savefig(figure_file, dpi=110)


def draw(errors: dict[tuple[str, str, int], float], floor: float) -> Figure:
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.add_subplot(
        xscale="log", yscale="log", xlabel="Conditions, one seed each", ylabel="RMS error (%)"
    )
    for key, colour in DRAWN.items():
        sizes = [size for size in SIZES if (*key, size) in errors]
        axes.plot(
            sizes,
            [100 * errors[*key, size] for size in sizes],
            "o-",
            color=colour,
            label=", ".join(key),
        )
    axes.plot(SIZES, 100 * floor / np.sqrt(SIZES), ":", color="grey", label="the seeds' floor")
    axes.set_xticks(SIZES, map(str, SIZES))
    axes.set_yticks([2, 5, 10, 20, 50], ["2", "5", "10", "20", "50"])
    axes.minorticks_off()
    figure.legend(loc="outside right center", frameon=False)
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--figure", type=Path)
    arguments = parser.parse_args()
    with threadpool_limits(1):
        main(arguments.folder, arguments.figure)
