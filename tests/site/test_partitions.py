import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from mudline import InputError
from mudline.config.site import SiteSettings
from mudline.config.site_models import PARTITIONS
from mudline.site import read_site
from mudline.site.columns.sheets import Findings
from mudline.site.partitions.completing import complete_partitions
from mudline.site.partitions.names import partition_meaning
from mudline.waves import generate_waves
from tests.studies import HEADER, synthetic_rows

NORA3 = "hs_sea tp_sea thq_sea hs_swell tp_swell thq_swell"


def partitioned(count, seed=0):
    """A synthetic record in which a swell from the north crosses the wind sea."""
    rng = np.random.default_rng(seed + 1)
    table = pd.DataFrame(synthetic_rows(count, seed), columns=HEADER.split(","))
    swell = rng.uniform(0.3, 2, count), rng.uniform(9, 14, count), rng.normal(0, 15, count) % 360
    table[list(PARTITIONS)] = np.column_stack([table["hs"], table["tp"], table.iloc[:, 5], *swell])
    heights, angles = table[list(PARTITIONS[::3])], np.radians(table[list(PARTITIONS[2::3])])
    mean = (heights.to_numpy() ** 2 * np.exp(1j * angles.to_numpy())).sum(axis=1)
    table["hs"], table["wave_direction"] = np.hypot(*heights.T.values), np.angle(mean, 1) % 360
    table["tp"] = table["tp"].where(table["wind_sea_hs"] >= swell[0], swell[1])
    return table.round(4)


@pytest.fixture
def record():
    table = partitioned(400)
    return table.assign(time=pd.date_range("2020-03-05", periods=len(table), freq="h"))


def assert_same(site, table, keys=PARTITIONS):
    for key in keys:
        miss = (site.conditions[key].data - table[key].to_numpy() + 180) % 360 - 180
        assert np.abs(miss).max() < 0.03, key


def said(site, words):
    return any(words in warning for warning in site.warnings)


@pytest.mark.parametrize(
    ("key", "names"),
    [
        ("wind_sea_hs", "hs_sea, shww, VHM0_WW, wind_wave_height, Hm0 wind sea, Sea Hs, Hs_ww_m"),
        (
            "wind_sea_hs",
            "sea_surface_wind_wave_significant_height, Significant height of wind waves",
        ),
        ("swell_hs", "shts, VHM0_SW1, swell_wave_height, Hs Swell, HsSw, swell_hs"),
        ("swell_tp", "tp_swell, swell_wave_peak_period, Peak period of swell"),
        ("swell_tp", "sea_surface_swell_wave_period_at_variance_spectral_density_maximum"),
        ("wind_sea_te", "mpww, Mean period of wind waves, Te_sea"),
        ("swell_tm01", "VTM01_SW1, swell_wave_period, sea_surface_primary_swell_wave_mean_period"),
        ("wind_sea_direction", "thq_sea, mdww, VMDR_WW, wind_wave_direction, MWD wind sea"),
        ("swell_direction", "mdts, sea_surface_swell_wave_to_direction, Swell Dir"),
        (None, "hs, swh, VHM0, VHM0_SW2, secondary_swell_wave_height, Hmax_swell, Pdir_sea, sea"),
        (None, "significant_height_of_combined_wind_waves_and_swell, Swell period, sea_level, SW"),
        (None, "sea_surface_wave_significant_height, sea_surface_height, sea_water_to_direction"),
    ],
)
def test_what_a_name_means(key, names):
    meanings = {name: partition_meaning(name) for name in names.split(", ")}
    assert {name: m and m.quantity for name, m in meanings.items()} == dict.fromkeys(meanings, key)


def test_partitions_are_read_only_when_asked_for_and_leave_the_total_alone(site_of, record):
    plain, off, on = (site_of(record, partitions=switch) for switch in (None, False, True))
    assert said(plain, "`partitions: true`")
    assert not said(off, "swell")
    assert "swell_hs" not in plain.conditions
    xr.testing.assert_identical(on.conditions[list(plain.conditions)], plain.conditions)
    assert_same(on, record)
    assert on.timeline["swell_tp"].data == pytest.approx(record["swell_tp"])


def test_columns_that_are_found_by_name_are_read_to_the_end_of_a_long_file(site_of):
    table = partitioned(2500).assign(**{f"x{i}": 1 for i in range(9)})
    table = table[[*table][:6] + [*table][:5:-1]].assign(tide=np.linspace(-1, 1, 2500))
    site = site_of(table, partitions=True, water=True)
    assert_same(site, table.rename(columns={"tide": "water_level"}), [*PARTITIONS, "water_level"])


