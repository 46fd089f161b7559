"""Wind sea and swell, and spread seas, in each simulator."""

import json
from dataclasses import replace

import numpy as np
import pytest

from mudline import InputError
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.sea import check_directional
from mudline.simulators.templates import RunFolders
from mudline.simulators.weather import sea_key, sea_of
from mudline.turbine import Turbine, load_turbine
from mudline.turbine.outline import Outline
from mudline.waves import Sea
from mudline.wind import WindGrid, generate_wind
from tests.simulators.decks import copy_deck, edit, simulator_of, value_in
from tests.simulators.test_real_openfast import oc3, programs  # noqa: F401

TURBINE = load_turbine("nrel-5mw-monopile")
TOTAL = Case(1, 0, 270, 2.5, 10, 320, 1, 2, 0, 600, 0.14, state=OperatingState.IDLING)
SPREAD = replace(TOTAL, spreading_function="cos_2s", spreading=4.0)
# The wind sea goes with the wind, and the swell to its right.
WIND_SEA = {"wind_sea_hs": 1.5, "wind_sea_tp": 5.0, "wind_sea_direction": 270.0}
CROSSING = replace(TOTAL, **WIND_SEA, swell_hs=2.0, swell_tp=10.0, swell_direction=0.0)
STILL_AIR = generate_wind(
    1, 0, hub_height=90, grid=WindGrid.around_rotor(90, 63), duration=30, seed=1
)


def force_on_a_rigid_pile(**coefficients):
    """Gives the water's force (x or y, time) in a sea, from 100 s on."""
    content = TURBINE.model_dump()
    content["monopile"] |= {"soil": None, "youngs_modulus": 2e14, "shear_modulus": 8e13}
    content["monopile"] |= coefficients
    model = Dynamics(Turbine(**content), sections={"dry": 5})

    def force(sea, heading, **options):
        run = model.run(STILL_AIR, sea, duration=700, wave_heading=heading, idling=True, **options)
        loads = run.after(100).channels
        return np.array([loads[f"mudline_f{axis}"] - loads[f"dry_f{axis}"] for axis in "xy"])

    return force


@pytest.fixture(scope="module")
def inertia():
    force = force_on_a_rigid_pile(drag_coefficient=0)
    return lambda case, **options: force(sea_of(case), case.wave_heading, **options)


@pytest.mark.parametrize("yaw", [0, 25])
def test_the_force_of_a_cos_2s_sea_has_the_closed_form_s_variance_by_direction(inertia, yaw):
    """It is (1 + r cos 2a) / 2 of a long-crested sea's, with r = s (s - 1) / (s + 1) / (s + 2)."""
    angles = np.radians([0, 45, 90, 135])
    axes = np.array([np.cos(angles - np.radians(50)), np.sin(angles - np.radians(50))]).T
    whole = inertia(TOTAL).var(axis=1).sum()
    shares = (axes @ inertia(SPREAD, yaw=yaw)).var(axis=1) / whole
    assert shares == pytest.approx((1 + 0.4 * np.cos(2 * angles)) / 2, abs=0.015)


def test_two_systems_at_right_angles_load_the_pile_as_each_does_alone(inertia):
    wind_sea = replace(TOTAL, hs=1.5, tp=5, wave_direction=270)
    swell = replace(TOTAL, hs=2, tp=10, wave_direction=0)
    alone = [inertia(wind_sea)[0].var(), inertia(swell)[1].var()]
    assert inertia(CROSSING).var(axis=1) == pytest.approx(alone, rel=0.01)


def test_drag_acts_on_the_vector_sum_of_the_velocities():
    """One wave goes along the heading, and one to its left."""
    time, omegas = np.arange(14_000) * 0.05, 2 * np.pi / 700 * np.array([35, 49])
    headings = np.where(np.arange(7001) == 49, 90.0, 0.0)
    sea = Sea(np.cos(omegas * time[:, None]).sum(axis=1), 0.05, headings)
    drag = force_on_a_rigid_pile(drag_coefficient=1)(sea, 0)
    drag -= force_on_a_rigid_pile(drag_coefficient=0)(sea, 0)
    k, z = np.linspace(0.001, 0.1, 9999), np.arange(0.25, 20, 0.5)[:, None, None]
    k = np.interp(omegas, np.sqrt(9.80665 * k * np.tanh(20 * k)), k)
    flow = omegas * np.cosh(k * z) / np.sinh(20 * k) * np.cos(omegas * time[2000:4000, None])
    by_hand = 0.5 * 1027 * 6 * 0.5 * (np.linalg.norm(flow, axis=2)[..., None] * flow).sum(axis=0)
    assert drag[:, :2000] == pytest.approx(by_hand.T, abs=0.01 * by_hand.max())


