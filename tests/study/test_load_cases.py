"""Events, commissioning, calms and long cycles, with the stand-in solver and by hand."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.config import load_config
from mudline.design import choose
from mudline.errors import InputError
from mudline.study.analysis.plans.idling import stratified_importance, with_idling
from tests.solver import PERIOD
from tests.studies import HEADER, synthetic_rows
from tests.study.test_results import LIFE, nominal_range

pytestmark = pytest.mark.usefixtures("undrawn")
THRUST = 300.0  # kN for each m/s


def miner(size, cycles):
    """Of so many cycles of a range in kN, on the stand-in's curve."""
    return cycles * (1e3 * size) ** 3 / 10**25.5


def write_timed(study, rows, step="10min"):
    times = pd.date_range("2001-01-01", periods=len(rows), freq=step)
    table = pd.DataFrame(rows, times.rename("time"), HEADER.split(","))
    table.to_csv(study.folder / "site.csv")


def test_each_event_is_simulated_at_its_winds_and_counts_as_often_as_it_happens(study):
    events = {"seeds": 2, "duration": 30, "emergency_stops": 0, "shut_down": {"rated": 7}}
    study.configure(operation={"events": events}, design={"system_points": 1})
    study.order(thrust=THRUST)
    calls = [call for call in study.run() if "event" in call]
    assert sorted({(call["event"], call["wind_speed"], call["idling"]) for call in calls}) == [
        (event, speed, event == "start_up")
        for event in ("shut_down", "start_up")
        for speed in (3, 11.4, 25)
    ]
    assert {(c["event_time"], c["duration"], c["pitch_rate"], c["soil"]) for c in calls} == {
        (30, 60, 2, 1)
    }
    detail = study.summary["details"]["mooring"]
    for event, counts in (("start_up", (1000, 50, 50)), ("shut_down", (1000, 7, 50))):
        by_hand = miner(THRUST * np.array([3, 11.4, 25]), 25 * np.array(counts) / 2).sum()
        assert detail["load_cases"][event] == pytest.approx(by_hand)
    assert detail["load_cases"]["production"] == pytest.approx(detail["damage"]["value"])
    assert sum(detail["load_cases"].values()) == pytest.approx(detail["total_damage"])
    assert study.summary["runs"]["events"] == len(calls) == 12
    assert "about the same after a stop" not in study.output
    listed = list(csv.DictReader(study.mudline("cases").splitlines()))
    assert sum(bool(row["event"]) for row in listed) == 12

    study.configure(operation={"events": events | {"start_up": {"cut_in": 0, "rated": 100}}})
    assert study.run() == []
    by_hand = miner(THRUST * np.array([11.4, 25]), 25 * np.array([100, 50]) / 2).sum()
    assert study.summary["details"]["mooring"]["load_cases"]["start_up"] == pytest.approx(by_hand)


def test_a_solver_that_ignores_its_event_is_found_out(study):
    study.configure(operation={"events": {"seeds": 2, "duration": 30}}, design={"system_points": 1})
    study.run()
    assert "The loads are about the same after a stop as before it" in study.output


def test_no_other_wind_stands_in_for_an_event_whose_runs_all_failed(study):
    study.configure(operation={"events": {"seeds": 2, "duration": 30}}, design={"system_points": 1})
    study.configure(failures={"tolerance": 0.4})
    study.order(fault="crash", when={"wind_speed": 25, "idling": False})
    assert "shut_down at 25 m/s failed" in study.mudline("run", fails=True)


def test_events_are_counted_from_a_record_and_not_across_its_gaps(study):
    rows = synthetic_rows(2000)
    rows[100::200, 0], rows[1950, 0] = 2.0, 27.0
    write_timed(study, rows)
    lines = (study.folder / "site.csv").read_text().splitlines(keepends=True)
    (study.folder / "site.csv").write_text("".join(lines[:91] + lines[101:]))
    events = {"counts": "record", "seeds": 2, "duration": 30, "emergency_stops": 0}
    study.configure(operation={"events": events}, design={"system_points": 1})
    study.order(thrust=THRUST)
    study.run()
    years, parts = 1988 * 600 / (LIFE / 25), study.summary["details"]["mooring"]["load_cases"]
    for event, calms in (("start_up", 10), ("shut_down", 9)):
        counts = np.array([calms / years, 50, 1 / years])
        by_hand = miner(THRUST * np.array([3, 11.4, 25]), 25 * counts / 2).sum()
        assert parts[event] == pytest.approx(by_hand)


