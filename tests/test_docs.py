import importlib
import json
import re

import numpy as np
import pytest
import rainflow
from scipy import stats
from typer.testing import CliRunner

from mudline.cli import app
from mudline.config import load_config
from tests.reliability import quadrature
from tests.studies import ROOT

PYTHON = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
every_page = pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)


def check_the_study(names, printed):
    """With one system point, both probabilities follow from the damage in closed form."""
    damage, pf, index = printed
    before, after = (
        quadrature.given_damage(damage * years / 25, "lognormal") for years in (24, 25)
    )
    assert 1e-3 < damage < 10
    assert pf == pytest.approx(after, rel=0.01)
    assert index == pytest.approx(stats.norm.isf((after - before) / (1 - before)), abs=0.005)


def check_the_means(names, printed):
    exact = np.mean(names["rows"].sum(axis=1) ** 3)
    herded, low, high, by_importance, learned = printed
    assert low < exact < high < 1.5 * low
    assert herded == pytest.approx(exact, rel=0.02)  # As many random rows are off by a tenth.
    assert [by_importance, learned] == pytest.approx([exact] * 2, rel=0.005)


def check_the_probability(names, printed):
    """The damage is from the rainflow package and DNV's constants, and pf is in closed form."""
    run = names["run"]
    modulus = np.pi * (6**4 - 5.88**4) / (32 * 6)
    ranges, counts = np.array(rainflow.count_cycles(run.channels["mudline_my"] / modulus / 1e6)).T
    ranges *= (60 / 25) ** 0.2
    endurance = np.maximum(10**11.764 / ranges**3, 10**15.606 / ranges**5)
    damage = np.sum(counts / endurance) * 25 * 365.25 * 86400 / 600
    assert names["damage"] == pytest.approx(damage, rel=1e-3)
    critical, scatter = np.log1p([0.3**2, 0.2**2])
    margin = 2 * np.sqrt(scatter) - (critical + scatter) / 2 - np.log(damage)
    assert printed == pytest.approx([stats.norm.sf(margin / np.sqrt(critical + scatter))], rel=0.03)


def check_the_annual_index(names, printed):
    """Load to the fourth power over endurance is one lognormal variable, for a quadrature."""
    load, scatter = np.log1p([0.15**2, 0.2**2])
    z = np.linspace(-10, 10, 2001)
    logs = -2 * load + scatter / 2 - 2 * np.sqrt(scatter) + np.sqrt(16 * load + scatter) * z

    def index(year, stress=1.0):
        demand = 0.2 * stress**4 * np.outer([year - 1, year], np.exp(logs)) / 25
        before, after = np.trapezoid(stats.norm.cdf(demand, 1, 0.3) * stats.norm.pdf(z), z)
        return stats.norm.isf((after - before) / (1 - before))

    early, late, allowed = printed
    assert [early, late, 3.3] == pytest.approx([index(5), index(25), index(25, allowed)], abs=0.005)


# For each heading, the check of its example's variables and of the numbers that it prints.
CHECKS = {
    "A whole study": check_the_study,
    "The mean over a site": check_the_means,
    "From one run to a probability": check_the_probability,
    "The annual reliability index": check_the_annual_index,
}
EXAMPLES = [
    pytest.param(heading, code, id=heading)
    for heading, section in re.findall(r"^##? (.*)\n((?:(?!## ).*\n)*)", PYTHON, re.MULTILINE)
    for code in re.findall(r"```python\n(.*?)```", section, re.DOTALL)
]


@pytest.mark.parametrize(("heading", "code"), EXAMPLES)
def test_each_python_example_agrees_with_an_independent_result(heading, code, capsys):
    assert len(EXAMPLES) == PYTHON.count("```python")
    assert heading in CHECKS, "Each example needs a check."
    exec(code, names := {})
    CHECKS[heading](names, [float(word) for word in capsys.readouterr().out.split()])


@pytest.mark.parametrize(
    ("module", "names"), re.findall(r"^\| `(mudline\S*)` \| (.*) \|$", PYTHON, re.MULTILINE)
)
def test_the_public_names_are_those_in_the_manual(module, names):
    assert sorted(importlib.import_module(module).__all__) == sorted(re.findall(r"\w+", names))


def test_the_map_has_every_package_and_names_only_what_exists():
    source, text = ROOT / "src" / "mudline", (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    mapped = re.findall(r"`(\w+)/`", "".join(re.findall(r"^\| (`\w+/`.*?) \|", text, re.MULTILINE)))
    packages = {path.parent.name for path in source.glob("*/__init__.py")}
    assert set(mapped) - {"src"} == packages
    for name in re.findall(r"`([\w/]+/[\w.]*)`", text):
        assert (ROOT / name).exists() or list(source.rglob(name)), name


@every_page
def test_every_row_of_a_table_is_one_line(page):
    for line in page.read_text("utf-8").splitlines():
        assert line.startswith("|") == line.endswith("|"), line


@every_page
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in headings
            ]


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/studies/*.yaml")), ids=lambda p: p.stem)
def test_each_of_the_papers_studies_can_be_planned(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = ["plan", "--json", "--configfile", str(path)]
    plan = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).output)
    assert plan["new_runs"] == load_config(path).runs
