import numpy as np
import openturns as ot
import pytest
from scipy import optimize, stats

from mudline import InputError
from mudline.design import system_design
from mudline.reliability import LimitState, Probability, Variable, disagreement, estimate
from mudline.surrogate import fit_surrogate
from tests.reliability import quadrature
from tests.reliability.cases import CASES, SAMPLING

CRITICAL = {"lognormal": Variable.lognormal(1, 0.3), "normal": Variable.normal(1, 0.3, lower=0)}
ENDURANCE = Variable.lognormal(1, 0.2)
SYSTEM = {"soil": Variable.normal(1, 0.2, 0.5, 2), "yaw": Variable.normal(0, 5, -10, 10)}


@pytest.fixture(scope="module")
def surrogate():
    soil, yaw = system_design(20).T
    return fit_surrogate(
        np.column_stack([soil, yaw]), -0.9 * np.log(soil) + 0.004 * yaw + 0.0005 * yaw**2
    )


@pytest.mark.parametrize("model", CRITICAL)
@pytest.mark.parametrize("target", [1e-2, 1e-6, 1e-12])
def test_all_methods_agree_with_quadrature_over_the_surrogate(surrogate, model, target):
    def gap(level):
        return np.log(
            quadrature.probability(lambda x: np.exp(level + surrogate.predict(x)), model) / target
        )

    # The level of a constant damage is cheap to find, and leaves the quadrature a few steps.
    near = optimize.brentq(lambda x: quadrature.given_damage(np.exp(x), model) - target, -30, 1)
    level = optimize.newton(gap, near, tol=1e-4)
    state = LimitState(
        lambda x: np.exp(level + surrogate.predict(x)), CRITICAL[model], ENDURANCE, SYSTEM
    )
    form, *sampled = estimate(state)
    assert form.beta == pytest.approx(stats.norm.isf(target), abs=0.15)
    for result in sampled:
        assert abs(result.pf - target) < 3 * result.standard_error < 0.4 * target


@pytest.mark.parametrize(
    ("damage", "model", "expected"),
    [
        (0.07773, "lognormal", 9.84e-13),
        (0.07773, "normal", 6.8e-4),
        (6.258e-4, "lognormal", 4.5e-95),
        (6.258e-4, "normal", 3.36e-6),
    ],
)
def test_recomputed_values_for_a_constant_damage_are_met(damage, model, expected):
    state = LimitState(damage, CRITICAL[model], ENDURANCE, median_factor=1.0)
    assert estimate(state, ["form_is"])[0].pf == pytest.approx(expected, rel=0.06, abs=0)


def test_the_median_curve_lies_two_standard_deviations_above_the_given_one():
    assert LimitState(0.1, CRITICAL["normal"], ENDURANCE).factor == pytest.approx(1.486, abs=5e-4)


@pytest.mark.parametrize("model", CRITICAL)
def test_r1_variables_that_the_limit_state_ignores_change_nothing(model):
    exact = quadrature.given_damage(0.4, model)
    state = LimitState(lambda x: np.full(len(x), 0.4), CRITICAL[model], ENDURANCE, SYSTEM)
    form, *sampled = results = estimate(state)
    assert form.beta == pytest.approx(
        estimate(LimitState(0.4, CRITICAL[model], ENDURANCE), ["form"])[0].beta, abs=1e-3
    )
    assert all(abs(result.pf - exact) < 3 * result.standard_error for result in sampled)
    assert disagreement(results) is None


def test_r1_methods_that_disagree_are_flagged():
    sampled = Probability("subset", 4e-4, 3.353, standard_error=2e-5)
    assert "1.00e-29" in disagreement([Probability("form", 1e-29, 11.26), sampled])
    assert "less than" in disagreement(
        [Probability("form", None, None, "below", bound=1e-20), sampled]
    )


def test_yaw_error_of_both_signs_is_sampled():
    def damage(x):
        return 0.02 * np.exp(0.025 * x[:, 1] ** 2)

    result = estimate(LimitState(damage, CRITICAL["lognormal"], ENDURANCE, SYSTEM), ["form_is"])[0]
    assert (
        abs(result.pf - quadrature.probability(damage, "lognormal"))
        < 3 * result.standard_error
        < 0.2 * result.pf
    )


@pytest.mark.parametrize("damage", [0.03, 0.05])
def test_a_flank_without_a_design_point_is_sampled(damage):
    """With so much scatter in the endurance, a negative critical damage is one."""
    spread = 0.85
    mean = np.exp(spread**2 / 2)
    endurance = Variable.lognormal(mean, mean * np.sqrt(mean**2 - 1))
    state = LimitState(damage, Variable.normal(1, 0.3), endurance, median_factor=1.0)
    exact = stats.norm.expect(
        lambda z: stats.norm.cdf(damage * np.exp(spread * z), 1, 0.3), lb=-9, ub=9
    )
    results = [estimate(state, ["form_is"], seed)[0] for seed in range(8)]
    assert [result.pf for result in results] == pytest.approx([exact] * 8, rel=0.025)
    assert all(abs(result.pf - exact) < 3.5 * result.standard_error for result in results)


