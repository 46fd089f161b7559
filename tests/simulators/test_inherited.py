"""Settings that a run inherits from the deck are replaced, warned of or refused."""

from dataclasses import replace

import numpy as np
import pytest

from mudline import InputError
from mudline.config import load_config
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import EXAMPLE
from mudline.loadcases.load_case import OperatingState
from mudline.outputs.series import Series
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.outlining import outline_of
from mudline.study.study import Study
from tests.simulators.decks import (
    DECKS,
    copy_deck,
    edit,
    file_of,
    replace_text,
    simulator_of,
    value_in,
)

SEA, SERVO, ELASTO, ROSCO = "SeaState.dat", "ServoDyn.dat", "ElastoDyn.dat", "DISCON.IN"
NEVER = 999_999.9


@pytest.fixture
def deck(real_data, tmp_path):
    def make(name, part="", values=None):
        main = copy_deck(real_data, name, tmp_path)
        if part:
            edit(main, part, values)
        return main

    return make


def written(main, case=EXAMPLE, step_factor=1.0, channels=(), **settings):
    """The main file of a run's copy."""
    simulator = SimulatorSettings(kind="openfast", controller=str(main), **settings)
    files, folder = Deck(main), main.parents[1] / "runs" / "one"
    writer = DeckWriter(files, Setup(simulator, files.outline(None), channels=channels))
    writer.write(folder, case, step_factor=step_factor)
    return writer.main_file(folder)


def warnings_of(main, crop=400, **settings):
    return outline_of(main, SimulatorSettings(kind="openfast", **settings), crop).warnings


@pytest.mark.parametrize(
    ("name", "part", "values", "expected"),
    [
        ("floater", SEA, {"WvHiCOff": 0.78}, {"WvHiCOff": 3.2}),
        ("oc3", SEA, {"WvLowCOff": 0.5}, {"WvLowCOff": 0.1}),
        ("oc3", SEA, {"WaveDT": 1.0}, {"WaveDT": 0.25}),
        ("oc3", SEA, {"ConstWaveMod": 1}, {"ConstWaveMod": 0}),
        ("oc3", SEA, {"WavePkShp": 3.3}, {"WavePkShp": "DEFAULT"}),
        ("onshore", "InflowWind.dat", {"VFlowAng": 8}, {"VFlowAng": 0}),
        ("oc3", SERVO, {"TimGenOf": 500}, {"TimGenOf": NEVER}),
        ("oc3", SERVO, {"TPitManS(2)": 500}, {"TPitManS(1)": 9999.9, "TPitManS(2)": NEVER}),
        ("oc3", SERVO, {"TYawManS": 0}, {"TYawManS": NEVER}),
        ("oc3", SERVO, {"THSSBrDp": 500, "HSSBrMode": 1}, {"THSSBrDp": NEVER}),
        ("oc3", SERVO, {"TPCOn": 600}, {"TPCOn": 0}),
        ("oc3", SERVO, {"TimGenOn": 600}, {"TimGenOn": 0}),
        ("oc3", SERVO, {"GenTiStr": False, "TimGenOn": 50}, {"GenTiStr": "True", "TimGenOn": 0}),
        ("oc3", SERVO, {"GenTiStp": False, "TimGenOf": 9}, {"GenTiStp": "True", "TimGenOf": NEVER}),
        ("oc3", "SubDyn.dat", {"SttcSolve": False}, {"SttcSolve": "True"}),
        ("pile", "SubDyn.dat", {"SttcSolve": 0}, {"SttcSolve": "True"}),
        ("iea22", "_BeamDyn.dat", {"DTBeam": 0.0001}, {"DTBeam": "DEFAULT"}),
        ("pile", ROSCO, {"SU_Mode": 1}, {"SU_Mode": 0}),
        ("pile", ROSCO, {"SD_Mode": 1, "SD_EnableTime": 1, "SD_Time": 500}, {"SD_Mode": 0}),
        ("pile", ROSCO, {"SD_Mode": 1, "SD_EnablePitch": 1}, {"SD_Mode": 0}),
        ("onshore", ROSCO, {"SD_Mode": 1}, {"SD_Mode": 0}),
        ("pile", ROSCO, {"PF_Mode": 2, "PF_TimeStuck": "9999 50 9999"}, {"PF_Mode": 0}),
        ("pile", ROSCO, {"Y_ControlMode": 2}, {"Y_ControlMode": 0}),
    ],
)
def test_what_would_spoil_a_run_is_replaced_unless_it_is_kept(deck, name, part, values, expected):
    main, key = deck(name, part, values), next(iter(values))
    run = written(main)
    assert {key: value_in(run, part, key) for key in expected} == expected
    assert f"{key} is {values[key]}, and becomes" in " ".join(warnings_of(main))
    assert value_in(written(main, keep=[key]), part, key) == value_in(main, part, key)
    assert f"{key} is {values[key]}, and simulator.keep" in " ".join(warnings_of(main, keep=[key]))


