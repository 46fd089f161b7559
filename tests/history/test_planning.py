"""The annual reliability index in service, and the inspection plan."""

import numpy as np
import pytest
from scipy import stats

from tests.history import cases
from tests.history.cases import said, scada

TABLE, START = scada(60), "2012-03-01"


def detail(log_a, **more):
    return {
        "section": "mudline",
        "stress": "normal",
        "curve": cases.CURVE | {"log_a": [log_a]},
    } | more


@pytest.fixture(scope="module")
def study(folder):
    """Two details of which each needs inspections, on a curve of one slope, and two of DNV's."""
    details = {"a": detail(cases.LOG_A - 0.35), "b": detail(cases.LOG_A - 0.3)}
    steel = {"section": "mudline", "stress": "normal", "stress_concentration": 1.1}
    details |= {"steel": steel, "corroding": steel | {"protection_years": 15}}
    return cases.Simulated(design={"conditions": 60}, fatigue={"details": details})


@pytest.fixture(scope="module")
def usual(study):
    return study.follow(TABLE, start=START, years=30)


def test_the_s_n_index_is_the_closed_form_of_lognormal_variables(usual):
    """In the recommended model, on one slope, the logarithm of the margin is normal. The error of
    the damage's own estimate lowers the index a little."""
    load, scf, critical = np.log1p(np.array([0.15, 0.1, 0.3]) ** 2)
    scatter = 0.2 * np.log(10)
    mean = 2 * scatter - critical / 2 + 2 * (load + scf)
    std = np.sqrt(scatter**2 + critical + 16 * (load + scf))
    consumed = usual.data["consumed"].sel(place="a").interp(years=np.arange(9.0, 31)).data
    failed = stats.norm.sf((mean - np.log(consumed)) / std)
    exact = stats.norm.isf(np.diff(failed) / (1 - failed[:-1]))
    assert usual.places["a"].reliability.calibration.sn_index[9:] == pytest.approx(
        exact - 0.02, abs=0.02
    )


@pytest.mark.parametrize("name", ["a", "steel", "corroding"])
def test_the_calibrated_index_follows_the_s_n_index_from_a_quarter_of_the_life(usual, name):
    fit = usual.places[name].reliability.calibration
    gaps = np.abs(np.array(fit.sn_index[6:], float) - np.array(fit.crack_index[6:], float))
    assert fit.gap == pytest.approx(np.nanmax(gaps))
    assert fit.gap < 0.15


@pytest.mark.parametrize("model", ["lognormal", "normal", "slot"])
def test_it_does_so_in_every_built_in_model(study, model):
    found = study.follow(TABLE, start=START, reliability={"models": [model]})
    assert max(place.reliability.calibration.gap for place in found.places.values()) < 0.15


def test_the_plan_holds_the_target_with_no_inspection_before_it_is_needed(usual):
    plan, target = usual.summary.plan, usual.summary.target
    assert {"a", "b"} <= {work.weld for work in plan}
    assert all(work.index < target and work.years < 30 for work in plan)
    for place in usual.places.values():
        assert min(index or 9 for index in place.reliability.planned) >= target
    assert plan[0].years == min(place.reliability.crossing or 99 for place in usual.places.values())


def test_the_plan_s_index_is_what_making_its_first_inspections_gives(study, usual):
    first = usual.summary.next_work
    assert usual.summary.years < first[0].years < 14.5  # It must not lie in the future.
    made = [{"weld": work.weld, "date": work.date} for work in first]
    found = study.follow(TABLE, start=START, years=30, inspections=made)
    planned = usual.places[first[0].weld].reliability
    expected = planned.planned[planned.years.index(first[0].years)]
    assert found.places[first[0].weld].reliability.index[0] == pytest.approx(expected, abs=0.06)


def test_a_weld_that_was_just_inspected_is_not_inspected_again_for_the_same_target(study):
    keys = {"reliability": {"target_index": 4.8, "accept": "target_index"}, "start": START}
    found = study.follow(TABLE, inspections={"weld": "a", "date": "2020-02-25"}, **keys)
    assert {work.weld: work.work for work in found.summary.next_work}["a"] == "repair"


def test_a_better_method_needs_fewer_inspections(study, usual):
    poor = study.follow(TABLE, start=START, years=30, plan={"conditions": "bad"})
    good = study.follow(TABLE, start=START, years=30, plan={"conditions": "good"})
    assert len(good.summary.plan) < len(usual.summary.plan) < len(poor.summary.plan)


def test_a_finding_at_one_weld_moves_the_index_of_the_others(study, usual):
    def index(name, **finding):
        made = {"weld": "a", "date": "2020-02-20"} | finding
        found = study.follow(TABLE, start=START, years=30, inspections=made)
        return [found.places[each].reliability.index[0] for each in name], found

    before = np.array([usual.places[name].reliability.index[0] for name in "ab"])
    assert (index("ab")[0] > before + np.array([0.3, 0.005])).all()
    after, found = index("ab", depth=0.012)
    assert (after < before - np.array([0.5, 0.1])).all()
    assert said(found, "a has a crack that is not repaired")
    assert next(work.work for work in found.summary.plan if work.weld == "a") == "repair"


def test_a_repaired_weld_has_the_s_n_index_of_a_new_one_under_the_load_that_was_learned(study):
    """Survival until the repair is the only finding, and tells of the stress."""
    found = study.follow(TABLE, start=START, repairs={"weld": "steel", "date": "2020-03-01"})
    fresh, index = (
        found.places["steel"].reliability.calibration.sn_index,
        found.places["steel"].reliability.index,
    )
    assert index[5:12] == pytest.approx(fresh[5:12], abs=0.1)
    assert all(ours > theirs for ours, theirs in zip(index[5:12], fresh[5:12], strict=True))


def test_a_repair_ends_the_warning_on_a_crack(study):
    found = {"weld": "a", "date": "2019-06-01", "depth": 0.02}
    mended = {"inspections": found, "repairs": {"weld": "a", "date": "2019-06-01"}}
    history = study.follow(TABLE, start=START, **mended)
    assert history.places["a"].reliability.index[0] > 3.3
    assert not said(history, "not repaired")


def test_a_crack_that_cannot_have_grown_is_not_forced_on_the_loads(study):
    keys = {"start": "2020-01-01", "years": 10}
    found = study.follow(
        TABLE, inspections={"weld": "a", "date": "2020-02-01", "depth": 0.03}, **keys
    )
    alone = study.follow(TABLE, **keys)
    assert said(found, "cannot explain the crack of 30 mm")
    assert (found.summary.plan[0].weld, found.summary.plan[0].work) == ("a", "repair")
    assert found.places["b"].reliability.index[-1] == alone.places["b"].reliability.index[-1]


def test_without_a_random_resistance_there_is_no_plan(study):
    fixed = {"distribution": "constant", "mean": 1}
    model = {"sure": {"critical_damage": fixed, "endurance": fixed}}
    found = study.follow(TABLE, reliability={"models": model})
    assert found.summary.plan is None
    assert said(found, "There is no inspection plan")
