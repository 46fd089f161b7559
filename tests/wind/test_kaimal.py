import numpy as np
import pytest

from mudline.wind import WindGrid, generate_wind

SPEED, STD, HUB = 12.0, 1.8, 90.0
GRID = WindGrid.around_rotor(HUB, 63.0, points=9)


def field(seed):
    return generate_wind(SPEED, STD, hub_height=HUB, grid=GRID, duration=1000, seed=seed)


@pytest.fixture(scope="module")
def velocity():
    return np.array([field(seed).velocity for seed in range(30)])


@pytest.fixture(scope="module")
def waves(velocity):
    return np.fft.rfft(velocity, axis=1, norm="forward"), np.fft.rfftfreq(velocity.shape[1], 0.125)


def test_the_mean_follows_the_power_law_and_the_hub_has_the_standard_deviation(velocity):
    assert velocity[0, :, :, 0, 0].mean(axis=0) == pytest.approx(
        SPEED * (GRID.z / HUB) ** 0.14, rel=1e-4
    )
    assert velocity[0, :, 4, 4].std(axis=0) == pytest.approx(
        STD * np.array([1, 0.8, 0.5]), rel=1e-3
    )
    assert velocity[..., 0].var(axis=1).mean() == pytest.approx(STD**2, rel=0.06)


@pytest.mark.parametrize(
    ("axis", "ratio", "length"), [(0, 1, 340.2), (1, 0.8, 113.4), (2, 0.5, 27.72)]
)
def test_each_component_has_the_kaimal_spectrum(waves, axis, ratio, length):
    amplitudes, frequency = waves
    density = 2 * np.mean(np.abs(amplitudes[..., axis]) ** 2, axis=(0, 2, 3)) / frequency[1]
    kaimal = (
        (ratio * STD) ** 2 * 4 * length / SPEED / (1 + 6 * frequency * length / SPEED) ** (5 / 3)
    )
    for low, high in [(0.003, 0.02), (0.02, 0.1), (0.1, 0.5), (0.5, 3.5)]:
        band = (frequency >= low) & (frequency < high)
        assert density[band].sum() == pytest.approx(kaimal[band].sum(), rel=0.05)


@pytest.mark.parametrize(("rows", "columns"), [(0, 1), (1, 0), (2, 2)])
def test_the_longitudinal_component_has_the_iec_coherence(waves, rows, columns):
    amplitudes, frequency = waves
    first, second = (
        amplitudes[:, :, : 9 - rows, : 9 - columns, 0],
        amplitudes[:, :, rows:, columns:, 0],
    )
    distance = GRID.row_step * np.hypot(rows, columns)
    measured = np.mean((first * second.conj()).real, axis=(0, 2, 3)) / np.mean(
        np.abs(first) ** 2, axis=(0, 2, 3)
    )
    iec = np.exp(-12 * distance * np.hypot(frequency / SPEED, 0.12 / 340.2))
    for band in (slice(2, 12), slice(12, 40), slice(40, 120), slice(300, 900)):
        assert measured[band].mean() == pytest.approx(iec[band].mean(), abs=0.03)


def test_the_seed_alone_decides_the_field(velocity):
    assert np.array_equal(field(0).velocity, velocity[0])
    assert not np.allclose(velocity[0], velocity[1])
