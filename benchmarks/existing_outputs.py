"""`mudline damage` against pCrunch, on 1,000 OpenFAST outputs and the same cores.

    python benchmarks/existing_outputs.py PYTHON_WITH_PCRUNCH

The outputs are copies of the eight runs in the folder `reference` of MUDLINE_TEST_DATA. pCrunch is
timed both through its class Crunch, and cut down to reading a file and computing one equivalent
load.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CORES = len(os.sched_getaffinity(0))
CHANNEL, SLOPE = "TwrBsMyt", 4
PEER = """
import glob, json, multiprocessing, sys
from pCrunch import Crunch, FatigueParams, read

def whole(path):
    crunch = Crunch(fatigue_channels={channel: FatigueParams(slope=slope)}, lean=True)
    return float(crunch.process_single(read(path))[3][channel])

def least(path):
    output = read(path)
    return float(FatigueParams(slope=slope).compute_del(output[channel], output.elapsed_time))

way, pattern, channel, slope, cores = *sys.argv[1:4], float(sys.argv[4]), int(sys.argv[5])
with multiprocessing.Pool(cores) as pool:
    loads = pool.map(globals()[way], sorted(glob.glob(pattern)))
print(json.dumps([{"del": 1e3 * load} for load in loads]))
"""


def measure(label: str, *command: object) -> float:
    with tempfile.TemporaryFile() as printed:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=printed)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit(f"{label} failed.")
        printed.seek(0)
        rows = json.load(printed)
    memory, first = usage.ru_maxrss / 1024, rows[0]["del"] / 1e6
    print(
        f"| {label} | {len(rows):,} | {seconds:.1f} s | {memory:.0f} MB | {first:.3f} MN m |",
        flush=True,
    )
    return seconds


def main() -> None:
    runs = sorted(Path(os.environ["MUDLINE_TEST_DATA"], "reference", "runs").glob("*.outb"))
    with tempfile.TemporaryDirectory() as folder:
        for i in range(1000):
            shutil.copyfile(runs[i % len(runs)], f"{folder}/{i:04}.outb")
        print(
            f"On {CORES} cores:\n\n| Tool | Files | Time | Largest process | First load "
            "|\n|---|---|---|---|---|"
        )
        ours = (
            sys.executable,
            "-m",
            "mudline",
            "damage",
            f"--channel={CHANNEL}",
            f"--slope={SLOPE}",
            "--json",
        )
        measure("mudline", *ours, f"{folder}/00*.outb")
        seconds = measure("mudline", *ours, f"{folder}/*.outb")
        for way, label in (("whole", "pCrunch"), ("least", "pCrunch, cut down")):
            peer = measure(
                label, sys.argv[1], "-c", PEER, way, f"{folder}/*.outb", CHANNEL, SLOPE, CORES
            )
            print(f"| Ratio | | {peer / seconds:.1f} | | |")


if __name__ == "__main__":
    main()
