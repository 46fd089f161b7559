import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from mudline.errors import InputError
from mudline.fatigue import count_cycles
from mudline.fatigue.tally import RESIDUE, tally


@given(st.lists(st.integers(-20, 20), min_size=3, max_size=200))
def test_the_cells_keep_the_number_the_fourth_powers_and_the_means_of_the_cycles(history):
    cycles = [cycle[:3] for cycle in rainflow.extract_cycles(history) if cycle[0]]
    ranges, means, counts = np.reshape(cycles, (-1, 3)).T
    found = tally(history)
    assert found.counts.sum() == counts.sum()
    assert found.counts @ found.ranges**4 == pytest.approx(counts @ ranges**4)
    assert found.counts @ found.means == pytest.approx(counts @ means, abs=1e-9)


@pytest.mark.parametrize("slope", [3, 5, 10])
def test_the_cells_give_the_equivalent_load_of_any_slope(slope):
    noise = np.random.default_rng(1).normal(size=(2, 12_000))
    histories = [np.convolve(row, np.hanning(40)) for row in noise]
    found = tally(histories)
    for i, history in enumerate(histories):
        ranges, counts = found.ranges[found.owners == i], found.counts[found.owners == i]
        exact = count_cycles(history).equivalent_range(slope, 1)
        assert (counts @ ranges**slope) ** (1 / slope) == pytest.approx(exact, rel=2e-3)


def test_joined_residues_close_the_same_cycles_as_joined_histories():
    def powers(history):
        return count_cycles(history).equivalent_range(4, 1) ** 4

    parts = np.random.default_rng(2).normal(size=(5, 300)) + np.arange(5)[:, None] % 3
    residues = tally(parts).residue
    gained = powers(parts.ravel()) - sum(map(powers, parts))
    assert powers(residues.ravel()) - sum(map(powers, residues)) == pytest.approx(gained)


def test_a_long_residue_keeps_its_largest_ranges():
    decay = np.arange(100, 0, -1) * (-1.0) ** np.arange(100)
    assert tally(decay).residue[0].tolist() == decay[:RESIDUE].tolist()


def test_a_history_that_is_not_finite_is_refused():
    with pytest.raises(InputError, match="finite"):
        tally([0.0, np.nan, 1.0])
