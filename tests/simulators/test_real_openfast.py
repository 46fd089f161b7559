"""Real `openfast` and `turbsim` 5.0.0, wherever they are on PATH. These take many minutes."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mudline.fatigue import count_cycles
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import WindFiles
from mudline.simulators.openfast import read_bts
from mudline.turbine import load_turbine
from mudline.waves import Sea
from tests.simulators.test_openfast import CASE

pytestmark = pytest.mark.slow


@pytest.fixture
def programs():
    """The settings for the real programs."""
    if not (shutil.which("openfast") and shutil.which("turbsim")):
        pytest.skip("openfast and turbsim are not on PATH")
    beside = Path(shutil.which("openfast")).with_name("DISCON.so")
    controller = Path(os.environ.get("MUDLINE_TEST_CONTROLLER", beside))
    if not controller.is_file():
        pytest.skip(
            "the 5 MW baseline controller is neither beside openfast nor in MUDLINE_TEST_CONTROLLER"
        )
    return {"controller": str(controller)}


def test_the_reference_run_is_reproduced(programs, openfast, real_data, tmp_path):
    reference = real_data / "reference"
    simulator = openfast(reference / "oc3" / "oc3.fst", start=[(16, 12.1, 12.1)], **programs)
    wind = WindFiles({"wind.bts": (reference / "wind" / "u16.bts").read_bytes()})
    run = simulator.run(CASE, wind, tmp_path / "run").after(120).channels
    loads = [
        count_cycles(run[name]).equivalent_range(4, 600) for name in ("mudline_my", "mudline_mx")
    ]
    print("Equivalent loads:", loads)
    assert loads == pytest.approx([18.793e6, 14.104e6], rel=0.01)


@pytest.mark.parametrize(("speed", "hs", "tp"), [(2.5, 1.5, 6), (30, 6, 10)])
def test_the_built_in_simulator_idles_like_openfast(
    programs, openfast, real_data, tmp_path, speed, hs, tp
):
    case = replace(
        CASE, wind_speed=speed, wind_std=speed / 9, hs=hs, tp=tp, duration=120, idling=True
    )
    simulator = openfast(real_data / "reference" / "oc3" / "oc3.fst", **programs)
    theirs = simulator.run(case, simulator.make_wind(case), tmp_path / "run")
    assert (theirs.notes, theirs.channels["pitch"].min()) == ((), pytest.approx(90))
    ours = Dynamics(load_turbine("nrel-5mw-monopile")).run(
        read_bts(tmp_path / "run" / "wind.bts"),
        Sea(theirs.channels["elevation"][:-1:2].astype(float), 0.1),
        duration=120,
        wave_heading=case.wave_heading,
        yaw=case.yaw,
        idling=True,
    )
    for name in ("mudline_my", "mudline_mx"):
        one, other = (count_cycles(run.after(20).channels[name]) for run in (ours, theirs))
        assert one.equivalent_range(4, 1) == pytest.approx(other.equivalent_range(4, 1), rel=0.1)


def test_s10_a_round_pile_feels_the_same_from_any_side(programs, openfast, real_data, tmp_path):
    runs, case = [], replace(CASE, duration=12)
    for facing in (None, 130):
        simulator = openfast(
            real_data / "reference" / "oc3" / "oc3.fst", facing=facing, wind="builtin", **programs
        )
        runs.append(simulator.run(case, simulator.make_wind(case), tmp_path / str(facing)).channels)
    for name in ("mudline_mx", "mudline_my", "mudline_fy", "tower_base_my"):
        assert runs[1][name] == pytest.approx(runs[0][name], abs=0.1 * float(runs[0][name].std()))


def test_a_study_goes_from_a_real_record_to_the_report(programs, study, real_data):
    study.configure(simulator=None, fatigue=None)
    study.configure(
        site={"records": [str(real_data / "sites" / "ndbc_44014h2016.txt")], "wind_height": 4},
        turbine=str(real_data / "reference" / "oc3" / "oc3.fst"),
        operation={"cut_in": 5, "cut_out": 25},  # So that one of so few conditions idles.
        simulator={"kind": "openfast", "duration": 50, **programs},
        design={"conditions": 5},
    )
    study.run()
    print(study.output)
    assert study.mudline("cases").count("True") == 2
    assert (study.summary["runs"]["failed"], study.damage("mudline")["value"] > 0) == (0, True)
    assert "Damage rose" in (study.results / "report.html").read_text()


def test_turbsim_gives_an_onshore_tower_its_wind_down_to_the_ground(
    programs, openfast, real_data, tmp_path
):
    simulator = openfast(real_data / "reference" / "onshore35" / "NREL-5MW.fst", **programs)
    (tmp_path / "wind.bts").write_bytes(
        simulator.make_wind(replace(CASE, duration=10)).files["wind.bts"]
    )
    assert read_bts(tmp_path / "wind.bts").has_tower


def test_a_variable_that_scales_the_towers_mass_adds_its_weight(
    programs, openfast, real_data, tmp_path
):
    deck = real_data / "reference" / "oc3"
    simulator, case = (
        openfast(deck / "oc3.fst", wind="builtin", **programs),
        replace(CASE, duration=10),
    )
    wind = simulator.make_wind(case)
    light, heavy = (
        simulator.run(replace(case, scales={"Tower.AdjTwMa": factor}), wind, tmp_path / str(factor))
        .after(2)
        .channels["tower_base_fz"]
        .mean()
        for factor in (1, 1.5)
    )
    share, density = np.loadtxt(
        deck / "oc3_ElastoDyn_tower.dat", skiprows=19, max_rows=11, usecols=(0, 1), unpack=True
    )
    mass = (87.6 - 10) * np.trapezoid(density, share)  # From the platform to the top.
    assert light - heavy == pytest.approx(0.5 * mass * 9.80665, rel=0.01)
