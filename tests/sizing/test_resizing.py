"""Resizing on one study's spectra: each constraint, what binds a can, and conflicts."""

from dataclasses import replace

import numpy as np
import pytest

from mudline.results.sizing import FirstFrequencies, Margined
from mudline.sizing.loads import LoadModel
from mudline.sizing.resizing import Resizer
from mudline.sizing.trials import start_of
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.in_memory import Steps
from tests.sizing.cases import brief_of, cans

pytestmark = pytest.mark.xdist_group("resizing")
FINE = {"thinnest": 0.03, "thickest": 0.12, "step": 0.002}


@pytest.fixture(scope="module")
def loads():
    study = (brief := brief_of()).study
    life = Steps(study, 2, lambda line: None).life(site := site_of(study), first_plan(study, site))
    return LoadModel([start_of(brief, life).trial], "code")


def resized(loads, walls=(0.06,) * 4, **sizing):
    brief = brief_of(structure={"cans": cans(walls)}, sizing={"plates": FINE} | sizing)
    found = Resizer(brief).lightest(loads)
    return found, np.array(found.design.walls), [b.constraints for b in found.bindings]


def test_each_limit_on_a_wall_holds_and_is_named_where_it_binds(loads):
    floor, fixed = [{"top": -12, "wall": 0.1}], [{"bottom": -4, "top": 3}]
    found, walls, binding = resized(
        loads, [0.069] * 4, floor=floor, fixed=fixed, step=0.016, slenderness=85
    )
    assert not found.broken
    assert walls.tolist() == [0.1, 0.084, 0.069, 0.072]
    assert binding == [["floor"], ["step"], ["fixed"], ["slenderness"]]


def test_a_window_is_kept_in_the_softest_soil(loads):
    free, _, binding = resized(loads)
    assert ["fatigue"] in binding
    low = 1.03 * free.frequencies.lowest
    found, _, binding = resized(loads, frequency=[low, 1])
    assert low <= found.frequencies.lowest < 1.002 * low < found.frequencies.nominal
    assert all("lowest_frequency" in names for names in binding)


@pytest.mark.parametrize(
    ("changes", "conflict"),
    [
        ({"sizing": {"floor": 0.09}}, ["floor", "plates"]),
        (
            {
                "sizing": {"fixed": [{"top": -12}]},
                "structure": {"cans": cans((0.025, *[0.06] * 3))},
            },
            ["fatigue", "fixed"],
        ),
        ({"sizing": {"frequency": [0.228, 1]}}, ["lowest_frequency", "plates"]),
        ({"sizing": {"frequency": [0.1, 0.2]}}, ["fatigue", "highest_frequency"]),
    ],
)
def test_a_conflict_names_its_constraints_and_no_other(loads, changes, conflict):
    resizer = Resizer(brief_of(**changes))
    assert not resizer.lightest(loads).is_feasible
    assert resizer.conflict(loads) == conflict


def test_loads_between_and_beyond_two_trials_follow_the_frequency(loads):
    """In the second the frequency is 10% higher, and each weld may have 1.1^2 times the stress."""
    (first,), names = loads.trials, [weld.name for weld in loads.trials[0].welds]
    welds = []
    for weld in first.welds:
        more = weld.allowed["code"].model_copy(
            update={"bound": weld.allowed["code"].bound + 0.19062}
        )
        welds.append(weld.model_copy(update={"allowed": {"code": more}}))
    hertz = first.frequencies.nominal
    higher = FirstFrequencies(nominal=1.1 * hertz, lowest=hertz, highest=2 * hertz)
    model = replace(
        loads, trials=[first, first.model_copy(update={"welds": welds, "frequencies": higher})]
    )
    known = np.array([weld.allowed["code"].bound for weld in first.welds])
    for factor in (0.97, 1.0, 1.04, 1.1):
        found = model.allowance(names, first.design, factor * hertz)
        assert found.value - known == pytest.approx(2 * np.log(factor), abs=0.004)


def test_a_trial_with_its_steel_elsewhere_does_not_spoil_the_slope(loads):
    """Three trials on a plane. The third has nearly the frequency of the first."""
    (first,), trials = loads.trials, []
    hertz, weld = first.frequencies.nominal, first.welds[0]
    for rise, tilt in ((0.0, 0.0), (0.02, 0.0), (0.003, 0.05)):
        walls = tuple(0.06 * np.exp(tilt * np.array([-1, -0.3, 0.3, 1])))
        allowed = {"code": Margined(value=0, bound=0.5 * rise - 0.6 * tilt)}
        changes = {
            "design": first.design._replace(walls=walls),
            "frequencies": FirstFrequencies(nominal=hertz * np.exp(rise), lowest=0, highest=1),
            "welds": [weld.model_copy(update={"allowed": allowed})],
        }
        trials.append(first.model_copy(update=changes))
    found = LoadModel(trials, "code").allowance([weld.name], first.design, hertz * np.exp(0.006))
    assert found.value == pytest.approx([0.003], abs=0.0005)
    assert found.slope == pytest.approx([0.5], abs=0.1)
