"""What is said of the annual index against its target."""

import numpy as np
import pytest
from scipy import stats

from mudline.config.reliability import ReliabilitySettings
from mudline.reliability import Growth, LimitState, StressResponse, Variable
from mudline.study.analysis.probability import DamageError, analyse_state


def years_of(damage, initial=0.0, **settings):
    growth = Growth(25, StressResponse.power(3), initial)
    state = LimitState(damage, Variable.normal(1, 0.3), Variable.constant(1), growth=growth)
    settings = ReliabilitySettings(analyses=["years"], **settings)
    return analyse_state(state, settings, DamageError(0.1, 0.1), None, np.empty((0, 2))).years


def test_the_first_year_below_the_target_is_found_though_fewer_are_asked_for():
    cumulative = stats.norm.cdf(0.3 * np.arange(26) / 25, 1, 0.3)
    first = 1 + np.argmax(np.diff(cumulative) / (1 - cumulative[:-1]) > stats.norm.cdf(-3.3))
    assert 5 < first < 25
    assert years_of(0.3, years=5).shortfall(25) == f"below 3.3 from year {first}"


@pytest.mark.parametrize(("initial", "missed"), [(0.0, False), (0.02, False), (0.7, True)])
def test_a_detail_that_its_initial_damage_may_fail_does_not_meet_the_target(initial, missed):
    years = years_of(1e-3, initial)
    assert years.initial_pf == pytest.approx(np.ptp(stats.norm.cdf([0, initial], 1, 0.3)), rel=0.01)
    assert years.crossing is None
    assert bool(years.shortfall(25)) == ("if it survives" in years.verdict) == missed
