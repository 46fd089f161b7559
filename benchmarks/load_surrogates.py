"""Load surrogates of examples/domain.yaml against direct simulation, by points and seeds.

    python -m benchmarks.load_surrogates FOLDER

The direct runs are those of methods.py. Each of their twelve wind sectors counts as a site, and its
load is the fourth root of its worst bearing's damage.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.damages import damages, simulated_record
from benchmarks.methods import DIRECTIONS
from mudline.arrays import Floats
from mudline.config import load_config
from mudline.design import choose
from mudline.site import read_site
from mudline.surrogate import model_uncertainty
from mudline.surrogate.sites import DamageSurrogate

SIZES = ((150, 1), (600, 1), (150, 4), (600, 4))


def with_air(rows: pd.DataFrame) -> dict[str, Floats]:
    rows = rows.assign(shear_exponent=0.14, air_density=1.225, inflow_angle=0.0)
    return {name: column.to_numpy() for name, column in rows.items()}


def main(folder: Path) -> None:
    config = load_config(Path(__file__).parents[1] / "examples" / "domain.yaml")
    domain = read_site(config.site, hub_height=90).conditions.to_dataframe()
    points = domain.iloc[choose(domain, 600, "halton", circular=DIRECTIONS).indices]
    # The runs have half of the bearings, and the opposite ones do all but the same.
    runs = np.tile([damages(points, seed, folder) for seed in range(4)], 2)
    (rows, first), (_, second) = (simulated_record(folder, seed) for seed in (0, 1))
    sectors = (rows["wind_direction"].to_numpy() + 15) // 30 % 12

    def loads(damage: Floats) -> Floats:
        return pd.DataFrame(damage).groupby(sectors).mean().max(axis=1).to_numpy() ** 0.25

    direct = (first + second) / 2
    print(
        "| Kind | Points | Seeds | Bias | Scatter | Accuracy | Whole site's damage |\n"
        + "|---" * 7
        + "|"
    )
    for kind in ("kriging", "chaos"):
        for count, seeds in SIZES:
            trained = runs[:seeds, :count].mean(axis=0)
            surrogate = DamageSurrogate.fit(with_air(points[:count]), trained, (3, 25), kind)
            predicted, outside = surrogate.predict(with_air(rows))
            error = model_uncertainty(loads(direct), loads(predicted))
            whole = predicted.mean(axis=0).max() / direct.mean(axis=0).max() - 1
            print(
                f"| `{kind}` | {count} | {seeds} | {error.bias:.3f} | {error.scatter:.1%} | "
                f"{error.accuracy} | {whole:+.0%} |",
                flush=True,
            )
    print(f"{outside.mean():.1%} of the rows are outside the largest design's domain.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