@pytest.mark.parametrize(
    ("damage", "model"), [(0, "lognormal"), (0, "normal"), (1e-12, "lognormal")]
)
def test_r2_a_vanishing_damage_gives_a_bound_and_no_index(damage, model):
    for result in estimate(LimitState(damage, CRITICAL[model], ENDURANCE)):
        assert (result.status, result.pf, result.beta) == ("below", None, None)
        assert 0 < result.bound <= 1e-3


def test_r2_a_tiny_damage_can_still_exceed_a_normal_critical_one():
    density = stats.truncnorm.pdf(0, -1 / 0.3, np.inf, 1, 0.3)
    result = estimate(LimitState(1e-12, CRITICAL["normal"], ENDURANCE), ["form_is"])[0]
    assert result.pf == pytest.approx(density * 1e-12 * 1.04 / 1.486, rel=0.04, abs=0)


@pytest.mark.parametrize("damage", [1e3, 1e30])
def test_r2_a_huge_damage_gives_a_probability_of_one(damage):
    for result in estimate(LimitState(damage, CRITICAL["lognormal"], ENDURANCE)):
        assert result.pf == 1
        assert (
            result.status == "near_one"
            if result.beta is None
            else result.beta == pytest.approx(-18.56, abs=0.02)
        )


def test_a_damage_that_is_no_number_is_refused():
    with pytest.raises(InputError):
        LimitState(np.nan, CRITICAL["normal"], ENDURANCE)


def test_a_truncated_variable_has_the_quantiles_of_its_distribution():
    u = np.linspace(-5, 5, 21)
    expected = stats.truncnorm.ppf(stats.norm.cdf(u), -2.5, 5, 1, 0.2)
    assert SYSTEM["soil"].from_standard(u) == pytest.approx(expected, abs=1e-8)
    assert Variable.uniform(0, 4).share_outside(1, 9) == pytest.approx(0.25)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("method", SAMPLING)
def test_a_sampling_method_is_unbiased_and_states_its_own_scatter(method, case):
    (state, pf), count = CASES[case], {"nais": 12, "cross_entropy": 150}.get(method, 30)
    results = [estimate(state, [method], seed, effort=0.1)[0] for seed in range(count)]
    values, stated = np.array(
        [(result.pf or 0, result.standard_error or 0) for result in results]
    ).T
    assert abs(values.mean() - pf) < stats.t.ppf(0.995, count - 1) * stats.sem(values)
    assert 1 / 1.5 < np.sqrt(np.mean(stated**2)) / values.std(ddof=1) < 1.5
    assert results[0].calls > 2000


def test_form_finds_all_four_branches_and_sorm_mends_its_curvature():
    form = estimate(CASES["four-branch"][0], ["form"])[0]
    radii = [np.hypot(*point.values()) for point in (form.design_point, *form.other_points)]
    assert radii == pytest.approx([3, 3, 3.5, 3.5], abs=1e-3)
    for case, (state, pf) in CASES.items():
        assert estimate(state, ["sorm"])[0].pf == pytest.approx(pf, rel=0.01), case


def test_importance_factors_are_the_shares_of_the_log_variance():
    form = estimate(LimitState(0.3, CRITICAL["lognormal"], ENDURANCE), ["form"])[0]
    share = np.log(1.09) / np.log(1.09 * 1.04)
    assert form.importance == pytest.approx(
        {"critical_damage": share, "endurance": 1 - share}, abs=1e-4
    )


@pytest.mark.parametrize("method", ["sorm", *SAMPLING])
@pytest.mark.parametrize("damage", [0, 1e-12, 1e3])
def test_r2_no_method_invents_an_index_out_of_its_reach(method, damage):
    result = estimate(LimitState(damage, CRITICAL["lognormal"], ENDURANCE), [method], effort=0.1)[0]
    if result.beta is None:
        assert result.status == ("near_one" if damage > 1 else "below")
    else:
        assert result.beta == pytest.approx(-18.56, abs=0.05)


def test_an_openturns_variable_has_the_quantiles_of_its_distribution():
    variable, u = Variable.of(ot.WeibullMin(2, 1.5, 0.5), upper=6), np.linspace(-5, 5, 21)
    peer = stats.truncweibull_min(1.5, 0, 2.75, 0.5, 2)
    assert variable.from_standard(u) == pytest.approx(peer.ppf(stats.norm.cdf(u)), rel=1e-6)
    assert variable.cdf(variable.from_standard(u)) == pytest.approx(stats.norm.cdf(u), rel=1e-6)
    moved = Variable.uniform(0, 12**0.5).perturbed(1, 2)
    assert (moved.lower, moved.upper) == pytest.approx((1 - 3**0.5, 1 + 3 * 3**0.5))
