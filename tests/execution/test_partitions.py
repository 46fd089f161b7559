"""The time that a job asks for, under the real plugin and stand-ins for SLURM's commands."""

import os
import re

import pytest

from mudline import InputError
from mudline.execution.slurm import commands as slurm
from mudline.execution.slurm.executor import check_passable
from tests.studies import ROOT

SINFO = """#!/bin/sh
[ -n "$SINFO_PARTITION" ] && exit
case "$*" in
    *--all*--partition*) exit 1 ;;
    *=day*%T*) printf 'drained\\nidle*\\ndown~\\n' ;;
    *%T*) printf 'drained\\nallocated\\n' ;;
    *%l*) printf 'short* 10:00\\nday 1-00:00:00\\n7 1:30:00\\nfree infinite\\n' ;;
    *) echo 'short* day 7 free' ;;
esac
"""
SBATCH = """#!/bin/sh
echo "$*" >>submitted
echo 'sbatch: error: Batch job submission failed: Invalid account or account/partition' >&2
exit 1
"""


@pytest.fixture
def commands(tmp_path, monkeypatch):
    scripts = {"sinfo": SINFO, "sbatch": SBATCH} | dict.fromkeys(
        ("squeue", "scancel", "scontrol", "sacct"), "#!/bin/sh\n"
    )
    (tmp_path / "bin").mkdir()
    for name, text in scripts.items():
        (tmp_path / "bin" / name).write_text(text)
        (tmp_path / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"), prepend=os.pathsep)


@pytest.mark.usefixtures("commands")
def test_each_form_of_a_limit_is_read_whatever_the_user_s_own_filter(monkeypatch):
    monkeypatch.setenv("SINFO_PARTITION", "other")
    limits = {None: 10, "day": 1440, "7": 90, "short,7": 90, "free": None, "short,free": None}
    assert {name: slurm.longest_job(name) for name in limits} == limits


@pytest.mark.usefixtures("commands")
def test_a_partition_is_out_of_service_only_if_all_its_nodes_are():
    assert (slurm.is_out_of_service("day"), slurm.is_out_of_service("short")) == (True, False)


def test_a_folder_whose_name_would_not_reach_a_job_is_refused():
    for name in ("/a{b} <c>:;&(é)#*", "/it's", '/5" pile', "/5% more"):
        check_passable(name)
    for name in ("/a$b", "/a`b", "/a\\b", "/a%jb", "/it's 5\""):
        with pytest.raises(InputError, match="Rename the folder"):
            check_passable(name)


@pytest.mark.slow
@pytest.mark.usefixtures("commands")
def test_each_try_gets_the_limit_of_its_own_partition_and_a_refusal_ends_with_its_cause(study):
    study.configure(simulator={"seconds_per_run": 100_000})
    output = study.mudline(
        *("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml"),
        *("--profile", ROOT / "slurm", "--default-resources", "slurm_partition=free"),
        *("--set-resources", "trial:slurm_partition=['day', '7', 'short,7', ''][attempt - 1]"),
        module="snakemake",
        fails=True,
    )
    asked = re.findall(r"-p (\S+) .*?-t (\d+)", (study.folder / "submitted").read_text())
    assert asked == [("day", "1440"), ("7", "90"), ("short,7", "90"), ("short", "10")]
    assert re.search(r"Error: SLURM refuses the jobs of the rule trial.*Invalid account", output)
