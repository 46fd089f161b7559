"""The OpenFAST adapter, with a stand-in program that replays a recorded run."""

import json
from dataclasses import replace

import h5py
import numpy as np
import pytest
import rainflow

from mudline.config import load_config
from mudline.errors import InputError, RunError
from mudline.loadcases.case import Case
from mudline.outputs import read_output
from mudline.simulators.openfast import read_bts
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.openfast.turbsim import turbsim_input, write_bts
from mudline.simulators.wind_sources import check_box
from mudline.study.cropping import crop_run
from mudline.study.study import Study
from mudline.turbine import load_turbine
from mudline.turbine.outline import Outline
from mudline.wind import WindGrid, generate_wind
from tests.outputs.writers import outb
from tests.studies import synthetic_rows

CASE = Case(
    16,
    2,
    0,
    2.5,
    7,
    330,
    seed=7,
    wave_seed=15,
    repetition=0,
    duration=720,
    shear_exponent=0.14,
    yaw=10,
)


@pytest.fixture
def deck_study(study, stand_in, decks):
    study.configure(simulator=None, fatigue=None)
    study.configure(
        turbine=str(decks / "oc3" / "oc3.fst"),
        simulator={"kind": "openfast", **stand_in},
        crop={"seconds": 120},
    )
    return study


def test_a_study_gives_the_damage_of_the_recorded_run(deck_study, real_data):
    study, rows = deck_study, synthetic_rows(4)
    rows[0, 0] = 30
    study.write_record(rows)
    study.configure(
        fatigue={
            "details": {
                "mudline": {},
                "root": {"channel": "RootMyb1", "curve": {"slopes": 10, "log_a": 76}},
            }
        }
    )
    trial, *calls = study.run()
    assert (trial["TMax"], len(calls), sum(call["RotSpeed"] == 0 for call in calls)) == (5, 8, 2)
    assert study.damage("root")["value"] == pytest.approx(
        25 * 365.25 * 86400 * 5.639e6**10 / 1e76, rel=2e-3
    )
    assert study.damage("mudline")["value"] > 0
    assert any("idling then" in warning for warning in study.summary["warnings"])
    # The stand-in replays a producing turbine.
    assert any("not keep the blades feathered" in warning for warning in study.summary["warnings"])
    with h5py.File(study.stored("series")[0]) as file:  # S7
        asked, achieved = (
            json.loads(file.attrs[name])["wind_std"] for name in ("case", "achieved")
        )
    assert achieved == pytest.approx(asked, rel=1e-3)


def test_a_broken_deck_stops_at_the_trial(deck_study, tmp_path):
    (tmp_path / "log").write_text(
        "FAST_InitializeAll: Invalid numerical input for TwrNodes\n\n\a Aborting OpenFAST."
    )
    deck_study.order(stable_below=0, log=str(tmp_path / "log"))
    assert {call["TMax"] for call in deck_study.run(fails=True)} == {5}
    assert "It said: FAST_InitializeAll: Invalid numerical input for TwrNodes" in deck_study.output


def test_our_sections_have_the_signs_of_the_pile_and_turn_with_the_wind(real_data):
    recorded = read_output(real_data / "reference" / "runs" / "f.outb")
    ours, turned = (
        with_our_names(recorded.select(set(recorded.channels) - {"TwrBsMxt", "TwrBsMyt"}), turn)
        .after(120)
        .channels
        for turn in (0, 90)
    )
    for name, theirs in (
        ("mudline_my", "M1N1MKye"),
        ("mudline_mx", "M1N1MKxe"),
        ("mudline_fz", "M1N1FKze"),
    ):
        assert ours[name] == pytest.approx(ours[theirs], abs=0.05 * float(ours[theirs].std()))
    assert turned["mudline_fx"] == pytest.approx(ours["mudline_fy"], abs=1)
    size = sum(n * r**4 for r, n in rainflow.count_cycles(ours["mudline_my"].astype(float))) / 600
    assert size**0.25 == pytest.approx(18.793e6, rel=2e-3)


@pytest.mark.parametrize(
    ("values", "unit", "name", "cause"),
    [
        (0, "N*m", "ReactMYss", "constant in 'mudline_my'"),
        (0, "INVALID", "ReactMYss", "'mudline_my' as invalid"),
        (1, "N*m", "Other", "no channel 'mudline_my'"),
    ],
)
def test_s1_a_run_that_ends_normally_without_its_load_fails(
    deck_study, tmp_path, values, unit, name, cause
):
    time = np.arange(721.0)
    (tmp_path / "a.outb").write_bytes(
        outb(3, time, [("ReactMXss", np.sin(time)), (name, values * np.cos(time))], ["N*m", unit])
    )
    deck_study.order(output=str(tmp_path / "a.outb"))
    study = Study.of(load_config(deck_study.folder / "config.yaml"))
    with pytest.raises(RunError, match=cause):
        crop_run(study.main.simulator.run(CASE, None, tmp_path / "run"), study.main)


