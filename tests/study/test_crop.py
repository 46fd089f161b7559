import numpy as np
import pytest

from mudline.config import load_config
from mudline.outputs import Series
from mudline.study.cropping import crop_run
from mudline.study.study import Study
from tests.studies import ROOT


@pytest.mark.parametrize("duration", [1000, 999.97])
def test_a_run_that_was_stored_without_its_transient_keeps_the_same_samples(duration):
    changes = {"simulator": {"duration": duration}}
    study = Study.of(load_config(ROOT / "config" / "config.yaml", overrides=changes))
    time, units = np.arange(20_001) * 0.05, study.main.simulator.channels
    whole = Series(time, dict.fromkeys(units, np.sin(time)), units)
    for stored in whole, whole.after(400):
        assert np.array_equal(crop_run(stored, study.main).time, time[8000:])
