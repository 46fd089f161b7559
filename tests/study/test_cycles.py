"""One run, from the solver's file to its damage."""

import numpy as np
import pytest

from mudline.config import load_config
from mudline.errors import RunError
from mudline.outputs import read_output
from mudline.study.counting import count_run
from mudline.study.cropping import crop_run
from mudline.study.study import Study
from mudline.units import YEAR

PILE = {"diameter": 6, "wall": 0.06, "curve": {"dnv": "T", "environment": "air"}}


@pytest.fixture
def lifetime_damage(study):
    def count(
        duration=600, unit="N-m", factor=1.0, spoil=lambda table: table, name="pile_my", **fatigue
    ):
        study.configure(
            simulator={"duration": duration + 20}, fatigue={"details": {"pile": PILE}, **fatigue}
        )
        whole = Study.of(load_config(study.folder / "config.yaml"))
        time = np.arange(0, duration + 20.1, 0.25)
        table = np.column_stack(
            [time, 0 * time, factor * (3e7 + 2e7 * np.cos(2 * np.pi * time / 4))]
        )
        table[:40, 2] *= 9  # A transient, for the crop to remove.
        header = f"time [s],pile_mx [{unit}],{name} [{unit}]"
        np.savetxt(study.folder / "o.csv", spoil(table), delimiter=",", header=header, comments="")
        detail = whole.details[0]
        counts = count_run(
            crop_run(read_output(study.folder / "o.csv"), whole.main), detail, detail.curve(), 0.0
        )
        return 25 * YEAR * counts.damage[0, 0].max() / counts.duration[0]

    return count


BY_HAND = (
    25 * 365.25 * 86400 / 4 * (40 / (np.pi * (6**4 - 5.88**4) / 192) * 3.75**0.25) ** 5 / 10**16.13
)


@pytest.mark.parametrize("duration", [600, 3600])
@pytest.mark.parametrize("counter", ["compiled", "rainflow"])
def test_f1_a_cosine_gives_the_hand_result_whatever_its_length(lifetime_damage, duration, counter):
    assert lifetime_damage(duration, counter=counter) == pytest.approx(BY_HAND)


@pytest.mark.parametrize(("unit", "factor"), [("kN-m", 1e-3), ("kN·m", 1e-3), ("MNm", 1e-6)])
def test_f3_the_unit_is_taken_from_the_file(lifetime_damage, unit, factor):
    assert lifetime_damage(unit=unit, factor=factor) == pytest.approx(BY_HAND)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"unit": "kip-furlong"}, "kip-furlong"),
        ({"unit": "kN"}, "does not fit"),
        ({"unit": ""}, "no unit"),
        ({"name": "pile_mq"}, "no channel 'pile_my'"),
        ({"factor": 0.0}, "constant"),
        ({"factor": np.nan}, "not a finite number"),
        (
            {"spoil": lambda table: table * np.where(table[:, :1] > 200, [1, 0, 0], 1)},
            "had stopped",
        ),
        ({"spoil": lambda table: table[:1500]}, "too short"),
        ({"spoil": lambda table: np.delete(table, slice(500, 900), axis=0)}, "gap"),
    ],
)
def test_f3_s1_an_unusable_run_fails_and_never_counts_as_no_damage(lifetime_damage, fault, cause):
    with pytest.raises(RunError, match=cause):
        lifetime_damage(**fault)


@pytest.mark.parametrize(
    "spoil", [lambda table: table + np.array([1000, 0, 0]), lambda table: table[80:]]
)
def test_the_crop_follows_a_clock_that_is_offset_or_an_output_that_starts_late(
    lifetime_damage, spoil
):
    assert lifetime_damage(spoil=spoil) == pytest.approx(BY_HAND)
