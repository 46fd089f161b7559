"""A turbine's tube with other cans, as the blocks of a turbine file."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mudline.structure.cans import CLOSE, Can, cans_of, clipped, joint_heights, merged, stations_of
from mudline.turbine import Turbine
from mudline.turbine.support import STEP, Tower, tower_columns

Block = dict[str, Any]
POISSON = 0.3
_USUAL_BASE = 10.0  # m: of the tower of a turbine that comes from the land.
_LONGEST = 4.0  # m: a cone's stiffness is nearly linear over this length.


def with_cans(
    turbine: Turbine, cans: Sequence[Can], density: float, youngs: float, *, at_sea: bool
) -> Block:
    """The turbine's content, with the `cans` in place of all that is below the highest's top.

    The tower's base stays where it is, so cans above it become part of the tower. A part of the
    old pile that is kept takes the cans' `density` and Young's modulus.
    """
    old, top, content = turbine.monopile, cans[-1].top, turbine.model_dump()
    stack = merged([*cans, *clipped(cans_of([old] if old else []), top)])
    base = turbine.tower.height[0] if old else min(top, _USUAL_BASE)
    base = base if at_sea else cans[0].bottom
    if upper := clipped(stack, base):
        content["tower"] = _tower(turbine.tower, upper, density, youngs)
    elif not old:
        content["tower"] = _tower(turbine.tower, [], density, youngs, base)
    if at_sea:
        usual = {"drag_coefficient": 1.0, "added_mass_coefficient": 1.0}
        pile = content["monopile"] or usual | {"damping_time": turbine.tower.damping_time}
        columns = zip(*stations_of(clipped(stack, -math.inf, base)), strict=True)
        pile |= dict(zip(("height", "diameter", "wall"), map(list, columns), strict=True))
        pile |= {"density": density, "youngs_modulus": youngs, "static_shapes": False}
        pile |= {"shear_modulus": youngs / (2 + 2 * POISSON), "torsion": None}
    content["monopile"], content["nodes_at_steps"] = pile if at_sea else None, True
    kept = [height for height in joint_heights(turbine) if height > top + CLOSE]
    content["joints"] = [cans[0].bottom, *(can.top for can in cans), *kept]
    return content


def _tower(
    tower: Tower, cans: Sequence[Can], density: float, youngs: float, cut: float | None = None
) -> Block:
    """The `cans`, and above them what is left of the `tower`. It bends as a plain beam, as assumed
    shapes and factors on the stiffness were made for the old one."""
    height, diameter, wall = np.reshape(stations_of(cans, _LONGEST), (-1, 3)).T
    columns = {"height": height, "diameter": diameter, "wall": wall}
    columns |= tower_columns(diameter, wall, density, youngs)
    start = height[-1] + STEP if cut is None else cut
    if above := [station for station in tower.height if station > start + CLOSE]:
        factors = {"stiffness": (tower.fore_aft_factor + tower.side_factor) / 2}
        for name, values in columns.items():
            kept = np.interp([start, *above], tower.height, getattr(tower, name) or tower.height)
            columns[name] = np.append(values, factors.get(name, 1.0) * kept)
    table: Block = {name: [float(f"{v:.8g}") for v in values] for name, values in columns.items()}
    table["wall"] = None if above and tower.wall is None else table["wall"]
    return tower.model_dump() | table | {"modes": None, "fore_aft_factor": 1.0, "side_factor": 1.0}
