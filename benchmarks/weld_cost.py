"""What welds cost beside one detail, in CPU time and in disk.

    python -m benchmarks.weld_cost FOLDER [CONDITIONS]

FOLDER is made, and keeps the studies. Each is that of `full_size.py` with CONDITIONS (8). As at
full size, no series are kept. The single detail is on the bundled turbine, and the welds are on
the same pile, embedded in sand and cut into cans.
"""

import resource
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil
import yaml

from benchmarks.full_size import disk_bytes, study_of, watch
from mudline.store.files import read_json
from mudline.turbine import load_turbine

_SAND = "top,bottom,kind,submerged_weight [kN/m3],friction_angle\n0,36,sand,10,36\n"
_TOWER_JOINTS = len(load_turbine("nrel-5mw-monopile").tower.height) - 1


def with_welds(count: int) -> dict:
    edges = np.linspace(-56, 10, count // 2 - _TOWER_JOINTS + 1).round(2).tolist()
    cans = [
        {"bottom": bottom, "top": top, "diameter": 6, "wall": 0.06 + 0.002 * (i % 2)}
        for i, (bottom, top) in enumerate(pairwise(edges))
    ]
    return {"structure": {"cans": cans, "soil": {"layers": "sand.csv"}}, "fatigue": {"welds": {}}}


def cost(folder: Path, config: dict) -> tuple[int, float, int, int]:
    """The number of welds, the CPU seconds, and the bytes of disk at most and at the end."""
    folder.mkdir(parents=True)
    (folder / "sand.csv").write_text(_SAND)
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "mudline", "run", "--cores", "2"]
    most = watch(psutil.Popen(command, cwd=folder, stdout=sys.stderr), folder)[1]
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    summary = read_json(folder / "results" / config["name"] / "summary.json")
    return len(summary.get("welds") or ()), seconds, most, disk_bytes(folder)


def main(folder: Path, conditions: int) -> None:
    plain = study_of(conditions) | {"store": {"series_budget_gb": 0}}
    studies = {"detail": plain} | {str(count): plain | with_welds(count) for count in (60, 600)}
    print("| Welds | CPU time | Most disk | Disk at the end |\n" + "|---" * 4 + "|")
    for name, config in studies.items():
        welds, seconds, most, final = cost(folder / name, config)
        print(f"| {welds} | {seconds:.0f} s | {most / 1e6:.0f} MB | {final / 1e6:.1f} MB |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 8)