def test_counts_from_a_record_without_times_are_refused(study):
    study.configure(operation={"events": {"counts": "record"}})
    assert "has no record with times" in study.mudline("run", fails=True)


@pytest.mark.parametrize(
    ("blocks", "has_events"),
    [
        ({}, False),
        ({"fatigue": {"welds": {}}}, True),
        ({"fatigue": {"welds": {}}, "operation": {"events": False}}, False),
        ({"fatigue": {"welds": {}}, "simulator": {"idling": False}}, False),
        ({"operation": {"events": True}}, True),
    ],
)
def test_a_weld_study_has_events_unless_it_says_otherwise(blocks, has_events):
    config = load_config(overrides={"name": "a", "site": {"iec_class": "IB"}} | blocks)
    assert bool(config.events) == has_events


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"operation": {"commissioning_years": 180}}, "must be less. Give it in years"),
        ({"operation": {"events": True}, "simulator": {"idling": False}}, "needs idling runs"),
        ({"operation": {"events": {"start_up": {"cut_in": -1}}}}, "cut_in"),
    ],
)
def test_impossible_operation_is_refused(blocks, message):
    with pytest.raises(InputError, match=message):
        load_config(overrides={"name": "a", "site": {"iec_class": "IB"}} | blocks)


def test_commissioning_and_downtime_share_their_runs_and_are_shown_apart(study):
    study.write_record(rows := synthetic_rows(4))
    operation = {"downtime": 0.1, "commissioning_years": 5}
    study.configure(operation=operation, design={"system_points": 1})
    study.order(idling_factor=2)
    assert len(study.run()) == 8
    whole = miner(nominal_range(rows), LIFE / PERIOD).mean()
    shares = {"production": 0.8 * 0.9, "idling_after_fault": 8 * 0.08, "commissioning": 8 * 0.2}
    by_hand = {name: share * whole for name, share in shares.items()}
    assert study.summary["details"]["mooring"]["load_cases"] == pytest.approx(by_hand)


def rare_weather():
    """A hundredth of the time is one calm, and a two-hundredth one storm."""
    rows = np.tile([10, 1.2, 270, 2, 7, 270], (400, 1)).astype(float)
    rows[:, 2] = rows[:, 5] = np.linspace(0, 359, 400).round(1)
    rows[5::100, 0], rows[7::200, 0] = 1.0, 30.0
    return rows


def test_a_calm_and_a_storm_are_simulated_and_stand_for_their_own_time_alone(study):
    study.write_record(rows := rare_weather())
    design = {"conditions": 5, "system_points": 1, "method": "monte_carlo"}
    study.configure(design=design)
    study.order(idling_factor=3)
    assert sorted(call["wind_speed"] for call in study.run()) == [1, 10, 10, 10, 30]
    damages = miner(nominal_range(rows), LIFE / PERIOD) / len(rows)
    is_idle = rows[:, 0] != 10
    by_hand = {"production": damages[~is_idle].sum(), "idling": 27 * damages[is_idle].sum()}
    assert study.summary["details"]["mooring"]["load_cases"] == pytest.approx(by_hand)
    assert "The turbine is simulated as idling then" in study.output
    next(study.results.glob("store/*/origin.json")).write_text("")
    assert "Set design.idling_conditions" in study.mudline("run", fails=True)
    study.configure(design={"conditions": 7, "idling_conditions": True})
    assert len(study.run()) == 2


def test_a_study_of_the_first_release_keeps_its_plan_and_is_told_what_it_lacks(study):
    study.write_record(rare_weather())
    design = {"conditions": 5, "system_points": 1, "method": "monte_carlo", "seeds": 1}
    study.configure(design=design | {"idling_conditions": False})
    study.run()
    for path in [*study.results.glob("store/*/origin.json"), *study.stored("tally")]:
        path.unlink()
    study.configure(design=None)
    study.configure(design=design)
    assert study.run() == []
    assert "No simulated condition is below cut-in or above cut-out" in study.output
    study.configure(simulator={"version": "2"})
    assert {call["wind_speed"] for call in study.run()} == {10}
    study.configure(design={"idling_conditions": True})
    assert sorted(call["wind_speed"] for call in study.run()) == [1, 30]


