"""Three limit states of Fekhari's thesis (2024), with probabilities from quadrature."""

import numpy as np

from mudline.reliability import LimitFunction, Variable

STANDARD = {"x1": Variable.normal(0, 1), "x2": Variable.normal(0, 1)}
MEANS = (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)


def parabolic(x):
    return (x[:, 0] - x[:, 1]) ** 2 - 8 * (x.sum(axis=1) - 5)


def four_branch(x):
    along, across = np.abs(x.sum(axis=1)), np.abs(x[:, 0] - x[:, 1])
    return np.minimum(3 + 0.1 * across**2 - along / np.sqrt(2), 7 / np.sqrt(2) - across)


def rp38(x):
    x1, x2, x3, x4, x5, x6, x7 = x.T
    above = x4**2 - 4 * x5 * x6 * x7**2 + x4 * (x6 + 4 * x5 + 2 * x6 * x7)
    return 1 - x1 * x2**3 / (2 * x3**3) * above / (x4 * x5 * (x4 + x6 + 2 * x6 * x7)) / 155_900


CASES = {
    "parabolic": (LimitFunction(parabolic, STANDARD), 1.320357e-4),
    "four-branch": (LimitFunction(four_branch, STANDARD), 2.222795e-3),
    "RP38": (
        LimitFunction(rp38, {f"x{i}": Variable.normal(m, m / 10) for i, m in enumerate(MEANS, 1)}),
        8.051e-3,
    ),
}
SAMPLING = ("monte_carlo", "form_is", "subset", "cross_entropy", "nais", "bancs")
