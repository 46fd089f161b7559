import numpy as np
import pytest

from mudline.simulators.builtin.kernels import aerofoil


def test_the_direction_is_the_arctangent_in_every_quadrant():
    y, x = np.random.default_rng(0).normal(size=(2, 1000))
    assert aerofoil._direction.py_func(y, x) == pytest.approx(np.arctan2(y, x), abs=2e-5)
