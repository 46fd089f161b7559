import numpy as np
import pytest
import rainflow

from mudline.fatigue import Curve, Section, dnv_curve
from mudline.fatigue.around import count_around
from mudline.fatigue.section import LOADS, STRESSES
from mudline.fatigue.spectrum import spectrum_damage


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("curve", [dnv_curve(), Curve((3.5, 6), (12, 17))])
def test_one_pass_gives_the_damage_of_each_history_counted_alone(seed, curve):
    random, section = np.random.default_rng(seed), Section(6, 0.06)
    loads = dict(zip(LOADS, 4e6 * random.normal(size=(6, 500)).cumsum(axis=1), strict=True))
    angles = random.uniform(0, 360, 5)
    damage, peaks, spectra = count_around(section, loads, angles, STRESSES, curve)
    for row, kind in zip(damage, STRESSES, strict=True):
        for found, history in zip(row, section.stresses(loads, angles, kind), strict=True):
            expected = sum(
                count * min(size**m / 10**a for m, a in zip(curve.slopes, curve.log_a, strict=True))
                for size, count in rainflow.count_cycles(history)
            )
            assert found == pytest.approx(expected, rel=1e-10)
    assert spectrum_damage(peaks, spectra, curve) == pytest.approx(damage, rel=0.005)
