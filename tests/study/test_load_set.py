"""A load set's table alone, through to the damage, the load tables and the report."""

import json
from contextlib import chdir
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rainflow
from scipy import stats

import mudline
from mudline.config import load_config
from mudline.errors import InputError
from mudline.execution import requests
from mudline.execution.batching import batching_of
from mudline.execution.markers import can_be_read
from mudline.fatigue import Section, dnv_curve
from mudline.report.load_tables import workbook_of
from mudline.results.loads import LoadTables
from mudline.simulators.load_set import LoadSetFiles
from mudline.study.study import Study
from tests.studies import MOORING
from tests.study.test_results import LIFE

pytestmark = pytest.mark.usefixtures("undrawn")
TABLE = pd.DataFrame(
    {
        "file": [f"runs/{number}.csv" for number in range(7)],
        "dlc": ["1.2"] * 4 + ["6.4"] * 2 + ["4.1"],
        "wind_speed": [8, 8, 14, 14, 28, 28, 11],
        "wind_direction": [270, 270, 180, 180, 240, 240, 270],
        "probability": [0.3, 0.3, 0.19, 0.19, 0.01, 0.01, None],
        "events_per_year": [None] * 6 + [5000],
    }
)


def write_run(path, seed, seconds=60):
    """Synthetic loads in kN and kN m. The moment falls linearly to half at the tower's base."""
    time, rng = np.arange(0, seconds + 0.1, 0.2), np.random.default_rng(seed)
    noise = [np.convolve(row, np.hanning(9), "same") for row in rng.normal(size=(3, len(time)))]
    mx, my = 2e3 * noise[0], 4e4 + (3e3 + 300 * seed) * noise[1]
    columns = {"time [s]": time, "tension [kN]": 2000 + 100 * noise[2]}
    for section, share in (("mudline", 1.0), ("tower_base", 0.5)):
        columns |= {f"{section}_mx [kN-m]": share * mx, f"{section}_my [kN-m]": share * my}
    path.parent.mkdir(exist_ok=True)
    pd.DataFrame(columns).to_csv(path, index=False)


@pytest.fixture
def load_set(study):
    for seed, name in enumerate(TABLE["file"]):
        write_run(study.folder / name, seed, seconds=60 + 10 * seed)
    TABLE.to_csv(study.folder / "runs.csv", index=False)
    study.configure(site=None, simulator=None, crop=None, design=None)
    study.configure(simulator={"kind": "imported", "table": "runs.csv"})
    return study


@pytest.fixture
def read(monkeypatch):
    """The names of the files that are read."""
    names, run = [], LoadSetFiles.run

    def noting(self, case, wind, folder):
        names.append(case.file.rpartition("/")[2])
        return run(self, case, wind, folder)

    monkeypatch.setattr(LoadSetFiles, "run", noting)
    return names


def by_hand(folder, history, table=TABLE):
    """The life's cycles of `history(file, row)`, by the `rainflow` package."""
    found = []
    for row in table.itertuples():
        file = pd.read_csv(folder / row.file).rename(columns=lambda name: name.split()[0])
        times = row.probability * LIFE / file["time"].max()
        times = 25 * row.events_per_year if np.isnan(times) else times
        cycles = rainflow.extract_cycles(history(file, row).to_numpy())
        found += [(size, mean, count * times, row.Index) for size, mean, count, *_ in cycles]
    return pd.DataFrame(found, columns=["range", "mean", "cycles", "row"])


def tension(file, row):
    return 1e3 * file["tension"]


def moment(azimuth, share=1.0):
    """Positive with tension at that azimuth. The upwind side has it under a positive My."""

    def history(file, row):
        angle = np.radians(azimuth - row.wind_direction)
        return (
            1e3 * share * (file["mudline_my"] * np.cos(angle) + file["mudline_mx"] * np.sin(angle))
        )

    return history


def miner(cycles):
    return cycles["cycles"] * cycles["range"] ** 3 / 10**25.5


