"""Whole runs of a floating turbine, and the floaters that are refused."""

import os
import subprocess
import sys

import numpy as np
import pytest

from benchmarks.floater_sweep import sweep
from mudline.errors import InputError, RunError
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.builtin.floating.model import floating_of
from mudline.structure.floating.statics import mooring_load
from mudline.turbine import Turbine, load_turbine, save_turbine
from mudline.turbine.floater import MOTIONS
from mudline.turbine.scaling import scaled_turbine
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind
from tests.floating.floaters import DIAMETER, DRAUGHT, ROPE, spar, steady_wind
from tests.studies import ROOT

CALM = generate_waves(0, 0, duration=100, seed=0)


@pytest.fixture(scope="module")
def volturnus():
    return Dynamics(load_turbine("iea-15mw-volturnus"))


def still(dynamics, duration, **options):
    wind = steady_wind(dynamics.turbine, 0.5)
    return dynamics.run(wind, CALM, duration=duration, idling=True, **options)


def test_the_volturnus_has_its_published_periods_and_pretension(volturnus):
    """Allen et al. (2020), whose frequencies have two digits: 0.007, 0.049, 0.036 and 0.011 Hz."""
    found = {mode.name: mode.frequency for mode in volturnus.modes()}
    published = {"surge": 0.007, "heave": 0.049, "platform pitch": 0.036, "platform yaw": 0.011}
    assert {name: found[name] for name in published} == pytest.approx(published, abs=0.0015)
    assert found["fore-aft 1"] == pytest.approx(0.496, rel=0.02)
    assert still(volturnus, 5).channels["fairlead_2"].mean() == pytest.approx(2437e3, rel=0.005)


def test_a_spar_heaves_with_the_period_of_its_mass_on_its_waterplane():
    turbine = spar()
    floating, dynamics = floating_of(turbine), Dynamics(turbine)
    stiffness, area = floating._moorings[0][2, 2], np.pi / 4 * DIAMETER**2
    pull = -floating.lines_at_rest[2][:, 2].sum() / 9.80665
    mass = 1025 * area * (DRAUGHT - floating.rest[2]) - pull  # By Archimedes.
    mass += floating._moorings[1][2, 2]
    period = 2 * np.pi * np.sqrt(mass / (1025 * 9.80665 * area + stiffness))
    assert {m.name: 1 / m.frequency for m in dynamics.modes()}["heave"] == pytest.approx(
        period, rel=0.005
    )


def test_in_still_air_and_water_nothing_moves(volturnus):
    channels = still(volturnus, 600, wind_heading=50).channels
    assert max(np.ptp(channels[name]) for name in MOTIONS) < 0.03
    assert np.ptp(channels["fairlead_1"][8000:]) < 2e3  # The blades' first sag has rung out.


@pytest.mark.parametrize(("speed", "heading"), [(8, 0), (15, 100)])
def test_a_run_starts_at_its_mean_offset(volturnus, speed, heading):
    wind = steady_wind(volturnus.turbine, speed)
    series = volturnus.run(wind, CALM, duration=1500, wind_heading=heading, current_speed=0.6)
    start, end = (
        np.array([series.channels[n][at].mean() for n in MOTIONS]) for at in (0, slice(-6000, None))
    )
    assert np.hypot(*end[:2]) > 10
    assert start[:2] == pytest.approx(end[:2], abs=0.06 * float(np.hypot(*end[:2])))
    assert start[2:5] == pytest.approx(end[2:5], abs=0.4)