@pytest.mark.parametrize("is_idling", [False, True])
def test_no_event_of_a_reference_deck_falls_into_a_long_run(deck, is_idling):
    run = written(
        deck("oc3"),
        replace(
            EXAMPLE, duration=36_000, state=OperatingState("idling" if is_idling else "producing")
        ),
    )
    events = "TimGenOf", "TPitManS(1)", "TPitManS(2)", "TPitManS(3)", "TYawManS"
    assert min(value_in(run, SERVO, key) for key in events) > 36_000
    assert (value_in(run, SERVO, "TimGenOn") > 36_000) == is_idling


@pytest.mark.parametrize(
    ("name", "part", "values"),
    [
        ("oc3", SEA, {"CurrMod": 1}),
        ("oc3", SEA, {"WaveDirMod": 1}),
        ("oc3", SEA, {"Z_Depth": 8}),
        ("oc3", SEA, {"NZ": 3}),
        ("oc3", ".fst", {"CompHydro": 0}),
        ("oc3", ELASTO, {"TwSSDOF1": False}),
        ("oc3", ELASTO, {"TTDspSS": -1}),
        ("oc3", "AeroDyn.dat", {"Wake_Mod": 0}),
        ("oc3", "AeroDyn.dat", {"DBEMT_Mod": -1}),
        ("floater", ".fst", {"CompMooring": 1}),
        ("floater", ELASTO, {"PtfmSwDOF": False}),
        ("floater", ELASTO, {"PtfmSurge": 20}),
        ("floater", SEA, {"WvLowCOffD": 0.01}),
        ("floater", "HydroDyn.dat", {"ExctnMod": 2}),
        ("pile", ROSCO, {"AWC_Mode": 2}),
        ("pile", ROSCO, {"PF_Mode": 1, "PF_Offsets": "0 0.03 0"}),
        ("iea22", "BeamDyn_Blade.dat", {"damp_type": 0}),
    ],
)
def test_what_may_be_meant_is_warned_of(real_data, deck, name, part, values):
    usual = warnings_of(real_data / "reference" / DECKS[name])
    (key, value), *_ = values.items()
    (warning,) = set(warnings_of(deck(name, part, values))) - set(usual)
    assert f"{key} is {value}, so " in warning


@pytest.mark.parametrize(
    ("name", "expected"),
    [("oc3", []), ("onshore", []), ("pile", []), ("floater", ["DiffQTF"]), ("iea22", ["PkShp"])],
)
def test_an_ordinary_deck_gets_few_warnings(real_data, name, expected):
    warnings = warnings_of(real_data / "reference" / DECKS[name], facing=0)
    assert len(warnings) == len(expected)
    assert all(key in warning for key, warning in zip(expected, warnings, strict=True))


def test_a_floater_that_has_not_settled_by_the_crop_is_warned_of(real_data):
    for name, crop, count in (("floater", 120, 1), ("floater", 400, 0), ("oc3", 120, 0)):
        warnings = warnings_of(real_data / "reference" / DECKS[name], crop)
        assert sum("crop.seconds" in warning for warning in warnings) == count