def test_the_damage_and_every_table_equal_a_count_by_hand(load_set, monkeypatch):
    monkeypatch.setattr("mudline.stages.report.workbook_of", workbook_of)
    load_set.configure(tables={"slopes": [3, 10], "cycles": 2e6})
    load_set.run()
    cycles, detail = by_hand(load_set.folder, tension), load_set.summary["details"]["mooring"]
    by_row = miner(cycles).groupby(cycles["row"]).sum()
    parts = {"production": by_row[:4].sum(), "idling": by_row[4:6].sum(), "shut_down": by_row[6]}
    assert detail["load_cases"] == pytest.approx(parts, rel=1e-6)
    assert detail["damage"]["value"] == pytest.approx(by_row[:6].sum(), rel=1e-6)
    assert detail["total_damage"] == pytest.approx(by_row.sum(), rel=1e-6)

    tables = {path.stem: pd.read_csv(path) for path in load_set.results.glob("tables/*.csv")}
    loads = tables["equivalent_loads"].set_index(["name", "azimuth", "slope"])["equivalent_load"]
    bending = by_hand(load_set.folder, moment(60))
    for slope in (3, 10):
        for key, counted in ((("tension", np.nan), cycles), (("mudline", 60), bending)):
            load = (counted["cycles"] @ counted["range"] ** slope / 2e6) ** (1 / slope)
            assert loads[*key, slope] == pytest.approx(load, rel=1e-3)

    markov = tables["markov"].query("name == 'tension'")
    assert miner(markov).sum() == pytest.approx(by_row.sum(), rel=2e-3)
    assert markov["cycles"].sum() == pytest.approx(cycles["cycles"].sum())
    markov = tables["markov"].query("name == 'mudline' and azimuth == 60")
    means = [np.average(each["mean"], weights=each["cycles"]) for each in (markov, bending)]
    assert means[0] == pytest.approx(means[1], rel=0.01)
    for axis, column in (("wind_speed", "wind_speed"), ("sector", "wind_direction")):
        bins = TABLE[column].replace(11, 12)
        expected = by_row.groupby(bins).sum().to_dict()
        found = tables[f"damage_by_{axis}"].set_index(axis)["damage"].to_dict()
        assert found == pytest.approx(expected, rel=1e-6)
        shares = tables[f"load_shares_by_{axis}"].query("name == 'tension' and slope == 3")
        assert (shares["share"] * by_row.sum()).tolist() == pytest.approx(
            [*expected.values()], 2e-3
        )

    book = openpyxl.load_workbook(load_set.results / "tables" / "loads.xlsx")
    header, *rows = book["Equivalent loads"].values
    assert [row[header.index("equivalent_load")] for row in rows] == pytest.approx(loads.tolist())
    stored = LoadTables.read(load_set.results / "loads.nc")
    assert stored.data["equivalent_load"].data.ravel() == pytest.approx(loads.to_numpy())
    assert "runs of the load set" in (load_set.results / "report.html").read_text()


def test_the_damage_command_weighs_the_same_table(load_set):
    asked = "damage", "--table", "runs.csv", "--channel", "tension", "--slope", "3,10"
    printed = load_set.mudline(*asked, "--curve", "3:25.5", "--json")
    rows, cycles = json.loads(printed[printed.index("[\n") :]), by_hand(load_set.folder, tension)
    loads = [(cycles["cycles"] @ cycles["range"] ** m / 1e7) ** (1 / m) for m in (3, 10)]
    assert [row["del"] for row in rows] == pytest.approx(loads)
    assert rows[0]["damage"] == pytest.approx(miner(cycles).sum())
    TABLE.assign(end=65).to_csv(load_set.folder / "runs.csv", index=False)
    printed = load_set.mudline(*asked, fails=True)
    assert "0.csv: It spans 0 to 60 s" in printed
    assert "lifetime_years" not in printed
    TABLE[1:].to_csv(load_set.folder / "runs.csv", index=False)
    assert "--covers" in load_set.mudline(*asked, fails=True)


def test_the_interval_is_that_of_the_seeds_and_says_so(load_set):
    table = TABLE[:4].assign(probability=0.25, wind_speed=8, wind_direction=0)
    table.to_csv(load_set.folder / "runs.csv", index=False)
    summary = mudline.assess(load_set.folder / "config.yaml", progress=False)
    cycles = by_hand(load_set.folder, tension, table)
    seeds = 4 * miner(cycles).groupby(cycles["row"]).sum()
    high = stats.t.interval(0.95, 3, seeds.mean(), stats.sem(seeds))[1]
    assert summary.details["mooring"].damage.high == pytest.approx(high)
    assert any("covers the scatter between seeds alone" in text for text in summary.warnings)


def test_only_the_files_that_changed_are_read_again(load_set, read):
    load_set.run()
    assert sorted(read) == [f"{number}.csv" for number in range(7)]
    assert not load_set.stored("series")
    write_run(load_set.folder / "runs" / "2.csv", 20)
    table = TABLE.assign(probability=[0.2, 0.2, 0.29, 0.29, 0.01, 0.01, None])
    table.to_csv(load_set.folder / "runs.csv", index=False)
    load_set.configure(tables={"slopes": 7})
    load_set.run()
    assert read[7:] == ["2.csv"]
    total = miner(by_hand(load_set.folder, tension, table)).sum()
    assert load_set.summary["details"]["mooring"]["total_damage"] == pytest.approx(total, rel=1e-6)


