import json
import re

import numpy as np
import pytest

from mudline import InputError
from mudline.config import load_config
from mudline.store.files import read_netcdf
from mudline.study.study import Study
from tests.studies import run_of

COMMAND = {"kind": "command", "command": ["true"], "output": "loads.csv"}


@pytest.mark.slow
def test_the_results_are_the_solvers_and_a_larger_budget_reuses_its_runs(study):
    study.use_reference(6, factor=1.2, soil_exponent=-0.2)
    study.configure(design={"conditions": 12, "system_points": 3})
    assert "6 of these are the solver's, 6 of them new" in study.mudline("plan")
    first = study.run()
    assert len({run_of(call) for call in first}) == len(first) == 6
    assert len({call["soil"] for call in first}) == 3

    # Only the very same wind and waves give the very same ratio in each pair.
    facts = study.summary["details"]["mudline"]["correction"]
    for pair in facts["pairs"]:
        assert pair["solver"] / pair["twin"] == pytest.approx(
            1.2**3 * pair["soil"] ** -0.6, rel=0.01
        )
    assert study.damage("mudline")["value"] == pytest.approx(
        1.2**3 * facts["twin_damage"], rel=0.01
    )
    assert facts["correlation"] > 0.999
    assert "Twin against solver" in (study.results / "report.html").read_text()
    corrected, pf = read_netcdf(study.results / "lifetime.nc"), probability(study)

    study.configure(reference={"runs": 8})
    assert json.loads(study.mudline("plan", "--json"))["new_runs"] == 2
    assert len(study.run()) == 2
    assert study.status()["done"] == 36 + 8
    assert "uses all" in study.mudline("clean")

    study.configure(reference=None)
    assert not study.run()
    plain = read_netcdf(study.results / "lifetime.nc")
    expected = 1.2**3 * plain["soil"] ** -0.6 * plain["damage"]
    off = np.abs(np.log(corrected["damage"] / expected))
    assert (off < 0.01 + corrected["system_error"]).all()
    assert off.max() < np.abs(0.6 * np.log(plain["soil"])).max() / 2
    assert pf > 1.2 * probability(study)
    assert study.summary["details"]["mudline"]["correction"] is None


def probability(study):
    return study.summary["details"]["mudline"]["reliability"][-1]["pf"]


@pytest.mark.slow
def test_a_poor_twin_widens_the_interval_and_a_failed_run_is_not_hidden(study):
    study.use_reference(8, factor=1, noise=0.8)
    study.configure(design={"conditions": 12, "system_points": 1})
    calls = study.run()
    facts, damage = study.summary["details"]["mudline"]["correction"], study.damage("mudline")
    assert "follows the reference solver poorly" in study.output
    assert damage["high"] / damage["value"] > facts["factor"]["high"] / facts["factor"]["value"] > 2

    study.config["reference"]["simulator"]["version"] = "second"
    study.configure()
    study.order(factor=1, crash=calls[-1]["seed"])
    study.run(fails=True)
    assert "1 of 8 runs failed" in study.output
    study.configure(failures={"tolerance": 0.2})
    assert not study.run()
    assert "1 of the reference solver's 8 runs failed" in study.output


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"reference": {"runs": 3, "simulator": COMMAND}}, "greater than or equal to 6"),
        ({"reference": {"runs": 9, "simulator": {}}}, "must be openfast or command"),
        ({"reference": {"runs": 9, "simulator": {"kind": "openfast"}}}, "needs a deck"),
        ({"reference": {"runs": 9, "simulator": COMMAND | {"wind": "turbsim"}}}, "twin's wind"),
        ({"reference": {"runs": 9, "simulator": COMMAND | {"duration": 600}}}, "holds for both"),
        ({"reference": {"runs": 9, "simulator": COMMAND}, "simulator": COMMAND}, "built-in"),
        ({"controller": {"rated_power": 5e6}}, "twin of a deck"),
    ],
)
def test_a_reference_that_cannot_be_paired_is_refused(study, blocks, message):
    study.use_builtin()
    study.configure(**blocks)
    with pytest.raises(InputError, match=re.escape(message)):
        Study.of(load_config(study.folder / "config.yaml"))


def test_the_deck_of_another_turbine_is_refused(study, real_data):
    study.use_builtin()
    deck = next((real_data / "reference" / "iea15").glob("*Monopile/*.fst"))
    study.configure(reference={"runs": 9, "deck": str(deck), "simulator": {"kind": "openfast"}})
    with pytest.raises(InputError, match="hub height is 150"):
        Study.of(load_config(study.folder / "config.yaml"))
