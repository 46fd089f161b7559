import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.studies import StudyFolder, wait_until

_PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "unshare", "nsenter", "ip")


def pytest_itemcollected(item):
    """They count the queue's jobs and stop the controller, so one worker takes them in turn."""
    if "cluster" in item.fixturenames:
        item.add_marker(pytest.mark.xdist_group("cluster"))


@pytest.fixture
def cluster(shared_cluster):
    """The words that put a command beside a real SLURM, whose queue is empty."""
    yield shared_cluster
    # A test that failed may have left jobs, or the controller stopped.
    if subprocess.run(
        [*shared_cluster, "scontrol", "ping"], capture_output=True, check=False
    ).returncode:
        subprocess.run([*shared_cluster, "slurmctld"], check=True)
    subprocess.run([*shared_cluster, "scancel", "--me"], check=True)
    wait_until(lambda: not subprocess.check_output([*shared_cluster, "squeue", "--noheader"]))


@pytest.fixture(scope="session")
def shared_cluster():
    path = f"{os.environ['PATH']}:/usr/sbin"
    if missing := [name for name in _PROGRAMS if not shutil.which(name, path=path)]:
        pytest.skip(f"SLURM is not installed: there is no {missing[0]}")
    if os.geteuid() or subprocess.run(["unshare", "--net", "true"], check=False).returncode:
        pytest.skip("the test cluster needs root, for a network namespace of its own")
    # It lives until its standard input is closed.
    command = [
        "bash",
        Path(__file__).with_name("with_slurm.sh"),
        "sh",
        "-c",
        'echo "$SLURM_CONF"; echo "$PATH"; read -r _',
    ]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PATH": path},
    ) as holder:
        config, path = (holder.stdout.readline().strip() for _ in range(2))
        assert config, "the cluster did not start"
        yield [
            "nsenter",
            f"--target={holder.pid}",
            "--net",
            "--uts",
            "env",
            f"SLURM_CONF={config}",
            f"PATH={path}",
        ]


@pytest.fixture
def study(tmp_path, cluster):
    study = StudyFolder(tmp_path / "study", cluster)
    study.configure(simulator={"seconds_per_run": 1})
    yield study
    study.close()


@pytest.fixture
def slurm(cluster):
    def ask(*command):
        return subprocess.run(
            [*cluster, *command], capture_output=True, text=True, check=True
        ).stdout.split()

    return ask
