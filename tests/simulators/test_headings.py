"""Potential-flow data that lack some wave headings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from mudline import InputError
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import EXAMPLE
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter
from mudline.simulators.openfast.headings import turn_loads
from mudline.simulators.openfast.outlining import outline_of
from tests.simulators.decks import copy_deck, edit, file_of, simulator_of, value_in

HYDRO, SEA = "HydroDyn.dat", "SeaState.dat"


@given(
    heading=st.floats(-179, 180).map(lambda value: round(value, 4)),
    periods=st.sampled_from([[9.0], [9.0, 7.0]]),
    seed=st.integers(0, 99),
)
def test_the_nearest_headings_loads_turn_with_the_waves(heading, periods, seed):
    held = np.array([-90, 0, 90, 180])
    loads = np.random.default_rng(seed).normal(size=(4, 6, 2))
    rows = [
        [*periods, angle, angle, i + 1, 0, 0, *load]
        for angle, six in zip(held, loads, strict=True)
        for i, load in enumerate(six)
    ]
    turned = np.loadtxt(turn_loads(np.array(rows), heading).splitlines())
    nearest = np.cos(np.radians(heading - held)).round(12).argmax()
    rotation = Rotation.from_euler("z", heading - held[nearest], degrees=True).as_matrix()
    expected = np.concatenate([rotation @ loads[nearest, :3], rotation @ loads[nearest, 3:]])
    assert turned[:, -2:] == pytest.approx(expected, abs=1e-5)
    assert turned[:, :-4].tolist() == [[*periods, heading, heading, i + 1] for i in range(6)]


@pytest.fixture
def floater(real_data, tmp_path):
    return copy_deck(real_data, "floater", tmp_path)


def run_at(main, heading):
    """The main file of a run's copy."""
    settings = SimulatorSettings(kind="openfast", controller=str(main))
    writer = DeckWriter(Deck(main), Setup(settings, Deck(main).outline(None)))
    case, folder = replace(EXAMPLE, wave_direction=-heading), main.parents[2] / str(heading)
    writer.write(folder, case)
    writer.turn_wave_data(folder, case)
    return writer.main_file(folder)


def data_of(main, suffix=".12d"):
    return (file_of(main, HYDRO).parent / value_in(main, HYDRO, "PotFile")).with_suffix(suffix)


def warnings_of(main):
    return " ".join(outline_of(main, SimulatorSettings(kind="openfast"), 400).warnings)


def test_a_head_sea_keeps_the_decks_data_and_another_gets_its_own(floater):
    assert data_of(run_at(floater, 0)).read_bytes() == data_of(floater).read_bytes()
    theirs, ours = (np.loadtxt(data_of(main)) for main in (floater, run_at(floater, -40)))
    assert (ours.shape, set(ours[:, 2:4].ravel())) == (theirs.shape, {-40})
    assert "turned with the waves" in warnings_of(floater)


def test_data_at_an_absolute_path_are_turned_in_a_copy(floater):
    original = data_of(floater)
    before = original.read_bytes()
    edit(floater, HYDRO, {"PotFile": f'"{original.with_suffix("")}"'})
    run = run_at(floater, 25)
    assert (np.loadtxt(data_of(run))[0, 2], original.read_bytes()) == (25, before)
    assert data_of(run, ".3").read_bytes() == original.with_suffix(".3").read_bytes()


def test_data_for_all_headings_are_left_alone(floater):
    rows = [f"9 9 {angle} {angle} 1 1 0 1 0\n" for angle in (-180, 0, 180)]
    data_of(floater).write_text("".join(rows))
    assert data_of(run_at(floater, 25)).read_text() == "".join(rows)
    assert "DiffQTF" not in warnings_of(floater)


@pytest.mark.parametrize(
    ("part", "values", "in_head_sea"),
    [(HYDRO, {"PtfmRefxt": 20}, 12), (SEA, {"WaveDirMod": 1, "WaveNDir": 5}, 0)],
)
def test_data_that_cannot_be_turned_are_switched_off(floater, part, values, in_head_sea):
    edit(floater, part, values)
    switches = [value_in(run_at(floater, heading), HYDRO, "DiffQTF") for heading in (0, 25)]
    assert switches == [in_head_sea, 0]
    assert "has no such loads" in warnings_of(floater)


def test_first_order_data_of_one_heading_do_not_go_with_facing(floater):
    data_of(floater, ".3").write_text("9 0 1 1 0 1 0\n")
    assert "first-order data lack some headings" in warnings_of(floater)
    with pytest.raises(InputError, match=r"first-order data lack.*\.3 file"):
        simulator_of(floater, facing=270).check()


def test_data_that_are_no_numbers_are_an_error(floater):
    data_of(floater).write_text("version https://git-lfs\n")
    with pytest.raises(InputError, match=r"\.12d is not a file of WAMIT"):
        simulator_of(floater).check()
