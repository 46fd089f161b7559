"""CPU time of whole studies against one 1,000 s run of OpenFAST, and of counting against its peers.

    python -m benchmarks.speed FOLDER [EARLIER]

Needs MUDLINE_TEST_DATA, the package rust-fatigue, two cores that are otherwise idle, and OpenFAST
as for reference_runs.py. FOLDER is made, and keeps the studies. A study's time is that of `mudline
run` and every process under it, from the record to the report. As in a full-sized study, the large
ones keep no series. EARLIER is a checkout of another version, which runs the smallest study too.
"""

import os
import subprocess
import sys
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import rainflow
import rustfatigue
import yaml

from benchmarks.brute_force import config_of
from benchmarks.reference_runs import openfast
from mudline.fatigue import count_cycles, dnv_curve
from mudline.loadcases.case import Case
from mudline.outputs import read_output
from mudline.results.summary import Summary

DATA = Path(os.environ["MUDLINE_TEST_DATA"])
_ONE_YEAR = {"records": [str(DATA / "sites" / "ndbc_44014h2016.txt")], "wind_height": 4}
_TURNS = 3


class Timed(NamedTuple):
    """Seconds, and the most `memory` (MB) of one process."""

    cpu: float
    wall: float
    memory: float
    summary: Summary


def factorial(conditions: int, seeds: int, points: int, **more: Any) -> dict[str, Any]:
    design = {"conditions": conditions, "seeds": seeds, "system_points": points}
    return {"name": "speed", "site": _ONE_YEAR, "design": design, **more}


def large(*counts: int) -> dict[str, Any]:
    return factorial(*counts, store={"series_budget_gb": 0})


def time_study(folder: Path, config: dict[str, Any], cores: int, source: str = "") -> Timed:
    folder.mkdir(parents=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "mudline", "run", "--cores", str(cores)]
    environment = os.environ | (
        {"PYTHONPATH": str(Path(source, "src").absolute())} if source else {}
    )
    with (folder / "printed.txt").open("w") as log:
        started = time.monotonic()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"The study in {folder} failed.")
    summary = Summary.read(folder / "results" / config["name"] / "summary.json")
    wall, memory = time.monotonic() - started, usage.ru_maxrss / 1024
    return Timed(usage.ru_utime + usage.ru_stime, wall, memory, summary)


def time_smallest(folder: Path, sources: dict[str, str]) -> dict[str, Timed]:
    """The median of each. They take turns, as a shared machine's pace drifts by a third within a
    minute, and the first turn only compiles."""
    turns = [
        {
            n: time_study(folder / f"{n}, {turn}", factorial(4, 1, 2), 2, s)
            for n, s in sources.items()
        }
        for turn in range(1 + _TURNS)
    ]
    return {n: sorted((t[n] for t in turns[1:]), key=lambda t: t.cpu)[_TURNS // 2] for n in sources}


def time_openfast(folder: Path) -> float:
    """Without TurbSim."""
    case = Case(11, 1.5, 0, 1.5, 6.5, 0, 1, 2, 0, 1000, 0.14)
    simulator = openfast(DATA / "reference", case.duration)
    wind, started = simulator.make_wind(case), sum(os.times()[2:4])
    simulator.run(case, wind, folder.absolute() / "openfast")
    return sum(os.times()[2:4]) - started


def compare_counting() -> None:
    run = read_output(DATA / "reference" / "runs" / "e.outb").after(120)
    stress, curve = run.channels["M1N1MKye"] / 1.646e6, dnv_curve()

    def ours() -> float:
        cycles = count_cycles(stress)
        return float(curve.damage(cycles.ranges, cycles.counts))

    def with_rainflow() -> float:
        ranges, _, counts, *_ = zip(*rainflow.extract_cycles(stress), strict=True)
        return float(curve.damage(ranges, counts))

    ways = {
        "mudline, two slopes": ours,
        "rainflow, two slopes": with_rainflow,
        "rust-fatigue, one slope": lambda: rustfatigue.damage_equiv_load(stress, 4, 600),
    }
    times = {name: min(timeit.repeat(way, number=50, repeat=7)) / 50 for name, way in ways.items()}
    for name, seconds in times.items():
        print(
            f"{name}: {len(stress) / seconds / 1e6:.1f} million samples/s, "
            f"{seconds / times['mudline, two slopes']:.1f} times our time"
        )


def main(folder: Path, earlier: str) -> None:
    """What takes one core runs beside one other such thing, so that all meet a machine as busy."""
    compare_counting()
    # The start and the stages after the runs use one core, so a second's gain depends on the size.
    on_either = {"Twice 50 to a field": large(200, 2, 50), "50 to a field": large(100, 2, 50)}
    on_one_core = {
        "Accuracy of 2%": config_of("NDBC", accuracy=0.02),
        **on_either,
        "Own fields": large(2000, 1, 1),
        "A tenth of 50 to a field": large(10, 2, 50),
    }
    found = time_smallest(
        folder, {"8 runs": ""} | ({"8 runs, earlier": earlier} if earlier else {})
    )
    with ProcessPoolExecutor(2) as pool:
        theirs = pool.submit(time_openfast, folder)
        ours = {n: pool.submit(time_study, folder / n, each, 1) for n, each in on_one_core.items()}
        found |= {name: future.result() for name, future in ours.items()}
    for name, config in on_either.items():
        found[f"{name}, two cores"] = time_study(folder / f"{name}, two cores", config, 2)
    print(f"OpenFAST takes {theirs.result():.0f} CPU s.")
    print("| Study | Runs | CPU s | Wall s | CPU ms a run | OpenFAST's over that | Memory, MB |")
    for name, (cpu, wall, memory, summary) in found.items():
        each = cpu / (runs := summary.runs.planned)
        print(
            f"| {name} | {runs:,} | {cpu:.1f} | {wall:.0f} | {1000 * each:.1f} | "
            f"{theirs.result() / each:,.0f} | {memory:.0f} |"
        )
    cycles = found["Accuracy of 2%"].summary.learning or []
    runs = next(c.runs for c in cycles if max(c.half_width or 1, c.system_accuracy or 1) <= 0.05)
    print(f"With any solver, the same study stops at an accuracy of 5% after {runs:,} runs.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if sys.argv[2:] else "")