def test_the_convention_holds_for_both_systems_and_an_opposite_one_is_noticed(site_of, record):
    turned = record.copy()
    turned[["wave_direction", *PARTITIONS[2::3]]] += 180
    turned[["wave_direction", *PARTITIONS[2::3]]] %= 360
    names = dict(zip(PARTITIONS, NORA3.split(), strict=True))
    site = site_of(turned.rename(columns=names), partitions=True, wave_convention="towards")
    assert_same(site, record)
    assert not said(site, "other convention")
    site = site_of(record.assign(swell_direction=turned["swell_direction"]), partitions=True)
    assert_same(site, record)
    assert said(site, "other convention")


def test_a_mean_period_becomes_the_peak_period_whose_spectrum_has_it(site_of, record):
    site = site_of(record.rename(columns={"swell_tp": "mpts"}), partitions=True)
    hs, tp = (float(site.conditions[key][0]) for key in ("swell_hs", "swell_tp"))
    omega, amplitude, _, _ = generate_waves(hs, tp, duration=2000, seed=0).components().T
    energy_period = np.average(2 * np.pi / omega, weights=amplitude**2)
    assert energy_period == pytest.approx(record["swell_tp"][0], rel=0.003)


def test_any_column_can_be_named_and_a_doubtful_period_is_asked_about(site_of, record):
    table = record.rename(columns={"swell_tp": "Swell period", "swell_hs": "Duenung"})
    table["Duenung"] *= 100
    columns = {"swell_hs": {"name": "Duenung", "unit": "cm"}}
    with pytest.raises(InputError, match=r"site\.columns\.swell_tp"):
        site_of(table, columns=columns)
    assert_same(site_of(table, columns=columns | {"swell_tp": "Swell period"}), record)


def test_a_record_of_the_partitions_alone_gives_the_total(site_of, record):
    names = dict(zip(PARTITIONS, NORA3.split(), strict=True))
    table = record.drop(columns=["hs", "tp", "wave_direction"]).rename(columns=names)
    assert_same(
        site_of(table, partitions=True), record, [*PARTITIONS, "hs", "tp", "wave_direction"]
    )
    assert said(site_of(table, ignore=["thq_sea", "thq_swell"]), "seems to be the wind sea alone")


def test_partitions_follow_the_waves_into_a_join(site_of, record):
    wind = record[["time", "wind_speed", "wind_std", "wind_direction"]]
    waves = record.drop(columns=[*wind][1:])[::-1]
    assert_same(site_of(wind, wave_records=waves, partitions=True), record)


def test_netcdf_s_standard_names_give_the_whole_swell_before_the_first(site_of, record, tmp_path):
    def variable(values, name, unit):
        return "time", np.asarray(values), {"standard_name": f"sea_surface_{name}", "units": unit}

    variables = {key: ("time", record[key].to_numpy()) for key in HEADER.split(",")}
    for i, (system, words) in enumerate({"wind_sea": "wind", "swell": "swell"}.items()):
        peak, going = "period_at_variance_spectral_density_maximum", record[f"{system}_direction"]
        variables |= {
            f"a{i}": variable(record[f"{system}_hs"], f"{words}_wave_significant_height", "m"),
            f"b{i}": variable(record[f"{system}_tp"], f"{words}_wave_{peak}", "s"),
            f"c{i}": variable((going + 180) % 360, f"{words}_wave_to_direction", "degree"),
        }
    variables["d"] = variable(record["swell_hs"] / 2, "primary_swell_wave_significant_height", "m")
    data = xr.Dataset(variables, {"time": record["time"].to_numpy()})
    data["wind_speed"].attrs["units"] = "m/s"
    data.to_netcdf(tmp_path / "site.nc", engine="h5netcdf")
    site = site_of(tmp_path / "site.nc", partitions=True, wind_height=90)
    assert_same(site, record)
    assert not said(site, "other convention")


def completed(hs, tp, *partitions):
    table = pd.DataFrame([[hs, tp, 50, *partitions], *[[5, 9, 50, 3, 6, 10, 4, 9, 80]] * 2])
    table.columns = ["hs", "tp", "wave_direction", *PARTITIONS]
    findings = Findings()
    return complete_partitions(table.astype(float), findings).loc[0, list(PARTITIONS)], findings


