import numpy as np
import pytest
from scipy import optimize, special

from mudline.waves import Sea, generate_waves, water_kinematics
from mudline.waves.kinematics import diffraction_factor


@pytest.mark.parametrize(
    ("hs", "tp", "gamma"), [(4.0, 7.0, 5.0), (4.0, 8.0, np.exp(1.15)), (1.0, 9.0, 1.0)]
)
def test_the_sea_has_the_jonswap_spectrum_and_its_height(hs, tp, gamma):
    sea = generate_waves(hs, tp, duration=1000, seed=3)
    frequency = np.fft.rfftfreq(len(sea.elevation), sea.time_step)[1:]
    density = 2 * np.abs(np.fft.rfft(sea.elevation, norm="forward")[1:]) ** 2 * sea.period
    x = frequency * tp
    peak = gamma ** np.exp(-0.5 * ((x - 1) / np.where(x <= 1, 0.07, 0.09)) ** 2)
    iec = 0.3125 * hs**2 * tp * x**-5 * np.exp(-1.25 * x**-4) * (1 - 0.287 * np.log(gamma)) * peak
    band = (x > 0.6) & (x < 3)
    assert density[band] == pytest.approx(iec[band], rel=0.01)
    assert 4 * sea.elevation.std() == pytest.approx(hs, rel=0.005)


def test_a_regular_wave_moves_the_water_as_airy_says():
    time, omega, heights = np.arange(800) * 0.1, 2 * np.pi / 8, np.array([-20.0, -7.0, 0.0])
    k = optimize.brentq(lambda k: 9.81 * k * np.tanh(20 * k) - omega**2, 1e-3, 10)
    _, velocity, acceleration = water_kinematics(
        Sea(np.cos(omega * time), 0.1), heights, depth=20, gravity=9.81, samples=800
    )
    profile = omega * np.cosh(k * (heights + 20)) / np.sinh(20 * k)
    assert velocity == pytest.approx(np.outer(np.cos(omega * time), profile), abs=1e-8)
    assert acceleration == pytest.approx(np.outer(-omega * np.sin(omega * time), profile), abs=1e-8)


@pytest.mark.parametrize("ka", [0.02, 0.5, 1.0, 3.0])
def test_diffraction_gives_the_force_of_the_scattered_wave(ka):
    """The pressure of the whole Bessel series, summed around the pile."""
    angle, order = np.linspace(0, 2 * np.pi, 400, endpoint=False), np.arange(-25, 26)[:, None]
    ratio = special.jvp(order, ka) / special.h2vp(order, ka)
    radial = special.jv(order, ka) - ratio * special.hankel2(order, ka)
    pressure = ((-1j) ** order * radial * np.exp(1j * order * angle)).sum(axis=0)
    force = -2 * np.pi * np.mean(pressure * np.cos(angle))
    assert diffraction_factor(np.array(ka)) == pytest.approx(force / (2j * np.pi * ka), rel=1e-6)


@pytest.mark.parametrize("samples", [2000, 1999, 100])
def test_single_precision_gives_the_same_motion_at_any_number_of_samples(samples):
    sea, heights = generate_waves(3, 8, duration=100, seed=1), np.linspace(-20, 0, 5)
    given = {"depth": 20, "gravity": 9.81, "samples": samples}
    single = water_kinematics(sea, heights, **given, single_precision=True)
    for ours, exact in zip(single, water_kinematics(sea, heights, **given), strict=True):
        np.testing.assert_allclose(ours, exact, atol=3e-6)
