"""A series system, against a closed form and against plain sampling."""

import numpy as np
import pytest
from scipy import stats

from mudline import InputError
from mudline.reliability import (
    Growth,
    LimitState,
    StressResponse,
    Variable,
    over_time,
    series_system,
)

FACTORS = {"load": Variable.lognormal(1, 0.15), "scf": Variable.lognormal(1, 0.1)}


def state(damage, system=None, factors=FACTORS):
    growth = Growth(25, StressResponse.power(4))
    resistances = Variable.lognormal(1, 0.3), Variable.lognormal(1, 0.4)
    return LimitState(damage, *resistances, system or {}, 2.0, factors, growth)


@pytest.mark.parametrize("damage", [0.02, 0.1, 0.3])
def test_one_detail_is_its_own_system(damage):
    alone, system = over_time(state(damage), 25), series_system([state(damage)], ["load"])
    assert system.cumulative == pytest.approx(alone.cumulative, rel=0.03)
    assert system.index == pytest.approx(alone.index, abs=0.01)


def test_details_with_nothing_in_common_fail_independently():
    states = [state(damage) for damage in (0.2, 0.3, 0.4)]
    survival = np.prod([1 - over_time(each, 25).cumulative[0] for each in states])
    assert series_system(states).cumulative[0] == pytest.approx(1 - survival, rel=0.01)


def test_a_common_load_and_soil_give_what_sampling_gives():
    rng, count, damages = np.random.default_rng(0), 400_000, np.linspace(0.15, 0.3, 8)
    soil = {"soil": Variable.uniform(0.5, 1.5)}
    states = [state(lambda rows, d=d: d / rows[:, 0], soil) for d in damages]

    def lognormal(std, *shape):
        spread = np.sqrt(np.log1p(std**2))
        return rng.lognormal(-(spread**2) / 2, spread, (*shape, count))

    demand = (
        damages[:, None] / rng.uniform(0.5, 1.5, count) * (lognormal(0.15) * lognormal(0.1, 8)) ** 4
    )
    years = (25 * 2.0 * lognormal(0.3, 8) * lognormal(0.4, 8) / demand).min(axis=0)
    found, annual = series_system(states, ["load"]), np.mean(years[years > 24] <= 25)
    assert found.cumulative[0] == pytest.approx(np.mean(years <= 25), rel=0.015)
    assert found.index[0] == pytest.approx(stats.norm.isf(annual), abs=0.015)


def test_an_empty_system_is_refused():
    with pytest.raises(InputError, match="needs limit states"):
        series_system([])
