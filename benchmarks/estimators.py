"""Each sampling estimator over 100 seeds, against the reference probability of three limit states.

    python -m benchmarks.estimators

A cell has the mean's error in its own standard errors (the 99% band is ±2.6), the scatter between
the seeds, and the stated coefficient of variation over that scatter. Sample sizes are a quarter of
the usual.
"""

import numpy as np

from mudline.reliability import estimate
from tests.reliability.cases import CASES, SAMPLING

REPEATS = 100

if __name__ == "__main__":
    print(f"| Method | {' | '.join(CASES)} | Calls |\n" + "|---" * (len(CASES) + 2) + "|")
    for method in SAMPLING:
        cells, calls = [], []
        for number, (state, pf) in enumerate(CASES.values()):
            seeds = range(number * REPEATS, (number + 1) * REPEATS)
            results = [estimate(state, [method], seed, effort=0.25)[0] for seed in seeds]
            values, stated = np.array([(own.pf, own.standard_error) for own in results]).T / pf
            scatter = values.std(ddof=1)
            error, ratio = (
                (values.mean() - 1) / scatter * REPEATS**0.5,
                np.sqrt(np.mean(stated**2)) / scatter,
            )
            cells.append(f"{error:+.1f}, {scatter:.1%}, {ratio:.2f}")
            calls += [own.calls for own in results]
        print(
            f"| `{method}` | {' | '.join(cells)} | {round(np.mean(calls), -3):,.0f} |", flush=True
        )
