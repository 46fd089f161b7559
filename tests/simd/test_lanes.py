import numba
import numpy as np
import pytest

from mudline.simd import lanes
from mudline.simd.lanes import LANES, load, store
from mudline.simd.records import as_table, blend, gather


def every_operation(rows, table, output):
    x, y = load(rows, 0), load(rows, 1)
    store(output, lanes.if_positive(x - 1, -x / y, 2 * y) + lanes.at_least(x, 1), 0)
    store(output, lanes.at_most(0.5, abs(1 - y)) * lanes.sqrt(x) + lanes.total(y), 1)
    place, other = (lanes.floor(3 * x), lanes.floor(y)), (lanes.floor(y), lanes.floor(x))
    record, mix = gather(table, place), blend(table, (place, other), (x, y, -y, x * y))
    for i in range(8):
        store(output, record[i], 2 + i)
        store(output, mix[i], 13 + i)
    lanes.store_at(output.reshape(-1), lanes.load_at(rows.reshape(-1), 3), 10 * LANES + 1, 40)
    lanes.store_at(output.reshape(-1), y, 11 * LANES + 5, 7)


def test_the_compiled_operations_mean_what_numpy_does():
    compiled = numba.njit(every_operation)
    for seed in range(20):
        random = np.random.default_rng(seed)
        rows, table = 2 * random.random((2, LANES), "f"), random.random((7, 4, 3), "f")
        ours, plain = np.zeros((2, 21, LANES), "f")
        compiled(rows, table, ours)
        every_operation(rows, table, plain)
        assert ours == pytest.approx(plain, rel=1e-5, abs=1e-6)


def test_a_table_is_copied_unless_it_has_single_precision_and_room_for_its_last_record():
    room = np.arange(32, dtype=np.float32)
    assert np.shares_memory(as_table(room[:24].reshape(4, 6)), room)
    for values in (room, room[:25], room[:16:2], room.astype(float)[:8]):
        table = as_table(values)
        assert not np.shares_memory(table, values)
        assert np.array_equal(table, values)
        assert np.shares_memory(as_table(table), table)
