"""Reliability within a study. Each condition has one stress range, so all is known by hand."""

import numpy as np
import pytest
import xarray as xr
import yaml
from scipy import stats

from mudline import InputError
from mudline.config import load_config
from mudline.study.study import Study
from tests.reliability import quadrature
from tests.solver import PERIOD
from tests.studies import MOORING
from tests.study.test_results import LIFE, nominal_range

DAMPING = {"distribution": "Triangular", "parameters": [0.5, 1, 1.5]}


@pytest.mark.slow
def test_the_years_follow_the_driving_and_the_corrosion_and_need_no_run(study):
    study.write_record([[12, 1.5, 0, 2, 8, 0]])
    study.configure(design={"conditions": 1, "system_points": 1})
    study.run()
    steep = {"slopes": [5], "log_a": [36.6]}
    detail = MOORING | {"initial_damage": 0.05, "protection_years": 20, "unprotected_curve": steep}
    load = {"distribution": "constant", "mean": 1.1}
    study.configure(fatigue={"details": {"mooring": detail}}, reliability=None)
    study.configure(
        reliability={
            "methods": "form_is",
            "models": {"lognormal": {"stress_factors": {"load": load}}},
        }
    )
    assert study.run() == []

    def by_hand(years, factor=1.1):
        size, protected = 1e3 * factor * nominal_range(study.rows)[0], np.minimum(years, 20)
        return 0.05 + LIFE / 25 / PERIOD * (
            protected * size**3 / 10**25.5 + (years - protected) * size**5 / 10**36.6
        )

    def index(years, factor=1.1):
        late, early = (
            quadrature.given_damage(by_hand(end, factor), "lognormal") for end in (years, years - 1)
        )
        return stats.norm.isf((late - early) / (1 - early))

    found, years = study.summary["details"]["mooring"], np.arange(1, 51)
    assert found["total_damage"] == pytest.approx(by_hand(25, 1), rel=0.003)
    assert found["reliability"][0]["pf"] == pytest.approx(
        quadrature.given_damage(by_hand(25), "lognormal"), rel=0.03
    )
    history = found["models"]["lognormal"]["years"]
    assert history["index"][:30] == pytest.approx(index(years[:30]), abs=0.01)
    assert history["crossing"] == years[index(years) < 3.3][0]
    assert index(25, 1.1 * history["allowed_stress"]) == pytest.approx(3.3, abs=0.01)
    assert history["design_factor"] * study.damage()["value"] * history[
        "allowed_stress"
    ] ** 3 == pytest.approx(1, rel=0.003)
    assert xr.load_dataset(study.results / "reliability.nc")["annual_beta"].shape == (1, 1, 50)


@pytest.mark.slow
def test_a_further_variable_reaches_the_solver_and_suggested_points_narrow_the_interval(study):
    study.write_record([[12, 1.5, 0, 2, 8, 0], [14, 1.5, 0, 2, 8, 0]])
    study.configure(
        design={
            "conditions": 2,
            "seeds": 2,
            "system_points": 5,
            "variables": {"damping": {"range": [0.5, 1.5]}},
        },
        reliability={"models": "lognormal", "variables": {"damping": DAMPING}},
    )
    assert len({call["damping"] for call in study.run()}) == 5
    before = study.summary["details"]["mooring"]["models"]["lognormal"]
    (advice,) = (text for text in study.summary["warnings"] if "added_points" in text)
    study.configure(
        design={"added_points": (points := yaml.safe_load(advice.split("added_points:")[1]))}
    )
    assert len(study.run()) == 4 * len(points)
    after = study.summary["details"]["mooring"]["models"]["lognormal"]
    assert after["surrogate_error"] < before["surrogate_error"] / 2

    def true_damage(x):
        ranges = x[:, 0] ** -0.3 * (1 + 0.002 * x[:, 1] + 0.0005 * x[:, 1] ** 2)
        return study.damage()["value"] * ranges**3

    pf = quadrature.probability(true_damage, "lognormal")
    assert all(own["interval"][0] < pf < own["interval"][1] < 1 for own in (before, after))


@pytest.mark.parametrize(
    ("variable", "law", "remedy"),
    [
        ({"damping": {"scales": ["tower.dampng_time"]}}, DAMPING, "damping_time"),
        ({"damping": {"scales": ["name"]}}, DAMPING, "no number"),
        ({"drag": {}}, DAMPING, "what it multiplies"),
        ({"scour": {}}, DAMPING, "structure.local_scour"),
        ({"hs": {"scales": ["tower.damping_time"]}}, DAMPING, "is taken"),
        ({"damping": {}}, DAMPING | {"parameters": [2, 1, 0]}, "no valid parameters"),
        ({"damping": {}}, DAMPING | {"distribution": "Sample"}, "no distribution 'Sample'"),
        ({"damping": {}}, None, "in both"),
    ],
)
def test_a_variable_that_would_reach_nothing_is_refused(variable, law, remedy):
    ((name, own),) = variable.items()
    config = {
        "name": "a",
        "site": {"iec_class": "IA", "waves": False},
        "design": {"variables": {name: own | {"range": [0.5, 1.5]}}},
        "reliability": {"variables": {name: law} if law else {}},
    }
    with pytest.raises(InputError, match=remedy):
        Study.of(load_config(overrides=config))


def test_one_condition_gives_no_equivalent_load_an_upper_bound(study):
    """Some of this solver's histories have no cycles at all."""
    study.write_record([[12, 1.5, 0, 2, 8, 0]])
    study.configure(design={"conditions": 1, "system_points": 1})
    study.run()
    loads = xr.load_dataset(study.results / "loads.nc")
    assert (loads["equivalent_load"] == 0).any()
    assert np.isposinf(loads["high"]).all()
