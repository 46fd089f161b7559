"""Short runs of floaters in real OpenFAST with ROSCO, against their twins."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.floater import Pair
from mudline.turbine.floater import MOTIONS
from tests.floating.floaters import HYDRO, add_members, mixed_moorings
from tests.simulators.decks import DECKS, copy_deck, edit
from tests.simulators.test_real_openfast import programs_of

pytestmark = pytest.mark.slow


@pytest.fixture
def pair_of(monkeypatch):
    programs = programs_of("4.1.2")
    monkeypatch.setenv("PATH", str(Path(programs["openfast"]).parent), prepend=":")
    return lambda deck, start, end: Pair(deck, programs["controller"], start, end)


def compared(pair, case, folder):
    ours, theirs = pair.twin.run(case, None, folder), pair.solver_run(case, folder / "run")
    misses = {
        name: np.std(ours.after(pair.start).channels[name] - other) / other.std()
        for name, other in theirs.after(pair.start).channels.items()
        if name in MOTIONS
    }
    return pair.errors(ours, theirs, case), misses


def test_the_volturnus_produces_as_in_openfast_in_an_oblique_sea(pair_of, real_data, tmp_path):
    """The two controllers forget their starts in 200 s. A whole period of the surge follows."""
    pair = pair_of(real_data / "reference" / DECKS["floater"], 200, 340)
    errors, misses = compared(pair, pair.case("i"), tmp_path)
    assert max(abs(errors[name]) for name in ("surge", "pitch")) < 0.05
    assert abs(errors["tower_base_my"]) < 0.1
    assert (
        max(abs(errors[name]) for name in errors if name.startswith(("fair", "line", "anch")))
        < 0.15
    )
    assert max(misses.values()) < 0.2


def test_members_mixed_lines_and_sum_frequencies_idle_as_in_openfast(pair_of, real_data, tmp_path):
    """With half as much drag again and softer lines, in both."""
    deck = copy_deck(real_data, "floater", tmp_path)
    add_members(deck)
    mixed_moorings(deck)
    edit(deck, HYDRO, {"SumQTF": 12})
    # A coarser grid smooths away the short waves that excite the tower through the members.
    edit(deck, "SeaState.dat", {"NX": 31, "NY": 22, "NZ": 25})
    edit(deck, "ElastoDyn.dat", {"PtfmCMxt": -1.7, "PtfmCMyt": 0.43})  # It floats nearly upright.
    pair = pair_of(deck, 80, 180)
    case = replace(pair.case("j"), scales={"drag": 1.5, "line_stiffness": 0.8})
    errors, misses = compared(pair, case, tmp_path)
    assert max(abs(errors[name]) for name in errors if name not in ("surge", "pitch")) < 0.1
    assert max(misses[name] for name in ("surge", "sway", "heave")) < 0.2
