"""The built-in simulator against the published HAWC2 lifetime DELs of the IEA 22 MW turbine.

    python -m benchmarks.iea22_loads FOLDER [--mann]

Needs the case table and the equivalent loads of IEAWindSystems/IEA-22-280-RWT (Apache-2.0), in
`reference/iea22/hawc2` of MUDLINE_TEST_DATA. FOLDER gets the 414 runs with their table `runs.csv`,
and the counts of each variant. What it has is used again. `--mann` adds a variant with the source's
turbulence model, which needs the package hipersim.
"""

import argparse
import csv
import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.fatigue import count_cycles
from mudline.loadcases.load_set import read_load_set
from mudline.outputs import Series, read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.builtin.support import monopile
from mudline.turbine import Turbine, load_turbine
from mudline.turbine.outline import Outline
from mudline.units import YEAR
from mudline.waves import Sea, generate_waves
from mudline.waves.kinematics import water_kinematics
from mudline.wind import WindField, WindGrid, generate_wind
from tests.outputs.writers import outb

TURBINE = load_turbine("iea-22mw-monopile")
OUTLINE = Outline.of(TURBINE)
# The source states none of these three. The first two are the turbine's: 25 years in class I.
YEARS, MEAN_WIND, CYCLES = 25, 10.0, 1e7
SLOPES, ANGLES = np.array([3, 4, 6, 8, 10, 12]), np.arange(0, 180, 30)
SENSORS = {
    "mudline": "Monopile base bending moment",
    "tower_base": "Tower base bending moment",
    "yaw_bearing": "Yaw bearing bending moment",
    "blade_root": "Blade 1 node 1 bending moment",
}
SECTIONS = list(SENSORS)[:3]
# Hs (m) and Tp (s) at 3 to 25 m/s, rounded from the source's script of its waves.
HS = (
    "1.104 1.102 1.133 1.179 1.239 1.316 1.415 1.537 1.678 1.836 2.005 2.188 "
    "2.386 2.598 2.821 3.061 3.342 3.617 3.826 4.027 4.263 4.516 4.784"
)
TP = (
    "8.556 8.515 8.426 8.310 8.168 8.006 7.823 7.651 7.520 7.441 7.432 7.461 "
    "7.530 7.643 7.822 8.047 8.280 8.521 8.755 8.987 9.219 9.452 9.684"
)


class Run(NamedTuple):
    """A row of the source's case table. Its loads count from `start` to `end` (s)."""

    name: str
    wind_speed: int
    yaw: float
    intensity: float
    shear: float
    seed: int
    wave_seed: int
    start: float
    end: float

    @property
    def sea_state(self) -> tuple[float, float]:
        hs, tp = (float(values.split()[self.wind_speed - 3]) for values in (HS, TP))
        return hs, tp


def read_cases(folder: Path) -> list[Run]:
    names = "Case id.", "Windspeed", "wdir", "TI", "shear_exp", "tu_seed", "w_seed", "t0"
    table = pd.read_excel(folder / "dlc12_cases.xlsx", engine="openpyxl")
    return [Run(*row) for row in table[[f"[{n}]" for n in (*names, "time stop")]].to_numpy()]


def read_published(folder: Path) -> Floats:
    """The DELs in N m, by (sensor, angle, slope). Opposite directions have the same."""
    table = pd.read_excel(folder / "equivalent_loads.xlsx", engine="openpyxl")
    values = table.set_index(["sensor_name", "angle", "m"])["value"]
    wanted = pd.MultiIndex.from_product([SENSORS.values(), ANGLES, SLOPES])
    return 1e3 * values[wanted].to_numpy().reshape(len(SENSORS), len(ANGLES), len(SLOPES))


@lru_cache(maxsize=2)
def kaimal(run: Run) -> WindField:
    return generate_wind(
        run.wind_speed,
        run.intensity * run.wind_speed,
        hub_height=OUTLINE.hub_height,
        grid=WindGrid.around_rotor(OUTLINE.hub_height, OUTLINE.rotor_radius),
        duration=run.end,
        seed=run.seed,
        shear_exponent=run.shear,
    )


def mann(run: Run) -> WindField:
    """The source's box with a quarter of its planes, scaled at its centre as HAWC2 does."""
    grid = WindGrid(32, 32, 9.6051, 9.6051, OUTLINE.hub_height - 15.5 * 9.6051)
    box = mann_tensor(run.wind_speed * run.end, grid).generate(run.seed).uvw
    velocity = box[:, ::-1].transpose(1, 3, 2, 0).astype(np.float32, order="C")
    deviations = run.intensity * run.wind_speed * np.array([1.0, 0.7, 0.5])
    velocity -= velocity.mean(axis=0)
    velocity *= deviations / velocity[:, 16, 16].std(axis=0)
    velocity[..., 0] += run.wind_speed * (grid.z[:, None] / OUTLINE.hub_height) ** run.shear
    return WindField(velocity, grid, run.end / len(velocity), run.wind_speed)


