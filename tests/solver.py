"""A stand-in solver whose loads are a cosine, and whose runs can be counted, slowed and failed.

SOLVER_CONTROL names a folder. Each run adds a line to its `calls`, and obeys its `orders.json`.
"""

import json
import math
import os
import sys
import time
from pathlib import Path

PERIOD = 10.0


def tension_range(case):
    """In kN."""
    system = case["soil"] ** -0.3 * (1 + 0.002 * case["yaw"] + 0.0005 * case["yaw"] ** 2)
    return (40 * case["wind_speed"] + 100 * case["hs"]) * system


def thrust(case, time):
    """It follows the wind while the turbine produces, and an event switches it at once."""
    has_switched = time > case.get("event_time", math.inf)
    return case["wind_speed"] * (case["idling"] == has_switched)


def main():
    case, control = json.loads(Path("case.json").read_text()), Path(os.environ["SOLVER_CONTROL"])
    orders = json.loads((control / "orders.json").read_text())
    with (control / "calls").open("a") as calls:
        calls.write(
            json.dumps(
                case
                | {"node": os.environ.get("SLURMD_NODENAME"), "job": os.environ.get("SLURM_JOB_ID")}
            )
            + "\n"
        )
    time.sleep(orders.get("sleep", 0))
    # While there is a file `hold`, the calls from a given one on wait, or else all but the nominal.
    number = len((control / "calls").read_text().splitlines())
    waits = number >= orders["hold_from"] if "hold_from" in orders else case["soil"] != 1
    while waits and (control / "hold").exists():
        time.sleep(0.1)
    fault = (
        orders.get("fault")
        if all(case[k] == v for k, v in orders.get("when", {}).items())
        else None
    )
    if fault == "crash":
        sys.exit("the mesh is upside down")

    amplitude = 0 if fault == "zeros" else tension_range(case) / 2
    amplitude *= orders.get("idling_factor", 1) if case["idling"] else 1
    amplitude *= orders.get("seed_factor", 1) ** max(case["repetition"], 0)
    # The pile bends along the waves' heading.
    heading = math.radians(case["wave_heading"])
    rows = ["time [s],tension [kN],pile_mx [kN-m],pile_my [kN-m]"]
    for step in range(round(2 * case["duration"]) + 1):
        load = amplitude * math.cos(2 * math.pi * step / 2 / PERIOD)
        if "thrust" in orders:
            load = load * ("event" not in case) + orders["thrust"] * thrust(case, step / 2)
        rows.append(
            f"{step / 2},{load},{-50 * load * math.sin(heading)},{50 * load * math.cos(heading)}"
        )
    Path("loads.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
