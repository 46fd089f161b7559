"""D4.3's study on the five NDBC years: its time, memory and disk, and each stage's share.

    python -m benchmarks.full_size FOLDER [CONDITIONS]

FOLDER is made, and keeps the study. It has CONDITIONS (200) x 11 seeds x 50 system points.
"""

import os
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


def stage_in(process: psutil.Process) -> str | None:
    """A worker does one job after another, and has the log of the present one open."""
    logs = (Path(file.path) for file in process.open_files())
    return next((log.stem.partition("_")[0] for log in logs if log.parent.name == "logs"), None)


def watch(study: psutil.Popen, folder: Path) -> tuple[int, int, Counter[str], int]:
    """The most memory of all processes together, the most disk, CPU seconds by stage, and the most
    memory of one process. A process's time since the last look goes to the stage that it is in."""
    memory = largest = disk = looks = 0
    seconds: Counter[str] = Counter()
    last_seen: dict[psutil.Process, float] = {}
    while study.poll() is None:
        sizes = [0]
        with suppress(psutil.NoSuchProcess):
            for process in study, *study.children(recursive=True):
                with suppress(psutil.Error):
                    sizes.append(process.memory_info().rss)
                    used = sum(process.cpu_times()[:2])
                    if stage := stage_in(process):
                        seconds.update({stage: used - last_seen.get(process, 0.0)})
                    last_seen[process] = used
        memory, largest, looks = max(memory, sum(sizes)), max(largest, *sizes), looks + 1
        disk = disk if looks % _DISK_EVERY else max(disk, disk_bytes(folder))
        time.sleep(_PAUSE)
    if study.returncode:
        sys.exit("The study failed.")
    return memory, max(disk, disk_bytes(folder)), seconds, largest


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
    memory, disk, seconds, largest = watch(psutil.Popen(command, cwd=folder), folder)
    minutes, cpu = (
        (time.monotonic() - started) / 60,
        sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]),
    )
    results = folder / "results" / config["name"]
    summary = read_json(results / "summary.json")
    runs, detail = summary["runs"]["planned"], summary["details"]["mudline"]
    print(
        f"{runs:,} runs: {minutes:.1f} min, {cpu / runs:.4f} CPU s a run, {memory / 1e9:.2f} GB of "
        f"memory ({largest / 1e9:.2f} in one process), {disk / 1e9:.2f} GB of disk, "
        f"Q² {detail['surrogate']['q2']:.4f}, and a report of "
        f"{(results / 'report.html').stat().st_size / 1e6:.1f} MB"
    )
    for name, own in [*seconds.most_common(), ("Snakemake and the rest", cpu - seconds.total())]:
        print(f"{name}: {own / cpu:.1%}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 200)
