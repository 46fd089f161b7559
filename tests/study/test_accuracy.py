"""Studies that ask for an accuracy, with solvers whose damage is known in closed form."""

from collections import Counter

import numpy as np
import pytest
from scipy import special

import mudline
from mudline.config import load_config
from mudline.errors import InputError, RunError
from mudline.outputs.series import Series
from mudline.simulators.builtin.simulator import BuiltinSimulator
from mudline.simulators.command import CommandSimulator
from mudline.study.basis.plant import farm_counts, farm_cycles
from mudline.study.study import Study
from tests.solver import PERIOD, tension_range
from tests.studies import run_of, synthetic_rows
from tests.study.test_farm import lay_out, turbines

LIFE = 25 * 365.25 * 86400
CURVE = {"slopes": [3], "log_a": [27]}
QUICK = {"methods": ["form"], "analyses": ["years"], "models": ["recommended"], "years": 25}
SCATTER = 0.08  # Of the logarithm of a run's range, between seeds and between system points.


def range_of(case):
    """In N. Soft soil matters most in high waves, and turbulence adds to the load."""
    return 1e3 * tension_range(case) * case["soil"] ** (-0.1 * case["hs"]) + 2e5 * case["wind_std"]


def series_of(case, channels, factor=1.0):
    facts, time = case.as_json(), np.arange(0, case.duration + 0.1, PERIOD / 4)
    rng = np.random.default_rng([case.seed, round(1e4 * case.soil)])
    size = factor * range_of(facts) * rng.lognormal(-1.5 * SCATTER**2, SCATTER)
    load = size / 2 * np.cos(2 * np.pi * time / PERIOD)
    return Series(time, dict.fromkeys(channels, load), channels)


def by_hand(rows, soil=1.0, yaw=0.0):
    case = {"wind_speed": rows[:, 0], "wind_std": rows[:, 1], "hs": rows[:, 3]}
    return np.mean(range_of(case | {"soil": soil, "yaw": yaw}) ** 3) / 1e27 * LIFE / PERIOD


@pytest.fixture
def quick(study, monkeypatch, undrawn):
    """A study whose built-in simulator gives a cosine. `cases` are those that it was given."""
    study.cases = []

    def run(self, case, wind, folder):
        study.cases.append(case)
        return series_of(case, self.channels)

    monkeypatch.setattr(BuiltinSimulator, "run", run)
    monkeypatch.setattr(BuiltinSimulator, "make_wind", lambda *_: None)
    monkeypatch.chdir(study.folder)
    study.write_record(synthetic_rows(600))
    study.configure(simulator=None, design=None, fatigue=None, reliability=None)
    study.configure(
        simulator={"duration": 160},
        crop={"seconds": 120},
        design={"accuracy": 0.05},
        fatigue={"details": {"flap": {"channel": "blade_root_flap", "curve": CURVE}}},
        reliability=QUICK,
    )
    return study


def assessed(study, **design):
    study.cases.clear()
    study.configure(design=design)
    summary = mudline.assess("config.yaml", progress=False, cores=1)
    return summary, [(case.seed, case.soil, case.yaw) for case in study.cases]


def test_it_stops_at_the_accuracy_with_the_true_damage_and_the_true_reliability_index(quick):
    summary, runs = assessed(quick, accuracy=0.03)
    damage, (*_, before, last) = summary.details["flap"].damage, summary.learning
    assert summary.accuracy.is_reached
    assert damage.high / damage.value - 1 == pytest.approx(summary.accuracy.half_width)
    assert summary.accuracy.half_width <= 0.03 < max(before.half_width, before.system_accuracy)
    assert damage.low < by_hand(quick.rows) < damage.high
    assert len(set(runs)) == len(runs) == summary.runs.planned == last.runs
    nominal = {seed for seed, soil, yaw in runs if (soil, yaw) == (1, 0)}
    assert {seed for seed, *_ in runs} == nominal
    assert len(nominal) == last.conditions >= len(runs) / 2
    assert not [text for text in summary.warnings if "design." in text or "system point" in text]

    # Miner's sum is lognormal, so the probability is a mean over soil, yaw and the endurance.
    soil, yaw = np.linspace(0.5, 2, 151)[:, None], np.linspace(-10, 10, 41)
    weights = np.exp(-(((soil - 1) / 0.2) ** 2) / 2 - (yaw / 5) ** 2 / 2)
    damages = np.array([[by_hand(quick.rows, k, angle) for angle in yaw] for k in soil[:, 0]])
    quick.configure(reliability={"models": ["lognormal"], "median_factor": 1, "analyses": []})
    model = assessed(quick)[0].details["flap"].models["lognormal"]
    variances = np.log1p([0.3**2, 0.2**2])
    chances = special.ndtr((np.log(damages) + variances.sum() / 2) / np.sqrt(variances.sum()))
    pf = np.sum(weights * chances) / weights.sum()
    assert model.interval[0] < pf < model.interval[1]
    assert special.ndtri(model.pf) == pytest.approx(special.ndtri(pf), abs=0.12)


