"""Annual probabilities and robustness, against closed forms and Slot et al. (2019)."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from mudline.fatigue import dnv_curve
from mudline.reliability import (
    Growth,
    LimitState,
    StressResponse,
    Variable,
    allowed_stress,
    estimate,
    over_time,
    perturbed_law_indices,
)
from tests.reliability import quadrature
from tests.reliability.test_estimators import CRITICAL, ENDURANCE, SYSTEM

MOMENTS = {"critical_damage": (1, 0.3), "endurance": (1, 0.2), "load": (1, 0.1)}


def lognormal(damage, moments=MOMENTS):
    """A state with a slope of 4, and its probability of failure by each year."""
    variables = {name: Variable.lognormal(*pair) for name, pair in moments.items()}
    state = LimitState(
        damage,
        variables.pop("critical_damage"),
        variables.pop("endurance"),
        {},
        1.5,
        variables,
        Growth(25, StressResponse.power(4)),
    )
    means, stds = np.array(list(moments.values())).T
    variances, powers = np.log1p((stds / means) ** 2), np.array([-1, -1, 4])
    centre = np.log(damage / 1.5) + powers @ (np.log(means) - variances / 2)
    return state, lambda years: stats.norm.cdf(
        (centre + np.log(years / 25)) / np.sqrt(powers**2 @ variances)
    )


def damage_for(pf):
    return np.exp(
        optimize.brentq(lambda level: np.log(lognormal(np.exp(level))[1](25) / pf), -5, 1)
    )


def slot(level, slope):
    critical, concentration, scatter = {
        4: (0.3, 0.1, 0.2),
        6: (0.4, 0.15, 0.15),
        10: (0.5, 0.15, 0.25),
    }[slope]
    mean = np.exp((np.log(10) * scatter) ** 2 / 2)
    factors = {"load": Variable.lognormal(1, 0.15), "scf": Variable.lognormal(1, concentration)}
    endurance = Variable.lognormal(mean, mean * np.sqrt(mean**2 - 1))
    return LimitState(
        level,
        Variable.normal(1, critical),
        endurance,
        {},
        1.0,
        factors,
        Growth(20, StressResponse.power(slope)),
    )


@pytest.mark.parametrize("pf", [1e-2, 1e-4, 1e-8, 1e-12])
def test_annual_probabilities_are_those_of_the_closed_form(pf):
    (state, exact), years = lognormal(damage_for(pf)), np.arange(2.0, 51)
    history = over_time(state, years)
    assert history.cumulative == pytest.approx(exact(years), rel=0.01, abs=0)
    annual = (exact(years) - exact(years - 1)) / (1 - exact(years - 1))
    assert history.annual == pytest.approx(annual, rel=0.01, abs=0)
    assert history.crossing(3.3) == next(iter(years[annual > stats.norm.sf(3.3)]), None)


@pytest.mark.parametrize("damage", [0.7, 3.0, 12.0])
def test_the_annual_probability_stays_exact_where_most_failures_came_before(damage):
    """A narrow critical damage leaves few of all failing samples to each year."""
    moments = MOMENTS | {"critical_damage": (1, 0.05)}
    (state, exact), years = lognormal(damage, moments), np.arange(10.0, 51)
    annual = over_time(state, years, given_survival=False).annual
    assert annual == pytest.approx(exact(years) - exact(years - 1), rel=0.05, abs=0)


@pytest.mark.parametrize("pf", [1e-2, 1e-4, 1e-8, 1e-12])
def test_perturbed_law_indices_are_those_of_the_closed_form(pf):
    damage, covered = damage_for(pf), []
    found = perturbed_law_indices(lognormal(damage)[0])
    assert len(found) == 3 * 2 * 4
    for change in found:
        mean, std = MOMENTS[change.variable]
        moments = (
            (mean, std * (1 + change.delta))
            if change.moment == "std"
            else (mean + change.delta * std, std)
        )
        exact = lognormal(damage, MOMENTS | {change.variable: moments})[1](25) / pf
        assert 1 + change.index == pytest.approx(exact, rel=0.01)
        covered.append(change.low <= exact - 1 <= change.high)
    assert np.mean(covered) > 0.7


@pytest.mark.parametrize(
    ("slope", "level", "pf"),
    [(4, 0.0767756, 4.309e-3), (6, 0.0253781, 1.2377e-2), (10, 0.00447442, 3.1692e-2)],
)
def test_slot_s_designs_for_an_annual_index_of_3_3(slope, level, pf):
    scale = allowed_stress(slot(0.01, slope), 3.3, given_survival=False)
    assert 0.01 * scale**slope == pytest.approx(level, rel=0.005)
    assert over_time(slot(level, slope), 20).cumulative == pytest.approx(pf, rel=0.005)


def test_slot_s_table_6_is_met_by_form():
    def index(level, bias=1.0):
        state = replace(slot(level, 4), stress_scale=1 / bias)
        late, early = (estimate(replace(state, year=year), ["form"])[0].pf for year in (20, 19))
        return stats.norm.isf(late - early)

    level = optimize.brentq(lambda level: index(level) - 3.3, 0.07, 0.1, xtol=1e-6)
    assert level == pytest.approx(0.0854683, rel=0.005)
    table = [round(index(level, bias), 1) for bias in np.linspace(0.95, 1.05, 11)]
    assert table == [3.1, 3.2, 3.2, 3.2, 3.3, 3.3, 3.3, 3.4, 3.4, 3.4, 3.5]


@pytest.mark.parametrize("model", CRITICAL)
@settings(max_examples=15)
@given(st.floats(-6, 0), st.floats(0, 2), st.floats(0, 0.03))
def test_the_yearly_integration_agrees_with_quadrature_for_yaw_of_both_signs(
    model, level, soil, yaw
):
    def damage(x):
        return np.exp(level) * x[:, 0] ** -soil * np.exp(yaw * x[:, 1] ** 2)

    found = over_time(LimitState(damage, CRITICAL[model], ENDURANCE, SYSTEM), 1).cumulative
    assert found == pytest.approx(quadrature.probability(damage, model), rel=0.06, abs=0)


def test_a_bounded_critical_damage_is_reached_from_afar():
    state = LimitState(0.1, Variable.uniform(0.5, 1.5), ENDURANCE, median_factor=1.0)
    sampled = estimate(state, ["form_is"])[0]
    assert over_time(state, 1).cumulative == pytest.approx(
        sampled.pf, rel=4 * sampled.variation + 0.02, abs=0
    )


def test_the_annual_index_does_not_recover_once_most_have_failed():
    history = over_time(lognormal(8.0)[0], np.arange(1, 51))
    assert history.cumulative[-1] > 0.999
    assert not (history.index[5:] > 1).any()


def test_stress_passes_through_both_slopes_and_the_curve_changes_with_time():
    ranges, cycles = np.array([20.0, 60, 110]), np.array([1e8, 1e6, 1e5])
    curves = dnv_curve(), dnv_curve(environment="free_corrosion")
    coated, bare = (
        StressResponse.of(lambda x, curve=curve: curve.damage(x * ranges, cycles))
        for curve in curves
    )
    growth, nominal = Growth(20, coated, 0.1, 15, bare), curves[0].damage(ranges, cycles)
    for factor in (0.3, 1.2, 8):
        protected, corroding = (curve.damage(factor * ranges, cycles) for curve in curves)
        found = growth.damage(np.array([nominal]), np.log([factor]), np.array([10.0, 25]))
        assert found[:, 0] - 0.1 == pytest.approx(
            [protected / 2, 0.75 * protected + corroding / 2], rel=0.005
        )
