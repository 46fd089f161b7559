import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.fatigue.markov import Matrices


def filled(ranges, means, counts):
    matrices = Matrices(ranges.max()[None], means.min()[None], means.max()[None], (100, 32))
    matrices.add(np.zeros(len(ranges), int), ranges, means, counts)
    return matrices


@given(st.integers(0, 10_000), st.integers(1, 300))
def test_a_matrix_keeps_the_cycles_their_mean_and_the_damage_on_steel_s_slopes(seed, count):
    rng = np.random.default_rng(seed)
    ranges, means, counts = rng.rayleigh(size=count), rng.normal(size=count), rng.random(count)
    found = filled(ranges, means, counts)
    assert found.cycles.sum() == pytest.approx(counts.sum())
    for slope in (3, 4, 5):
        damage = found.cycles[0].sum(axis=1) @ found.ranges[0] ** slope
        assert damage == pytest.approx(counts @ ranges**slope, rel=2e-3)
    mean = np.average(found.means[0], weights=found.cycles[0].sum(axis=0))
    assert mean == pytest.approx(np.average(means, weights=counts), abs=np.ptp(means) / 60 + 1e-9)


def test_negative_counts_cancel_smaller_cycles_and_leave_the_fourth_powers():
    ranges, counts = np.array([10.0, 6.0, 5.0]), np.array([1.0, -2.0, 9.0])
    found = filled(ranges, np.zeros(3), counts)
    cycles = found.without_negatives()[0].sum(axis=1)
    assert cycles.min() == 0
    assert cycles @ found.ranges[0] ** 4 == pytest.approx(counts @ ranges**4)
