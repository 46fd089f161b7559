"""Values that the public functions cannot use."""

import pytest

from mudline import InputError
from mudline.fatigue import Section, dnv_curve
from mudline.reliability import LimitFunction, LimitState, Variable, over_time
from mudline.waves import generate_waves
from mudline.wind import WindGrid, generate_wind

LAW, GRID = Variable.lognormal(1, 0.3), WindGrid.around_rotor(90, 63, points=3)
CALLS = {
    "positive mean": lambda: Variable.lognormal(-1, 0.3),
    "positive std": lambda: Variable.normal(1, -0.3),
    "lower below upper": lambda: Variable.uniform(2, 1),
    "factor on ranges": lambda: dnv_curve().scaled(-1),
    "cannot be negative": lambda: dnv_curve().damage([-10, 20]),
    "counts must be arrays of one length": lambda: dnv_curve().damage([1, 2], [1, 2, 3]),
    "loads must be": lambda: Section(6, 0.06).stresses({"mx": [1, 2], "my": [1, 2, 3]}, 0),
    "but is -1": lambda: generate_waves(2, 7, duration=10, seed=-1),
    "but is 0.5": lambda: generate_wind(9, 1, hub_height=90, grid=GRID, duration=9, seed=0.5),
    "critical_damage must be a Variable": lambda: LimitState(0.2, 1.0, LAW),
    "x must be a Variable": lambda: LimitFunction(sum, {"x": 1.0}),
    "lifetime=25": lambda: over_time(LimitState(0.2, LAW, LAW), [5, 25]),
    "over the years": lambda: LimitState(0.2, LAW, LAW, year=25),
}


@pytest.mark.parametrize("message", CALLS)
def test_an_unusable_value_is_refused_with_its_cause(message):
    with pytest.raises(InputError, match=message):
        CALLS[message]()