@pytest.mark.parametrize("stable_below", [0.01, 0])
def test_s4_a_diverging_run_is_tried_once_more_with_half_the_step(
    study, stand_in, openfast, real_data, tmp_path, stable_below
):
    reference = real_data / "reference"
    study.order(
        stable_below=stable_below,
        log=str(reference / "diverged.log"),
        output=str(reference / "runs" / "f.outb"),
    )
    simulator = openfast(reference / "oc3" / "oc3.fst", **stand_in)
    if stable_below:
        assert "half the time step" in simulator.run(CASE, None, tmp_path / "run").notes[0]
    else:
        with pytest.raises(RunError, match=r"unstable at 1.65 s") as error:
            simulator.run(CASE, None, tmp_path / "run")
        assert "wind array was exhausted" in error.value.log
    assert [call["DT"] for call in study.calls] == [0.0125, 0.00625]


@pytest.mark.parametrize(
    ("grid", "duration", "cause"),
    [
        (WindGrid(5, 5, 25, 25, 40), 100, "rotor"),
        (WindGrid(5, 5, 35, 35, 20), 100, "tower"),
        (WindGrid(5, 5, 41, 41, 8), 50, "lasts 50 s"),
    ],
)
def test_s3_a_wind_box_that_is_too_small_or_short_is_refused(grid, duration, cause):
    field = generate_wind(10, 1, hub_height=90, grid=grid, duration=duration, seed=1)
    with pytest.raises(RunError, match=cause):
        check_box(field, Outline.of(load_turbine("nrel-5mw-monopile")), 100)


def test_s6_s7_turbsim_gets_each_case_its_percentage_and_a_portable_generator():
    text = turbsim_input(
        replace(CASE, seed=2**31 - 1), WindGrid(17, 17, 10.25, 10.25, 8), 0.125, scale=False
    )
    keys = {
        key: value
        for value, key in (
            line.split() for line in text.splitlines()[2:] if line[:1] not in ("", "-")
        )
    }
    expected = {
        "IECturbc": "12.5",
        "URef": "16",
        "RandSeed1": "2147483647",
        "RandSeed2": '"RanLux"',
        "HubHt": "90",
        "GridWidth": "164",
    }
    assert expected.items() <= keys.items()


def test_our_wind_file_is_read_by_openfast_io_and_by_us(tmp_path):
    from openfast_io.turbsim_file import TurbSimFile

    field = generate_wind(10, 1, hub_height=90, grid=WindGrid(5, 3, 41, 80, 8), duration=20, seed=1)
    write_bts(tmp_path / "a.bts", field, 90)
    assert TurbSimFile(str(tmp_path / "a.bts"))["u"].transpose(1, 3, 2, 0) == pytest.approx(
        field.velocity, abs=1e-3
    )
    assert read_bts(tmp_path / "a.bts").velocity == pytest.approx(field.velocity, abs=1e-3)


def test_the_program_and_the_controller_are_part_of_the_identity(deck_study):
    identities = set()
    for name in ("controller.so", "openfast", "site.csv"):
        identities.add(
            Study.of(load_config(deck_study.folder / "config.yaml")).store_names["design"]
        )
        with (deck_study.folder / name).open("a") as stream:
            stream.write("\n")
    assert len(identities) == 3


@pytest.mark.parametrize(
    ("deck", "change", "message"),
    [
        ("oc3/oc3.fst", {"simulator": {"controller": None}}, "simulator.controller"),
        ("oc3/oc3.fst", {"simulator": {"openfast": "no-openfast"}}, "load its module"),
        ("onshore35/NREL-5MW.fst", {}, "has no pile"),
        ("onshore35/NREL-5MW.fst", {"design": {"soil_range": [0.5, 2]}}, "no soil springs"),
    ],
)
def test_what_a_deck_cannot_do_is_refused_at_once(deck_study, decks, deck, change, message):
    deck_study.configure(turbine=str(decks / deck), **change)
    with pytest.raises(InputError, match=message):
        Study.of(load_config(deck_study.folder / "config.yaml"))


@pytest.mark.slow
def test_a_floater_runs_without_soil_and_counts_a_mooring_line(deck_study, decks, tmp_path):
    time = np.arange(0, 100.1, 0.5)
    (tmp_path / "a.outb").write_bytes(
        outb(3, time, [("FAIRTEN1", 2e6 + 1e5 * np.cos(np.pi * time / 5))], ["N"])
    )
    deck_study.order(output=str(tmp_path / "a.outb"))
    deck_study.configure(
        turbine=str(next(decks.glob("iea15/*/*Semi.fst"))),
        simulator={"duration": 100},
        crop={"seconds": 20},
        design={"conditions": 1, "system_points": 3},
        fatigue={"details": {"line": {"channel": "FairTen1", "curve": {"slopes": 3, "log_a": 24}}}},
    )
    deck_study.run()
    assert deck_study.damage("line")["value"] == pytest.approx(25 * 365.25 * 8640 * 2e5**3 / 1e24)
    assert (
        sum(
            "no soil springs" in text or "facing" in text for text in deck_study.summary["warnings"]
        )
        == 2
    )
