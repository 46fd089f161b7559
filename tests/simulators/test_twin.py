import re
from inspect import unwrap

import numpy as np
import pytest
import rainflow
from scipy import signal
from typer.testing import CliRunner

from mudline import InputError
from mudline.cli import app
from mudline.config.controller import ControllerSettings
from mudline.outputs import read_output
from mudline.simulators.builtin.control.steady import steady_state
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.builtin.kernels import rosco
from mudline.simulators.builtin.support.kinds import support_of
from mudline.simulators.openfast.input_file import Edits, InputFile
from mudline.simulators.twin import make_twin
from mudline.turbine import Turbine, load_turbine
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

IEA = "iea15/IEA-15-240-RWT-Monopile/IEA-15-240-RWT-Monopile"
ONSHORE = "onshore35/NREL-5MW.fst"
AERO_3_5 = "onshore35/NRELOffshrBsline5MW_Onshore_AeroDyn15.dat"


def change(path, **keys):
    edits = Edits(InputFile(path))
    edits.set(**keys)
    path.write_text(edits.text())


def rewrite(path, pattern, new):
    text, count = re.subn(pattern, new, path.read_text(), flags=re.MULTILINE)
    assert count
    path.write_text(text)


@pytest.fixture(scope="module")
def large():
    return load_turbine("iea-15mw-monopile")


def test_the_bundled_15_mw_turbine_is_the_twin_of_its_deck(real_data, large):
    twin = make_twin(real_data / "reference" / f"{IEA}.fst")
    assert twin.turbine.fingerprint() == large.fingerprint()
    assert not twin.is_tuned


def test_the_15_mw_turbine_has_its_published_figures(large):
    """Gaertner et al. (2020): 0.17 Hz, 5 to 7.56 rpm, and a tip-speed ratio of 9."""
    dynamics = Dynamics(large)
    assert dynamics.frequencies()[0] == pytest.approx(0.17, abs=0.005)
    state = steady_state(dynamics, np.array([4.0, 9.0, 18.0]))
    rpm = [5.0, 9 * 9 / 120.97 * 30 / np.pi, 7.56]
    assert state["rotor_speed"] * 30 / np.pi == pytest.approx(rpm, rel=0.02)
    assert state["pitch"] == pytest.approx([3.44, 0.0, 15.5], abs=0.6)
    assert state["power"][2] == pytest.approx(15e6, rel=0.003)


@pytest.mark.parametrize("law", [1, 2, 3, 4])
def test_every_torque_law_finds_the_best_speed_and_holds_the_rated_one(decks, law):
    change(
        decks / "onshore35/DISCON.IN", VS_ControlMode=law, VS_ConstPower=law % 2, PA_Mode=law % 3
    )
    state = steady_state(Dynamics(make_twin(decks / ONSHORE).turbine), np.array([8.0, 16.0]))
    assert state["rotor_speed"] == pytest.approx([7.6 * 8 / 63, 12.1 * np.pi / 30], rel=0.05)
    assert state["power"] == pytest.approx([1.77e6, 5e6], rel=0.07)  # Jonkman et al. (2009)


@pytest.mark.parametrize("is_electrical", [True, False])
def test_law_3_follows_the_electrical_power_in_2_9_and_the_mechanical_in_2_10(decks, is_electrical):
    path = decks / "onshore35/DISCON.IN"
    if not is_electrical:
        rewrite(path, "VS_PwrFiltF", "F_VSRefSpdCornerFreq")
    turbine, file = make_twin(decks / ONSHORE).turbine, InputFile(path)
    state = steady_state(Dynamics(turbine), np.array([8.0]))
    power = state["power"] / (1 if is_electrical else turbine.drivetrain.generator_efficiency)
    speed = (power / file.number("VS_Rgn2K")) ** (1 / 3) / turbine.drivetrain.gear_ratio
    assert state["rotor_speed"] == pytest.approx(speed, rel=0.004)


def test_the_tower_damper_is_read_where_it_is_switched_on(decks):
    path = decks / "onshore35/DISCON.IN"
    change(path, FA_KI=0.05, FA_HPFCornerFreq=0.1, FA_IntSat=np.radians(5))
    assert make_twin(decks / ONSHORE).turbine.controller.tower_damper is None
    change(path, TD_Mode=1)
    twin = make_twin(decks / ONSHORE)
    assert twin.turbine.controller.tower_damper.model_dump() == {
        "gain": 0.05,
        "corner": 0.1,
        "limit": 5,
    }
    assert "damper" not in " ".join(twin.left_out)


