"""A load set of 500 OpenFAST outputs, by mudline and by pCrunch on the same cores.

    python -m benchmarks.load_set PYTHON_WITH_PCRUNCH

The files are copies of the eight runs in the folder `reference` of MUDLINE_TEST_DATA, with random
weights. Both tools give the lifetime damage of the mudline's normal stress at 36 azimuths, on a
curve of one slope, which is all that pCrunch takes. They also give that of the fore-aft moment
alone. The `rainflow` package gives both by hand.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import rainflow
import yaml

from mudline.fatigue import Section
from mudline.outputs import read_output
from mudline.units import YEAR

CORES = len(os.sched_getaffinity(0))
FILES, AZIMUTHS, SLOPE, LOG_A, REPEATS = 500, 36, 4, 14.0, 3
MODULUS = Section(6, 0.06).modulus
CONFIG = {
    "name": "set",
    "simulator": {
        "kind": "imported",
        "table": "runs.csv",
        "channels": {"mudline_mx": "M1N1MKxe", "mudline_my": "M1N1MKye"},
    },
    "fatigue": {
        "details": {
            "mudline": {
                "diameter": 6,
                "wall": 0.06,
                "stress": "normal",
                "curve": {"slopes": [SLOPE], "log_a": [LOG_A]},
            }
        }
    },
}
PEER = f"""
import csv, json, multiprocessing, sys, numpy as np
from pCrunch import Crunch, FatigueParams, read

names = [f"s{{i}}" for i in range(int(sys.argv[1]))]
fatigue = {{name: FatigueParams(slope={SLOPE}) for name in names}}

def loads(row):
    output = read(row["file"])
    mx, my = output["M1N1MKxe"], output["M1N1MKye"]
    for i, name in enumerate(names):
        angle = 2 * np.pi * i / {AZIMUTHS}
        output.add_channel((my * np.cos(angle) + mx * np.sin(angle)) / {MODULUS} / 1e6, name)
    found = Crunch(fatigue_channels=fatigue, lean=True).process_single(output)[3]
    return [float(row["probability"]) * float(found[name]) ** {SLOPE} for name in names]

with multiprocessing.Pool({CORES}) as pool:
    rates = np.sum(pool.map(loads, list(csv.DictReader(open("runs.csv")))), axis=0)
print(json.dumps(rates.max() * {25 * YEAR} / 10**{LOG_A}))
"""
ONE_CHANNEL = "--table runs.csv --channel M1N1MKye --csv --curve "
ONE_CHANNEL += f"{SLOPE}:{LOG_A + SLOPE * np.log10(MODULUS * 1e6)}"
IN_MEMORY = """
import mudline
print(mudline.assess("config.yaml", progress=False).details["mudline"].total_damage)
"""


def prepare(folder: Path, runs: list[Path], count: int) -> np.ndarray:
    """Returns the weight of each of the `runs`."""
    weights = np.random.default_rng(0).dirichlet(np.ones(count))
    shutil.rmtree(folder / "results", ignore_errors=True)
    rows = ["file,probability"]
    for i, weight in enumerate(weights.tolist()):
        shutil.copyfile(runs[i % len(runs)], folder / f"{i:04}.outb")
        rows.append(f"{i:04}.outb,{weight!r}")
    (folder / "runs.csv").write_text("\n".join(rows) + "\n")
    (folder / "config.yaml").write_text(yaml.safe_dump(CONFIG))
    return np.bincount(np.arange(count) % len(runs), weights)


def by_hand(runs: list[Path], weights: np.ndarray) -> np.ndarray:
    damage = np.zeros(AZIMUTHS)
    for path, weight in zip(runs, weights, strict=True):
        run = read_output(path)
        mx, my = (run.channels[name].astype(float) for name in ("M1N1MKxe", "M1N1MKye"))
        for i, angle in enumerate(np.linspace(0, 2 * np.pi, AZIMUTHS, endpoint=False)):
            stress = (my * np.cos(angle) + mx * np.sin(angle)) / MODULUS / 1e6
            ranges, counts = np.array(rainflow.count_cycles(stress)).T
            damage[i] += weight * 25 * YEAR / run.duration * (counts @ ranges**SLOPE) / 10**LOG_A
    return damage


def measure(folder: Path, *command: str) -> tuple[float, float, str]:
    """The seconds, the most memory of all its processes (MB), and what it printed."""
    with tempfile.TemporaryFile("w+") as printed:
        started, memory = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, stdout=printed, stderr=subprocess.STDOUT)
        while process.poll() is None:
            try:
                family = [process, *process.children(recursive=True)]
                memory = max(memory, sum(each.memory_info().rss for each in family))
            except psutil.Error:
                pass
            time.sleep(0.1)
        seconds = time.perf_counter() - started
        printed.seek(0)
        if process.returncode:
            sys.exit(printed.read())
        return seconds, memory / 2**20, printed.read()


def main() -> None:
    runs = sorted(Path(os.environ["MUDLINE_TEST_DATA"], "reference", "runs").glob("*.outb"))
    print(f"On {CORES} cores:\n\n| Tool | Files | Time | Memory | Error |\n|---|---|---|---|---|")
    study = sys.executable, "-m", "mudline", "run"
    tools = {
        "mudline run": study,
        "mudline.assess": (sys.executable, "-c", IN_MEMORY),
        "pCrunch": (sys.argv[1], "-c", PEER, str(AZIMUTHS)),
        "mudline damage, fore-aft alone": (*study[:3], "damage", *ONE_CHANNEL.split()),
        "pCrunch, fore-aft alone": (sys.argv[1], "-c", PEER, "1"),
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count in (FILES // 10, FILES, 4 * FILES):
            truth = by_hand(runs, prepare(folder, runs, count))
            for label, command in tools.items() if count == FILES else [("mudline run", study)]:
                repeats = 1 if command is study else REPEATS  # A study's second start does nothing.
                times = sorted(measure(folder, *command) for _ in range(repeats))
                seconds, memory, printed = times[repeats // 2]
                if command is study:
                    summary = json.loads((folder / "results/set/summary.json").read_text())
                    printed = str(summary["details"]["mudline"]["total_damage"])
                found = float(printed.split()[-1].split(",")[-1])
                error = found / (truth[0] if "fore-aft" in label else truth.max()) - 1
                print(f"| {label} | {count:,} | {seconds:.1f} s | {memory:.0f} MB | {error:+.1e} |")


if __name__ == "__main__":
    main()
