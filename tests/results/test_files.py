"""Typed results give back the files and the keys of the release."""

import json
from pathlib import Path

import pytest
import xarray as xr

from mudline import InputError, Summary
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.lifetime import LifetimeDamage
from mudline.results.reliability import Assessments, SystemSurrogates

STORED = Path(__file__).parents[1] / "store" / "format_1" / "stored"


def test_the_release_s_summary_keeps_every_key_and_value(tmp_path):
    summary, content = (
        Summary.read(STORED / "summary.json"),
        json.loads((STORED / "summary.json").read_text()),
    )
    assert (
        summary.details["mudline"].damage.value == content["details"]["mudline"]["damage"]["value"]
    )
    summary.write(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == content


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("site", SiteConditions),
        ("design", SimulationPlan),
        ("lifetime", LifetimeDamage),
        ("surrogate", SystemSurrogates),
        ("reliability", Assessments),
    ],
)
def test_so_does_each_stage_s_file(name, kind, tmp_path):
    kind.read(STORED / f"{name}.nc").write(tmp_path / "again.nc")
    before, after = xr.load_dataset(STORED / f"{name}.nc"), xr.load_dataset(tmp_path / "again.nc")
    xr.testing.assert_identical(before.drop_attrs(deep=False), after.drop_attrs(deep=False))
    assert before.attrs.keys() - {"settings"} == after.attrs.keys()
    for key in after.attrs.keys() - {"format", "mudline_version"}:
        assert json.loads(after.attrs[key]) == json.loads(before.attrs[key])


def test_another_file_is_no_summary(tmp_path):
    (path := tmp_path / "other.json").write_text('{"format": 1, "name": "a"}')
    with pytest.raises(InputError, match="not the summary"):
        Summary.read(path)
