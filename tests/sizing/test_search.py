"""The search among plates, against trying every choice."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.sizing.search import OF_FREQUENCY, Allowance, Problem


def random_problem(seed, cans, plates, *, is_coupled=True):
    """Stress falls with the thinner wall and rises with the step. Walls stiffen the structure."""
    rng, walls = np.random.default_rng(seed), np.linspace(0.6, 1.5, plates)
    lower, upper = walls[:, None], walls[None]
    stress = np.log((1 + 0.6 * np.abs(lower - upper)) / np.minimum(lower, upper))
    shares, low = rng.uniform(-0.01, 0.08, cans), rng.uniform(-0.15, 0.06)
    slopes = rng.uniform(-0.5, 2, cans - 1) * is_coupled
    return Problem(
        counts=np.full(cans, plates),
        mass=np.outer(rng.dirichlet(np.full(cans, 5)), walls),
        steps=np.zeros((cans - 1, plates, plates)),
        stiffness=np.outer(shares, 1 - 1 / walls),
        tilt=np.outer(np.linspace(-0.1, 0.1, cans), np.log(walls)),
        window=(low, low + rng.uniform(0.03, 0.2)) if is_coupled else (-9.0, 9.0),
        places=np.arange(cans - 1),
        stress=np.repeat(stress[None], cans - 1, axis=0),
        free=np.ones(cans - 1, bool),
        allowance=Allowance(rng.uniform(-0.2, 0.5, cans - 1), slopes, -0.5 * slopes),
    )


def least_mass(problem):
    """By plain loops, and without the problem's own methods."""
    best, allowed = np.inf, problem.allowance
    for choice in product(*map(range, problem.counts)):
        mass = sum(problem.mass[can, plate] for can, plate in enumerate(choice))
        frequency = sum(problem.stiffness[can, plate] for can, plate in enumerate(choice))
        if mass < best and problem.window[0] <= frequency <= problem.window[1]:
            stresses = [problem.stress[i, choice[i], choice[i + 1]] for i in problem.places]
            tilt = sum(problem.tilt[can, plate] for can, plate in enumerate(choice))
            limits = allowed.value + allowed.slope * frequency + allowed.tilt_slope * tilt
            best = mass if (stresses <= limits).all() else best
    return best


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_under_given_loads_the_lightest_choice_is_found_exactly(seed):
    problem = random_problem(seed, 5, 6, is_coupled=False)
    assert problem.cost(problem.lightest(np.zeros(5, int))) == pytest.approx(least_mass(problem))


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([0, 6]))
def test_with_loads_and_a_window_that_follow_the_frequency_it_is_within_a_percent(seed, start):
    problem = random_problem(seed, 5, 7)
    cost, least = problem.cost(problem.lightest(np.full(5, start))), least_mass(problem)
    if np.isfinite(least):
        assert least - 1e-12 <= cost <= 1.01 * least
    else:
        assert cost > OF_FREQUENCY[0]


def test_a_thick_start_and_a_thin_one_end_alike_with_many_cans_and_plates():
    problem = random_problem(3, 25, 80)
    thin, thick = (problem.cost(problem.lightest(np.full(25, start))) for start in (0, 79))
    assert thin < OF_FREQUENCY[0]
    assert thin == pytest.approx(thick, rel=0.003)