@lru_cache(maxsize=1)
def mann_tensor(length: float, grid: WindGrid) -> Any:
    from hipersim import MannSpectralTensor

    sizes, steps = (2048, grid.columns, grid.rows), (length / 2048, grid.column_step, grid.row_step)
    return MannSpectralTensor(L=29.4, Gamma=3.9, Nxyz=sizes, dxyz=steps, HighFreqComp=1)


def sea_of(run: Run) -> Sea:
    """With a peak enhancement of 1, which is that of a low sea of the same period."""
    (hs, tp), low = run.sea_state, 0.1
    sea = generate_waves(low, tp, duration=run.end, seed=run.wave_seed)
    return replace(sea, elevation=sea.elevation * hs / low)


def edited(block: str | None = None, **values: Any) -> Turbine:
    content = TURBINE.model_dump(mode="json")
    (content[block] if block else content).update(values)
    return Turbine.model_validate(content)


@dataclass
class Variant:
    """`depth` (m) is that of the waves' kinematics alone. A run starts `earlier` by so many s."""

    turbine: Turbine = TURBINE
    wind: Callable[[Run], WindField] = kaimal
    depth: float | None = None
    earlier: float = 0.0
    dynamics: Dynamics = field(init=False)

    def __post_init__(self) -> None:
        self.dynamics = Dynamics(self.turbine)

    def simulate(self, run: Run) -> Series:
        """HAWC2 turns the wind, and leaves the nacelle, the waves and the axes where they are."""

        def deeper(*arguments: Any, **options: Any) -> Any:
            return water_kinematics(*arguments, **options | {"depth": self.depth})

        with patch.object(monopile, "water_kinematics", deeper) if self.depth else nullcontext():
            series = self.dynamics.run(
                self.wind(run),
                sea_of(run),
                duration=run.end + self.earlier,
                yaw=run.yaw,
                wave_heading=run.yaw,
            ).after(run.start + self.earlier)
        channels = dict(series.channels)
        for load in (f"{section}_{kind}" for section in SECTIONS for kind in "fm"):
            turned = (channels[f"{load}x"] + 1j * channels[f"{load}y"]) * np.exp(
                -1j * np.radians(run.yaw)
            )
            channels[f"{load}x"], channels[f"{load}y"] = turned.real, turned.imag
        return replace(series, channels=channels)


def damage_rates(series: Series) -> Floats:
    """The sum of n range^m a second, by (sensor, angle, slope).

    The source projects the moment on an axis at that angle from HAWC2's x towards its y. Those are
    mudline's y and x, so 0 degrees is fore-aft bending.
    """
    pairs = [(f"{section}_my", f"{section}_mx") for section in SECTIONS]
    rates = np.empty((len(SENSORS), len(ANGLES), len(SLOPES)))
    for i, (first, second) in enumerate([*pairs, ("blade_root_flap", "blade_root_edge")]):
        for j, angle in enumerate(np.radians(ANGLES)):
            moment = series.channels[first] * np.cos(angle) + series.channels[second] * np.sin(
                angle
            )
            cycles = count_cycles(moment)
            rates[i, j] = cycles.counts @ cycles.ranges[:, None] ** SLOPES / series.duration
    return rates


def probabilities(runs: list[Run], mean: float = MEAN_WIND, aligned: float = 1 / 3) -> Floats:
    """Rayleigh's distribution in bins of 1 m/s, with no yaw error for an `aligned` share."""
    speeds, yaws = np.array([(run.wind_speed, run.yaw) for run in runs]).T
    above = np.exp(-np.pi / 4 * (np.add.outer([-0.5, 0.5], speeds) / mean) ** 2)
    seeds = ((speeds == speeds[:, None]) & (yaws == yaws[:, None])).sum(axis=1)
    return (above[0] - above[1]) * np.where(yaws == 0, aligned, (1 - aligned) / 2) / seeds


def write_load_set(runs: list[Run], folder: Path) -> None:
    simulator = Variant()
    with (folder / "runs.csv").open("w", newline="") as stream:
        table = csv.writer(stream)
        table.writerow(["file", "dlc", "probability", "wind_speed", "yaw", "hs", "tp", "seed"])
        for run, share in zip(runs, probabilities(runs), strict=True):
            path = folder / f"{run.name}.outb"
            if not path.exists():
                series = simulator.simulate(run)
                units = [series.units[name].replace(" ", "-") for name in series.channels]
                content = outb(4, series.time, list(series.channels.items()), units, length=20)
                path.with_suffix(".part").write_bytes(content)
                path.with_suffix(".part").replace(path)
            condition = run.wind_speed, run.yaw, *run.sea_state
            table.writerow([path.name, "1.2", f"{share:.9f}", *condition, run.seed])


def rates_of(variants: dict[str, Variant], runs: list[Run], folder: Path) -> dict[str, Floats]:
    """Run by run, so that the variants share each wind field."""
    paths = {name: folder / f"rates {name}.npy" for name in variants}
    if lacking := [name for name in variants if not paths[name].exists()]:
        rates = [[damage_rates(variants[name].simulate(run)) for name in lacking] for run in runs]
        for name, values in zip(lacking, np.swapaxes(rates, 0, 1), strict=True):
            np.save(paths[name], values)
    return {name: np.load(path) for name, path in paths.items()}


