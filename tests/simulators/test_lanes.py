import numba
import numpy as np
import pytest

from mudline.simd import lanes
from mudline.simd.lanes import LANES, load, store
from mudline.simulators.builtin.kernels import aerofoil


def every_operation(rows, table, output):
    x, y = load(rows, 0), load(rows, 1)
    store(output, lanes.if_positive(x - 1, -x / y, 2 * y) + lanes.at_least(x, 1), 0)
    store(output, lanes.at_most(0.5, abs(1 - y)) * lanes.sqrt(x) + lanes.total(y), 1)
    record = lanes.gather(table, lanes.floor(3 * x), lanes.floor(y))
    for i in range(8):
        store(output, record[i], 2 + i)
    lanes.store_at(output.reshape(-1), lanes.load_at(rows.reshape(-1), 3), 10 * LANES + 1, 40)
    lanes.store_at(output.reshape(-1), y, 11 * LANES + 5, 7)


def test_the_compiled_operations_mean_what_numpy_does():
    compiled = numba.njit(every_operation)
    for seed in range(20):
        random = np.random.default_rng(seed)
        rows, table = 2 * random.random((2, LANES), "f"), random.random((6, 4, 3), "f")
        ours, plain = np.zeros((2, 13, LANES), "f")
        compiled(rows, table, ours)
        every_operation(rows, table, plain)
        assert ours == pytest.approx(plain, rel=1e-5, abs=1e-6)


def test_the_direction_is_the_arctangent_in_every_quadrant():
    y, x = np.random.default_rng(0).normal(size=(2, 1000))
    assert aerofoil._direction.py_func(y, x) == pytest.approx(np.arctan2(y, x), abs=2e-5)
