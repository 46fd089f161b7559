import json

import pytest
import yaml

RECORD = "Date,WS (knots),Hm0 (m),Tp (s)\n2020-01-13 00:00,10,1,6\n2020-01-13 01:00,20,,8\n"


def test_site_describes_a_record_and_its_block_runs_a_study(study):
    (study.folder / "buoy.csv").write_text(RECORD)
    found = json.loads(study.mudline("site", "buoy.csv", "--json"))
    speed = found["columns"]["wind_speed"]
    assert (found["rows"], found["usable"], speed["source"], speed["valid"]) == (2, 1, "WS", 2)
    assert speed["mean"] == pytest.approx(15 * 1852 / 3600)
    assert "site.wind_height" in found["warnings"][0]

    assert "Name its files, such as control/*" in study.mudline("site", "control", fails=True)
    words = study.mudline("site", "buoy.csv", "--wind-height", 4, "--plot", "new/site.png")
    assert "1  without a valid hs" in words
    assert (study.folder / "new" / "site.png").stat().st_size > 10_000
    study.configure(site=yaml.safe_load(words[words.index("\nsite:") :])["site"])
    assert json.loads(study.mudline("site", "--json"))["questions"] == []


def test_a_file_without_wind_is_an_error(study):
    (study.folder / "prices.csv").write_text("item,price\n1,2\n")
    assert "site.columns.wind_speed" in study.mudline("site", "prices.csv", fails=True)


@pytest.mark.slow
def test_a_study_on_a_model_reports_its_check(study):
    study.configure(
        site={"model": {"kind": "bernstein", "samples": 1024}}, design={"system_points": 1}
    )
    assert not {call["wind_speed"] for call in study.run()} & set(study.rows[:, 0])
    report = (study.results / "report.html").read_text()
    for part in ("Copulogram of the model", "Wind rose", "Wave rose", "Misalignment", "held-out"):
        assert part in report