def lifetime(rates: Floats, seconds: Floats, cycles: float = CYCLES) -> Floats:
    return (np.tensordot(seconds, rates, 1) / cycles) ** (1 / SLOPES)


def standard_error(rates: Floats, seconds: Floats, groups: list[int]) -> Floats:
    """Of the lifetime DEL, as a share of it, from the scatter between the seeds of each group."""
    parts = rates * seconds[:, None, None, None]
    by_group = (parts[np.equal(groups, group)] for group in set(groups))
    variance = sum(len(part) * part.var(axis=0, ddof=1) for part in by_group)
    return np.sqrt(variance) / parts.sum(axis=0) / SLOPES


def show(title: str, header: list[str], rows: dict[str, list[str]]) -> None:
    print(f"\n{title}\n\n| | {' | '.join(header)} |\n{'|---' * (len(header) + 1)}|")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")


def changes(ratios: Floats) -> list[str]:
    return [f"{ratio - 1:+.1%}" for ratio in np.ravel(ratios)]


def show_comparison(name: str, ours: Floats, error: Floats, published: Floats) -> None:
    ratios, rows = ours / published, {}
    for i, section in enumerate(SECTIONS):
        for k, slope in enumerate(SLOPES):
            rows[f"{section}, m = {slope}"] = [
                *changes(ratios[i, :, k]),
                f"{error[i, :, k].max():.1%}",
            ]
    header = [*(f"{angle}°" for angle in ANGLES), "Largest standard error"]
    show(f"{name}: our DEL against the published one", header, rows)
    largest = dict(
        zip(SENSORS, map(changes, ours.max(axis=1) / published.max(axis=1)), strict=True)
    )
    show(f"{name}: the largest DEL of all directions", [f"m = {m}" for m in SLOPES], largest)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--mann", action="store_true")
    arguments = parser.parse_args()
    folder, source = (
        arguments.folder,
        Path(os.environ["MUDLINE_TEST_DATA"], "reference/iea22/hawc2"),
    )
    folder.mkdir(parents=True, exist_ok=True)
    runs, published = read_cases(source), read_published(source)
    write_load_set(runs, folder)
    covers = probabilities(runs).sum()
    rows = read_load_set(folder / "runs.csv", YEARS, covers=covers).rows
    seconds, groups = np.array([row.seconds for row in rows]), [row.group for row in rows]
    rates = np.array([damage_rates(read_output(row.file)) for row in rows])
    ours = lifetime(rates, seconds)
    print(f"{len(rows)} runs cover {covers:.4f} of the life.")
    print(*Dynamics(TURBINE).modes()[:2], sep="\n")
    planes = np.s_[:3, [0, 3], 1]
    header = [f"{section} {angle}°" for section in SECTIONS for angle in (0, 90)]
    both = {"HAWC2": published, "mudline": ours}
    values = {name: [f"{v / 1e6:.1f}" for v in dels[planes].ravel()] for name, dels in both.items()}
    show("DELs at m = 4, in MN m", header, values)
    show_comparison("Kaimal", ours, standard_error(rates, seconds, groups), published)

    life = YEARS * YEAR
    others = {
        "20 years": lifetime(rates, seconds * 20 / YEARS),
        "2e6 cycles": lifetime(rates, seconds, 2e6),
        "1e8 cycles": lifetime(rates, seconds, 1e8),
        "mean wind 8.5 m/s": lifetime(rates, life * probabilities(runs, mean=8.5)),
        "weights scaled to 1": lifetime(rates, seconds / covers),
        "half the time aligned": lifetime(rates, life * probabilities(runs, aligned=0.5)),
    }
    variants = {
        "waves of 75 m depth": Variant(depth=75.0),
        "damping 0.5%": Variant(edited(damping=0.005)),
        "dry pile": Variant(edited("monopile", flooded_to=None)),
        "no peak shaving": Variant(edited("controller", least_pitch=None)),
        "constant torque": Variant(edited("controller", constant_power=False)),
        "start 700 s earlier": Variant(earlier=700.0),
    }
    varied = rates_of(variants, runs, folder)
    if arguments.mann:
        varied |= rates_of({"Mann": Variant(wind=mann)}, runs, folder)
        error = standard_error(varied["Mann"], seconds, groups)
        show_comparison("Mann", lifetime(varied["Mann"], seconds), error, published)
    others |= {name: lifetime(values, seconds) for name, values in varied.items()}
    effects = {name: changes((dels / ours)[planes]) for name, dels in others.items()}
    show("What each assumption changes in our DEL at m = 4", header, effects)
    near_3p = np.array([4 <= run.wind_speed <= 6 for run in runs])
    shares = {
        name: (lifetime(values, seconds * near_3p) / lifetime(values, seconds))[planes].ravel() ** 4
        for name, values in (("Kaimal", rates), ("Mann", varied.get("Mann")))
        if values is not None
    }
    cells = {name: [f"{share:.0%}" for share in values] for name, values in shares.items()}
    show("Our damage at m = 4 from 4 to 6 m/s, where 3P meets the first modes", header, cells)


if __name__ == "__main__":
    main()
