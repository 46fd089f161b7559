"""The bundled 15 MW turbine against figures from OpenFAST 4.1.2 with ROSCO 2.10 on its deck."""

import numpy as np
import pytest
from scipy import optimize

from benchmarks.twin import END, START, case_of, twin_run
from mudline.fatigue import count_cycles
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

pytestmark = pytest.mark.xdist_group("large")  # One worker compiles its kernel, and none waits.

# OpenFAST's fore-aft and side-to-side DELs at the mudline (MN m, slope 4, 1 Hz), by the case.
RECORDED = {
    "a": (40.57, 21.52),
    "b": (102.68, 35.65),
    "c": (84.75, 73.56),
    "d": (105.72, 63.83),
    "e": (88.89, 41.47),
    "f": (74.0, 57.63),
    "g": (30.09, 39.88),
    "h": (105.39, 102.69),
    "i": (118.69, 58.82),
}


@pytest.fixture(scope="module")
def dynamics():
    return Dynamics(load_turbine("iea-15mw-monopile"))


@pytest.mark.parametrize("letter", RECORDED)
def test_the_mudline_loads_are_within_5_percent_fore_aft_and_10_side_to_side(dynamics, letter):
    run = twin_run(dynamics, Outline.of(dynamics.turbine), case_of(letter)).after(START).channels
    fore_aft, sideways = (
        count_cycles(run[name]).equivalent_range(4, END - START) / 1e6
        for name in ("mudline_my", "mudline_mx")
    )
    assert fore_aft == pytest.approx(RECORDED[letter][0], rel=0.05)
    assert sideways == pytest.approx(RECORDED[letter][1], rel=0.10)


def test_the_side_to_side_vibration_dies_away_as_in_openfast(dynamics):
    """In a steady 6 m/s and a flat sea, OpenFAST has 0.1753 Hz and 0.180% of critical damping."""
    grid = WindGrid.around_rotor(150, 120.97)
    wind = generate_wind(6, 0, hub_height=150, grid=grid, duration=130, seed=1, shear_exponent=0.14)
    run = dynamics.run(wind, generate_waves(0, 0, duration=130, seed=1), duration=130).after(50)

    def decay(time, size, ratio, omega, phase, mean, drift):
        return (
            size * np.exp(-ratio * omega * time) * np.cos(omega * time + phase)
            + mean
            + drift * time
        )

    moment = run.channels["tower_base_mx"] / 1e6
    _, ratio, omega, *_ = optimize.curve_fit(decay, run.time, moment, [10, 0.002, 1.1, 3, 5, 0])[0]
    assert omega / (2 * np.pi) == pytest.approx(0.1753, rel=0.003)
    assert ratio == pytest.approx(0.0018, rel=0.06)
