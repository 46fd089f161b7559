"""A small monopile to size. Its runs are far too few and too short for a real design."""

from itertools import pairwise

from mudline.config import load_config
from mudline.sizing.brief import Brief
from mudline.study.study import Study

EDGES = -20, -12, -4, 3, 10
PLATES = [0.04, 0.05, 0.06, 0.07, 0.08]


def cans(walls=(0.06,) * 4, edges=EDGES):
    spans = zip(pairwise(edges), walls, strict=True)
    return [{"bottom": b, "top": t, "diameter": 6, "wall": wall} for (b, t), wall in spans]


def blocks(**changes):
    """Each of the `changes` replaces keys within its block. The tower's welds never govern."""
    spans = {"hs": (1.5, 2), "tp": (7, 8), "wind_direction": (265, 275), "wind_speed": (14, 16)}
    weather = {
        n: {"distribution": "uniform", "lower": a, "upper": b} for n, (a, b) in spans.items()
    }
    weather["wave_direction"] = weather["wind_direction"]
    tower = {"height": [10, 90], "curve": {"slopes": [3], "log_a": [15]}}
    usual = {
        "name": "test",
        "site": {"iec_class": "IIB", "distributions": weather},
        "structure": {"cans": cans(), "damping": 0.01},
        "simulator": {"duration": 160},
        "crop": {"seconds": 120},
        "operation": {"events": False},
        "design": {"conditions": 12, "seeds": 1, "system_points": 1},
        "fatigue": {
            "long_cycles": False,
            "welds": {"curve": {"slopes": [3], "log_a": [12.3]}, "overrides": [tower]},
        },
        "reliability": {"models": ["recommended"], "methods": ["form"], "analyses": []},
        "sizing": {
            "criteria": ["code"],
            "plates": PLATES,
            "frequency": False,
            "exempt": [{"bottom": 11}],
        },
    }
    merged = {k: usual[k] | v for k, v in changes.items() if k in usual and isinstance(v, dict)}
    return {key: value for key, value in (usual | changes | merged).items() if value is not None}


def brief_of(**changes):
    return Brief(Study.of(load_config(overrides=blocks(**changes))))


def embedded(folder):
    """The `structure` of the same pile in sand, with a cone."""
    path = folder / "sand.csv"
    path.write_text("top,bottom,kind,submerged_weight [kN/m3],friction_angle\n0,50,sand,10,37\n")
    listed = cans((0.06,) * 5, (-50, -40, -20, -4, 3, 10))
    for can, sizes in zip(listed, pairwise((7, 7, 7, 7, 6, 6)), strict=True):
        can |= {"diameter": None, "diameter_bottom": sizes[0], "diameter_top": sizes[1]}
    return {"cans": listed, "soil": {"layers": str(path)}}