def test_the_lines_balance_the_wind_and_the_tower_carries_its_leaning_weight(volturnus):
    wind, turbine = steady_wind(volturnus.turbine, 9), volturnus.turbine
    series = volturnus.run(wind, CALM, duration=1500).after(900)
    mean = {name: float(values.mean()) for name, values in series.channels.items()}
    floating, tilt = floating_of(turbine), np.radians(mean["platform_pitch"])
    offset = np.array([mean[name] for name in MOTIONS]) * np.repeat([1, np.pi / 180], 3)
    downwind = mean["tower_base_fx"] * np.cos(tilt) + mean["tower_base_fz"] * np.sin(tilt)
    assert -mooring_load(floating.lines, offset)[0] == pytest.approx(downwind, rel=0.01)
    tower = turbine.tower
    heights = np.linspace(tower.height[0], tower.height[-1], 2000)
    moment = np.trapezoid(np.interp(heights, tower.height, tower.mass) * (heights - 15), heights)
    expected = mean["yaw_bearing_my"] + mean["yaw_bearing_fx"] * 129.386 + 9.81 * moment * tilt
    assert mean["tower_base_my"] == pytest.approx(expected, rel=0.035)  # It has bent, and has drag.


def test_a_current_pushes_a_spar_with_its_drag():
    dynamics = Dynamics(
        spar(
            types={
                "chain": spar().floater.moorings.types["chain"].model_dump()
                | {"drag_coefficient": 0}
            }
        )
    )
    channels = still(dynamics, 600, current_speed=0.8, current_heading=40, wind_heading=50).channels
    offset = np.array([channels[name][-4000:].mean() for name in MOTIONS]) * np.repeat(
        [1, np.pi / 180], 3
    )
    heights = np.linspace(-DRAUGHT, 0, 500)
    drag = np.trapezoid(
        1025 / 2 * 0.6 * DIAMETER * 0.8**2 * (1 + heights / 320) ** (2 / 7), heights
    )
    held = mooring_load(floating_of(dynamics.turbine).lines, offset)
    assert -held[:2] == pytest.approx([0, drag], abs=0.02 * drag)


def test_weather_from_a_third_of_a_turn_on_loads_the_next_line(volturnus):
    grid = WindGrid.around_rotor(150, 120.97, 7)
    wind = generate_wind(12, 1.8, hub_height=150, grid=grid, duration=200, seed=3)
    sea = generate_waves(3, 9, duration=200, seed=3)
    first, turned = (
        volturnus.run(
            wind, sea, duration=200, wave_heading=25, yaw=4, wind_heading=heading
        ).channels
        for heading in (10, 130)
    )
    for before, after in (
        ("fairlead_1", "fairlead_3"),
        ("anchor_2", "anchor_1"),
        ("tower_base_my",) * 2,
    ):
        assert np.std(turned[after] - first[before]) < 0.1 * first[before].std()
    assert np.std(turned["fairlead_1"] - first["fairlead_1"]) > 0.5 * first["fairlead_1"].std()


def test_a_finer_step_gives_the_same_loads(volturnus):
    wind, sea = steady_wind(volturnus.turbine, 14), generate_waves(4, 9, duration=200, seed=1)
    finer = Dynamics(volturnus.turbine, refinement=3)
    one, other = (
        each.run(wind, sea, duration=200).after(50).channels for each in (volturnus, finer)
    )
    for name in ("tower_base_my", "fairlead_1", "surge"):
        assert one[name].std() == pytest.approx(other[name].std(), rel=0.01)


def test_the_floating_feedback_damps_the_pitch_above_rated(volturnus):
    turbine = volturnus.turbine
    controller = turbine.controller.model_copy(update={"floating_feedback": None})
    without = Dynamics(turbine.model_copy(update={"controller": controller}))
    wind = steady_wind(turbine, 13)
    left = [
        e.run(wind, CALM, duration=400).after(250).channels["platform_pitch"].std()
        for e in (volturnus, without)
    ]
    assert left[0] < left[1] / 3


def test_a_tide_lifts_the_floater_and_tightens_its_lines(volturnus):
    low, high = (still(volturnus, 5, water_level=level).channels for level in (-2, 2))
    lines = floating_of(volturnus.turbine).lines
    static = [
        np.linalg.norm(lines.shapes(np.add(lines.fairleads, [0, 0, z]))[2][0])
        for z in (-2.35, 1.65)
    ]
    assert high["fairlead_1"][0] - low["fairlead_1"][0] == pytest.approx(np.ptp(static), rel=0.05)


