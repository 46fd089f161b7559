"""The curve that a detail's settings stand for."""

import pytest

from mudline.config import load_config
from mudline.fatigue import dnv_curve
from mudline.study.study import Study


def detail_of(study, **settings):
    study.configure(fatigue={"details": {"weld": {"diameter": 6, "wall": 0.06, **settings}}})
    return Study.of(load_config(study.folder / "config.yaml")).details[0]


@pytest.mark.parametrize(
    "curve", [{}, "D", "T", {"environment": "air"}, {"slopes": 3, "log_a": 12}]
)
def test_a_curve_that_is_spelled_out_is_the_same_curve_with_the_same_stored_cycles(study, curve):
    short = detail_of(study, curve=curve)
    full = detail_of(study, curve=short.settings.curve.spelled_out().model_dump(exclude_none=True))
    assert (full.curve(), full.curve_key) == (short.curve(), short.curve_key)
    other = full.settings.curve.model_dump(exclude_none=True) | {"thickness_exponent": 0.1}
    assert detail_of(study, curve=other).curve_key != short.curve_key


@pytest.mark.parametrize("name", ["D", "T"])
def test_a_named_unprotected_curve_corrodes_freely(study, name):
    detail = detail_of(study, protection_years=5, unprotected_curve=name)
    curve = dnv_curve(name, "free_corrosion")
    assert detail.unprotected_curve() == curve.scaled(curve.thickness_factor(0.06))
