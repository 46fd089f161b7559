"""Real `openfast` and `turbsim` 5.0.0, wherever they are on PATH. These take many minutes."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from mudline.fatigue import count_cycles
from mudline.simulators.interface import WindFiles
from mudline.simulators.openfast import read_bts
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
    assert (study.results / "report.html").read_text().count("<figure>") == 3


def test_turbsim_gives_an_onshore_tower_its_wind_down_to_the_ground(
    programs, openfast, real_data, tmp_path
):
    simulator = openfast(real_data / "reference" / "onshore35" / "NREL-5MW.fst", **programs)
    (tmp_path / "wind.bts").write_bytes(
        simulator.make_wind(replace(CASE, duration=10)).files["wind.bts"]
    )
    assert read_bts(tmp_path / "wind.bts").has_tower
