"""Start-ups and stops in a deck, and the library that stands before its controller."""

import ctypes
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from mudline import InputError
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import EXAMPLE
from mudline.loadcases.load_case import Event
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.interface import Setup
from mudline.simulators.openfast import read_bts, supervisor
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.simulator import OpenfastSimulator
from mudline.simulators.twin import make_twin
from mudline.simulators.weather import sea_of
from tests.simulators.decks import copy_deck, edit, simulator_of, value_in
from tests.simulators.test_events import AT, BASELINE, BEGIN, run
from tests.simulators.test_real_openfast import programs_of

SERVO = "ServoDyn.dat"
STATUS, TIME, SPEED, PITCH, TORQUE, MESSAGE_SIZE = 0, 1, 19, 44, 46, 48
# It asks for a steady torque, and tells in spare records what it was told.
CONTROLLER = """
void OWN(float *swap, int *fail, char *input, char *root, char *message) {
    swap[46] = 1000, swap[100] += 1, swap[101] += swap[0] == 0, swap[102] = swap[1];
}
"""


def case_of(event, speed=11.0, time=BEGIN, rate=2.0, duration=300.0):
    given = {"wind_speed": speed, "duration": duration, "state": event.state_before}
    return replace(EXAMPLE, event=event, event_time=time, pitch_rate=rate, **given)


def setup_of(main, library, examples=(EXAMPLE,)):
    settings = SimulatorSettings(kind="openfast", controller=str(library), wind="builtin")
    return Setup(settings, Deck(main).outline(None), deck=main, examples=examples)


@pytest.fixture
def oc3(real_data, tmp_path):
    return copy_deck(real_data, "oc3", tmp_path / "decks")


@pytest.fixture
def library(tmp_path):
    (source := tmp_path / "own controller.c").write_text(CONTROLLER)
    subprocess.run(["cc", "-shared", "-fPIC", "-o", source.with_suffix(".so"), source], check=True)
    return source.with_suffix(".so")


@pytest.fixture
def written(library, tmp_path):
    def write(main, case):
        writer = DeckWriter(Deck(main), setup_of(main, library))
        writer.write(tmp_path / "run", case)
        return writer.main_file(tmp_path / "run"), writer.manoeuvres.guesses(case)

    return write


def replayed(main, speeds, monkeypatch):
    """The swap array after each call, as ServoDyn would make them at these generator speeds."""
    monkeypatch.chdir(main.parent)
    procedure = ctypes.CDLL(str(main.parent / value_in(main, SERVO, "DLL_FileName"))).DISCON
    swap, fail = np.zeros(200, np.float32), ctypes.c_int()
    message = ctypes.create_string_buffer(999)
    swap[MESSAGE_SIZE], rows = len(message), []
    for count, speed in enumerate(speeds):
        swap[[STATUS, TIME, SPEED]] = count > 0, 0.05 * count, speed
        procedure(swap.ctypes.data_as(ctypes.c_void_p), ctypes.byref(fail), b"", b"", message)
        if fail.value:
            raise RuntimeError(message.value.decode())
        rows.append(swap.copy())
    return np.array(rows).T


@pytest.mark.parametrize(("speed", "loading"), [(4, 3), (11, 20), (25, 20)])
def test_the_library_starts_up_as_the_built_in_simulator_does(
    oc3, written, monkeypatch, speed, loading
):
    edit(oc3, SERVO, {"DLL_ProcName": '"OWN"', "GenSpd_Dem": 1173.7})
    main, guesses = written(oc3, case_of(Event.START_UP, speed))
    assert [value_in(main, "ElastoDyn.dat", key) for key in ("RotSpeed", "BlPitch(2)")] == [0, 90]
    ours = run(BASELINE, speed, Event.START_UP).channels
    swap = replayed(main, 97 * ours["rotor_speed"], monkeypatch)
    first = int(np.argmax(swap[100] > 0))
    assert first > AT + 500
    assert np.degrees(swap[PITCH, :first]) == pytest.approx(ours["pitch"][:first], abs=0.3)
    seconds = 0.05 * (np.arange(swap.shape[1]) - first)
    assert swap[TORQUE] == pytest.approx(1000 * np.clip(seconds / loading, 0, 1), abs=0.1)
    assert (swap[101, -1], guesses) == (1, ())
    assert swap[102, first:] == pytest.approx(seconds[first:], abs=1e-3)


def test_the_library_unloads_the_generator_as_the_built_in_simulator_does(
    oc3, written, monkeypatch
):
    edit(oc3, SERVO, {"DLL_ProcName": '"OWN"'})
    main, _ = written(oc3, case_of(Event.SHUT_DOWN))
    ours = run(BASELINE, 11, Event.SHUT_DOWN).channels
    torque = ours["power"][AT - 1 : AT + 400] / ours["rotor_speed"][AT - 1 : AT + 400]
    swap = replayed(main, 97 * ours["rotor_speed"], monkeypatch)
    assert swap[TORQUE, AT - 1 : AT + 400] == pytest.approx(1000 * torque / torque[0], abs=10)
    keys = "TPitManS(3)", "PitManRat(3)", "BlPitchF(3)", "TimGenOf"
    assert [value_in(main, SERVO, key) for key in keys] == [BEGIN, 2, 90, 9999.9]


