"""The warning that one simulated condition carries much of the damage."""

import numpy as np
import pytest
import xarray as xr

from mudline.study.analysis.warnings import dominance_warnings
from tests.studies import MOORING, synthetic_rows


def lifetime(*details, weights=None):
    """The second azimuth governs. At the first, the first condition does all of the damage."""
    count = len(details[0])
    weights = np.full(count, 1 / count) if weights is None else np.array(weights)
    damage = np.stack([np.column_stack([1e-3 * np.eye(count)[0], own]) for own in details])
    names = "wind_speed", "wind_std", "wind_direction", "hs", "tp", "wave_direction"
    return xr.Dataset(
        {
            "condition_damage": (("detail", "condition", "azimuth"), damage),
            "condition_weight": (("detail", "condition"), [weights] * len(details)),
            "damage": (("detail", "system_point", "azimuth"), (weights @ damage)[:, None]),
        },
        {"detail": [f"weld{i}" for i in range(len(details))]}
        | {name: ("condition", np.arange(count, dtype=float)) for name in names},
    )


def spike(count, share):
    return np.append(np.ones(count - 1), share / (1 - share) * (count - 1))


@pytest.mark.parametrize(
    ("count", "share", "warns"),
    [(40, 0.09, False), (40, 0.11, True), (11, 0.11, True), (5, 0.25, False), (5, 0.4, True)],
)
def test_a_tenth_is_the_limit_unless_an_even_share_is_as_much(count, share, warns):
    assert len(dominance_warnings(lifetime(spike(count, share)), False)) == warns


def test_one_condition_or_no_damage_is_no_cause():
    assert not dominance_warnings(lifetime([1.0]), False)
    assert not dominance_warnings(lifetime(np.ones(20)) * 0, False)


def test_a_condition_counts_by_its_weight():
    damage = np.append(np.ones(20), 100)
    assert not dominance_warnings(lifetime(damage, weights=[0.04995] * 20 + [0.001]), False)
    (warning,) = dominance_warnings(lifetime(damage, weights=[0.0495] * 20 + [0.01]), False)
    assert "carries 50.3% of the lifetime damage, for 1% of the time" in warning
    assert "wind of 20.0 m/s" in warning
    assert "raise design.conditions" in warning


def test_many_details_share_one_warning():
    details = [spike(30, share) for share in (0.05, 0.2, 0.3, 0.7, 0.4, 0.5, 0.6)]
    (warning,) = dominance_warnings(lifetime(*details), True)
    assert warning.startswith("weld3: one simulated condition carries 70.0%")
    assert "weld6 (60.0%), weld5 (50.0%), weld4 (40.0%), and for 2 more details" in warning
    assert "raise design.seeds" in warning


def test_the_summary_and_the_report_name_the_condition_and_a_curve_in_another_unit(study):
    rows = synthetic_rows(4)
    rows[:, 0], rows[:, 1], rows[:, 3] = (5, 6, 7, 23), (0.5, 0.6, 0.7, 3), (0.5, 0.5, 0.5, 3)
    study.write_record(rows)
    in_kilonewtons = MOORING | {"curve": {"slopes": [3], "log_a": [16.5]}}
    details = {"mooring": MOORING, "slip": in_kilonewtons}
    study.configure(design={"system_points": 1}, fatigue={"details": details})
    study.run()
    (warning,) = [own for own in study.summary["warnings"] if "one simulated condition" in own]
    assert "wind of 23.0 m/s" in warning
    assert "raise design.seeds" in warning
    assert "one simulated condition carries" in (study.results / "report.html").read_text()
    assert [own[:4] for own in study.summary["warnings"] if "for another unit" in own] == ["slip"]
