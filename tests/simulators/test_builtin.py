import numpy as np
import pytest
import xarray as xr
from scipy import stats
from typer.testing import CliRunner

from mudline import InputError
from mudline.cli import app
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import import_turbine
from mudline.turbine import Turbine, load_turbine
from mudline.waves import Sea, generate_waves
from mudline.wind import WindGrid, generate_wind

TURBINE, ONSHORE = load_turbine("nrel-5mw-monopile"), load_turbine("nrel-5mw-onshore")
CALM = Sea(np.zeros(100), 0.1)


@pytest.fixture(scope="module")
def dynamics():
    return Dynamics(TURBINE)


def wind(speed, std=0.0, radius=63.0, **options):
    grid, options = WindGrid.around_rotor(90, radius), {"shear_exponent": 0, "seed": 1} | options
    return generate_wind(speed, std, hub_height=90, grid=grid, duration=300, **options)


def means(dynamics, field, **options):
    run = dynamics.run(field, CALM, duration=300, **options).after(150)
    return {name: float(values.mean(dtype=float)) for name, values in run.channels.items()}


@pytest.mark.parametrize(
    ("turbine", "deck"), [(TURBINE, "oc3/oc3.fst"), (ONSHORE, "onshore35/NREL-5MW.fst")]
)
def test_a_bundled_5_mw_turbine_is_its_deck_with_a_plain_beam_and_blade(real_data, turbine, deck):
    given = {name: getattr(turbine, name) for name in ("name", "controller", "operation", "credit")}
    twin = import_turbine(real_data / "reference" / deck, **given)
    for name in ("environment", "rotor", "drivetrain", "airfoils"):
        assert getattr(twin, name) == getattr(turbine, name)
    for name in ("tower", "monopile", "blade_shape", "blade_structure"):
        for key, value in getattr(turbine, name) or ():
            assert not isinstance(value, list) or getattr(getattr(twin, name), key) == value
    assert Dynamics(turbine).frequencies()[:2] == pytest.approx(
        Dynamics(twin).frequencies()[:2], rel=0.005
    )


def test_the_controller_holds_rated_power_and_speed(dynamics):
    steady = means(dynamics, wind(18))
    assert steady["power"] == pytest.approx(5e6, rel=0.005)
    assert steady["rotor_speed"] == pytest.approx(12.1 * np.pi / 30, rel=0.005)
    assert steady["pitch"] == pytest.approx(14.92, abs=0.7)  # Jonkman et al. 2009, table 7-1.


def test_the_mudline_carries_the_weight_and_the_thrust(dynamics):
    steady, pile = means(dynamics, wind(9)), 8500 * np.pi * 0.06 * 5.94 * 30
    assert steady["mudline_fz"] == pytest.approx(-9.81 * (350e3 + 237e3 + pile), rel=0.03)
    assert steady["mudline_my"] == pytest.approx(110 * steady["mudline_fx"], rel=0.05)


def test_waves_bend_the_pile_along_their_heading(dynamics):
    sea = generate_waves(3, 10, duration=300, seed=1)
    run = dynamics.run(wind(9), sea, duration=300, wave_heading=45).after(150).channels
    assert np.corrcoef(run["mudline_fx"], run["mudline_fy"])[0, 1] > 0.9


@pytest.mark.parametrize(
    ("soil", "fore_aft", "side"), [(0.6, 0.2227, 0.225), (1, 0.2398, 0.241), (1.5, 0.2498, 0.253)]
)
def test_the_first_frequencies_are_those_of_openfast(dynamics, soil, fore_aft, side):
    """Fore-aft from a free decay, and side to side from the reference runs' spectra."""
    assert dynamics.frequencies(soil)[:2] == pytest.approx([fore_aft, side], rel=0.01)


def test_the_onshore_turbine_has_its_published_frequencies():
    # Jonkman et al. 2009, table 9-1: from 0.312 to 0.324 Hz.
    assert Dynamics(ONSHORE).frequencies()[:2] == pytest.approx([0.314, 0.322], rel=0.03)


def test_a_tower_on_land_carries_the_same_thrust(dynamics):
    on_land, at_sea = means(Dynamics(ONSHORE), wind(9)), means(dynamics, wind(9))
    assert "mudline_my" not in on_land
    assert on_land["thrust"] == pytest.approx(at_sea["thrust"], rel=0.005)
    assert on_land["tower_base_my"] == pytest.approx(90 * on_land["tower_base_fx"], rel=0.05)


def test_power_below_rated_follows_the_density_and_the_wind_along_the_shaft(dynamics):
    usual = means(dynamics, wind(9))["power"]
    assert means(dynamics, wind(9), air_density=1.1)["power"] / usual == pytest.approx(
        1.1 / 1.225, rel=0.01
    )
    # The shaft is tilted by 5 degrees, so a rising wind meets it more obliquely still.
    cosines = np.cos(np.radians(15)) / np.cos(np.radians(5))
    assert means(dynamics, wind(9, inflow_angle=10))["power"] / usual == pytest.approx(
        cosines**3, rel=0.02
    )


def test_shear_tilts_the_rotor_back(dynamics):
    sheared, even = (means(dynamics, wind(16, shear_exponent=value)) for value in (0.3, 0))
    assert sheared["yaw_bearing_my"] > even["yaw_bearing_my"] + 2e6


