import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from mudline import InputError
from mudline.waves import Spreading, WaveSystem, generate_sea, generate_waves, water_kinematics


def surface_velocity(sea):
    """(along or across, time), in deep water."""
    options = {"depth": 500, "gravity": 9.81, "samples": len(sea.elevation)}
    turned = (sea.turned(angle) for angle in (0, -90))
    return np.array([water_kinematics(each, np.zeros(1), **options)[1][:, 0] for each in turned])


@pytest.mark.parametrize(
    ("function", "exponent", "density"),
    [
        ("cos_2s", 1, lambda angle: np.cos(angle / 2) ** 2),
        ("cos_2s", 12.5, lambda angle: np.cos(angle / 2) ** 25),
        ("cos_n", 3, lambda angle: max(np.cos(angle), 0) ** 3),
    ],
)
def test_the_angles_are_the_quantiles_of_the_spreading_function(function, exponent, density):
    shares = np.array([0.02, 0.3, 0.5, 0.9])
    ends = np.radians(Spreading(function, exponent).angles(shares))
    *below, whole = (integrate.quad(density, -np.pi, end)[0] for end in (*ends, np.pi))
    assert np.array(below) / whole == pytest.approx(shares, abs=1e-6)


@settings(derandomize=True, max_examples=15, deadline=None)
@given(s=st.floats(1, 40), heading=st.floats(-180, 180), seed=st.integers(0, 1000))
def test_a_cos_2s_sea_shares_its_variance_by_its_second_circular_moment(s, heading, seed):
    sea = generate_sea([WaveSystem(2, 6, heading, Spreading("cos_2s", s))], duration=900, seed=seed)
    plain = generate_waves(2, 6, duration=900, seed=seed)
    assert np.array_equal(sea.elevation, plain.elevation)
    moment, angle = s * (s - 1) / ((s + 1) * (s + 2)), np.radians(2 * heading)
    cos, sin = moment * np.cos(angle), moment * np.sin(angle)
    found = np.cov(surface_velocity(sea)) / surface_velocity(plain)[0].var()
    assert found == pytest.approx(np.array([[1 + cos, sin], [sin, 1 - cos]]) / 2, abs=0.01)


def test_two_systems_at_right_angles_each_move_the_water_as_they_do_alone():
    sea = generate_sea([WaveSystem(1.5, 5), WaveSystem(2, 11, 90)], duration=600, seed=1)
    assert 4 * sea.elevation.std() == pytest.approx(2.5, rel=0.005)
    alone = [generate_waves(*each, duration=600, seed=2) for each in ((1.5, 5), (2, 11))]
    variances = [surface_velocity(each)[0].var() for each in alone]
    # Within a run, which is half of the sea's period.
    found = np.cov(surface_velocity(sea)[:, :6000])
    assert np.diag(found) == pytest.approx(variances, rel=0.002)


def test_a_system_without_height_leaves_the_other_as_it_is_alone():
    sea = generate_sea([WaveSystem(0, 0, 40), WaveSystem(2, 9)], duration=100, seed=4)
    assert sea.headings is None
    assert np.array_equal(sea.elevation, generate_waves(2, 9, duration=100, seed=4).elevation)


def test_the_components_add_up_to_the_surface():
    systems = [WaveSystem(1, 4, -30, Spreading("cos_n", 2)), WaveSystem(2, 9, 70)]
    sea = generate_sea(systems, duration=50, seed=0)
    omega, amplitude, heading, phase = sea.components().T
    time = np.arange(len(sea.elevation))[:, None] * sea.time_step
    assert np.cos(omega * time + np.radians(phase)) @ amplitude == pytest.approx(sea.elevation)
    assert 4 * np.sqrt(np.sum(amplitude[heading == 70] ** 2) / 2) == pytest.approx(2, rel=0.002)


@pytest.mark.parametrize(("function", "exponent"), [("cos2s", 4), ("cos_n", 0), ("cos_n", np.nan)])
def test_an_unknown_spreading_is_refused(function, exponent):
    with pytest.raises(InputError, match="spreading"):
        Spreading(function, exponent)