@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(4, 12))
def test_plans_with_added_conditions_stay_nested_and_weigh_each_kind_rightly(seed, count):
    rng = np.random.default_rng(seed)
    candidates, kinds = rng.random((150, 2)), rng.choice([-1, 0, 1], 150, p=[0.05, 0.92, 0.03])

    def select(table, size):
        return choose(table, size, "monte_carlo", seed=seed)

    (small, added), (large, _) = (
        with_idling(select(candidates, size), candidates, kinds, select)
        for size in (count, count + 3)
    )
    assert set(small.indices) < set(large.indices)
    assert set(kinds[large.indices]) == set(kinds)
    if added:
        weights = 1 / stratified_importance(small, kinds, added)[small.indices]
        for weight, kind in zip(weights[-added:], kinds[small.indices[-added:]], strict=True):
            assert weight / weights.sum() == pytest.approx(np.mean(kinds == kind))


def test_long_cycles_enter_the_total_and_the_probability_with_no_further_run(study):
    """The wind is 8 m/s by night and 12 m/s by day, which makes one long cycle a day."""
    speed = np.tile(np.repeat([8.0, 12.0], 12), 20)
    rows = np.column_stack([speed, 0.1 * speed, 0 * speed + 270, speed / 8, speed, 0 * speed + 270])
    write_timed(study, rows, "1h")
    study.configure(design={"system_points": 1}, fatigue={"long_cycles": False})
    study.configure(reliability={"models": ["lognormal"]})
    study.order(thrust=5 * THRUST)
    study.run()
    apart = study.summary["details"]["mooring"]
    assert apart["total_damage"] == pytest.approx(apart["damage"]["value"])

    study.configure(fatigue={"long_cycles": True})
    assert study.run() == []
    joined, (night, day) = study.summary["details"]["mooring"], nominal_range(rows[[0, 12]])
    swing, days = 4 * 5 * THRUST + (night + day) / 2, LIFE / 86_400
    # The day's highest peak and the night's lowest valley leave the cycles that they were part of.
    by_hand = miner(swing, days) - (miner(night, days) + miner(day, days)) / 2
    assert joined["load_cases"]["long_cycles"] == pytest.approx(by_hand, rel=0.01)
    assert joined["damage"] == apart["damage"]
    assert joined["total_damage"] == pytest.approx(apart["total_damage"] + by_hand, rel=0.01)
    assert joined["models"]["lognormal"]["pf"] > apart["models"]["lognormal"]["pf"]
    markov = pd.read_csv(study.results / "tables" / "markov.csv").query("name == 'tension'")
    assert miner(markov["range"] / 1e3, markov["cycles"]).sum() == pytest.approx(
        joined["total_damage"], rel=0.01
    )


def test_idling_runs_lend_to_the_long_cycles_even_where_there_are_too_many_runs(study, monkeypatch):
    monkeypatch.setattr("mudline.study.analysis.life.long_cycles._MOST_RUNS", 6)
    speed = np.tile(np.repeat([2.0, 8.0, 8.5, 9.0], 6), 20)
    rows = np.column_stack(
        [speed, 0.1 * speed, 0 * speed + 270, speed / 8, 0 * speed + 8, 0 * speed + 270]
    )
    write_timed(study, rows, "1h")
    study.configure(design={"conditions": 12, "system_points": 1, "method": "herding"})
    study.order(thrust=5 * THRUST)
    assert sum(not call["idling"] for call in study.run()) > 6
    assert not [text for text in study.summary["warnings"] if "no run does" in text]
    assert study.summary["details"]["mooring"]["load_cases"]["long_cycles"] > 0


def test_without_times_a_warning_gives_the_likely_size_of_the_long_cycles(study):
    study.run()
    (warning,) = [text for text in study.summary["warnings"] if "longer than a run" in text]
    assert "no record with times" in warning
    assert "likely to raise the damage" in warning
    assert list(study.summary["details"]["mooring"]["load_cases"]) == ["production"]
