import numpy as np
import pytest
from scipy.integrate import quad

from mudline import InputError
from mudline.config.site import SiteSettings
from mudline.site import read_site
from mudline.site.turbulence import draw_turbulence

NDBC = """\
#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES
#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa
2020 01 01 00 50  99  5.0  7.0  1.20  8.00  5.00  99 1020.0
2020 01 01 00 50  99  5.0  7.0  1.20  8.00  5.00  99 1020.0
2020 01 01 01 50 999 99.0 99.0  1.20  8.00  5.00 100 1020.0
2020 01 01 02 50 120  6.0  7.0 99.00 99.00 99.00 999 1020.0
2020 01 01 03 50 360  7.0  8.0  2.00    MM  5.00  20 1020.0
2020 01 01 04 50 360  8.0  9.0  2.00  9.00  5.00  20 9999.0
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **settings):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        return read_site(
            SiteSettings(records=[str(tmp_path / "site.csv")], **settings), hub_height=90
        )

    return read


def test_ndbc_markers_and_repeats_are_dropped_and_a_direction_of_99_is_kept(read):
    site = read(NDBC, wind_height=4)
    assert site.conditions["wind_speed"].values == pytest.approx(
        np.array([5, 8]) * 22.5**0.14, abs=1e-4
    )
    assert site.conditions["wind_direction"].values.tolist() == [99, 0]
    assert (site.rows, sum(site.dropped.values()), site.dropped["repeated"]) == (6, 4, 1)
    assert any("66.67%" in warning for warning in site.warnings)


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("wind_speed,hs,tp\n10,2,8\n", {}),
        ("wind_speed_km_h,hs,tp\n36,2,8\n", {"wind_height": 90}),
        ("WIND SPEED [mph]|HS [ft]|TP [s]\n22.36936|6.56168|8\n", {"wind_height": 90}),
        ("u90 [m/s],v90 [m/s],swh,pp1d\n-6,8,2,8\n", {}),
        ("wind_speed,hs,tz\n10,2,6.4\n", {"tp_over_tz": 1.25}),
        ("Wind Speed (knots);Hm0 [cm];Peak period (s)\n19,43844;200;8\n", {"wind_height": 90}),
        (",U_hub (m/s),Hs (m),Tp (s)\n7,10,2,8\n", {}),
        ("wind_speed_10m,wind_speed_90m,wind_speed_250m,hs,tp\n7,10,12,2,8\n", {}),
        (
            "a,b,c\n36,2,8\n",
            {
                "wind_height": 90,
                "columns": {"wind_speed": {"name": "a", "unit": "km/h"}, "hs": "b", "tp": "c"},
            },
        ),
        ("wind_speed,hs,tp\n10,2,8\n-999,2,8\n10,,8\n10,2,0\n42,2,8\n", {"missing_values": [42]}),
    ],
)
def test_columns_are_found_and_converted(read, text, settings):
    conditions = read(text, **settings).conditions
    assert [conditions[name].item() for name in ("wind_speed", "hs", "tp")] == pytest.approx(
        [10, 2, 8], abs=1e-3
    )


@pytest.mark.parametrize(
    ("text", "settings", "remedy"),
    [
        (NDBC, {}, "site.wind_height"),
        ("wind_speed [knots],wind_std,hs,tp\n20,2,2,8\n", {}, "wind_std.unit"),
        ("speed,hs,tp\n10,2,8\n", {"wind_height": 90}, "unit"),
        ("wind_speed (furlongs),hs,tp\n10,2,8\n", {}, "furlongs"),
        ("wind_speed\n10\n", {}, "site.waves: false"),
        ("wind_speed,hs\n10,2\n", {}, "site.columns.tp"),
        ("wind_speed,hs,tp\n10,2,8\n", {"columns": {"hs": "height"}}, "no column 'height'"),
        ("wind_speed,Hsig (m),Hm0 (m),tp\n10,2,2,8\n", {}, "site.columns.hs"),
        ("wind_speed_10m,hs,tp\n10,2,8\n", {"wind_height": 4}, "is at 10 m"),
        ("wind_speed,hs,tp\n999,2,8\n", {}, "valid wind_speed"),
        (
            "wind_speed,wind_direction,hs,tp,mwd\n20,270,2,8,95\n",
            {},
            "site.wave_convention",
        ),
        ("date,wind_speed,hs,tp\n01/02/2020,9,2,8\n03/04/2020,8,2,8\n", {}, "site.date_order"),
        ("wind_speed,direction,hs,tp\n9,20,2,8\n", {}, "site.columns.wave_direction"),
        ("Wind [mph],Wave height,tp\n9,2,8\n", {"wind_height": 90}, "feet"),
        ("wind_speed,hs,tp\n9,2,8\n", {"model": "bernstein"}, "too few"),
        ("wind_speed,hs,tp\n9,2,8\n", {"bounds": {"hs": [3, 4]}}, "site.bounds"),
    ],
)
def test_an_open_question_stops_with_its_remedy(read, text, settings, remedy):
    with pytest.raises(InputError, match=remedy):
        read(text, **settings)


def test_waves_given_as_towards_are_turned(read):
    site = read(
        "wind_speed,wind_direction,hs,tp,wave_direction\n20,270,2,8,95\n", wave_convention="towards"
    )
    assert site.conditions["wave_direction"].item() == 275


def test_wind_alone_has_a_flat_sea_and_says_so(read):
    site = read("wind_speed,wind_std\n10,1.25\n", waves=False)
    assert (site.conditions["hs"].item(), site.conditions["wind_std"].item()) == (0, 1.25)
    assert any("wind alone" in warning for warning in site.warnings)


def test_modelled_turbulence_has_the_iec_mean_and_scatter():
    drawn = draw_turbulence(np.full(40_000, 15.0), np.zeros((40_000, 1)), 0.14, seed=0)
    assert [drawn.mean(), drawn.std()] == pytest.approx(
        [0.14 * (0.75 * 15 + 3.8), 0.14 * 1.4], rel=0.015
    )
    assert np.quantile(drawn, 0.9) == pytest.approx(0.14 * (0.75 * 15 + 5.6), rel=0.01)


def test_a_row_keeps_its_turbulence_when_others_are_added(read):
    short, long = (
        read(f"wind_speed,hs,tp\n{more}10,2,8\n").conditions["wind_std"][-1]
        for more in ("", "5,1,6\n")
    )
    assert short == long


def test_bounds_leave_out_their_share_and_say_so(read):
    site = read(
        "wind_speed,hs,tp\n10,2,8\n30,2,8\n12,9,8\n11,1,8\n",
        bounds={"wind_speed": [3, 25], "hs": [0, 8]},
    )
    assert site.conditions["wind_speed"].values.tolist() == [10, 11]
    assert any("50.00% of the time is outside" in warning for warning in site.warnings)


def test_two_heights_give_each_row_its_shear(read):
    site = read(f"ws_40m [m/s],ws_80m [m/s]\n8,{8 * 2**0.1}\n5,{5 * 2**0.3}\n", waves=False)
    assert site.conditions["shear_exponent"].values == pytest.approx([0.1, 0.3], abs=1e-4)
    assert site.conditions["wind_speed"].values == pytest.approx(
        [8 * 2.25**0.1, 5 * 2.25**0.3], abs=1e-4
    )


def test_radians_become_degrees(read):
    site = read("wind_speed,wind direction [rad]\n10,1.570796\n", waves=False)
    assert site.conditions["wind_direction"].item() == pytest.approx(90, abs=1e-3)


def test_zeros_are_kept_and_counted_and_a_short_record_is_named_so(read):
    site = read("wind_speed,wind_direction,hs,tp,wave_direction\n0,,1,6,40\n9,10,0,0,\n")
    assert site.conditions["tp"].values.tolist() == [6, 0]
    for words in ("1 rows (50.00%) have no wind", "wave height of zero", "Only 2 rows"):
        assert any(words in warning for warning in site.warnings)


def test_the_design_value_of_turbulence_is_the_standard_s(read):
    site = read("wind_speed,hs,tp\n15,2,8\n", turbulence_model="design", turbulence_intensity=0.14)
    assert site.conditions["wind_std"].item() == pytest.approx(2.359)
    assert any("90% design value" in warning for warning in site.warnings)


@pytest.mark.parametrize("hs", [0.5, 2, 3, 4, 5])
@pytest.mark.parametrize(("name", "orders"), [("tz", (0, 2)), ("tm01", (0, 1)), ("te", (-1, 0))])
def test_the_simulated_spectrum_has_the_period_that_the_record_gives(read, hs, name, orders):
    tp = read(f"wind_speed,hs,{name}\n10,{hs},6.5\n").conditions["tp"].item()
    gamma = np.clip(np.exp(5.75 - 1.15 * tp / np.sqrt(hs)), 1, 5)

    def density(f, order):
        peak = np.exp(-0.5 * ((f * tp - 1) / (0.07 if f * tp < 1 else 0.09)) ** 2)
        return f ** (order - 5) * np.exp(-1.25 * (f * tp) ** -4) * gamma**peak

    low, high = (quad(density, 0.02, 100, (n,), points=[1 / tp, 1], limit=200)[0] for n in orders)
    assert (low / high) ** (1 / (orders[1] - orders[0])) == pytest.approx(6.5, rel=1e-3)
