import numpy as np
import pytest

from mudline import InputError
from mudline.fatigue import Section, count_cycles
from mudline.fatigue.section import angles_of_azimuths

PILE = Section(6.0, 0.06)


def stress(loads, angle, kind="signed_von_mises"):
    return next(PILE.stresses({"mx": [0.0], "my": [0.0]} | loads, [angle], kind))


def test_normal_stress_over_the_wall_adds_up_to_the_loads():
    thin, angles = Section(6.0, 0.001), np.arange(360.0)
    loads = {"fz": [-8e6], "mx": [2e7], "my": [9e7]}
    force = 1e6 * np.ravel(list(thin.stresses(loads, angles, "normal"))) * thin.area / 360
    x, y = 3 * np.cos(np.radians(angles)), 3 * np.sin(np.radians(angles))
    assert [force.sum(), force @ y, -force @ x] == pytest.approx([-8e6, 2e7, 9e7], rel=1e-3)


def test_shear_stress_over_the_wall_adds_up_to_the_loads():
    thin, angles = Section(6.0, 0.001), np.arange(360.0)
    loads = {"mx": [0], "my": [0], "fx": [3e5], "fy": [-1e5], "mz": [9e6]}  # Torsion sets the sign.
    force = (
        1e6 * np.ravel(list(thin.stresses(loads, angles, "von_mises"))) / 3**0.5 * thin.area / 360
    )
    cos, sin = np.cos(np.radians(angles)), np.sin(np.radians(angles))
    assert [-force @ sin, force @ cos, 3 * force.sum()] == pytest.approx([3e5, -1e5, 9e6], rel=1e-3)


def test_thrust_puts_the_upwind_side_in_tension():
    modulus = np.pi * (6**4 - 5.88**4) / 32 / 6
    upwind = angles_of_azimuths([270], wind_direction=270)[0]
    assert stress({"my": [1e8]}, upwind) == pytest.approx(100 / modulus)
    # With wind from the west, y points north.
    assert angles_of_azimuths([0, 90], wind_direction=270) == pytest.approx([90, 0])


def test_f5_bending_through_zero_counts_full_ranges():
    moment = {"my": 5e7 * np.cos(np.linspace(0, 20 * np.pi, 401))}
    signed, folded = (
        count_cycles(stress(moment, 0, kind)) for kind in ("signed_von_mises", "von_mises")
    )
    assert signed.ranges == pytest.approx(100 / PILE.modulus)
    assert signed.counts.sum() == 10
    assert folded.ranges.max() == pytest.approx(50 / PILE.modulus)


@pytest.mark.parametrize("wall", [-0.06, 0, 60])
def test_an_impossible_wall_is_refused(wall):
    with pytest.raises(InputError, match="wall"):
        Section(6.0, wall)
