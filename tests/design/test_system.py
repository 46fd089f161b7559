import numpy as np
import pytest
from scipy.stats import qmc

from mudline import InputError
from mudline.design import SystemBox, system_design


def test_the_nominal_point_is_followed_by_halton_and_then_the_critical_part():
    points = system_design(50)
    halton = qmc.scale(qmc.Halton(2, scramble=False).random(30), [0.5, -10], [2, 10])
    assert points[0].tolist() == [1, 0]
    assert points[1:30] == pytest.approx(halton[1:], abs=1e-4)
    soft, left, right = points[30:, 0] < 0.8, points[30:, 1] > 7.5, points[30:, 1] < -7.5
    assert (soft | left | right).all()
    assert min(soft.sum(), left.sum(), right.sum()) >= 4


@pytest.mark.parametrize("box", [SystemBox(), SystemBox(soil=None)])
def test_a_larger_design_starts_with_the_smaller_and_repeats_no_point(box):
    large = system_design(70, box)
    assert len(np.unique(large, axis=0)) == 70
    for size in (1, 7, 30, 31, 50):
        assert np.array_equal(system_design(size, box), large[:size])


def test_an_empty_critical_part_is_refused():
    with pytest.raises(InputError, match="soil_below"):
        system_design(31, SystemBox(soil_below=0.1, yaw_above=20))