def test_a_missing_power_table_is_said_and_a_short_one_refused(decks):
    table = decks / "onshore35/Cp_Ct_Cq.NREL5MW.txt"
    table.write_text("\n".join(table.read_text().splitlines()[:20]))
    with pytest.raises(InputError, match="fewer than the 26 rows"):
        make_twin(decks / ONSHORE)
    table.unlink()
    assert "PerfFileName" in " ".join(make_twin(decks / ONSHORE).left_out)


def test_freedoms_that_are_switched_off_leave_the_twin(decks):
    elasto = next((decks / "onshore35").glob("*Onshore_ElastoDyn.dat"))
    counts = [len(Dynamics(make_twin(decks / ONSHORE).turbine).frequencies())]
    for key in ("FlapDOF2", "EdgeDOF", "FlapDOF1", "TwSSDOF2", "YawDOF", "TwFADOF1"):
        change(elasto, **{key: "False"})
        twin = make_twin(decks / ONSHORE)
        counts.append(len(Dynamics(twin.turbine).frequencies()))
        assert key not in " ".join(twin.left_out)
    assert np.diff(counts).tolist() == [-3, -3, -3, -1, -1, -1]


@pytest.mark.parametrize(
    ("deck", "file", "keys", "expected"),
    [
        ("oc3/oc3.fst", "oc3/oc3_AeroDyn.dat", {"Skew_Mod": 0}, {"skew_factor": 0}),
        ("oc3/oc3.fst", "oc3/oc3_AeroDyn.dat", {"DBEMT_Mod": 0}, {"wake_time": 0}),
        ("oc3/oc3.fst", "oc3/oc3_AeroDyn.dat", {"DBEMT_Mod": 1, "tau1_const": 9}, {"wake_time": 9}),
        ("oc3/oc3.fst", "oc3/oc3_AeroDyn.dat", {"UA_Mod": 4}, {"unsteady_model": "state_space"}),
        (ONSHORE, AERO_3_5, {"WakeMod": 1, "SkewMod": 1}, {"wake_time": 0, "skew_factor": 0}),
        (ONSHORE, AERO_3_5, {"WakeMod": 0, "TipLoss": "F"}, {"induction": 0, "tip_loss": 0}),
    ],
)
def test_the_switches_of_aerodyn_reach_the_twin(decks, deck, file, keys, expected):
    before = make_twin(decks / deck).turbine.aerodynamics
    change(decks / file, **keys)
    after = make_twin(decks / deck).turbine.aerodynamics
    assert after != before
    assert after.model_dump(include=set(expected)) == expected


def test_the_22_mw_deck_gives_a_twin_with_its_rating(real_data):
    """The deck rates it at 22 MW and 7.06 rpm."""
    (deck,) = (real_data / "reference" / "iea22").glob("*/*.fst")
    dynamics = Dynamics(make_twin(deck).turbine)
    state = steady_state(dynamics, np.array([16.0]))
    assert state["power"] == pytest.approx(22e6, rel=0.005)
    assert state["rotor_speed"] * 30 / np.pi == pytest.approx(7.06, rel=0.005)


def test_an_older_rosco_file_has_one_switch_for_the_law_and_for_constant_power(decks):
    rewrite(decks / "onshore35/DISCON.IN", r"^.*! VS_ConstPower.*\n", "")
    controller = make_twin(decks / ONSHORE).turbine.controller
    assert (controller.torque_law, controller.constant_power) == ("wind", True)


def test_the_second_order_filter_is_that_of_scipy():
    values, memory = np.random.default_rng(0).normal(size=300), np.zeros(2)
    low, band = np.transpose(
        [unwrap(rosco._resonate)(memory, 0, x, 3 * 0.02, 0.25) for x in values]
    )
    for ours, numerator in ((low, [9]), (values + 2 * (0.05 - 0.25) * band, [1, 0.3, 9])):
        theirs = signal.lfilter(*signal.bilinear(numerator, [1, 1.5, 9], 50), values)
        np.testing.assert_allclose(ours, theirs, atol=1e-9)


