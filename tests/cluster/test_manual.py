"""The manual's commands, as a reader would type them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.studies import ROOT


def follow(page, folder, cluster):
    """But for those that install and test, which `.ci/run` and the installation's test give."""
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    script = re.sub(r"^(make|pip) .*", "", "".join(blocks), flags=re.MULTILINE)
    first = f'set -e; PATH="{Path(sys.executable).parent}{os.pathsep}$PATH"\n'
    result = subprocess.run(
        [*cluster, "bash", "-c", first + script],
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.slow
def test_the_tutorial_leads_from_a_record_to_a_cluster_run(tmp_path, cluster):
    printed = follow("docs/tutorial.md", tmp_path, cluster)
    assert "16 new, 64 stored" in printed
    assert "80 planned, 80 done" in printed
    results = tmp_path / "my-site" / "results" / "my-site"
    paths = results / "summary.json", results / "scenarios" / "unprotected" / "summary.json"
    base, bare = (json.loads(own.read_text())["details"]["mudline"]["damage"] for own in paths)
    assert bare["value"] > 1.5 * base["value"]


@pytest.mark.slow
def test_the_readme_leads_to_a_report(tmp_path):
    assert "Report: results/example/report.html" in follow("README.md", tmp_path, [])