def test_noise_that_hides_the_effect_of_soil_is_not_taken_for_certainty(quick, monkeypatch):
    monkeypatch.setattr(f"{__name__}.SCATTER", 0.25)
    monkeypatch.setattr(f"{__name__}.range_of", lambda case: 1e5 * case["wind_speed"])
    for seed in range(3):
        assert assessed(quick, budget=128, seed=seed)[0].accuracy.system_error > 0.05


def test_a_finer_accuracy_and_a_larger_budget_start_with_the_same_runs(quick):
    coarse, first = assessed(quick, accuracy=0.1)
    cut, second = assessed(quick, accuracy=0.005, budget=470)
    longer, third = assessed(quick, budget=600)
    assert third[: len(first)] == first
    assert set(first) < set(second) < set(third)
    assert (len(second), len(third)) == (470, 600)
    assert (coarse.accuracy.is_reached, cut.accuracy.is_reached) == (True, False)
    assert "±0.5% was not reached" in cut.warnings[0]
    assert "Raise design.budget" in cut.warnings[0]
    assert (
        longer.details["flap"].damage.low < by_hand(quick.rows) < longer.details["flap"].damage.high
    )


def test_another_curve_draws_mostly_the_same_nominal_runs(quick):
    before = {run for run in assessed(quick)[1] if run[1:] == (1, 0)}
    detail = {"channel": "blade_root_flap", "curve": {"slopes": [3.5], "log_a": [29.9]}}
    quick.configure(fatigue={"details": {"flap": detail}})
    after = {run for run in assessed(quick)[1] if run[1:] == (1, 0)}
    assert before != after
    assert len(before & after) > 0.8 * min(len(before), len(after))


@pytest.mark.parametrize(
    ("limits", "conditions", "points"),
    [
        ({"conditions": 4, "system_points": 2}, 4, 2),
        ({"conditions": 70, "system_points": 1}, 70, 1),
    ],
)
def test_the_counts_are_upper_limits(quick, limits, conditions, points):
    summary, runs = assessed(quick, accuracy=0.01, **limits)
    assert len({seed for seed, *_ in runs}) == conditions
    assert len({tuple(point) for _, *point in runs}) == points
    assert any("Raise design.conditions. The stored" in text for text in summary.warnings)


@pytest.mark.parametrize(
    "blocks",
    [
        {"turbine": "nrel-5mw-onshore", "site": {"waves": False}},
        {
            "design": {
                "variables": {"damping": {"range": [0.5, 2]}},
                "added_points": [{"yaw": 10}],
            },
            "reliability": {
                "variables": {"damping": {"distribution": "uniform", "lower": 0.5, "upper": 2}}
            },
        },
        {"design": {"conditions": 1}},
    ],
    ids=["on land", "a further variable", "one condition"],
)
def test_other_systems_have_their_own_points(quick, blocks):
    quick.configure(**blocks)
    summary, runs = assessed(quick, budget=260)
    has_soil, damage = "turbine" not in blocks, summary.details["flap"].damage
    assert (len({soil for _, soil, _ in runs}) > 1) == has_soil
    assert {min(yaw for *_, yaw in runs), max(yaw for *_, yaw in runs)} == {-10, 10}
    truth = by_hand(quick.rows * [1, 1, 1, has_soil, 1, 1])
    assert damage.low < truth < (damage.high or np.inf)


def test_a_site_of_three_rows_is_drawn_again_and_again_with_new_seeds(quick):
    quick.write_record(synthetic_rows(3))
    summary, runs = assessed(quick, system_points=1)
    damage = summary.details["flap"].damage
    assert len(set(runs)) == len(runs) >= 100
    assert damage.low < by_hand(quick.rows) < damage.high < 1.05 * damage.value