def test_a_given_damping_is_that_of_the_floating_towers_first_modes(volturnus):
    turbine = Turbine.model_validate(volturnus.turbine.model_dump() | {"damping": 0.02})
    stiff = {f"blade_structure.{way}_stiffness": 30.0 for way in ("flap", "edge")}
    turbine = scaled_turbine(turbine, stiff)  # Or the blades would take a part of the mode.
    modes = {mode.name: mode.damping for mode in Dynamics(turbine).modes()}
    assert modes["side-to-side 1"] == pytest.approx(0.02, rel=0.05)
    assert modes["heave"] < 0.001


def test_a_seeded_sweep_has_no_unstable_run():
    turbines = [load_turbine("iea-15mw-volturnus"), spar()]
    assert [fault for turbine in turbines for fault in sweep(turbine, 25, 300)] == []


def test_the_drag_and_the_stiffness_are_factors_on_all_of_theirs():
    turbine = spar(quadratic_damping=np.eye(6).tolist())
    floater = scaled_turbine(turbine, {"drag": 2, "line_stiffness": 0.5}).floater
    drags = (
        floater.members[0].drag_coefficient,
        floater.plates[0].drag_area,
        floater.quadratic_damping[2][2],
    )
    assert (*drags, floater.moorings.types["chain"].drag_coefficient) == (1.2, 120, 2, 3.2)
    assert floater.moorings.types["rope"].stiffness == ROPE["stiffness"] / 2
    with pytest.raises(InputError, match="drag alone is a floater's"):
        scaled_turbine(load_turbine("nrel-5mw-monopile"), {"drag": 2})


BUOYED = [
    {"type": "chain", "length": 800, "body": {"volume": 70}},
    {"type": "chain", "length": 400},
]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass": 9e6}, "sinks: with its moorings' pull it weighs 1,[89]"),
        ({"mass": 5e6}, "rises out of the water"),
        ({"centre": [0, 0, -50]}, "capsizes: its stiffness in (roll|pitch)"),
        ({"centre": [12, 0, -92]}, "capsizes: in still air it heels|no equilibrium"),
        ({"segments": [{"type": "chain", "length": 1400}]}, "no equilibrium"),
        ({"members": [], "plates": []}, "no stiffness in heave"),
        ({"segments": BUOYED}, "Line . of spar (floats on the surface|meets the seabed)"),
    ],
)
def test_a_floater_that_cannot_float_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Dynamics(spar(**changes))


def test_tendons_are_refused_by_name():
    with pytest.raises(ValueError, match="is a tendon"):
        spar([{"type": "chain", "length": 249}], radius=35)


def test_a_floater_that_the_thrust_overturns_fails_its_run():
    dynamics = Dynamics(spar(centre=[0, 0, -72]))
    with pytest.raises(RunError, match="capsizes"):
        dynamics.run(steady_wind(dynamics.turbine, 11), CALM, duration=100)


def test_a_floaters_file_is_read_back_unchanged(volturnus, tmp_path):
    for turbine in (volturnus.turbine, spar()):
        save_turbine(turbine, tmp_path / "turbine.yaml")
        assert load_turbine(tmp_path / "turbine.yaml") == turbine


SHORT_RUN = """
import sys
import numpy as np
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.waves import generate_waves
from tests.floating.floaters import spar, steady_wind

sea, wind = generate_waves(5, 9, duration=20, seed=1), steady_wind(spar(), 9)
series = Dynamics(spar()).run(wind, sea, duration=3, wind_heading=20, current_speed=1)
np.save(sys.argv[1], [series.channels[name] for name in ("surge", "fairlead_2", "tower_base_my")])
"""


@pytest.mark.slow
def test_a_run_in_plain_numpy_gives_the_compiled_series(tmp_path):
    for plain in "01":
        command, settings = (
            [sys.executable, "-c", SHORT_RUN, tmp_path / plain],
            {"NUMBA_DISABLE_JIT": plain},
        )
        subprocess.run(command, env=os.environ | settings, check=True, cwd=ROOT)
    compiled, plain = (np.load(tmp_path / f"{name}.npy") for name in "01")
    assert (np.abs(plain - compiled).max(axis=1) < 0.03 * np.ptp(compiled, axis=1)).all()
