"""Short runs of real OpenFAST, TurbSim and ROSCO, which `make solvers` installs."""

import csv
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mudline.config.simulator import SimulatorSettings
from mudline.fatigue import count_cycles
from mudline.loadcases.load_case import OperatingState
from mudline.outputs import read_output
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import Setup
from mudline.simulators.openfast import read_bts
from mudline.simulators.openfast.channels import with_our_names
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.gauges import Gauges
from mudline.simulators.twin import make_twin
from mudline.turbine import load_turbine
from mudline.waves import Sea
from mudline.wind import WindGrid, generate_wind
from tests.simulators.decks import DECKS, copy_deck, edit, replace_text, simulator_of
from tests.simulators.embedded import add_growth, embedded_deck
from tests.simulators.test_openfast import CASE
from tests.studies import ROOT

pytestmark = pytest.mark.slow
SEA, SERVO, SUB = "SeaState.dat", "ServoDyn.dat", "SubDyn.dat"
SHORT = replace(CASE, duration=8)


def programs_of(version):
    """The settings for the real programs."""
    folder = Path(os.environ.get("MUDLINE_TEST_SOLVERS", ROOT / ".solvers")).absolute()
    paths = {
        name: folder / f"openfast-{version}" / "bin" / name for name in ("openfast", "turbsim")
    }
    paths["controller"] = folder / "rosco" / "rosco" / "lib" / "libdiscon.so"
    if not all(path.is_file() for path in paths.values()):
        pytest.skip(f"OpenFAST {version} and ROSCO are not in {folder}: run `make solvers`")
    return {name: str(path) for name, path in paths.items()}


@pytest.fixture
def programs():
    return programs_of("5.0.0")


@pytest.fixture
def oc3(real_data, tmp_path):
    """A copy of that deck under ROSCO, with the settings of the same turbine on land."""
    main = copy_deck(real_data, "oc3", tmp_path / "decks")
    settings = copy_deck(real_data, "onshore", tmp_path / "decks").with_name("DISCON.IN")
    # They are written for ROSCO 2.8, and 2.10 needs this line too.
    settings.write_text(settings.read_text() + "\n0.20944  ! F_VSRefSpdCornerFreq\n")
    edit(main, SERVO, {"DLL_InFile": '"../onshore35/DISCON.IN"'})
    return main


@pytest.fixture
def run(tmp_path):
    def run(main, settings, case=SHORT, channels=()):
        simulator = simulator_of(main, channels, **settings)
        simulator.check()
        folder = tmp_path / f"run{len(list(tmp_path.iterdir()))}"
        return simulator.run(case, simulator.make_wind(case), folder).channels

    return run


def test_the_wind_and_the_sea_of_the_reference_run_are_reproduced(
    programs, oc3, real_data, tmp_path
):
    """Its loads are not, as it had another controller."""
    reference, deck = real_data / "reference", Deck(oc3)
    settings = SimulatorSettings(kind="openfast", **programs)
    writer = DeckWriter(deck, Setup(settings, deck.outline(None)))
    writer.write(tmp_path / "run", CASE)
    (tmp_path / "run" / "wind.bts").symlink_to(reference / "wind" / "u16.bts")
    edit(main := writer.main_file(tmp_path / "run"), ".fst", {"TMax": 4})
    subprocess.run([programs["openfast"], main], check=True, capture_output=True)
    ours, theirs = (
        with_our_names(read_output(path), 0).channels
        for path in (main.with_suffix(".outb"), reference / "runs" / "f.outb")
    )
    for name in ("elevation", "wind_speed"):
        expected = theirs[name][: len(ours[name])]
        assert np.std(ours[name] - expected) < 0.001 * expected.std()


