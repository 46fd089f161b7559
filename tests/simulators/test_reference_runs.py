"""The built-in simulator against eight OpenFAST runs, with the same wind and waves."""

from functools import cache

import numpy as np
import pytest
import rainflow
import xarray as xr
from openfast_io.FAST_output_reader import FASTOutputFile
from scipy import signal
from typer.testing import CliRunner

from benchmarks.reference_runs import LOADS, MEANS, RUNS, reference_runs
from mudline.cli import app
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import import_turbine
from mudline.turbine import load_turbine


@cache
def both(folder, run, scratch):
    """Our channels and OpenFAST's from 120 s on, by our names and in SI units."""
    speed, heading, yaw, soil = RUNS[run]
    options = {
        "wind-file": folder / "wind" / f"u{speed:02}.bts",
        "wave-file": folder / "runs" / f"{run}_waves.csv",
        "wave-heading": heading,
        "yaw": yaw,
        "soil": soil,
        "duration": 720,
        "output": scratch / f"reference_{run}.nc",
    }
    result = CliRunner().invoke(app, ["simulate", *(f"--{k}={v}" for k, v in options.items())])
    assert result.exit_code == 0, result.exception
    ours = xr.load_dataset(options["output"]).sel(time=slice(119.99, None))
    output = FASTOutputFile(str(folder / "runs" / f"{run}.outb"))
    rows, info = output.data[output.data[:, 0] > 119.99], output.info
    theirs = {
        name: values * (1e3 if unit.startswith("k") else 1)
        for name, unit, values in zip(
            info["attribute_names"], info["attribute_units"], rows.T, strict=True
        )
    }
    names = {name: other for name, (other, _) in LOADS.items()} | MEANS
    return (
        {name: ours[name].to_numpy().astype(float) for name in names},
        {name: theirs[other] for name, other in names.items()},
    )


@pytest.fixture
def runs(real_data, tmp_path_factory):
    return {run: both(real_data / "reference", run, tmp_path_factory.getbasetemp()) for run in RUNS}


def load(channels, name):
    slope, cycles = LOADS[name][1], rainflow.count_cycles(channels[name].astype(float))
    return (sum(count * size**slope for size, count in cycles) / 600) ** (1 / slope)


def errors(runs, name):
    return np.array([load(ours, name) / load(theirs, name) - 1 for ours, theirs in runs.values()])


def test_the_fore_aft_load_is_within_5_percent_and_2_on_average(runs):
    found = errors(runs, "mudline_my")
    assert np.abs(found).max() < 0.05
    assert np.abs(found).mean() < 0.02


@pytest.mark.parametrize("name", list(LOADS)[1:])
def test_the_other_loads_are_within_10_percent(runs, name):
    assert np.abs(errors(runs, name)).max() < 0.10


@pytest.mark.parametrize("name", LOADS)
def test_the_signals_have_the_same_sign_and_phase(runs, name):
    ours, theirs = runs["f"]
    assert np.corrcoef(ours[name], theirs[name])[0, 1] > 0.75
    assert abs(ours[name].mean() - theirs[name].mean()) < 0.3 * theirs[name].std()


@pytest.mark.parametrize("name", MEANS)
def test_mean_power_and_thrust_are_within_3_percent(runs, name):
    for ours, theirs in runs.values():
        assert ours[name].mean() == pytest.approx(theirs[name].mean(), rel=0.03)


@pytest.mark.parametrize(
    ("name", "before", "after", "points"),
    [("mudline_my", "c", "d", 2), ("mudline_mx", "e", "f", 5)],
)
def test_soil_and_yaw_have_the_effect_that_they_have_in_openfast(runs, name, before, after, points):
    ours, theirs = (load(runs[after][i], name) / load(runs[before][i], name) for i in (0, 1))
    assert ours == pytest.approx(theirs, abs=points / 100)


def peak_frequency(values):
    """The centre of the acceleration's peak around the first bending frequency."""
    frequency, density = signal.welch(values, 20, nperseg=2048)
    weight = ((frequency > 0.2) & (frequency < 0.3)) * (density * frequency**4) ** 2
    return frequency @ weight / weight.sum()


@pytest.mark.parametrize("name", ["mudline_my", "mudline_mx"])
def test_the_first_bending_frequencies_are_within_1_percent(runs, name):
    found = {run: [peak_frequency(each[name]) for each in pair] for run, pair in runs.items()}
    for ours, theirs in found.values():
        assert ours == pytest.approx(theirs, rel=0.01)
    # The measure does see a change of frequency: soft soil lowers it.
    assert found["d"][1] < 0.96 * found["c"][1]


def test_the_twin_of_the_deck_is_within_4_percent_fore_aft_and_3_side_to_side(real_data):
    bundled, folder = load_turbine("nrel-5mw-monopile"), real_data / "reference"
    given = {name: getattr(bundled, name) for name in ("name", "controller", "operation")}
    twin = Dynamics(import_turbine(folder / "oc3" / "oc3.fst", **given))
    for run in reference_runs(folder):
        ours, theirs = run.ours(twin).channels, run.theirs.channels
        for name, bound in (("mudline_my", 0.04), ("mudline_mx", 0.03)):
            expected = load({name: theirs[LOADS[name][0]]}, name)
            assert load(ours, name) == pytest.approx(expected, rel=bound)


def test_halving_the_time_step_moves_no_mudline_load_by_1_percent(real_data):
    turbine = load_turbine("nrel-5mw-monopile")
    usual, finer = Dynamics(turbine), Dynamics(turbine, refinement=2)
    for run in reference_runs(real_data / "reference"):
        one, other = run.ours(usual).channels, run.ours(finer).channels
        for name in ("mudline_my", "mudline_mx"):
            assert 0 < abs(load(other, name) / load(one, name) - 1) < 0.01
