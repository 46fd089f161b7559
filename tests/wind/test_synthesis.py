"""Stored runs of external solvers stay valid only while a seed gives the same field."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.wind import WindGrid, generate_wind

HUB, STD, STEP = 90.0, 2.0, 0.125


def plain_field(speed, grid, steps, seed, angle):
    """Veers's method in NumPy and double precision, one frequency at a time."""
    z, y = (axis.ravel() for axis in np.meshgrid(grid.z, grid.y, indexing="ij"))
    order = np.argsort(np.hypot(y, z - HUB), kind="stable")
    distance = np.hypot(y[order, None] - y[order], z[order, None] - z[order])
    frequency = np.arange(1, steps // 2) / (steps * STEP)
    turns = np.random.default_rng(seed).random((len(frequency), len(y), 3), dtype=np.float32)
    waves = np.exp(2j * np.pi * turns.astype(float))
    for wave, decay in zip(waves, 12 * np.hypot(frequency / speed, 0.12 / 340.2), strict=True):
        if np.exp(-decay * min(grid.row_step, grid.column_step)) > 1e-3:
            rounded = np.exp(0.03 * np.round(np.log(decay) / 0.03))
            wave[order, 0] = np.linalg.cholesky(np.exp(-rounded * distance)) @ wave[:, 0]
    time = np.array([340.2, 113.4, 27.72]) / speed
    shares = 4 * time / (1 + 6 * frequency[:, None] * time) ** (5 / 3) * frequency[0]
    shares[0] += 1 - shares.sum(axis=0)
    waves *= STD * np.array([1, 0.8, 0.5]) * np.sqrt(shares / 2)[:, None]
    field = np.fft.irfft(np.pad(waves, ((1, 1), (0, 0), (0, 0))), axis=0, norm="forward")
    field[..., 0] += speed * (z / HUB) ** 0.14
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return field @ np.array([[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]])


@settings(deadline=None, derandomize=True, max_examples=40)
@given(
    speed=st.floats(0.5, 40),
    shape=st.tuples(st.integers(1, 8), st.integers(1, 8)),
    duration=st.floats(0.1, 60),
    seed=st.integers(0, 2**40),
    angle=st.sampled_from([0.0, 8.0, -30.0]),
)
def test_a_seed_gives_the_field_of_the_plain_method(speed, shape, duration, seed, angle):
    grid = WindGrid(*shape, 12.0, 9.0, 50.0)
    field = generate_wind(
        speed, STD, hub_height=HUB, grid=grid, duration=duration, seed=seed, inflow_angle=angle
    )
    expected = plain_field(speed, grid, len(field.velocity), seed, angle)
    np.testing.assert_allclose(field.velocity.reshape(expected.shape), expected, atol=1e-5 * STD)