def test_a_failed_run_widens_the_interval_and_downtime_has_its_seeds(quick, monkeypatch):
    quick.configure(operation={"downtime": 0.1}, failures={"tolerance": 0.05})
    whole, run = assessed(quick, budget=600)[0], BuiltinSimulator.run
    assert 2 * sum(case.is_idling for case in quick.cases) == len(quick.cases) <= 600

    def failing(self, case, *more):
        if case.seed % 50 == 0:
            raise RunError("It fell over.")
        return run(self, case, *more)

    monkeypatch.setattr(BuiltinSimulator, "run", failing)
    summary = assessed(quick)[0]
    damage = summary.details["flap"].damage
    assert summary.runs.failed
    assert damage.low < by_hand(quick.rows) < damage.high
    assert summary.accuracy.half_width > 1.5 * whole.accuracy.half_width


@pytest.mark.slow
def test_the_workflow_gives_the_numbers_of_assess_and_its_config_repeats_the_study(quick):
    in_memory = assessed(quick, accuracy=0.1)[0]
    assert "up to 2,000 runs for an accuracy of ±10%" in quick.mudline("plan")
    quick.run()
    assert "The accuracy of ±10% is reached" in quick.output
    assert quick.damage("flap")["value"] == pytest.approx(in_memory.details["flap"].damage.value)
    assert quick.status()["complete"]
    assert quick.status()["done"] == in_memory.runs.planned
    assert len(quick.mudline("cases").splitlines()) == in_memory.runs.planned + 1
    assert "uses all" in quick.mudline("clean")
    assert "asked for an accuracy of ±10%" in (quick.results / "report.html").read_text()
    again = mudline.assess(quick.summary["config"], progress=False)
    assert again.details["flap"].damage == in_memory.details["flap"].damage

    quick.cases.clear()
    quick.configure(design={"accuracy": 0.005, "budget": 300})
    quick.run()
    assert 0 < len(quick.cases) == quick.summary["runs"]["planned"] - in_memory.runs.planned


@pytest.mark.slow
def test_a_farm_goes_on_until_its_worst_turbine_has_the_accuracy(quick):
    rows = synthetic_rows(600)
    rows[:, 2] = 255 + rows[:, 2] / 12
    quick.write_record(rows)
    lay_out(quick, first=(0, 0), second=(400, 0), third=(800, 0))
    quick.configure(
        design={"accuracy": 0.06},
        farm={"layout": "layout.csv", "turbulence": "iec", "simulate": ["third"]},
    )
    quick.run()
    accuracy, farm = quick.summary["accuracy"], turbines(quick)
    assert (accuracy["is_reached"], accuracy["detail"][:8]) == (True, "flap of ")
    assert quick.status()["complete"]
    wakes = mudline.store.files.read_netcdf(quick.results / "wakes.nc")
    for name in ("second", "third"):
        felt = rows[wakes["row"]]
        felt[:, 1] = wakes["wind_std"].sel(turbine=name)
        assert by_hand(felt) > 1.1 * by_hand(rows)
        assert farm[name]["damage"]["value"] == pytest.approx(by_hand(felt), rel=0.06)
    in_memory = mudline.assess("config.yaml", progress=False).farm.worst_turbine
    assert in_memory.damage.value == pytest.approx(farm[in_memory.name]["damage"]["value"])


@pytest.mark.parametrize("simulate", [["third"], "all"])
def test_a_farm_has_room_for_each_simulated_turbine_unless_a_budget_is_given(quick, simulate):
    quick.write_record(synthetic_rows(600))
    lay_out(quick, first=(0, 0), second=(400, 0), third=(800, 0))
    quick.configure(farm={"layout": "layout.csv", "turbulence": "iec", "simulate": simulate})

    def study_with(**design):
        quick.configure(design={"accuracy": 0.05, **design})
        return Study.of(load_config(quick.folder / "config.yaml"))

    # The example farm's most damaged turbine needs about 1,000 conditions for 5%.
    assert farm_counts((usual := study_with()).config, usual.plant)[-1][0] > 1400
    assert 600 < farm_cycles((given := study_with(budget=1000)).config, given.plant)[-1] <= 1000