def test_partitions_and_spreading_are_part_of_a_case_only_where_they_are_set():
    cases = [TOTAL, SPREAD, replace(SPREAD, spreading_function="cos_n"), CROSSING]
    cases += [replace(CROSSING, swell_direction=10.0)]
    cases += [replace(CROSSING, spreading_function="cos_n", swell_spreading=8.0)]
    assert len({case.identity for case in cases}) == len(set(map(sea_key, cases))) == len(cases)
    assert not [key for key in TOTAL.as_json() if "swell" in key or "spread" in key]
    values = replace(cases[-1], spreading=2.0).as_json()
    assert [values[key] for key in ("hs", "tp", "wave_heading")] == [2.5, 10, -50]
    assert [values[f"{name}_heading"] for name in ("wind_sea", "swell")] == [0, -90]
    assert [values[f"{name}_spreading"] for name in ("wind_sea", "swell")] == [2, 8]


def test_a_reference_command_gets_each_wave_of_its_twin(tmp_path):
    outline = Outline.of(TURBINE)
    folders = RunFolders(Setup(SimulatorSettings(), outline, twin=outline), writes_waves=True)
    folders.check("{{swell_hs}} {{wind_sea_heading}}")
    folders.make(tmp_path, CROSSING)
    name = json.loads((tmp_path / "case.json").read_text())["wave_components_file"]
    _, height, heading, _ = np.loadtxt(tmp_path / name, delimiter=",", skiprows=1).T
    found = [np.sqrt(2 * np.sum(height[heading == way] ** 2)) for way in (0, -90)]
    assert found == pytest.approx([1.5, 2], rel=0.012)


def written(main, case, folder, **options):
    deck, simulator = Deck(main), simulator_of(main, **options)
    DeckWriter(deck, simulator._setup).write(folder, case)
    return folder / "deck" / main.name


def test_openfast_spreads_one_system_by_its_own_keys(real_data, tmp_path):
    case = replace(SPREAD, spreading_function="cos_n")
    copy = written(copy_deck(real_data, "oc3", tmp_path), case, tmp_path / "run")
    keys = "WaveMod", "WaveDir", "WaveDirMod", "WaveDirSpread", "WaveDirRange"
    assert [value_in(copy, "SeaState.dat", key) for key in keys] == [2, -50, 1, 2, 180]


def test_decks_that_cannot_take_waves_from_several_directions_are_refused(real_data, tmp_path):
    main = copy_deck(real_data, "oc3", tmp_path)
    edit(main, "SeaState.dat", {"WvCrntMod": 1})
    written(main, TOTAL, tmp_path / "plain")
    with pytest.raises(InputError, match="Set WvCrntMod to 0"):
        written(main, CROSSING, tmp_path / "run")
    with pytest.raises(InputError, match="second-order data of DiffQTF lack headings"):
        check_directional(Deck(copy_deck(real_data, "floater", tmp_path)), has_components=False)


@pytest.mark.slow
def test_real_openfast_meets_the_same_crossing_sea(programs, oc3, tmp_path):  # noqa: F811
    case = replace(CROSSING, duration=12, spreading_function="cos_2s", spreading=6.0)
    case = replace(case, wind_speed=2.5, wind_std=0.3)
    simulator = simulator_of(oc3, **programs, facing=240)
    theirs = simulator.run(case, simulator.make_wind(case), tmp_path / "run").after(4).channels
    ours = Dynamics(TURBINE).run(
        STILL_AIR, sea_of(case), duration=12, wave_heading=case.wave_heading, idling=True
    )
    ours = ours.after(4).channels
    assert ours["elevation"] == pytest.approx(theirs["elevation"], abs=0.01)
    for name in ("mudline_fx", "mudline_fy"):
        assert np.std(ours[name] - theirs[name]) < 0.15 * theirs[name].std()
