import hashlib
import re

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.report.browser import assert_sound, look_at

MARKUP = "<blink onclick=alert(1)>&amp;$x^$.csv"


def test_the_browser_sees_the_faults_that_it_is_to_find(tmp_path):
    (page := tmp_path / "bad.html").write_text(
        '<figure><img src="gone.png"><figcaption></figcaption></figure>'
        '<p style="width: 2000px">wide</p><script>broken()</script>'
    )
    views, console = look_at(page, tmp_path)
    assert "broken" in console[0]
    assert all(view["overflow"] > 0 and not view["figures"][0]["drawn"] for view in views)


def test_the_report_is_whole_offline_and_enough_to_repeat_the_study(study, tmp_path):
    study.use_builtin()
    (study.folder / "site.csv").rename(record := study.folder / MARKUP)
    blade = {"channel": "blade_root_flap", "curve": {"slopes": [10], "log_a": [76]}}
    study.configure(
        site={"records": [MARKUP]},
        design={"conditions": 16, "seeds": 2, "system_points": 4},
        fatigue={"details": {"mudline": {}, "blade": blade}},
        reliability={"analyses": ["years", "robustness"], "models": ["lognormal"]},
        store={"series_budget_gb": 0},
    )
    study.run()
    view = assert_sound(study.results / "report.html", tmp_path)
    chain = (
        "Site: wind.*Design: wind.*Sample time series.*Cycle spectrum.*Damage rose.*Convergence"
        ".*Surrogate check.*Annual reliability index.*Perturbed-law"
    )
    assert re.search(chain, " ".join(own["name"] for own in view["figures"]))
    assert MARKUP in view["text"]
    assert hashlib.sha256(record.read_bytes()).hexdigest() in view["text"]
    summary, first = study.summary, view["text"].partition("Damage is Miner's sum")[0]
    assert f"{study.damage('mudline')['value']:.3g}" in first
    worst = max(summary["details"].items(), key=lambda own: own[1]["models"]["lognormal"]["pf"])[0]
    assert re.findall(r"Lifetime damage, (\w+)", first.partition(" warning")[0]) == [worst]
    assert all(" ".join(warning.split()) in first for warning in summary["warnings"])

    tables = {path.stem: pd.read_csv(path) for path in (study.results / "tables").glob("*.csv")}
    damage = study.damage("blade")["value"]
    spectrum = tables["spectrum"].query("detail == 'blade'")
    assert (spectrum["cycles"] * spectrum["range"] ** 10).sum() / 1e76 == pytest.approx(damage)
    assert tables["damage"].set_index("detail")["value"]["blade"] == pytest.approx(damage)
    assert tables["conditions"]["damage_share"].sum() == pytest.approx(2)
    assert len(tables["annual_index"]) == 2 * 50
    by_seeds = tables["convergence_by_seeds"].set_index(["detail", "seeds"])["damage"]
    assert by_seeds["blade", 2] == pytest.approx(damage)
    check = np.log(tables["surrogate_check"].query("detail == 'blade'")[["simulated", "predicted"]])
    assert 1 - (check.diff(axis=1)["predicted"] ** 2).mean() / check["simulated"].var(
        ddof=0
    ) == pytest.approx(summary["details"]["blade"]["surrogate"]["q2"])

    config = summary["config"]
    curve = config["fatigue"]["details"]["mudline"]["curve"]
    assert (curve["environment"], curve["thickness_exponent"]) == ("cathodic_protection", 0.2)
    assert (config["site"]["shear_exponent"], config["operation"]["cut_out"]) == (0.14, 25)
    assert f"thickness factor of {(60 / 25) ** 0.2:.3f}" in view["text"]

    (study.folder / "config.yaml").write_text(yaml.safe_dump(summary["config"]))
    assert study.status()["pending"] == 0


@pytest.mark.slow
def test_the_page_of_a_structure_with_welds_is_sound(study, tmp_path):
    study.use_builtin()
    study.configure(structure={"damping": 0.01}, fatigue={"welds": {}})
    study.run()
    assert_sound(page := study.results / "report.html", tmp_path)
    assert page.read_text().count(">outside<") == len(study.summary["welds"]) // 2
