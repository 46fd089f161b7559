import importlib
import re

import pytest

from tests.studies import ROOT

PYTHON = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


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