def test_waves_of_their_own_in_the_moorings_and_forces_in_a_damper_are_warned_of(deck):
    main = deck("floater", SERVO, {"NumTStC": 1, "TStCfiles": '"forces.dat"'})
    main.with_name("forces.dat").write_text("--- StC\nTitle\n4  StC_DOF_MODE - Prescribed\n")
    replace_text(main, "MoorDyn.dat", r"^(?=.*kbot)", "storm.dat WaterKin - Waves\n150 depth\n")
    text = " ".join(warnings_of(main))
    for words in ("StC_DOF_MODE is 4, so", "WaterKin is storm.dat, so", "depth is 150, so"):
        assert words in text


def test_a_grid_for_head_seas_is_warned_of_if_members_stand_beside_the_axis(deck):
    main = deck("oc3", SEA, {"X_HalfWidth": 30, "NX": 11, "Y_HalfWidth": 30})
    assert warnings_of(main) == ()
    replace_text(main, "HydroDyn.dat", r"^\s*2\s+0.0\s+0.0\s+10.0", "2 20 20 10")
    (warning,) = warnings_of(main)
    assert "NY is 2, so" in warning
    assert "NX" not in warning


@pytest.mark.parametrize(
    ("name", "part", "values"),
    [
        ("oc3", ".fst", {"CompIce": 1}),
        ("oc3", ELASTO, {"PtfmPDOF": False}),
        ("oc3", ELASTO, {"GenDOF": False}),
        ("oc3", ELASTO, {"PtfmYaw": 30}),
        ("oc3", SERVO, {"PCMode": 0}),
        ("floater", "HydroDyn.dat", {"ExctnMod": 0}),
        ("pile", ROSCO, {"OL_Mode": 1}),
        ("pile", ROSCO, {"ZMQ_Mode": 1}),
    ],
)
def test_what_would_give_wrong_loads_is_refused_unless_it_is_kept(deck, name, part, values):
    main, ((key, value),) = deck(name, part, values), values.items()
    with pytest.raises(InputError, match=f"{key} is {value}, so .* list {key} in simulator.keep"):
        simulator_of(main).check()
    simulator_of(main, keep=key).check()
    assert f"{key} is {value}, and simulator.keep" in " ".join(warnings_of(main, keep=key))


def test_a_misspelt_key_to_keep_is_an_error(deck):
    with pytest.raises(InputError, match=r"simulator\.keep: 'WavePkShape'.*mean 'WavePkShp'"):
        simulator_of(deck("oc3"), keep=["WavePkShape"]).check()


def test_a_file_that_no_run_copies_cannot_be_mended(deck):
    main = deck("pile", ROSCO, {"SU_Mode": 1})
    edit(main, SERVO, {"DLL_InFile": f'"{file_of(main, ROSCO)}"'})
    with pytest.raises(InputError, match=r"SU_Mode is 1.*absolute path\. Set it to 0"):
        simulator_of(main).check()


def test_the_warnings_of_a_reference_solvers_deck_reach_the_study(deck, study, stand_in):
    main = deck("oc3", SEA, {"CurrMod": 1, "WvHiCOff": 0.78})
    study.use_builtin()
    solver = {"kind": "openfast"} | {key: stand_in[key] for key in ("openfast", "controller")}
    study.configure(reference={"runs": 6, "deck": str(main), "simulator": solver})
    (warning,) = Study.of(load_config(study.folder / "config.yaml")).outline.warnings
    assert "CurrMod is 1" in warning  # The twin's waves replace the deck's cut-off.


def test_a_linearisation_and_pictures_are_switched_off(deck):
    run = written(deck("oc3", ".fst", {"Linearize": True, "WrVTK": 2}))
    assert [value_in(run, ".fst", key) for key in ("Linearize", "WrVTK")] == ["False", 0]


