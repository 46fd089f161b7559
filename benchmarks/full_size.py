"""D4.3's study on the five NDBC years: its time, memory and disk, and each stage's share.

    python -m benchmarks.full_size FOLDER [CONDITIONS]

FOLDER is made, and keeps the study. It has CONDITIONS (200) x 11 seeds x 50 system points.
"""

import os
import re
import resource
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
import yaml

from benchmarks.damages import RECORDS
from mudline.store.files import read_json

_STUDY = Path(__file__).parents[1] / "config" / "studies" / "d4.3.yaml"
_PAUSE, _DISK_EVERY = 0.5, 4  # s, and looks


def disk_bytes(folder: str | Path) -> int:
    total = 0
    with suppress(FileNotFoundError):
        for entry in os.scandir(folder):
            with suppress(FileNotFoundError):
                total += disk_bytes(entry.path) if entry.is_dir() else 512 * entry.stat().st_blocks
    return total


def watch(study: psutil.Popen, folder: Path) -> tuple[int, int, Counter[str]]:
    """The most memory of all processes together, the most disk, and CPU seconds by script."""
    memory = disk = looks = 0
    last_seen: dict[psutil.Process, tuple[str, float]] = {}
    while study.poll() is None:
        now = 0
        with suppress(psutil.NoSuchProcess):
            for process in study, *study.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    now += process.memory_info().rss
                    if script := re.search(r"scripts/\w+\.(\w+)\.py$", " ".join(process.cmdline())):
                        last_seen[process] = script[1], sum(process.cpu_times()[:2])
        memory, looks = max(memory, now), looks + 1
        disk = disk if looks % _DISK_EVERY else max(disk, disk_bytes(folder))
        time.sleep(_PAUSE)
    if study.returncode:
        sys.exit("The study failed.")
    seconds: Counter[str] = Counter()
    for name, own in last_seen.values():
        seconds.update({name: own})
    return memory, max(disk, disk_bytes(folder)), seconds


def study_of(conditions: int) -> dict:
    config, (pattern, height) = yaml.safe_load(_STUDY.read_text()), RECORDS["NDBC"]
    records = Path(os.environ["MUDLINE_TEST_DATA"], "sites", pattern).absolute()
    config["site"] = {"records": [str(records)], "wind_height": height}
    config["design"]["conditions"] = conditions
    return config


def main(folder: Path, conditions: int) -> None:
    config = study_of(conditions)
    folder.mkdir(parents=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))

    started = time.monotonic()
    command = [sys.executable, "-m", "mudline", "run", "--cores", "2"]
    memory, disk, seconds = watch(psutil.Popen(command, cwd=folder), folder)
    minutes, cpu = (
        (time.monotonic() - started) / 60,
        sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]),
    )
    results = folder / "results" / config["name"]
    summary = read_json(results / "summary.json")
    runs, detail = summary["runs"]["planned"], summary["details"]["mudline"]
    print(
        f"{runs:,} runs: {minutes:.1f} min, {cpu / runs:.4f} CPU s a run, {memory / 1e9:.2f} GB of "
        f"memory, {disk / 1e9:.2f} GB of disk, Q² {detail['surrogate']['q2']:.4f}, and a report of "
        f"{(results / 'report.html').stat().st_size / 1e6:.1f} MB"
    )
    for name, own in [*seconds.most_common(), ("Snakemake and the rest", cpu - seconds.total())]:
        print(f"{name}: {own / cpu:.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 200)
