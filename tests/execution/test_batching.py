from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.config import load_config
from mudline.config.study import BatchSettings
from mudline.execution import requests
from mudline.execution.batching import Batching, batching_of
from mudline.simulators.interface import Cost
from mudline.study.study import Study
from tests.studies import ROOT

BUILTIN = Cost(0.25, 1.5e6, 260, 0.2)
TURBSIM = Cost(60, 3e6, 500, 20, 22e6)
SLOW = Cost(2700, 3e6, 500)


@given(
    st.integers(1, 300),
    st.integers(1, 60),
    st.sampled_from([BUILTIN, TURBSIM, SLOW]),
    st.none() | st.integers(1, 3000),
)
def test_every_run_is_in_one_batch_and_every_batch_in_one_block(realisations, points, cost, size):
    batching = Batching.of(realisations * points, points, cost, BatchSettings(runs=size))
    nested = [(block, batch) for block in batching.blocks() for batch in batching.batches(block)]
    assert [run for _, batch in nested for run in batch] == list(range(batching.runs))
    assert [batch for _, batch in nested] == batching.batches()
    assert all(batching.block_of(batch) == block for block, batch in nested)
    assert all(batching.batch_start(batch[-1]) == batch[0] for _, batch in nested)
    odd = Counter(map(batching.batch_start, range(1, batching.runs, 2)))
    assert batching.count_by_batch(range(1, batching.runs, 2)) == odd


def test_every_cycle_of_quick_runs_has_like_batches_of_whole_realisations():
    batching = Batching.of(3600, 12, BUILTIN, BatchSettings(), starts=(0, 120, 156, 1200))
    assert list(map(len, batching.batches())) == [60, 60, 24, 12, 528, 516, 600, 600, 600, 600]
    assert list(map(len, batching.blocks(2))) == [120, 36]


def test_a_batch_fills_its_cores_for_the_length_asked():
    assert Batching.of(110_000, 50, SLOW, BatchSettings(cores=32, minutes=240)).batch_size == 32 * 5


@pytest.mark.parametrize("cost", [BUILTIN, SLOW])
def test_the_full_study_needs_few_jobs(cost):
    batching = Batching.of(110_000, 50, cost, BatchSettings())
    assert len(batching.batches()) + 3 * len(batching.blocks()) < 1300
    assert batching.batch_size / 4 * cost.seconds <= 86400


@pytest.mark.parametrize(
    ("conditions", "simulator", "machine", "cores"),
    [
        (200, {}, 2, 1),
        (200, {}, 1, 1),
        (200, {}, 64, 1),
        (200, {}, None, 4),
        (2, {}, 2, 1),
        (2, {}, 6, 3),
        (2, {}, 64, 4),
        (200, {"kind": "imported", "output": "{{run}}.csv"}, 2, 4),
    ],
)
def test_quick_runs_share_a_machine_among_jobs_before_they_do_among_threads(
    conditions, simulator, machine, cores
):
    changes = {"design": {"conditions": conditions}, "simulator": simulator}
    study = Study.of(load_config(ROOT / "config" / "studies" / "d4.3.yaml", overrides=changes))
    assert (
        requests.cores("simulate", study.main, batching_of(study.main).batches()[0], machine)
        == cores
    )