@pytest.mark.slow
def test_a_reference_solver_stops_at_the_accuracy_and_a_finer_one_reuses_its_runs(
    quick, monkeypatch
):
    calls = []

    def solve(self, case, wind, folder):
        calls.append((case.seed, case.soil, case.yaw))
        noise = np.random.default_rng(case.seed).lognormal(-1.5 * 0.05**2, 0.05)
        return series_of(case, {"blade_root_flap": "N m"}, 1.2 * noise)

    monkeypatch.setattr(CommandSimulator, "run", solve)
    solver = {"kind": "command", "command": ["true"], "output": "loads.csv", "wind": "none"}
    quick.configure(design={"accuracy": 0.1}, reference={"simulator": solver})
    counts = []
    for accuracy in (0.1, 0.04):
        quick.configure(design={"accuracy": accuracy})
        quick.run()
        damage, pairs = (
            quick.damage("flap"),
            quick.summary["details"]["flap"]["correction"]["pairs"],
        )
        assert quick.summary["accuracy"]["is_reached"]
        assert (
            damage["low"]
            < 1.2**3 * by_hand(quick.rows)
            < damage["high"]
            < (1 + accuracy) * damage["value"]
        )
        assert len(pairs) == len(set(calls))
        counts.append(len(pairs))
    assert counts[0] < counts[1] < 200
    assert len(calls) <= counts[1] + 1  # And a trial.
    assert all(
        0.7 < pair["solver"] / pair["twin"] / 1.2**3 < 1.7 or pair["nominal"] for pair in pairs
    )
    assert len({pair["soil"] for pair in pairs}) > 1


@pytest.mark.slow
@pytest.mark.snakemake
def test_any_solver_and_its_farm_survive_a_kill_in_a_later_cycle(study):
    lay_out(study, first=(0, 0), second=(400, 0))
    (study.folder / "curves.csv").write_text("wind_speed,ct\n3,0.8\n25,0.1\n")
    farm = {"layout": "layout.csv", "curves": "curves.csv", "rotor_diameter": 100}
    study.configure(design=None, farm=farm | {"simulate": "all", "deficit": "jensen"})
    study.configure(design={"accuracy": 0.05, "system_points": 3, "budget": 400})
    study.kill_during_call(100)
    (study.control / "hold").unlink()
    study.run()

    assert "runs give the damage to ±" in study.output
    runs = Counter((*run_of(call), call["wind_speed"], call["wind_std"]) for call in study.calls)
    assert sum(runs.values()) - len(runs) <= 1
    ranges = 1e3 * tension_range(
        {"wind_speed": study.rows[:, 0], "hs": study.rows[:, 3], "soil": 1, "yaw": 0}
    )
    assert (
        study.damage()["low"]
        < np.mean(ranges**3) / 10**25.5 * LIFE / PERIOD
        < study.damage()["high"]
    )
    # Three system points cannot give the surrogate that accuracy, and no run is spent on trying.
    assert study.summary["accuracy"]["half_width"] < 0.05
    assert study.summary["runs"]["planned"] < 300
    assert "Raise design.system_points" in study.summary["warnings"][0]
    assert study.status()["complete"]


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"design": {"accuracy": 2}}, "If that is in percent, give 0.02"),
        ({"design": {"accuracy": "±2 %"}}, "If that is in percent, give 0.02"),
        ({"design": {"accuracy": 0.02, "budget": 2.5}}, "must be a whole number"),
        ({"design": {"accuracy": 0.02, "method": "maksur"}}, "has its own method"),
        ({"design": {"accuracy": 0.02, "estimator": "mean"}}, "has its own estimator"),
        ({"design": {"budget": 500}}, "budget needs an accuracy"),
        ({"design": {"estimator": "control"}}, "control needs an accuracy"),
        ({"design": {"accuracy": 0.02, "budget": 10**7}}, "over the limit"),
        ({"reference": {"simulator": {"kind": "openfast"}}}, "reference.runs is required"),
    ],
)
def test_settings_that_do_not_go_together_are_refused(blocks, message):
    with pytest.raises(InputError, match=message):
        load_config(overrides={"name": "a", "site": {"iec_class": "IA", "waves": False}} | blocks)


def test_a_budget_that_is_too_small_for_the_system_points_says_what_would_do(quick):
    with pytest.raises(InputError, match=r"design\.budget must be at least 36"):
        assessed(quick, budget=20)