@pytest.mark.parametrize(
    ("row", "expected", "words"),
    [
        ((5, 9, 3, 6, 10, 3, 9, 80), (3, 6, 10, 4, 9, 80), "added to the swell"),
        ((5, 9, 3.3, 6, 10, 4.4, 9, 80), (3, 6, 10, 4, 9, 80), "taken from both"),
        ((5, 9, None, 6, 10, 4, 9, 80), (3, 6, 10, 4, 9, 80), None),
        ((5, 9, 0, None, None, 5, 9, 80), (0, 0, 50, 5, 9, 80), None),
        ((5, 9, None, None, None, 4.97, 9, 80), (0, 0, 50, 5, 9, 80), None),
        ((5, 9, 3, 6, None, 4, 9, 80), (3, 6, 50, 4, 9, 80), "no direction"),
        ((5, 9, 3, None, 10, 4, 9, 80), (5, 9, 50, 0, 0, 50), "as one system"),
        ((1, 12, *[None] * 6), (0, 0, 50, 1, 12, 50), "as one system"),
        ((1, 12, 0, 0, 0, 0, 0, 0), (0, 0, 50, 1, 12, 50), "as one system"),
        ((0, 0, 0.1, 2, 10, None, None, None), (0, 0, 50, 0, 0, 50), None),
    ],
)
def test_a_row_with_faulty_partitions_is_completed_and_counted(row, expected, words):
    values, findings = completed(*row)
    assert values.tolist() == pytest.approx(expected)
    assert [words in note and "In 1 rows" in note for note in findings.notes[1:]] == [True] * bool(
        words
    )


HEIGHT, PERIOD = (st.none() | st.integers(0, 100).map(lambda n, k=k: n * k) for k in (0.05, 0.2))


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.integers(0, 100), HEIGHT, PERIOD, HEIGHT, PERIOD)
def test_whatever_a_row_has_its_systems_can_be_simulated_and_have_the_total_s_energy(n, a, b, c, d):
    values, _ = completed(0.05 * n, 8, a, b, None, c, d, 80)
    heights, periods = values.to_numpy()[::3], values.to_numpy()[1::3]
    assert np.isfinite(values).all()
    assert np.hypot(*heights) == pytest.approx(0.05 * n)
    assert (periods[heights > 0] > 0).all()


def test_partitions_in_another_unit_are_asked_about(site_of, record):
    record[list(PARTITIONS[::3])] /= 0.3048
    with pytest.raises(InputError, match=r"3\.28 times as high"):
        site_of(record, partitions=True)


@pytest.mark.parametrize("kind", ["bernstein"])
def test_a_model_keeps_its_totals_and_the_record_s_crossing_seas(site_of, kind):
    record, model = partitioned(800), {"kind": kind, "samples": 1024}
    plain, site = (site_of(record, model=model, partitions=switch) for switch in (False, True))
    xr.testing.assert_identical(site.conditions[list(plain.conditions)], plain.conditions)
    drawn = site.conditions.to_dataframe()
    assert np.hypot(drawn["wind_sea_hs"], drawn["swell_hs"]).values == pytest.approx(
        drawn["hs"].values, abs=2e-4
    )

    def figures(table):
        aligned = np.cos(np.radians(table["wind_sea_direction"] - table["wind_direction"]))
        northerly = np.cos(np.radians(table["swell_direction"]))
        return [aligned.mean(), northerly.mean(), *table[["swell_hs", "wind_sea_tp"]].mean()]

    assert figures(drawn) == pytest.approx(figures(record), rel=0.05)
    assert set(site.record) == set(site.conditions)


def test_a_scatter_table_may_list_partitions(record, tmp_path):
    record[:4].drop(columns="time").assign(probability=0.25).to_csv(tmp_path / "s.csv", index=False)
    site = read_site(SiteSettings(scatter=str(tmp_path / "s.csv"), partitions=True), hub_height=90)
    assert float(site.conditions["swell_tp"].mean()) == pytest.approx(record["swell_tp"][:4].mean())


def test_a_spreading_by_system_needs_partitions(site_of, hourly):
    with pytest.raises(InputError, match="does not give them apart"):
        site_of(hourly, spreading={"function": "cos_n", "swell": 8})


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ({"spreading": 6}, "s of cos_2s or the n of cos_n"),
        ({"spreading": {"function": "cos_n"}}, "give exponent"),
        ({"partitions": False, "columns": {"swell_hs": "H"}}, "partitions is false"),
    ],
)
def test_settings_that_leave_a_doubt_are_refused(block, words):
    with pytest.raises(ValidationError, match=words):
        SiteSettings(records=["site.csv"], **block)


def test_nora3_s_wind_sea_comes_from_where_the_wind_does(site_of, real_data):
    (path,) = (real_data / "sites").glob("NORA3_*.csv")
    site = site_of(path, wave_convention="towards", partitions=True)
    table, raw = site.conditions.to_dataframe(), pd.read_csv(path, comment="#")
    assert np.cos(np.radians(table["wind_sea_direction"] - table["wind_direction"])).mean() > 0.9
    assert table["swell_hs"].to_numpy() == pytest.approx(raw["hs_swell"].to_numpy(), abs=0.02)
    assert not said(site, "rows (")
