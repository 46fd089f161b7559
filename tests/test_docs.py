import importlib
import json
import re

import pytest
from typer.testing import CliRunner

from mudline.cli import app
from mudline.config import load_config
from tests.studies import ROOT

PYTHON = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
every_page = pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)


@pytest.mark.parametrize(
    "code", re.findall(r"```python\n(.*?)```", PYTHON, re.DOTALL), ids=lambda code: code[:24]
)
def test_the_python_examples_print_positive_numbers(code, capsys):
    exec(code, {})
    printed = capsys.readouterr().out.split()
    assert min(map(float, printed)) > 0


@pytest.mark.parametrize(
    ("module", "names"), re.findall(r"^\| `(mudline\S+)` \| (.*) \|$", PYTHON, re.MULTILINE)
)
def test_the_public_names_are_those_in_the_manual(module, names):
    assert sorted(importlib.import_module(module).__all__) == sorted(re.findall(r"\w+", names))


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
                re.sub(r"[^\w-]", "", own.lower().replace(" ", "-")) for own in headings
            ]


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/studies/*.yaml")), ids=lambda p: p.stem)
def test_each_of_the_papers_studies_can_be_planned(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arguments = ["plan", "--json", "--configfile", str(path)]
    plan = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).output)
    assert plan["new_runs"] == load_config(path).runs
