"""A weld's damage from the grid of moments, against a direct count of the stress at its height.

    python benchmarks/weld_grid.py [--runs N]

Each structure meets N conditions of a made-up climate. At 60 heights, and on three curves, the
summed damage at the governing azimuth is compared.
"""

import argparse
from pathlib import Path

import numpy as np

from mudline.config import load_config
from mudline.fatigue import Section, dnv_curve
from mudline.fatigue.around import count_around
from mudline.fatigue.moments import MomentSpectra, between_directions, count_moments, shaped_heights
from mudline.fatigue.section import angles_of_azimuths
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.structure.gauges import gauge_heights
from mudline.study.basis.turbines import turbine_of
from mudline.turbine import Turbine
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

EXAMPLE = Path(__file__).parents[1] / "examples" / "monopile"
SOIL = {"layers": str(EXAMPLE / "soil.csv")}
SLENDER = [{"top": 10, "bottom": -56, "diameter": 6, "wall": 0.06}]
STRUCTURES = {
    "The example": (
        "iea-15mw-monopile",
        {"water_depth": 38, "cans": str(EXAMPLE / "cans.csv"), "soil": SOIL, "damping": 0.01},
    ),
    "5 MW on a slender pile": ("nrel-5mw-monopile", {"cans": SLENDER, "soil": SOIL}),
    "22 MW, clamped": ("iea-22mw-monopile", {"damping": 0.01}),
    "5 MW on land": ("nrel-5mw-onshore", {"damping": 0.01}),
}
CURVES = [dnv_curve("D", "air"), dnv_curve("F"), dnv_curve("D", "free_corrosion")]
AZIMUTHS, DURATION, CROP = np.arange(36) * 10.0, 720, 120
RELEVANT = 1e-3  # Of the largest damage on the structure.


def errors_of(turbine: Turbine, runs: int) -> tuple[np.ndarray, np.ndarray]:
    """The heights whose damage is relevant, and the largest relative error of any curve there."""
    tower, rng = turbine.tower.height, np.random.default_rng(1)
    grid = gauge_heights(turbine.toe, turbine.foot, tower[0], tower[-1])
    shaped = shaped_heights(np.array(grid), turbine.foot)
    heights = np.linspace(turbine.toe + 0.5, tower[-1], 60)
    sections = [Section(*turbine.size_at(height)) for height in heights]
    dynamics = Dynamics(
        turbine,
        sections={f"s{i}": height for i, height in enumerate(heights)},
        gauges={f"g{i}": height for i, height in enumerate(grid)},
    )
    direct, from_grid = np.zeros((2, len(heights), len(CURVES), len(AZIMUTHS)))
    field = WindGrid.around_rotor(turbine.hub_height, turbine.rotor.tip_radius)
    for seed in range(runs):
        speed, direction = max(11 * rng.weibull(2), 1), rng.normal(240, 60)
        hs = (0.4 + 0.008 * speed**2 + 0.05 * speed) * rng.lognormal(0, 0.25)
        std, tp = 0.09 * speed + 0.5, (3.5 + 2.5 * hs**0.5) * rng.lognormal(0, 0.15)
        hub = {"hub_height": turbine.hub_height, "grid": field}
        run = dynamics.run(
            generate_wind(speed, std, **hub, duration=DURATION, seed=seed),
            generate_waves(hs, tp, duration=DURATION, seed=seed),
            duration=DURATION,
            wave_heading=rng.normal(0, 35),
            idling=not turbine.operation.range.covers(speed),
        ).after(CROP)
        moments = ([run.channels[f"g{i}_m{axis}"] for i in range(len(grid))] for axis in "xy")
        axial = np.outer([turbine.size_at(z)[0] / 4 for z in grid], run.channels["yaw_bearing_fz"])
        sizes, cycles = count_moments(*map(np.array, moments), axial, shaped)
        spectra = MomentSpectra(np.array(grid), turbine.foot, np.ones(1), sizes[None], cycles[None])
        angles = angles_of_azimuths(AZIMUTHS, direction)
        for i, (height, section) in enumerate(zip(heights, sections, strict=True)):
            loads = {load: run.channels[f"s{i}_{load}"] for load in ("fz", "mx", "my")}
            for j, curve in enumerate(CURVES):
                direct[i, j] += count_around(section, loads, angles, ["normal"], curve)[0][0]
                rates = spectra.damage_rates(height, curve.scaled(1e-6 / section.modulus))
                from_grid[i, j] += between_directions(
                    rates, angles[None], 2 / np.mean(curve.slopes)
                )[0]
    errors = from_grid.max(axis=2) / direct.max(axis=2) - 1
    is_relevant = direct[:, 0].max(axis=1) > RELEVANT * direct[:, 0].max()
    worst = np.take_along_axis(errors, np.abs(errors).argmax(axis=1)[:, None], 1)[:, 0]
    return heights[is_relevant], worst[is_relevant]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--all", action="store_true", help="Print the error at every height.")
    options = parser.parse_args()
    print("| Structure | Heights | Mean error | Largest error | At |\n" + "|---" * 5 + "|")
    for name, (turbine, structure) in STRUCTURES.items():
        given = {"name": "grid", "site": {"iec_class": "IA"}, "turbine": turbine}
        built = turbine_of(load_config(overrides=given | {"structure": structure}))[0]
        heights, errors = errors_of(built, options.runs)
        worst = np.abs(errors).argmax()
        figures = f"{errors.mean():+.1%} | {errors[worst]:+.1%} | {heights[worst]:.0f} m"
        print(f"| {name} | {len(heights)} | {figures} |")
        if options.all:
            print(
                *(f"{z:.0f}:{100 * error:+.1f}" for z, error in zip(heights, errors, strict=True))
            )


if __name__ == "__main__":
    main()
