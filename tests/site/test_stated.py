import math

import numpy as np
import pytest
from scipy import special

from mudline import InputError
from mudline.config import load_config
from mudline.site import read_site
from tests.studies import ROOT

LISTED = """\
Design basis, table 4
Wind speed at hub (m/s);Hs (m);Tz (s);Wind direction (deg);Probability (%)
4-6;1,0;4;345-15;60
14-16;2,5;5;90;39,9
24-26;6;7;90;0,1
Total;;;;100
"""
MATRIX = "Hs (m)\\Tp (s),4-6,6-8,Sum\n0-1,500,100,600\n1-2,,400,400\nSum,500,500,1000\n"


@pytest.fixture
def scatter(site_of, tmp_path):
    def scatter(text, **settings):
        (tmp_path / "scatter.csv").write_text(text)
        return site_of(scatter=str(tmp_path / "scatter.csv"), **settings)

    return scatter


def is_independent(site):
    return any("independent" in warning for warning in site.warnings)


def test_a_wind_class_has_the_standard_s_wind_and_turbulence(site_of):
    rows = site_of(iec_class="iib", waves=False).conditions.to_dataframe()
    assert rows.wind_speed.mean() == pytest.approx(8.5, rel=1e-3)
    assert (rows.wind_speed > 15).mean() == pytest.approx(
        math.exp(-math.pi * (15 / 17) ** 2), rel=2e-3
    )
    assert rows.wind_std.mean() == pytest.approx(0.14 * (0.75 * 8.5 + 3.8), rel=5e-3)
    assert set(rows.shear_exponent) == {0.2}


def test_the_nantucket_example_has_its_distributions_means():
    site = read_site(load_config(ROOT / "examples" / "nantucket.yaml").site, hub_height=90)
    rows = site.conditions.to_dataframe()
    speed = (7.11 * special.gamma(1 + 1 / 1.85) - 0.16) * 22.5**0.14
    assert rows[["wind_speed", "wind_std", "hs", "tp"]].mean().tolist() == pytest.approx(
        [speed, 0.09 * speed + 0.456, 0.28 + 0.66 * 2.16, 1.45 + 0.70 * 9.69], rel=2e-3
    )
    mean = np.exp(1j * np.radians(rows.wave_direction)).mean()
    assert mean == pytest.approx(np.exp(2.71j) * special.i1(1) / special.i0(1), abs=3e-3)
    assert is_independent(site)


def test_a_listed_scatter_table_keeps_its_probabilities(scatter):
    site = scatter(LISTED, tp_over_tz=1.286)
    rows = site.conditions.to_dataframe()[["wind_speed", "hs", "tp", "wind_direction"]]
    assert rows.value_counts(normalize=True).to_dict() == pytest.approx(
        {(5, 1, 5.144, 0): 0.6, (15, 2.5, 6.43, 90): 0.399, (25, 6, 9.002, 90): 0.001}, abs=1e-4
    )
    assert not is_independent(site)


def test_a_matrix_of_sea_states_joins_a_wind_class(scatter):
    site = scatter(MATRIX, iec_class="IA")
    shares = site.conditions.to_dataframe()[["hs", "tp"]].value_counts(normalize=True).to_dict()
    assert shares == pytest.approx({(0.5, 5): 0.5, (0.5, 7): 0.1, (1.5, 7): 0.4}, abs=1e-4)
    assert is_independent(site)


@pytest.mark.parametrize(
    ("text", "settings", "remedy"),
    [
        (MATRIX, {}, "no wind speed"),
        (MATRIX, {"iec_class": "IA", "distributions": {"hs": 2}}, "also given"),
        (MATRIX.replace("1-2", ">1"), {"iec_class": "IA"}, "no valid hs"),
        (LISTED.replace("39,9", "-1"), {}, "0 or more"),
        ("wind_speed,hs,tp\n9,1,6\n", {}, "named probability"),
        ("wind_speed,probability\n9,1\n", {}, "site.waves: false"),
        (LISTED, {"distributions": {"air_density": 1225}}, "outside 0.5 to 2"),
    ],
)
def test_an_incomplete_or_doubtful_statement_is_refused(scatter, text, settings, remedy):
    with pytest.raises(InputError, match=remedy):
        scatter(text, **settings)