@pytest.mark.parametrize(("speed", "hs", "tp"), [(2.5, 1.5, 6), (30, 6, 10)])
def test_the_built_in_simulator_idles_like_openfast(programs, oc3, tmp_path, speed, hs, tp):
    case = replace(
        CASE,
        wind_speed=speed,
        wind_std=speed / 9,
        hs=hs,
        tp=tp,
        duration=80,
        state=OperatingState.IDLING,
    )
    simulator = simulator_of(oc3, **programs)
    theirs = simulator.run(case, simulator.make_wind(case), tmp_path / "run")
    assert (theirs.notes, theirs.channels["pitch"].min()) == ((), pytest.approx(90))
    ours = Dynamics(load_turbine("nrel-5mw-monopile")).run(
        read_bts(tmp_path / "run" / "wind.bts"),
        Sea(theirs.channels["elevation"][:-1:2].astype(float), 0.1),
        duration=80,
        wave_heading=case.wave_heading,
        yaw=case.yaw,
        idling=True,
    )
    for name in ("mudline_my", "mudline_mx"):
        one, other = (count_cycles(run.after(20).channels[name]) for run in (ours, theirs))
        assert one.equivalent_range(4, 1) == pytest.approx(other.equivalent_range(4, 1), rel=0.1)


def test_s10_a_round_pile_feels_the_same_from_any_side(programs, oc3, run):
    ahead, turned = (run(oc3, programs | {"facing": facing}) for facing in (None, 130))
    for name in ("mudline_mx", "mudline_my", "mudline_fy", "tower_base_my", "wind_speed"):
        assert turned[name] == pytest.approx(ahead[name], abs=0.1 * float(ahead[name].std()))


def test_a_deck_full_of_events_gives_the_run_of_one_without(programs, oc3, run):
    clean = run(oc3, programs)
    spoilers = {
        SEA: {"WvHiCOff": 0.78, "WavePkShp": 7, "ConstWaveMod": 1, "CrestHmax": 9, "CrestTime": 4},
        "InflowWind.dat": {"VFlowAng": 8},
        SERVO: {"TimGenOf": 2, "TPitManS(1)": 3, "TYawManS": 1, "TPCOn": 50},
        SUB: {"SttcSolve": False},
        ".fst": {"Linearize": True},
    }
    for part, values in spoilers.items():
        edit(oc3, part, values)
    mended = run(oc3, programs)
    for name in ("mudline_mx", "mudline_my", "elevation", "power", "pitch"):
        assert mended[name] == pytest.approx(clean[name], abs=1e-3 * float(clean[name].std()))
    kept = run(oc3, programs | {"keep": ["WvHiCOff", "TimGenOf"]})
    assert kept["elevation"].std() < 0.5 * clean["elevation"].std()
    assert abs(kept["power"][-1]) < 1e-3 * clean["power"][-1]


def test_roscos_start_up_and_shutdown_stay_out_of_a_run(real_data, tmp_path, run):
    main, programs = copy_deck(real_data, "pile", tmp_path / "decks"), programs_of("4.1.2")
    edit(main, "DISCON.IN", {"SU_Mode": 1, "SD_Mode": 1, "SD_EnableTime": 1, "SD_Time": 1})
    mended, kept = (
        run(main, programs | {"keep": keep}, replace(CASE, duration=3), ("power",))["power"][-1]
        for keep in ([], ["SU_Mode"])
    )
    assert mended == pytest.approx(15e6, rel=0.2)
    assert kept < 0.5 * mended


@pytest.mark.parametrize(
    ("part", "values", "member"), [(".fst", {"CompHydro": 0}, 1), (SEA, {"WtrDpth": 10}, 2)]
)
def test_the_mudline_moment_is_that_in_the_pile_at_the_sea_bed(
    programs, oc3, run, part, values, member
):
    """The pile's first member starts 20 m below the sea, and its second 10 m."""
    edit(oc3, part, values)
    replace_text(oc3, SUB, r"(NOutCnt.*\n.*\n\s*)1", rf"\g<1>{member}")
    loads = run(oc3, programs)
    for ours, gauge in (("mudline_my", "M1N1MKye"), ("mudline_mx", "M1N1MKxe")):
        assert loads[ours] == pytest.approx(loads[gauge], abs=0.02 * float(loads[gauge].std()))


