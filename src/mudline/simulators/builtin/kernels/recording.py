"""The output of a run, which is worked out for sixteen samples at once, with a lane for each."""

import numpy as np

from mudline.arrays import Floats
from mudline.simd import kernel
from mudline.simd.lanes import LANES, load, store
from mudline.simd.records import RECORD, gather
from mudline.simulators.builtin.kernels.state import State

_TOGETHER = 4  # Channels that share each load of an action.
_LANE_NUMBERS = np.arange(LANES, dtype=np.float32)


@kernel
def record(
    state: State,
    sections: Floats,
    actions: int,
    signals: tuple[float, ...],
    output: Floats,
    sample: int,
) -> None:
    """Keep this sample's actions and `signals`, and with each sixteenth write a block of `output`
    (channel, block, lane). The `sections` are (load, action), for so many `actions`."""
    block, lane = sample // LANES, sample % LANES
    rows = (actions + len(signals) + LANES - 1) // LANES
    for row in range(rows):
        store(state.samples, load(state.actions, row), lane, row)
    for i in range(len(signals)):
        state.samples[lane, (actions + i) // LANES, (actions + i) % LANES] = signals[i]
    if lane == LANES - 1:
        _transpose(state, rows)
        for first in range(0, len(sections), _TOGETHER):
            _sum_loads(state, sections, actions, first, output, block)
        for i in range(len(signals)):
            store(output, load(state.series, actions + i), len(sections) + i, block)


@kernel
def _transpose(state: State, count: int) -> None:
    lanes = load(_LANE_NUMBERS)
    for first in range(0, count * LANES, RECORD):
        rows = gather(state.samples, (lanes, 0 * lanes, 0 * lanes + first))
        for i in range(RECORD):
            store(state.series, rows[i], first + i)


@kernel
def _sum_loads(
    state: State, sections: Floats, actions: int, first: int, output: Floats, block: int
) -> None:
    """Write four channels from the `first` on. Where fewer are left, the last is done again."""
    last = len(sections) - 1
    second, third, fourth = min(first + 1, last), min(first + 2, last), min(first + 3, last)
    a = b = c = d = 0 * load(_LANE_NUMBERS)
    for i in range(actions):
        action = load(state.series, i)
        a, b = a + action * sections[first, i], b + action * sections[second, i]
        c, d = c + action * sections[third, i], d + action * sections[fourth, i]
    store(output, a, first, block)
    store(output, b, second, block)
    store(output, c, third, block)
    store(output, d, fourth, block)