def test_a_tuned_controller_has_nearly_the_gains_of_the_baseline_one(real_data):
    deck = real_data / "reference" / ONSHORE
    theirs = make_twin(deck).turbine.controller
    twin = make_twin(deck, ControllerSettings(pitch_frequency=0.6))
    assert twin.is_tuned
    assert "5 MW at 12.1 rpm" in twin.control
    ours = twin.turbine.controller
    assert ours.tip_speed_ratio == pytest.approx(theirs.tip_speed_ratio, rel=0.1)
    # Jonkman et al. (2009), for the same frequency and damping.
    pitch = np.array([4, 10, 16])
    found = np.interp(pitch, ours.schedule.pitch, ours.schedule.integral)
    assert found == pytest.approx(0.008068634 / (1 + pitch / 6.302336), rel=0.1)
    state = steady_state(Dynamics(twin.turbine), np.array([8.0, 16.0]))
    assert state["power"] == pytest.approx([1.77e6, 5e6], rel=0.07)


def test_a_tuned_controller_does_not_make_a_soft_tower_vibrate_near_rated(real_data):
    wanted = ControllerSettings(rated_power=5e6, rated_rpm=12.1)
    twin = make_twin(real_data / "reference" / "oc3" / "oc3.fst", wanted).turbine
    grid = WindGrid.around_rotor(hub_height=90, radius=63)
    wind = generate_wind(12.5, 1.4, hub_height=90, grid=grid, duration=400, seed=1)
    sea = generate_waves(1, 7, duration=400, seed=2)
    tuned, baseline = (
        Dynamics(turbine).run(wind, sea, duration=400, soil=0.5).after(120).channels["mudline_my"]
        for turbine in (twin, load_turbine("nrel-5mw-monopile"))
    )
    assert tuned.std() == pytest.approx(baseline.std(), rel=0.15)


def test_a_guessed_rating_is_said_and_an_impossible_one_refused(real_data):
    deck = real_data / "reference" / "oc3" / "oc3.fst"
    assert "a guess: set controller.rated_power" in make_twin(deck).control
    with pytest.raises(InputError, match="does not reach"):
        make_twin(deck, ControllerSettings(rated_power=5e7))


def test_a_rigid_shaft_is_the_limit_of_a_stiff_one():
    content = load_turbine("nrel-5mw-onshore").model_dump()
    wind = generate_wind(
        14, 2, hub_height=90, grid=WindGrid.around_rotor(90, 63), duration=200, seed=1
    )
    runs = []
    for stiffness in (None, 1e11):
        content["drivetrain"]["stiffness"] = stiffness
        dynamics = Dynamics(Turbine.model_validate(content))
        run = dynamics.run(wind, generate_waves(0, 0, duration=200, seed=0), duration=200)
        runs.append(run.after(60).channels)
    assert runs[0]["tower_base_my"].std() == pytest.approx(runs[1]["tower_base_my"].std(), 0.02)
    for name in ("rotor_speed", "pitch"):
        assert np.std(runs[0][name] - runs[1][name]) < 0.12 * np.std(runs[1][name])


@pytest.mark.parametrize(
    ("file", "pattern", "new", "reason"),
    [
        ("_SubDyn.dat", r"^(\s+2\s+)0\.00000", r"\g<1>6.0", "is a jacket"),
        ("_ElastoDyn.dat", r"^-12\.09", "12.09", "downwind"),
        ("_ElastoDyn.dat", r"^3(\s+NumBl)", r"2\1", "2 blades"),
    ],
)
def test_what_has_no_twin_is_pointed_to_openfast(decks, file, pattern, new, reason):
    rewrite(decks / f"{IEA}{file}", pattern, new)
    with pytest.raises(InputError, match=f"{reason}.*kind: openfast"):
        make_twin(decks / f"{IEA}.fst")


def test_a_pile_clamped_below_the_sea_bed_yields_like_a_cantilever(decks):
    change(decks / f"{IEA}.fst", WtrDpth=25)
    turbine = make_twin(decks / f"{IEA}.fst").turbine
    bending = 2e11 * np.pi / 64 * (10**4 - (10 - 2 * 0.055341) ** 4)
    expected = [5**2 / 2 / bending, 5 / bending]
    assert support_of(turbine).yielding(0, 1) == pytest.approx(expected, rel=0.002)
    assert not turbine.has_soil