def test_the_drift_force_on_a_floater_turns_with_the_waves(real_data, tmp_path, run):
    main, programs = copy_deck(real_data, "floater", tmp_path / "decks"), programs_of("4.1.2")
    names = "B1WvsF2xi", "B1WvsF2yi"
    ahead, oblique = (
        np.array([loads[name] for name in names], dtype=float)
        for direction in (0, 300)
        for loads in [run(main, programs, replace(SHORT, wave_direction=direction), names)]
    )
    assert ahead[0].mean() > 1e4  # The waves push the floater along.
    assert oblique == pytest.approx(np.outer([0.5, 0.75**0.5], ahead[0]), abs=1e-3 * ahead.max())


def test_a_monopiles_study_goes_from_a_real_record_to_the_report(programs, oc3, study, real_data):
    edit(oc3, SEA, {"WvHiCOff": 0.78})
    study.configure(simulator=None, fatigue=None)
    study.configure(
        site={"records": [str(real_data / "sites" / "ndbc_44014h2016.txt")], "wind_height": 4},
        turbine=str(oc3),
        operation={"cut_in": 5, "cut_out": 25},
        simulator={"kind": "openfast", "duration": 20, **programs},
        crop={"seconds": 5},
        design={"conditions": 5, "system_points": 1},
    )
    study.run()
    cases = csv.DictReader(study.mudline("cases").splitlines())
    calm, storm = sorted(float(case["wind_speed"]) for case in cases if case["idling"] == "True")
    assert calm < 5 < 25 < storm
    assert (study.summary["runs"]["failed"], study.damage("mudline")["value"] > 0) == (0, True)
    assert "WvHiCOff is 0.78, and becomes 3.2" in " ".join(study.summary["warnings"])
    report = (study.results / "report.html").read_text()
    assert "Damage rose" in report
    assert "WvHiCOff is 0.78" in report


@pytest.mark.parametrize("facing", [None, 270])
def test_a_floaters_study_reaches_the_report_in_waves_from_several_headings(
    study, real_data, facing
):
    study.write_record(
        [[9, 1.3, 270, 2, 8, 270], [12, 1.6, 200, 3, 9, 250], [17, 2, 20, 4, 9, 300]]
    )
    # A studless chain of 185 mm: N = 6e10 / S^3, with S in MPa on both legs of a link.
    area = 2 * np.pi / 4 * 185**2
    line = {"channel": "FairTen1", "curve": {"slopes": 3, "log_a": float(np.log10(6e10 * area**3))}}
    settings = {"duration": 15, "wind": "builtin", "facing": facing, **programs_of("4.1.2")}
    study.configure(simulator=None, fatigue=None)
    study.configure(
        site={"wind_height": 150},
        turbine=str(real_data / "reference" / DECKS["floater"]),
        simulator={"kind": "openfast", **settings},
        crop={"seconds": 3},
        design={"conditions": 3, "system_points": 1},
        fatigue={"details": {"line": line}},
    )
    study.run()
    cases = csv.DictReader(study.mudline("cases").splitlines())
    assert {float(case["wave_heading"]) for case in cases} == {0, -50, 80}
    assert (study.summary["runs"]["failed"], study.damage("line")["value"] > 0) == (0, True)
    warnings, report = " ".join(study.summary["warnings"]), study.results / "report.html"
    assert "DiffQTF is 12" in warnings
    assert "turned with the waves" in report.read_text()
    assert ("simulator.facing is not set" in warnings) == (facing is None)


def test_turbsim_gives_an_onshore_tower_its_wind_down_to_the_ground(
    programs, openfast, real_data, tmp_path
):
    simulator = openfast(real_data / "reference" / DECKS["onshore"], **programs)
    (tmp_path / "wind.bts").write_bytes(
        simulator.make_wind(replace(CASE, duration=10)).files["wind.bts"]
    )
    assert read_bts(tmp_path / "wind.bts").has_tower


