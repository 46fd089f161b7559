"""Wind sea, swell and spreading, from a site to the runs."""

import csv
import io

import numpy as np
import pytest

from mudline.config.site_models import PARTITIONS
from mudline.design import choose
from tests.site.test_partitions import partitioned

pytestmark = pytest.mark.usefixtures("undrawn")
SPREADING = {"function": "cos_2s", "exponent": 6, "swell": 15}


@pytest.fixture
def record(study):
    table = partitioned(200)
    table.to_csv(study.folder / "site.csv", index=False)
    return table.set_index(["wind_speed", "hs"])


def test_a_solver_gets_the_partitions_of_its_row_only_once_they_are_switched_on(study, record):
    study.configure(design={"system_points": 1})
    assert not [key for key in study.run()[0] if "swell" in key or "spread" in key]
    assert any("`partitions: true`" in warning for warning in study.summary["warnings"])
    study.configure(site={"partitions": False})
    assert study.run() == []
    study.configure(site={"partitions": True, "spreading": SPREADING})
    calls, keys = study.run(), ["tp", "wave_direction", *PARTITIONS]
    assert len(calls) == 4
    for call in calls:
        row = record.loc[call["wind_speed"], call["hs"]]
        assert [call[key] for key in keys] == pytest.approx(row[keys].tolist(), abs=2e-4)
        assert (call["wind_sea_spreading"], call["swell_spreading"]) == (6, 15)
    listed = csv.DictReader(io.StringIO(study.mudline("cases")))
    assert {float(row["swell_heading"]) for row in listed} == {c["swell_heading"] for c in calls}


def test_a_structure_of_ones_own_finds_the_partitions(study, record):
    study.use_builtin()
    study.configure(structure={"damping": 0.01})
    assert "swell_hs" in study.mudline("cases")
    study.configure(site={"partitions": False})
    assert "swell_hs" not in study.mudline("cases")


def test_a_system_variable_may_not_take_the_name_of_a_part_of_the_sea(study):
    study.configure(
        site={"spreading": {"function": "cos_n", "exponent": 2}},
        design={"variables": {"spreading": {"nominal": 1, "range": [0.5, 2]}}},
        reliability={"variables": {"spreading": {"distribution": "normal", "mean": 1, "std": 0.1}}},
    )
    assert "the name 'spreading' is taken" in study.mudline("run", fails=True)


def test_bins_keep_each_system_s_direction_and_the_total_s_energy():
    table = partitioned(300).assign(wind_direction=0.0)
    table.insert(6, "current_direction", np.resize([350.0, 10.0, 0.0], 300))
    circular = [i for i, name in enumerate(table) if name.endswith("direction")]
    bins = dict(zip(table, choose(table, 4, "binning", circular=circular).points.T, strict=True))
    assert np.hypot(bins["wind_sea_hs"], bins["swell_hs"]) == pytest.approx(bins["hs"], abs=2e-4)
    for key in ("swell_direction", "current_direction"):
        assert np.cos(np.radians(bins[key])).min() > 0.98
