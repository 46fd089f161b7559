"""Lifetime damage on the five NDBC years, from each site model and from the record itself.

    python -m benchmarks.site_models FOLDER [MODEL...]

Needs MUDLINE_TEST_DATA. FOLDER keeps the runs: 2,500 conditions with one seed, four CPU minutes for
each model.
"""

import sys
from pathlib import Path

from benchmarks.damages import candidates, damages
from benchmarks.methods import DIRECTIONS
from mudline.design import choose, integrate
from mudline.site.models import MODELS

if __name__ == "__main__":
    print("| Model | Damage (95% interval) | Against the record |\n|---|---|---|")
    record = None
    for model in ("record", *(sys.argv[2:] or MODELS)):
        rows = candidates(model=model)
        design = choose(rows, 2500, "importance", circular=DIRECTIONS)
        values = damages(rows.iloc[design.indices], 0, Path(sys.argv[1]))
        worst = (values.T @ (1 / design.importance[design.indices])).argmax()
        own = integrate(rows, design, values[:, worst], circular=DIRECTIONS)
        record = record or own.value
        print(
            f"| `{model}` | {own.value:.4f} ({own.low:.4f} to {own.high:.4f}) | "
            f"{own.value / record - 1:+.1%} |",
            flush=True,
        )