def test_every_weld_between_the_sections_has_its_damage(load_set):
    sections = {"mudline": -20, "tower_base": 10}
    cans = [{"top": top, "bottom": top - 15, "diameter": 6, "wall": 0.06} for top in (10, -5)]
    welds = {"stress_concentration": 1, "effective_thickness": False, "environment": "air"}
    load_set.configure(simulator={"sections": sections}, structure={"cans": cans})
    load_set.configure(fatigue={"details": {"mooring": MOORING}, "welds": welds, "azimuths": 12})
    load_set.run()
    (weld,) = [w for w in load_set.summary["welds"] if w["name"] == "weld_-5.00_outside"]
    curve, modulus = dnv_curve("D", "air"), Section(6, 0.06).modulus
    cycles = by_hand(load_set.folder, moment(weld["total"]["azimuth"], 0.75))
    stress = cycles["range"] / modulus / 1e6 * curve.thickness_factor(0.06)
    assert weld["total_damage"] == pytest.approx(curve.damage(stress, cycles["cycles"]), rel=0.01)
    assert sum(weld["load_cases"].values()) == pytest.approx(weld["total_damage"])
    with chdir(load_set.folder):
        finer = load_config("config.yaml", overrides={"fatigue": {"azimuths": 36}})
        assert not can_be_read(Study.of(finer), "lifetime")


def test_fixed_axes_do_not_turn_with_the_wind_and_a_row_may_cut_its_file(load_set):
    TABLE.assign(start=20).to_csv(load_set.folder / "runs.csv", index=False)
    detail = {"diameter": 6, "wall": 0.06, "stress": "normal"}
    load_set.configure(simulator={"facing": 40}, fatigue={"details": {"mudline": detail}})
    found = mudline.assess(load_set.folder / "config.yaml", progress=False).details["mudline"]
    assert found.total.azimuth in (40, 220)
    for name in TABLE["file"]:
        file = pd.read_csv(load_set.folder / name).query("`time [s]` > 19.9")
        file.assign(**{"time [s]": file["time [s]"] - 20}).to_csv(
            load_set.folder / name, index=False
        )
    cycles, curve = by_hand(load_set.folder, lambda file, row: file["mudline_my"]), dnv_curve()
    stress = cycles["range"] / Section(6, 0.06).modulus / 1e3 * curve.thickness_factor(0.06)
    assert found.total_damage == pytest.approx(curve.damage(stress, cycles["cycles"]), rel=1e-6)


def test_the_files_are_spread_over_jobs_of_one_core(load_set):
    with chdir(load_set.folder):
        main = replace(Study.of(load_config("config.yaml")).main, conditions=2000)
    batches = batching_of(main).batches()
    assert (len(batches), requests.cores("simulate", main, batches[0])) == (16, 1)


def test_a_table_may_hold_only_events(load_set):
    TABLE[6:].drop(columns="probability").to_csv(load_set.folder / "runs.csv", index=False)
    load_set.configure(simulator={"covers": 0})
    load_set.run()
    detail = load_set.summary["details"]["mooring"]
    assert detail["damage"]["value"] == 0
    total = miner(by_hand(load_set.folder, tension, TABLE[6:])).sum()
    assert detail["load_cases"] == pytest.approx({"shut_down": total})


def test_the_damage_in_bins_follows_the_end_of_protection(load_set):
    load_set.run()
    bare = {"protection_years": 10, "unprotected_curve": {"slopes": [3], "log_a": [25]}}
    load_set.configure(fatigue={"details": {"mooring": MOORING | bare}})
    load_set.run()
    total = miner(by_hand(load_set.folder, tension)).sum() * (0.4 + 0.6 * 10**0.5)
    by_sector = pd.read_csv(load_set.results / "tables" / "damage_by_sector.csv")
    assert by_sector["damage"].sum() == pytest.approx(total, rel=1e-6)


def test_files_that_cannot_be_compared_give_an_open_interval_and_mixed_units_an_error(load_set):
    TABLE.iloc[[0, 4]].assign(probability=0.5).to_csv(load_set.folder / "runs.csv", index=False)
    config = load_set.folder / "config.yaml"
    assert mudline.assess(config, progress=False).details["mooring"].total.high is None
    path = load_set.folder / "runs" / "4.csv"
    path.write_text(path.read_text().replace("tension [kN]", "tension [-]"))
    with pytest.raises(InputError, match="one kind of unit"):
        mudline.assess(config, progress=False)


def test_a_faulty_table_or_file_stops_the_study_and_a_copy_is_warned_of(load_set):
    (load_set.folder / "runs" / "3.csv").unlink()
    assert "3.csv" in load_set.mudline("run", fails=True)
    assert not load_set.results.exists()
    (load_set.folder / "runs" / "3.csv").write_text("time [s],tension [kN]\n0,1\n")
    assert "3.csv" in load_set.mudline("run", fails=True)
    (load_set.folder / "runs" / "3.csv").write_bytes((load_set.folder / "runs/2.csv").read_bytes())
    assert "2 files do exactly the same damage" in load_set.mudline("run")


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"design": {"system_points": 9}}, "design.system_points cannot be simulated"),
        ({"operation": {"events": True, "downtime": 0.1}}, "downtime and operation.events"),
        ({"simulator": {"table": "other.csv"}}, "no file matches 'other.csv'"),
    ],
)
def test_what_a_load_set_cannot_do_is_refused(load_set, blocks, message):
    with pytest.raises(InputError, match=message):
        load_config(load_set.folder / "config.yaml", overrides=blocks)
