"""Runs that the last release stored are reused, unless they were wrong.

The identities here are those that its code (commit ea4ea4d) gives these decks and settings.
"""

import pytest

from tests.simulators.decks import copy_deck, edit, simulator_of

SEA, SERVO = "SeaState.dat", "ServoDyn.dat"
COLUMNS = "name", "part", "values", "settings", "released"


@pytest.fixture
def identity(real_data, tmp_path, name, part, values, settings):
    main = copy_deck(real_data, name, tmp_path)
    if part:
        edit(main, part, values)
    return simulator_of(main, **settings).identity()


@pytest.mark.parametrize(
    COLUMNS,
    [
        ("oc3", "", {}, {}, "cbcdf1a26c473bfc"),
        ("onshore", "", {}, {}, "59f80bf3acc4f3e7"),
        ("pile", "", {}, {}, "156e121f8922002a"),
        ("floater", "", {}, {}, "93e6f6f987f1c34d"),
        ("floater", "", {}, {"facing": 270}, "e89c13b9e6d2fd1a"),
        ("oc3", "", {}, {"duration": 9000}, "cbcdf1a26c473bfc"),
        ("oc3", SEA, {"WvHiCOff": 3.0}, {}, "74446240f54f6da2"),
        ("oc3", SEA, {"WvHiCOff": 500, "WvLowCOff": 0}, {}, "4aec0e87997cf28f"),
        ("oc3", SEA, {"CurrMod": 1}, {}, "6c520c709de91b47"),
        ("oc3", SERVO, {"THSSBrDp": 100}, {}, "86afec6ab5730b75"),
        ("oc3", SEA, {"WvHiCOff": 0.78, "WavePkShp": 3.3}, {"is_paired": True}, "8d3c84ad9d3cd3d5"),
        ("iea22", "", {}, {"keep": ["WavePkShp"]}, "366c34f9591438a7"),
        ("pile", "DISCON.IN", {"SD_Mode": 1, "SD_EnableTime": 1}, {}, "c81c93f2e91d5c79"),
    ],
)
def test_runs_that_were_right_keep_their_identity(identity, released):
    assert identity == released


@pytest.mark.parametrize(
    COLUMNS,
    [
        ("iea22", "", {}, {}, "366c34f9591438a7"),
        ("oc3", "", {}, {"duration": 10000}, "cbcdf1a26c473bfc"),
        ("oc3", SEA, {"WvHiCOff": 0.78}, {}, "c64aa22970eab138"),
        ("oc3", "InflowWind.dat", {"VFlowAng": 8}, {}, "6075f9d8eff98b03"),
        ("oc3", "SubDyn.dat", {"SttcSolve": False}, {}, "ea3dec59d2b5fbd2"),
        ("oc3", ".fst", {"CompHydro": 0}, {}, "b8d4dabbc68f66bb"),
        ("oc3", "", {}, {"facing": 90, "channels": ("wind_speed",)}, "4e9deaa08e37cc82"),
        ("iea22", "_BeamDyn.dat", {"DTBeam": 0.0002}, {"keep": ["WavePkShp"]}, "cd870f69f372eab1"),
        ("pile", "DISCON.IN", {"SU_Mode": 1}, {}, "8c19ec7fb96375c8"),
    ],
)
def test_runs_that_were_wrong_are_made_again(identity, released):
    assert identity != released