def test_a_variable_that_scales_the_towers_mass_adds_its_weight(programs, oc3, run):
    light, heavy = (
        run(oc3, programs, replace(SHORT, scales={"Tower.AdjTwMa": factor}))["tower_base_fz"][40:]
        for factor in (1, 1.5)
    )
    share, density = np.loadtxt(
        oc3.with_name("oc3_ElastoDyn_tower.dat"), skiprows=19, max_rows=11, usecols=(0, 1)
    ).T
    mass = (87.6 - 10) * np.trapezoid(density, share)  # From the platform to the top.
    assert light.mean() - heavy.mean() == pytest.approx(0.5 * mass * 9.80665, rel=0.01)


@pytest.mark.parametrize(("downwards", "facing"), [(False, None), (True, 130)])
def test_the_gauges_give_the_twins_moments_all_along_an_embedded_pile(
    programs, real_data, tmp_path, downwards, facing
):
    """Idling in a current at high water, so that no controller comes between the two."""
    main = embedded_deck(real_data, tmp_path / "decks", downwards=downwards)
    settings = copy_deck(real_data, "onshore", tmp_path / "decks").with_name("DISCON.IN")
    settings.write_text(settings.read_text() + "\n0.20944  ! F_VSRefSpdCornerFreq\n")
    edit(main, SERVO, {"DLL_InFile": '"../onshore35/DISCON.IN"'})
    add_growth(main, 0.1, -20, 2)
    water = {"water_level": 2.0, "current_speed": 1.5}
    state = {"state": OperatingState.IDLING, "wind_speed": 5, "wind_std": 0.5, "hs": 4}
    case = replace(CASE, duration=30, current_direction=120, **state, **water)
    gauges = Gauges(Deck(main)).heights
    names = tuple(f"{name}_m{axis}" for name in gauges for axis in "xy")
    simulator = simulator_of(main, needs_gauges=True, **programs, facing=facing)
    theirs = simulator.run(case, simulator.make_wind(case), tmp_path / "run").channels
    wind = generate_wind(
        5, 0.5, hub_height=90, grid=WindGrid.around_rotor(90, 63), duration=60, seed=1
    )
    ours = Dynamics(
        make_twin(main).turbine, sections={f"at_{n}": z for n, z in gauges.items()}
    ).run(
        wind,
        Sea(theirs["elevation"][:-1:2].astype(float), 0.1),
        duration=30,
        idling=True,
        **{key: getattr(case, key) for key in ("wave_heading", "yaw", "current_heading", *water)},
    )
    assert sum(height < -20 for height in gauges.values()) > 10
    for name in (name for name in names if -50 < gauges[name[:-3]] < 70):
        error = ours.channels[f"at_{name}"] - theirs[name]
        assert np.sqrt(np.mean(error**2)) < 0.06 * theirs[name].std(), name


def test_a_study_of_a_deck_gets_the_gauges_for_its_welds(study, real_data, tmp_path):
    main = copy_deck(real_data, "pile", tmp_path / "decks")
    study.configure(simulator=None, fatigue=None)
    study.configure(
        turbine=str(main),
        simulator={"kind": "openfast", "duration": 11, "wind": "builtin", **programs_of("4.1.2")},
        crop={"seconds": 1},
        design={"conditions": 2, "system_points": 1},
        fatigue={"welds": {}},
        operation={"events": False},  # Their 42 runs would take hours.
    )
    study.run()
    stored, heights = study.stored("series"), {weld["height"] for weld in study.summary["welds"]}
    assert (min(heights), max(heights)) == (-30, 144.386)
    base = next(weld for weld in study.summary["welds"] if weld["height"] == 15)
    detail = {"wall": base["wall"], "stress": "normal", "curve": {"environment": "air"}}
    welds = {"attachments": {"clip": {"height": 15, "curve": "D"}}}
    study.configure(fatigue={"welds": welds, "details": {"tower_base": detail}})
    study.run()
    clip = next(weld for weld in study.summary["welds"] if weld["name"] == "clip")
    assert clip["damage"]["value"] == pytest.approx(study.damage("tower_base")["value"], rel=0.03)
    assert study.stored("series") == stored
