"""The test cases of HIPERWIND D4.3, chapters 4 and 5, against means from far larger samples."""

import numpy as np
import openturns as ot
import pytest
from scipy import stats

from mudline.design import fit_chaos, herd, integrate
from mudline.design.sampling import sobol


def mixture():
    def cut(*parts):
        weights, means, stds = zip(*parts, strict=True)
        mixed = ot.Mixture(list(map(ot.Normal, means, stds)), weights)
        return ot.TruncatedDistribution(mixed, ot.Interval(0, 1))

    first = cut((0.4, 0.22, 0.08), (1, 0.4, 0.066), (1.2, 0.66, 0.1), (0.6, 0.85, 0.045))
    parts = [
        (4000, [first, cut((1, 0.6, 0.15))], ot.ClaytonCopula(2)),
        (2000, [cut((1, 0.6, 0.12)), cut((1, 0.3, 0.1))], ot.GalambosCopula(0.9)),
        (800, [cut((1, 0.2, 0.05)), cut((1, 0.8, 0.05))], ot.ClaytonCopula(0.5)),
    ]
    rows = []
    for count, marginals, copula in parts:
        shares = sobol(count, 2, 0)
        shares[:, 1] = copula.computeConditionalQuantile(shares[:, 1], ot.Sample(shares[:, :1]))
        rows.append(
            np.hstack(
                [
                    marginal.computeQuantile(u)
                    for marginal, u in zip(marginals, shares.T, strict=True)
                ]
            )
        )
    return np.vstack(rows), np.vstack(rows).sum(axis=1)


def gsobol():
    rows = stats.truncnorm(-5, 5, 0.5, 0.1).ppf(sobol(8192, 10, 0))
    return rows, np.prod((np.abs(4 * rows - 2) + 2) / 3, axis=1)


def truss(correlation=0.6):
    normals = stats.norm.ppf(sobol(8192, 10, 0))
    spread = np.sqrt(np.log(1.01))
    e1, e2, a1, a2 = (
        [2.1e11, 2.1e11, 2e-3, 1e-3] * np.exp(spread * normals[:, :4] - spread**2 / 2)
    ).T
    mixed = normals[:, 4:] @ np.linalg.cholesky(correlation + (1 - correlation) * np.eye(6)).T
    scale = 7.5e3 * np.sqrt(6) / np.pi
    loads = stats.gumbel_r(5e4 - np.euler_gamma * scale, scale).ppf(stats.norm.cdf(mixed))
    chords, diagonals = loads @ [36, 100, 140, 140, 100, 36], loads @ [2, 6, 10, 10, 6, 2]
    return np.column_stack([e1, e2, a1, a2, loads]), chords / (e1 * a1) + np.sqrt(2) * diagonals / (
        e2 * a2
    )


@pytest.mark.parametrize(
    ("case", "mean", "std", "tolerance"),
    [
        (mixture, 1.0634886, 0.305, 3e-4),
        (gsobol, 0.0762221, 0.02568, 0.015),
        (truss, 0.0794006, 0.0137784, 5e-4),
    ],
)
def test_herding_and_quadrature_give_the_reference_mean(case, mean, std, tolerance):
    rows, values = case()
    assert values.std() == pytest.approx(std, rel=5e-3)
    selected = herd(rows, 200)
    estimate = integrate(rows, selected, values[selected])
    assert estimate.value == pytest.approx(mean, rel=tolerance)
    assert estimate.low <= values.mean() <= estimate.high


@pytest.mark.parametrize(("correlation", "std"), [(0.6, 0.0137784), (0.0, 0.0110838)])
def test_chaos_gives_the_truss_s_moments_with_and_without_dependence(correlation, std):
    rows, values = truss(correlation)
    chaos = fit_chaos(rows, rows[:100], values[:100])
    assert chaos.mean == pytest.approx(0.0794006, rel=3e-4)
    assert chaos.predict(rows).std() == pytest.approx(std, rel=0.015)
    error = np.mean((chaos.predict(rows) - values) ** 2) / values.var()
    assert error / 5 < chaos.leave_one_out_error < 5 * error < 0.01


def test_chaos_gives_the_sobol_indices_of_ishigami_s_function():
    rows = 2 * np.pi * sobol(8192, 3, 0) - np.pi
    values = np.sin(rows[:, 0]) * (1 + 0.1 * rows[:, 2] ** 4) + 7 * np.sin(rows[:, 1]) ** 2
    chaos = fit_chaos(rows, rows[:200], values[:200])
    assert chaos.independent_mean == pytest.approx(3.5, rel=2e-3)
    assert chaos.first_order == pytest.approx([0.3139, 0.4424, 0], abs=0.005)
    assert chaos.total == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.005)


def test_the_leave_one_out_residuals_are_those_of_refitting():
    rows, values = gsobol()
    chaos = fit_chaos(rows, rows[:60], values[:60])
    matrix = chaos.basis.matrix(rows[:60], chaos.terms)
    left = matrix[0] @ np.linalg.lstsq(matrix[1:], values[1:60])[0]
    assert chaos.residuals[0] == pytest.approx(values[0] - left)