def test_half_the_step_holds_for_every_blade_of_beamdyn(deck):
    main = deck("iea22", "_BeamDyn.dat", {"DTBeam": 0.0002})
    first = file_of(main, "_BeamDyn.dat")
    first.with_name("third.dat").write_bytes(first.read_bytes())
    edit(main, ".fst", {"BDBldFile(3)": f'"../{first.parent.name}/third.dat"'})
    run = written(main, step_factor=0.5)
    steps = [value_in(run, part, "DTBeam") for part in ("_BeamDyn.dat", "third.dat")]
    assert steps == [value_in(run, ".fst", "DT")] * 2 == [0.0001] * 2


def test_a_step_of_beamdyns_that_is_replaced_is_not_halved(deck):
    run = written(deck("iea22", "_BeamDyn.dat", {"DTBeam": 0.001}), step_factor=0.5)
    assert value_in(run, "_BeamDyn.dat", "DTBeam") == "DEFAULT"


def test_a_channel_of_beamdyn_is_listed_once_and_without_its_blade(deck):
    run = written(deck("iea22"), channels=("B1RootFxr", "B2RootFxr", "B1RootMyr"))
    text = file_of(run, "_BeamDyn.dat").read_text()
    assert (text.count('"RootFxr"'), text.count('"RootMyr"'), text.count('"B1')) == (1, 1, 0)


def test_half_the_step_holds_for_the_moorings(deck):
    assert value_in(written(deck("floater"), step_factor=0.5), "MoorDyn.dat", "dtM") == 0.0005


def test_the_wind_speed_is_turned_back_into_the_winds_frame(deck):
    run = written(deck("oc3"), facing=90)
    assert '"Wind1VelY"' in file_of(run, "InflowWind.dat").read_text()
    channels = {"Wind1VelX": np.full(2, -6.0), "Wind1VelY": np.full(2, 8.0)}
    series = Series(np.arange(2.0), channels, dict.fromkeys(channels, "m/s"))
    turn = np.degrees(np.arctan2(8, -6))
    assert with_our_names(series, turn).channels["wind_speed"] == pytest.approx(10)
    assert "wind_speed" not in with_our_names(series.select(["Wind1VelX"]), turn).channels


def test_the_mudline_is_at_the_seas_own_depth(deck):
    """The pile's wall steps from 55.3 mm at its toe to 53.4 mm at 25 m, and 51.5 mm at 20 m."""
    main = deck("pile", SEA, {"WtrDpth": 18})
    assert Deck(main).pile == (10, pytest.approx(0.0515, abs=1e-4))
    assert Deck(main).reaction_height == 0


@pytest.mark.parametrize(
    ("part", "values", "height"),
    [(".fst", {"CompHydro": 0}, 20), (SEA, {"WtrDpth": 26}, -6), (SEA, {"MSL2SWL": 2}, 0)],
)
def test_reactions_about_another_point_are_moved_to_the_mudline(deck, part, values, height):
    """A force of (3, 4) N acts 100 m above the mudline."""
    assert Deck(deck("oc3", part, values)).reaction_height == pytest.approx(height, abs=1e-3)
    loads = np.append([3, 4, 0], np.cross([0, 0, 100 - height], [3, 4, 0]))
    names = [f"React{kind}{axis}ss" for kind in "FM" for axis in "XYZ"]
    channels = {name: np.full(2, -float(load)) for name, load in zip(names, loads, strict=True)}
    series = Series(np.arange(2.0), channels, dict.fromkeys(channels, "N"))
    ours = with_our_names(series, 0, height).channels
    assert (ours["mudline_mx"][0], ours["mudline_my"][0]) == (-400, 300)


def test_in_release_3_5_the_depth_is_hydrodyns_and_includes_the_tide(deck):
    main = deck("pile", ".fst", {"CompSeaSt": 0, "WtrDpth": 99})
    lines = "18 WtrDpth - Depth\n2 MSL2SWL - Tide\n"
    replace_text(main, "HydroDyn.dat", r"^(?=.*\sPotMod\s)", lines)
    assert Deck(main).pile == (10, pytest.approx(0.0515, abs=1e-4))
    assert Deck(main).reaction_height == -2
