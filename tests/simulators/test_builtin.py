import numpy as np
import pytest
import rainflow
import xarray as xr
from openfast_io.FAST_output_reader import FASTOutputFile
from typer.testing import CliRunner

from mudline import InputError
from mudline.cli import app
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import import_turbine
from mudline.turbine import load_turbine
from mudline.waves import Sea, generate_waves
from mudline.wind import WindGrid, generate_wind

TURBINE = load_turbine("nrel-5mw-monopile")
CALM = Sea(np.zeros(100), 0.1)
# Wind file, wave heading, yaw and soil.
REFERENCE = {
    "a": ("u06", 0, 0, 1),
    "b": ("u06", 90, 0, 1),
    "c": ("u11", 0, 0, 1),
    "d": ("u11", 0, 0, 0.6),
    "e": ("u16", 30, 0, 1),
    "f": ("u16", 30, 10, 1),
    "g": ("u22", -20, 0, 1),
    "h": ("u22", 0, -8, 1.5),
}


@pytest.fixture(scope="module")
def dynamics():
    return Dynamics(TURBINE)


def wind(speed, std=0.0, radius=63.0):
    grid = WindGrid.around_rotor(90, radius)
    return generate_wind(
        speed, std, hub_height=90, grid=grid, duration=300, seed=1, shear_exponent=0
    )


def equivalent_load(history):
    return (
        sum(count * size**4 for size, count in rainflow.count_cycles(history.astype(float))) / 600
    ) ** 0.25


@pytest.mark.parametrize("run", REFERENCE)
def test_mudline_loads_are_near_those_of_openfast(run, real_data, tmp_path):
    field, heading, yaw, soil = REFERENCE[run]
    folder = real_data / "reference"
    options = {
        "wind-file": folder / "wind" / f"{field}.bts",
        "wave-file": folder / "runs" / f"{run}_waves.csv",
        "wave-heading": heading,
        "yaw": yaw,
        "soil": soil,
        "duration": 720,
        "output": tmp_path / "run.nc",
    }
    result = CliRunner().invoke(
        app, ["simulate", *(f"--{key}={value}" for key, value in options.items())]
    )
    assert result.exit_code == 0, result.exception
    ours = xr.load_dataset(tmp_path / "run.nc").sel(time=slice(119.99, None))
    output = FASTOutputFile(str(folder / "runs" / f"{run}.outb"))
    theirs = dict(
        zip(output.info["attribute_names"], output.data[output.data[:, 0] > 119.99].T, strict=True)
    )
    for name, other in (("mudline_my", "M1N1MKye"), ("mudline_mx", "M1N1MKxe")):
        assert equivalent_load(ours[name].to_numpy()) == pytest.approx(
            equivalent_load(theirs[other]), rel=0.2
        )


def test_the_bundled_turbine_is_what_the_importer_makes_of_the_deck(real_data):
    given = {name: getattr(TURBINE, name) for name in ("name", "controller", "operation", "credit")}
    assert import_turbine(real_data / "reference" / "oc3" / "oc3.fst", **given) == TURBINE


def test_the_controller_holds_rated_power_and_speed(dynamics):
    steady = dynamics.run(wind(18), CALM, duration=200).after(120).channels
    assert steady["power"].mean() == pytest.approx(5e6, rel=0.005)
    assert steady["rotor_speed"].mean() == pytest.approx(12.1 * np.pi / 30, rel=0.005)
    assert steady["pitch"].mean() == pytest.approx(
        14.92, abs=0.7
    )  # Jonkman et al. 2009, table 7-1.


def test_the_mudline_carries_the_weight_and_the_thrust(dynamics):
    steady = dynamics.run(wind(9), CALM, duration=300).after(150).channels
    pile = 8500 * np.pi * 0.06 * 5.94 * 30
    assert steady["mudline_fz"].mean() == pytest.approx(-9.81 * (350e3 + 237e3 + pile), rel=0.03)
    assert steady["mudline_my"].mean() == pytest.approx(110 * steady["mudline_fx"].mean(), rel=0.05)


def test_waves_bend_the_pile_along_their_heading(dynamics):
    sea = generate_waves(3, 10, duration=300, seed=1)
    run = dynamics.run(wind(9), sea, duration=300, wave_heading=45).after(150).channels
    assert np.corrcoef(run["mudline_fx"], run["mudline_fy"])[0, 1] > 0.9


def test_softer_soil_lowers_the_first_frequency(dynamics):
    assert [dynamics.frequencies(soil)[0] for soil in (0.6, 1, 1.5)] == pytest.approx(
        [0.225, 0.241, 0.253], rel=0.02
    )


@pytest.mark.parametrize(
    ("radius", "options", "cause"),
    [(40, {}, "holds the rotor"), (63, {"yaw": 90}, "yaw"), (63, {"soil": -1}, "soil")],
)
def test_a_case_outside_the_model_is_refused(dynamics, radius, options, cause):
    with pytest.raises(InputError, match=cause):
        dynamics.run(wind(9, radius=radius), CALM, duration=10, **options)
