import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from mudline.simd.lanes import LANES
from mudline.simulators.builtin.kernels import aerofoil
from mudline.simulators.builtin.kernels.recording import record
from mudline.simulators.builtin.kernels.state import new_state
from mudline.simulators.builtin.support.sections import ACTIONS

recorded = numba.njit(lambda *arguments: record(*arguments))


def test_the_direction_is_the_arctangent_in_every_quadrant():
    y, x = np.random.default_rng(0).normal(size=(2, 1000))
    assert aerofoil._direction.py_func(y, x) == pytest.approx(np.arctan2(y, x), abs=2e-5)


@pytest.mark.parametrize("loads", [1, 4, 18])
def test_the_output_is_the_sections_matrix_times_the_actions_and_then_the_signals(loads):
    random, state, samples = np.random.default_rng(loads), new_state(), 3 * LANES
    sections, actions = random.random((loads, ACTIONS), "f"), random.random((ACTIONS, samples))
    signals, output = random.random((2, samples)), np.zeros((loads + 2, 3, LANES), "f")
    for sample in range(samples):
        state.actions.flat[:ACTIONS] = actions[:, sample]
        recorded(state, sections, ACTIONS, tuple(signals[:, sample]), output, sample)
    expected = np.vstack([sections @ actions, signals])
    assert output.reshape(-1, samples) == pytest.approx(expected, rel=1e-6)


SHORT_RUN = """
import sys
import numpy as np
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.turbine import load_turbine
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

grid = WindGrid.around_rotor(90, 63, points=5)
wind = generate_wind(13, 2, hub_height=90, grid=grid, duration=3, seed=1, inflow_angle=4)
sea = generate_waves(2, 7, duration=20, seed=1)
series = Dynamics(load_turbine("nrel-5mw-monopile")).run(wind, sea, duration=5)
np.save(sys.argv[1], list(series.channels.values()))
"""


def test_a_run_in_plain_numpy_gives_the_compiled_series(tmp_path):
    for plain in "01":
        command = [sys.executable, "-c", SHORT_RUN, tmp_path / plain]
        subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": plain}, check=True)
    compiled, plain = np.load(tmp_path / "0.npy"), np.load(tmp_path / "1.npy")
    assert np.all(np.abs(plain - compiled).max(axis=1) <= 1e-4 * np.abs(compiled).max(axis=1))
