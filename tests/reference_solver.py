"""A stand-in for a reference solver: the bundled 5 MW turbine in the wind and the waves that it is
given, with its loads multiplied. It obeys the folder SOLVER_CONTROL."""

import json
import os
import sys
from pathlib import Path

import numpy as np

from mudline.outputs.waves import read_sea
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.simulators.openfast import read_bts
from mudline.turbine import load_turbine


def main():
    case, control = json.loads(Path("case.json").read_text()), Path(os.environ["SOLVER_CONTROL"])
    orders = json.loads((control / "orders.json").read_text())
    with (control / "calls").open("a") as calls:
        calls.write(json.dumps(case | {"node": os.environ.get("SLURMD_NODENAME")}) + "\n")
    if case["seed"] == orders.get("crash"):
        sys.exit("the mesh is upside down")
    run = Dynamics(load_turbine("nrel-5mw-monopile")).run(
        read_bts(case["wind_file"]),
        read_sea(Path(case["wave_file"]), case["duration"]),
        **{key: case[key] for key in ("duration", "wave_heading", "yaw", "soil", "idling")},
    )
    factor = orders["factor"] * case["soil"] ** orders.get("soil_exponent", 0)
    factor *= np.random.default_rng(case["seed"]).lognormal(0, orders.get("noise", 0))
    names = "mudline_mx", "mudline_my", "tower_base_mx", "tower_base_my"
    columns = [run.time, *(factor * run.channels[name] for name in names)]
    header = "time [s],side [N m],fore [N m],tower_base_mx [N m],tower_base_my [N m]"
    np.savetxt("loads.csv", np.transpose(columns), delimiter=",", header=header, comments="")


if __name__ == "__main__":
    main()
