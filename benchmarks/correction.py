"""The correction against stand-ins for the reference solver, whose every run is known.

    python -m benchmarks.correction FOLDER

The 5 MW turbine meets 300 conditions of the NDBC record at four system points. FOLDER keeps the
runs. Each repeat has other picks and other noise.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.damages import BEARINGS, candidates
from mudline.design import choose
from mudline.design.discrepancy import fit_discrepancy
from mudline.design.estimators import Selection
from mudline.design.pairing import chances_of, select_runs
from mudline.fatigue import Section, dnv_curve
from mudline.fatigue.around import count_around
from mudline.fatigue.section import LOADS, angles_of_azimuths
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.weather import sea_of, wind_of
from mudline.study.analysis.correction import features_of
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline
from mudline.turbine.scaling import scaled_turbine

CONDITIONS, COPIES, REPEATS, CROP, DURATION = 300, 7, 200, 120, 720
POINTS = (1.0, 0.0), (0.6, 5.0), (1.7, -7.0), (0.8, -9.0)  # Soil and yaw.
PLACES = np.array([(np.log(soil) / 0.52, yaw / 7) for soil, yaw in POINTS])


def simulate(cases: list[Case]) -> np.ndarray:
    """(twin or stand-in, case, system point, bearing). The stand-in has 30% less damping, 10% more
    thrust by denser air, and 15% higher waves."""
    turbine = load_turbine("nrel-5mw-monopile")
    softer = scaled_turbine(turbine, {"tower.damping_time": 0.7, "monopile.damping_time": 0.7})
    models = (Dynamics(turbine), 1.0, 1.0), (Dynamics(softer), 1.1, 1.15)
    curve = dnv_curve().scaled(dnv_curve().thickness_factor(0.06))
    damage = np.empty((2, len(cases), len(POINTS), len(BEARINGS)))
    for i, case in enumerate(cases):
        wind, sea = wind_of(case, Outline.of(turbine)), sea_of(case)
        angles = angles_of_azimuths(BEARINGS, case.wind_direction)
        for j, (model, air, waves) in enumerate(models):
            own = replace(sea, elevation=waves * sea.elevation)
            settings = {"wave_heading": case.wave_heading, "idling": case.is_idling}
            for k, (soil, yaw) in enumerate(POINTS):
                run = model.run(
                    wind,
                    own,
                    duration=DURATION,
                    soil=soil,
                    yaw=yaw,
                    air_density=1.225 * air,
                    **settings,
                ).after(CROP)
                loads = {load: run.channels[f"mudline_{load}"] for load in LOADS}
                damage[j, i, k] = count_around(Section(6, 0.06), loads, angles, ["normal"], curve)[
                    0
                ]
    return damage


def repeat(
    time: np.ndarray,
    twin: np.ndarray,
    features: np.ndarray,
    solver: np.ndarray,
    budget: int,
    rng: np.random.Generator,
) -> list[float]:
    """The errors of the nominal system and the softest, whether each is covered, and the reach."""
    picks = select_runs(chances_of(time, [twin[:, 0]]), rng.random(len(time)), budget, len(POINTS))
    fit = fit_discrepancy(
        time, twin, features, PLACES, picks, solver[picks.realisation, picks.point]
    )
    found, truth = (np.tensordot(time, own, 1) for own in (fit.damage, solver))
    worst = found[0].argmax()
    ratios = found.max(axis=1)[:2] / truth.max(axis=1)[:2]
    reach = np.hypot(fit.reach[worst], fit.system_reach[:2])
    return [*(ratios - 1), *(np.abs(np.log(ratios)) < reach), reach[0]]


def main(folder: Path) -> None:
    rows = candidates()
    table, circular = rows.to_numpy(), [i for i, name in enumerate(rows) if "direction" in name]
    design = choose(table, CONDITIONS, "importance", circular=circular, operating=(3, 25))
    time = Selection(table, design, circular).weights
    cases = [
        Case(
            **row,
            seed=i + 1,
            wave_seed=i + 1001,
            repetition=0,
            duration=DURATION,
            shear_exponent=0.14,
            state=OperatingState.PRODUCING.in_wind(3 <= row["wind_speed"] <= 25),
        )
        for i, row in enumerate(rows.iloc[design.indices].to_dict("records"))
    ]
    if not (kept := folder / "stand_in.npy").exists():
        folder.mkdir(parents=True, exist_ok=True)
        np.save(kept, simulate(cases))
    # As many runs as in a full design, each with noise of its own. Fewer would be easier.
    (twin, other), time = np.tile(np.load(kept), (1, COPIES, 1, 1)), np.tile(time, COPIES) / COPIES
    features = features_of(cases * COPIES, BEARINGS)

    def noise(rng: np.random.Generator, size: float) -> np.ndarray:
        return rng.lognormal(-(size**2) / 2, size, (*twin.shape[:2], 1))

    solvers = {
        "Related": lambda rng: other * noise(rng, 0.1),
        "Noise alone": lambda rng: other.mean() * np.ones_like(twin) * noise(rng, 1.0),
        "Shuffled": lambda rng: rng.permutation(other),
    }
    print("The related stand-in does", (time @ other[:, 0]).max() / (time @ twin[:, 0]).max())
    print("| Stand-in | Runs | Bias | RMS error | Half width | Covered | Softest: RMS | Covered |")
    for name, solver_of in solvers.items():
        for budget in (24, 100):
            rng = np.random.default_rng(0)
            results = [
                repeat(time, twin, features, solver_of(rng), budget, rng) for _ in range(REPEATS)
            ]
            error, soft, covered, soft_covered, reach = np.array(results).T
            print(
                f"| {name} | {budget} | {error.mean():+.1%} ± {error.std() / REPEATS**0.5:.1%} | "
                f"{np.sqrt(np.mean(error**2)):.1%} | {np.median(np.expm1(reach)):.1%} | "
                f"{covered.mean():.0%} | {np.sqrt(np.mean(soft**2)):.1%} | "
                f"{soft_covered.mean():.0%} |"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