def test_a_damping_matrix_that_goes_with_the_stiffness_gives_its_time(decks):
    """The stiffness of a uniform cantilever 45 m long, with its shear, times 0.02 s."""
    sub = decks / f"{IEA}_SubDyn.dat"
    rewrite(sub, r"(7800\.0\s+10\.0\s+)0\.0\d+", r"\g<1>0.05")
    change(sub, GuyanDampMod=2)
    bending, shear = 2e11 * np.pi / 64 * (10**4 - 9.9**4), 0.55 * 79.3e9 * np.pi * 9.95 * 0.05
    bent = np.array([[45**3 / 3 + 45 * bending / shear, 45**2 / 2], [45**2 / 2, 45]]) / bending
    matrix = np.zeros((6, 6))
    matrix[::4, ::4] = 0.02 * np.linalg.inv(bent)
    rows = "".join(" ".join(map(str, row)) + "\n" for row in matrix)
    rewrite(sub, r"(GuyanDampSize.*\n)(.*\n){6}", rf"\g<1>{rows}")
    assert make_twin(decks / f"{IEA}.fst").turbine.monopile.damping_time == pytest.approx(
        0.02, 0.01
    )


def test_marine_growth_and_diffraction_reach_the_twin_and_what_does_not_is_listed(decks):
    hydro = decks / f"{IEA}_HydroDyn.dat"
    rewrite(hydro, r"^\s*0(\s+NMGDepths.*\n.*\n.*\n)", r"2\g<1>0 0.5 1300\n-31 0.5 1300\n")
    change(decks / f"{IEA}_DISCON.IN", IPC_ControlMode=1)
    change(decks / f"{IEA}_ServoDyn.dat", NumTStC=1)
    twin = make_twin(decks / f"{IEA}.fst")
    pile = twin.turbine.monopile
    assert (set(pile.marine_growth.thickness), pile.marine_growth.density) == ({0.5}, 1300)
    assert (pile.point_masses, pile.flooded_to, pile.diffraction) == ({15: 1e5}, 0, False)
    for item in ("individual pitch", "dampers in the tower"):
        assert item in " ".join(twin.left_out)
    rewrite(hydro, r"(SimplCd .*\n.*\n(\s+\S+){4})\s+\S+\s+\S+", r"\1 MCF MCF")
    assert make_twin(decks / f"{IEA}.fst").turbine.monopile.diffraction


def test_the_command_writes_a_file_that_reads_back_and_keeps_an_existing_one(real_data, tmp_path):
    deck, output = real_data / "reference" / ONSHORE, tmp_path / "twin.yaml"
    arguments = ["twin", str(deck), "--output", str(output)]
    printed = CliRunner().invoke(app, arguments, catch_exceptions=False).output
    assert load_turbine(output) == make_twin(deck).turbine
    assert re.search(r"^ +18 +5\.00 +12\.10 ", printed, re.MULTILINE)
    assert "- the aerofoils' pitching moments" in printed
    with pytest.raises(InputError, match="--force"):
        CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.slow
def test_a_study_of_a_deck_runs_its_twin_says_so_and_meets_openfast(study, real_data):
    """In the conditions of three of OpenFAST's recorded runs, but on seeds of its own."""
    folder, rows, recorded = real_data / "reference", [], []
    for run, speed, hs, tp, heading in (
        ("c", 11, 1.5, 6.5, 0),
        ("e", 16, 2.5, 7, 30),
        ("g", 22, 4, 9, -20),
    ):
        channels = read_output(folder / "runs" / f"{run}.outb").after(120).channels
        rows.append([speed, channels["Wind1VelX"].std(), 90, hs, tp, 90 - heading])
        ranges, counts = np.array(rainflow.count_cycles(channels["M1N1MKye"].astype(float))).T
        recorded.append(counts @ ranges**4 / 600)
    study.write_record(rows)
    study.use_builtin()
    study.configure(
        turbine=str(folder / "oc3" / "oc3.fst"),
        controller={"rated_power": 5e6, "rated_rpm": 12.1},
        simulator={"duration": 720},
        design={"conditions": 3, "seeds": 8, "system_points": 1},
        fatigue={
            "details": {"pile": {"channel": "mudline_my", "curve": {"slopes": 4, "log_a": 38}}}
        },
    )
    study.run()
    assert "It is tuned from the rotor, for 5 MW at 12.1 rpm." in study.output
    assert "twin is simulated. It ignores the " in study.output
    assert study.summary["turbine"] == "oc3"
    ours = study.damage("pile")["value"] * 1e38 / (25 * 365.25 * 86400)
    # Damage-equivalent loads. One seed of OpenFAST's scatters by about 5%.
    assert ours**0.25 == pytest.approx(np.mean(recorded) ** 0.25, rel=0.06)
