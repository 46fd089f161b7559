"""How the time of `snakemake --dry-run` grows with a study, against that of an 8-run study."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

from mudline.bundle import bundle_folder

SIZES = [(2, 2, 2), (200, 11, 50), (1000, 22, 50)]
SIMULATORS = {
    "built-in": {},
    "45 min a run": {
        "kind": "command",
        "command": ["true"],
        "output": "o.csv",
        "seconds_per_run": 2700,
    },
}
REPEATS = 3


def measure(folder: str, *arguments: str) -> tuple[float, float]:
    """The least wall time in seconds, and the peak memory in MB."""
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", *arguments],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{' '.join(arguments)} failed.")
        times.append(time.perf_counter() - started)
    return min(times), usage.ru_maxrss / 1024


def main() -> None:
    print(
        "| Simulator | Runs | Dry run | Ratio | Memory | `mudline plan` "
        "|\n|---|---|---|---|---|---|"
    )
    for label, simulator in SIMULATORS.items():
        smallest = None
        for conditions, seeds, points in SIZES:
            config = {
                "name": "benchmark",
                "site": {"records": [str(bundle_folder() / "config/data/synthetic_site.csv")]},
                "turbine": "nrel-5mw-monopile",
                "simulator": simulator,
                "design": {"conditions": conditions, "seeds": seeds, "system_points": points},
            }
            with tempfile.TemporaryDirectory() as folder:
                Path(folder, "config.yaml").write_text(yaml.safe_dump(config))
                snakefile = str(bundle_folder() / "Snakefile")
                seconds, memory = measure(
                    folder, "snakemake", "-n", "-s", snakefile, "--configfile", "config.yaml"
                )
                plan = measure(folder, "mudline", "plan")
            smallest = smallest or seconds
            print(
                f"| {label} | {conditions * seeds * points:,} | {seconds:.1f} s | "
                f"{seconds / smallest:.1f} | {memory:.0f} MB | {plan[0]:.1f} s, {plan[1]:.0f} MB |",
                flush=True,
            )


if __name__ == "__main__":
    main()