def test_an_idling_rotor_makes_no_power_and_hardly_damps_the_waves(dynamics):
    sea = generate_waves(1.5, 4.5, duration=300, seed=1)
    idle, working = (
        dynamics.run(wind(12), sea, duration=300, idling=idling).after(100).channels
        for idling in (True, False)
    )
    assert (idle["power"].max(), idle["pitch"].min()) == (0, 90)
    assert np.abs(idle["rotor_speed"]).max() < 0.1
    assert idle["mudline_my"].std() > 2 * working["mudline_my"].std()


def test_a_section_in_the_water_carries_the_wave_force_above_it():
    """A rigid pile in a small, regular wave: Morison's inertia force, integrated by hand."""
    content = TURBINE.model_dump()
    content["monopile"] |= {"soil": None, "youngs_modulus": 2e14, "shear_modulus": 8e13}
    k, cut, depth = 0.05, -7.3, 20
    omega = np.sqrt(9.80665 * k * np.tanh(k * depth))
    sea = Sea(0.01 * np.cos(np.arange(100) * 2 * np.pi / 100), 2 * np.pi / omega / 100)
    stiff = Dynamics(Turbine(**content), sections={"wet": cut, "dry": 5})
    run = stiff.run(wind(1), sea, duration=200, wave_heading=90, idling=True).after(100).channels
    per_metre = 2 * 1027 * np.pi * 9 * 0.01 * omega**2 / np.sinh(k * depth)
    force = per_metre * (np.sinh(k * depth) - np.sinh(k * (cut + depth))) / k
    moment = per_metre * (
        -cut * np.sinh(k * depth) / k - (np.cosh(k * depth) - np.cosh(k * (cut + depth))) / k**2
    )
    shear = run["wet_fy"] - run["dry_fy"]
    bending = run["wet_mx"] - run["dry_mx"] + (5 - cut) * run["dry_fy"]
    assert [np.ptp(shear) / 2, np.ptp(bending) / 2] == pytest.approx([force, moment], rel=0.01)


def test_the_shear_at_any_height_is_the_slope_of_the_moment():
    heights = {"low": 41.2, "middle": 41.7, "high": 42.2}
    sea = generate_waves(4, 6, duration=300, seed=1)
    run = Dynamics(TURBINE, sections=heights).run(wind(9, 1.5), sea, duration=300).channels
    slope = run["low_my"].astype(float) - run["high_my"]
    # What remains is the weight on the leaning tower.
    assert slope == pytest.approx(run["middle_fx"], abs=0.06 * float(run["middle_fx"].max()))


@pytest.mark.parametrize("turbine", [TURBINE, ONSHORE], ids=lambda turbine: turbine.name)
def test_no_run_is_unstable_from_calm_to_storm(turbine):
    dynamics, count = Dynamics(turbine), 64
    low, high = (
        [0, 0, 0, 2, -180, -45, -1.2, -0.2, -30, 0.9],
        [1, 1, 1, 20, 180, 45, 1.6, 0.6, 30, 1.5],
    )
    points = stats.qmc.scale(stats.qmc.Sobol(10, seed=1).random(count), low, high)
    for seed, (u, ti, steep, tp, heading, yaw, soil, shear, inflow, air) in enumerate(points):
        idling = seed % 2 == 0
        speed = 0.5 + 55 * u**2 if idling else 3 + 22 * u
        std = 0.3 * ti * (0.75 * speed + 3.8)
        run = dynamics.run(
            wind(speed, std, seed=seed, shear_exponent=shear, inflow_angle=inflow),
            generate_waves(min(0.1 * steep * tp**2, 14), tp, duration=300, seed=seed),
            duration=600,
            wave_heading=heading,
            yaw=yaw,
            soil=np.exp(soil) if turbine.has_soil else 1,
            idling=idling,
            air_density=air,
        )
        tower, blade = (
            np.abs([values for name, values in run.channels.items() if name.startswith(part)]).max()
            for part in ("tower_base_m", "blade_root")
        )
        # Stalled blades may vibrate widely, but within bounds, and the run then says so.
        assert (tower < 6e8, blade < (2e8 if run.notes else 5e7)) == (True, True), seed


@pytest.mark.parametrize(
    ("radius", "options", "cause"),
    [
        (40, {}, "holds the rotor"),
        (63, {"yaw": 90}, "yaw"),
        (63, {"soil": -1}, "soil"),
        (63, {"air_density": 1225}, "density"),
    ],
)
def test_a_case_outside_the_model_is_refused(dynamics, radius, options, cause):
    with pytest.raises(InputError, match=cause):
        dynamics.run(wind(9, radius=radius), CALM, duration=10, **options)


@pytest.mark.parametrize(
    ("sections", "cause"), [({"weld": 95}, "spans -20 to 87.6"), ({"mudline": 3}, "another name")]
)
def test_a_section_must_be_on_the_structure_and_have_its_own_name(sections, cause):
    with pytest.raises(InputError, match=cause):
        Dynamics(TURBINE, sections=sections)


def test_the_command_idles_in_a_calm_and_takes_sections_and_diffraction(tmp_path):
    runs = []
    for more in ([], ["--diffraction"]):
        words = "simulate --wind-speed 0 --hs 0.5 --tp 2.6 --duration 200 --section weld=-20"
        result = CliRunner().invoke(app, [*words.split(), *more, f"--output={tmp_path}/run.nc"])
        assert "idles" in result.output, result.exception
        runs.append(xr.load_dataset(tmp_path / "run.nc"))
    assert runs[0]["weld_my"].to_numpy() == pytest.approx(runs[0]["mudline_my"].to_numpy(), abs=300)
    assert runs[1]["mudline_fx"].std() < 0.6 * runs[0]["mudline_fx"].std()