def test_a_controller_that_cannot_be_loaded_ends_the_run_at_once(oc3, written, monkeypatch):
    main, _ = written(oc3, case_of(Event.START_UP))
    with pytest.raises(RuntimeError, match=r"cannot be loaded.*DISCON"):
        replayed(main, [0.0], monkeypatch)


@pytest.mark.parametrize(
    ("name", "values", "rate", "is_guessed"),
    [("oc3", {}, 8, True), ("oc3", {"PtchRate_Max": 6}, 6, False), ("pile", {}, 2, False)],
)
def test_an_emergency_stop_takes_the_decks_fastest_rate_or_says_that_it_lacks_one(
    real_data, tmp_path, written, library, name, values, rate, is_guessed
):
    edit(deck := copy_deck(real_data, name, tmp_path / "decks"), SERVO, values)
    main, guesses = written(deck, case_of(Event.EMERGENCY_STOP, rate=None))
    found = [value_in(main, SERVO, key) for key in ("TPitManS(1)", "TimGenOf", "PitManRat(1)")]
    assert found == pytest.approx([BEGIN, BEGIN, rate], rel=1e-3)
    assert (value_in(main, SERVO, "DLL_FileName"), bool(guesses)) == (str(library), is_guessed)


def test_a_start_up_says_when_the_rated_speed_is_a_guess(oc3, written):
    assert "rated speed of 12.1 rpm" in written(oc3, case_of(Event.START_UP))[1][0]


def test_a_deck_whose_torque_is_not_a_librarys_is_refused_before_any_run(oc3, library):
    edit(oc3, SERVO, {"VSContrl": 1})
    OpenfastSimulator(setup_of(oc3, library, (case_of(Event.EMERGENCY_STOP),))).check()
    with pytest.raises(InputError, match="VSContrl is 1"):
        OpenfastSimulator(setup_of(oc3, library, (EXAMPLE, case_of(Event.SHUT_DOWN)))).check()


def test_a_compiler_is_needed_once_and_only_for_events(oc3, library, tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # No folder can be made in it.
    monkeypatch.setattr(supervisor, "_caches", lambda: [tmp_path / "file" / "a", tmp_path / "b"])
    starting = OpenfastSimulator(setup_of(oc3, library, (EXAMPLE, case_of(Event.START_UP))))
    for compiler in ("no-such-compiler", "false"):
        monkeypatch.setenv("CC", compiler)
        OpenfastSimulator(setup_of(oc3, library)).check()
        with pytest.raises(InputError, match=f"'{compiler}'(.|\n)*Install a C compiler"):
            starting.check()
    monkeypatch.delenv("CC")
    starting.check()
    monkeypatch.setenv("CC", "false")
    assert [supervisor.supervisor_library()] == list((tmp_path / "b").iterdir())


@pytest.mark.parametrize("event", Event)
def test_a_run_that_goes_on_producing_is_not_taken_for_an_event(oc3, stand_in, tmp_path, event):
    simulator, case = simulator_of(oc3, **stand_in), case_of(event, duration=120)
    notes = simulator.run(case, None, tmp_path / "run").notes
    assert notes[0].startswith("were to")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("event", "time", "rate", "duration"),
    [(Event.START_UP, 1, 8, 60), (Event.SHUT_DOWN, 8, 5, 26), (Event.EMERGENCY_STOP, 8, None, 20)],
)
def test_real_openfast_with_rosco_starts_and_stops_like_its_twin(
    oc3, real_data, tmp_path, event, time, rate, duration
):
    settings = copy_deck(real_data, "onshore", tmp_path / "decks").with_name("DISCON.IN")
    # They are written for ROSCO 2.8, and 2.10 needs this line too.
    settings.write_text(settings.read_text() + "\n0.20944  ! F_VSRefSpdCornerFreq\n")
    edit(oc3, SERVO, {"DLL_InFile": '"../onshore35/DISCON.IN"'})
    case = replace(case_of(event, 16, time, rate, duration), hs=0.3)
    simulator = simulator_of(oc3, is_paired=True, **programs_of("5.0.0"))
    theirs = simulator.run(case, simulator.make_wind(case), tmp_path / "run")
    ours = Dynamics(make_twin(oc3).turbine).run(
        read_bts(tmp_path / "run" / "wind.bts"),
        sea_of(case),
        duration=duration,
        **{name: getattr(case, name) for name in ("event", "event_time", "pitch_rate")},
    )
    assert theirs.notes == ours.notes == ()
    ours, theirs = (series.after(time).channels for series in (ours, theirs))
    assert np.ptp(ours["mudline_my"]) == pytest.approx(np.ptp(theirs["mudline_my"]), rel=0.1)
    assert ours["pitch"] == pytest.approx(theirs["pitch"], abs=2)
    assert ours["rotor_speed"] == pytest.approx(theirs["rotor_speed"], abs=0.05)
