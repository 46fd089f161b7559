"""mudline as people install it. Its dependencies are borrowed, so that no network is needed."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import yaml

from tests.studies import ROOT


def left_out(folder, names):
    """`.gitignore` is copied, as it decides what a build takes of the package `results`."""
    unwanted = {"__pycache__", *(("results", "dist") if Path(folder) == ROOT else ())}
    return [name for name in names if name in unwanted or (name[0] == "." and name != ".gitignore")]


def call(*command, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def lend_kernels(installed):
    """The checkout's compiled kernels. Numba takes them for sources of the same text and date."""
    checkout = ROOT / "src" / "mudline"
    for path in checkout.rglob("*.nb[ic]"):
        if (source := path.parents[1] / f"{path.name.partition('.')[0]}.py").exists():
            shutil.copy(path, installed / path.relative_to(checkout))
            shutil.copystat(source, installed / source.relative_to(checkout))


@pytest.mark.parametrize("route", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_an_installed_mudline_runs_a_new_study_without_activation(tmp_path, route):
    source, environment, folder = tmp_path / "source", tmp_path / "env", tmp_path / "empty"
    shutil.copytree(ROOT, source, symlinks=True, ignore=left_out)
    if route == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", source)
        package = next(source.glob("dist/*.whl"))
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        for words in (
            "init",
            "add .",
            "-c user.name=test -c user.email=test@localhost commit -m test",
        ):
            call("git", *words.split(), cwd=source)
        package = f"git+{source.as_uri()}"
    venv.create(environment, symlinks=True)
    packages = next(environment.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python = environment / "bin" / "python"
    call(
        python,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
        package,
    )
    shutil.rmtree(source)
    assert Path(
        call(python, "-c", "import mudline; print(mudline.__file__)").strip()
    ).is_relative_to(packages)

    folder.mkdir()
    bare = {"PATH": os.defpath, "HOME": str(tmp_path), "SLURM_CONF": os.environ["SLURM_CONF"]}
    call(environment / "bin" / "mudline", "init", ".", cwd=folder, env=bare)
    config = yaml.safe_load((folder / "config.yaml").read_text())
    config["design"] |= {"conditions": 2, "system_points": 1}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    if route == "wheel":  # The other route installs the same wheel, and compiles it from nothing.
        lend_kernels(packages / "mudline")
    printed = call(environment / "bin" / "mudline", "run", cwd=folder, env=bare)
    assert "results/example/report.html" in printed
    summary = json.loads((folder / "results" / "example" / "summary.json").read_text())
    assert summary["details"]["mudline"]["damage"]["value"] > 0
    headline = summary["details"]["mudline"]["models"]["slot"]
    assert f"{headline['pf']:.1e} (95%: {headline['interval'][0]:.1e} to" in printed
    assert "is synthetic" in " ".join(summary["warnings"][:2])
    assert (folder / "slurm" / "config.yaml").exists()
