import numpy as np
import pytest

from mudline.reliability import LimitFunction, Variable, sample_sensitivity, state_sensitivity


def test_sobol_s_indices_of_ishigami_s_function():
    def function(x):
        return np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2

    found = state_sensitivity(
        LimitFunction(function, dict.fromkeys("abcd", Variable.uniform(-np.pi, np.pi)))
    )
    assert found.first_order == pytest.approx([0.3139, 0.4424, 0, 0], abs=0.02)
    assert found.total == pytest.approx([0.5576, 0.4424, 0.2437, 0], abs=0.02)


def test_hsic_follows_its_definition_and_dependent_inputs_share_their_effect():
    x = np.random.default_rng(0).multivariate_normal(
        [0, 0, 0], [[1, 0.6, 0], [0.6, 1, 0], [0, 0, 1]], 20_000
    )
    assert sample_sensitivity(x, x[:, 0]).first_order == pytest.approx([1, 0.36, 0], abs=0.02)

    x, y = x[:300], x[:300, 0] ** 2 + 0.3 * x[:300, 2]
    centring = np.eye(300) - 1 / 300
    *inputs, output = (
        centring @ np.exp(-(np.subtract.outer(column, column) ** 2) / (2 * column.var())) @ centring
        for column in (*x.T, y)
    )
    expected = [
        np.sum(gram * output) / np.sqrt(np.sum(gram**2) * np.sum(output**2)) for gram in inputs
    ]
    assert sample_sensitivity(x, y).hsic == pytest.approx(expected, rel=1e-6)


def test_an_input_that_acts_in_the_tail_alone_shows_in_the_conditional_index():
    x = np.random.default_rng(0).random((4000, 3))
    found = sample_sensitivity(x, x[:, 0] + (x[:, 0] > 0.85) * x[:, 1])
    assert found.target[0] > 5 * found.target[2]
    assert found.conditional[1] > 3 * max(found.hsic[1], found.conditional[2])
