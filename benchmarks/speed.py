"""CPU time for a run of 1,000 s: a whole study against OpenFAST, and counting against its peers.

    python -m benchmarks.speed [CONDITIONS]

Needs MUDLINE_TEST_DATA, the package rust-fatigue, and OpenFAST as for reference_runs.py. The study
has CONDITIONS (100) x 2 seeds x 50 system points. As in a full-sized one, no series are kept. Its
time is that of `mudline run` and every process under it, from the record to the report.
"""

import os
import resource
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import rainflow
import rustfatigue
import yaml

from benchmarks.reference_runs import openfast
from mudline.fatigue import count_cycles, dnv_curve
from mudline.loadcases.case import Case
from mudline.outputs import read_output

DATA = Path(os.environ["MUDLINE_TEST_DATA"])


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_study(folder: Path, conditions: int) -> float:
    config = {
        "name": "speed",
        "site": {"records": [str(DATA / "sites" / "ndbc_44014h2016.txt")], "wind_height": 4},
        "design": {"conditions": conditions, "seeds": 2, "system_points": 50},
        "store": {"series_budget_gb": 0},
    }
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    started = children_seconds()
    command = [sys.executable, "-m", "mudline", "run", "--cores", "all"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (children_seconds() - started) / (100 * conditions)


def time_openfast(folder: Path) -> float:
    """Without TurbSim, whose field 50 system points would share."""
    case = Case(11, 1.5, 0, 1.5, 6.5, 0, 1, 2, 0, 1000, 0.14)
    simulator = openfast(DATA / "reference", case.duration)
    wind = simulator.make_wind(case)
    started = children_seconds()
    simulator.run(case, wind, folder / "openfast")
    return children_seconds() - started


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


def main() -> None:
    compare_counting()
    with tempfile.TemporaryDirectory() as name:
        ours = time_study(Path(name), int(sys.argv[1]) if sys.argv[1:] else 100)
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"The study: {ours:.4f} CPU s a run, and {memory:.0f} MB in its largest process")
        theirs = time_openfast(Path(name))
    print(f"OpenFAST: {theirs:.0f} CPU s a run, which is {theirs / ours:,.0f} times as much")


if __name__ == "__main__":
    main()
