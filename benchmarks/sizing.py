"""Sizing against plain studies of its results, on the site of `examples/monopile`.

    python -m benchmarks.sizing exhaustive RECORD
    python -m benchmarks.sizing starts RECORD

RECORD is that example's NORA3 file. `exhaustive` sizes four cans from five plates, and
then studies the 625 designs from the lightest up, until each criterion has one that passes.
`starts` sizes a pile of eight cans from walls that are 30% too thick and 30% too thin. It then
studies the result on other seeds, as it is and with one plate less in each can that fatigue binds.
"""

import math
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise, product
from pathlib import Path

import mudline
from mudline.results.summary import Summary

_SAND = "top,bottom,kind,submerged_weight [kN/m3],friction_angle\n0,40,sand,10,36\n"
_TOWER = {"height": [10, 200], "curve": {"slopes": [3], "log_a": [16]}}  # It is not sized.
_FEW = {"conditions": 32, "seeds": 1, "system_points": 1}
_OTHER_SEED = 77


def config_of(record: str, case: dict, walls: Sequence[float]) -> dict:
    spans = zip(pairwise(case["edges"]), walls, strict=True)
    cans = [{"bottom": b, "top": t, "diameter": case["diameter"], "wall": w} for (b, t), w in spans]
    welds = {"splash_zone": [-3, 4], "overrides": [_TOWER], "governing": 2 * len(walls)}
    return {
        "name": "sizing",
        "site": {"records": [record], "wave_convention": "towards"},
        "structure": {"cans": cans, "damping": 0.01} | case.get("structure", {}),
        "fatigue": {"welds": welds},
        "reliability": {
            "models": ["recommended"],
            "methods": ["form"],
            "analyses": ["years"],
            "years": 25,
        },
        **case["blocks"],
    }


def standing(summary: Summary) -> dict[str, tuple[float, float]]:
    """By criterion, the worst weld's estimate and the unfavourable end of its interval, each as
    the share by which it is beyond the limit."""
    welds = summary.welds or []
    high = max((weld.total.high or math.inf) * weld.design_fatigue_factor for weld in welds)
    found = {"code": (max(weld.utilisation for weld in welds) - 1, high - 1)}
    years = [
        d.by_year["recommended"] for n, d in summary.details.items() if "weld" in n and d.by_year
    ]
    if years:
        value = min(each.final_index or 0.0 for each in years)
        low = min((each.index_low or [0.0])[-1] or 0.0 for each in years)
        found["reliability"] = (3.3 - value) / 3.3, (3.3 - low) / 3.3
    return found


def passed(record: str, case: dict, walls: Sequence[float]) -> list[str]:
    """The criteria that a design meets. Most fail at the weld that is likeliest to, which is
    quicker to see."""
    config = config_of(record, case, walls)
    for count in (1, 2 * len(walls)):
        config["fatigue"]["welds"]["governing"] = count
        found = standing(mudline.assess(config, cores=1, progress=False))
        if found["reliability"][1] > 0:
            break
    return [name for name, (_, bound) in found.items() if bound <= 0]


def mass_of(case: dict, walls: Sequence[float]) -> float:
    spans = zip(pairwise(case["edges"]), walls, strict=True)
    return 7.85 * math.pi * sum((t - b) * w * (case["diameter"] - w) for (b, t), w in spans)


def exhaustive(record: str, soil: str) -> None:
    quick = {"simulator": {"duration": 240}, "crop": {"seconds": 120}, "design": _FEW}
    quick["operation"] = {"events": False}
    cases = {
        "springs": {"edges": (-20, -13, -5, 2, 10), "diameter": 6},
        "embedded": {
            "edges": (-50, -34, -18, -4, 10),
            "diameter": 6.5,
            "structure": {"soil": {"layers": soil}},
        },
    }
    for (name, case), thinnest in zip(cases.items(), (0.046, 0.035), strict=True):
        plates = [round(thinnest + 0.005 * i, 6) for i in range(5)]
        limits = {"plates": plates, "frequency": False, "slenderness": 200}
        case["blocks"] = quick | {"sizing": limits}
        wanted = dict(
            mudline.size(config_of(record, case, [plates[-1]] * 4), progress=False).designs
        )
        designs = sorted(product(plates, repeat=4), key=partial(mass_of, case))
        with ProcessPoolExecutor(2) as pool:
            verdicts = zip(designs, pool.map(partial(passed, record, case), designs), strict=True)
            for place, (walls, criteria) in enumerate(verdicts, 1):
                for design in [wanted.pop(each) for each in criteria if each in wanted]:
                    print(
                        f"{name}, {design.criterion}: sized {design.check.mass / 1e3:.1f} t "
                        f"{design.check.design.walls} in {len(design.rounds)} rounds and "
                        f"{design.checks} checks; by trying {mass_of(case, walls):.1f} t {walls}, "
                        f"which is number {place}",
                        flush=True,
                    )
                if not wanted:
                    break
            pool.shutdown(cancel_futures=True)
        for design in wanted.values():
            print(f"{name}, {design.criterion}: no design passes. {design.verdict}")


def starts(record: str, soil: str) -> None:
    case: dict = {"edges": (-50, -38, -30, -23, -16, -9, -2, 5, 10), "diameter": 6.5}
    case["structure"], step = {"soil": {"layers": soil}}, 0.002
    limits = {"plates": {"thinnest": 0.02, "thickest": 0.14, "step": step}, "slenderness": 200}
    short = {"simulator": {"duration": 720}, "crop": {"seconds": 120}}
    case["blocks"] = short | {"design": {"accuracy": 0.05}, "sizing": limits | {"frequency": False}}
    first = mudline.size(config_of(record, case, [0.06] * 8), progress=False)
    middle = [
        sum(pair) / 2
        for pair in zip(*(d.check.design.walls for d in first.designs.values()), strict=True)
    ]
    sized = {"60 mm": first}
    for name, factor in (("too thick", 1.3), ("too thin", 0.7)):
        walls = [round(factor * wall, 4) for wall in middle]
        sized[name] = mudline.size(config_of(record, case, walls), progress=False)
    for start, sizing in sized.items():
        for name, design in sizing.designs.items():
            print(f"{name} from {start}: {design.check.mass / 1e3:.1f} t", flush=True)
    case["blocks"]["design"]["seed"] = _OTHER_SEED
    for name, design in sized["too thick"].designs.items():
        print(f"{name} from too thick, on other seeds: {design.check.design.walls}")
        governed = [i for i, b in enumerate(design.binding) if b.weld and not b.is_remote]
        for can in (None, *governed):
            walls = [
                round(w - step * (i == can), 6) for i, w in enumerate(design.check.design.walls)
            ]
            value, bound = standing(mudline.assess(config_of(record, case, walls), progress=False))[
                name
            ]
            which = "as sized" if can is None else f"one plate off can {can + 1}"
            print(
                f"  {which}: {value:+.1%} of the limit, and {bound:+.1%} at the bound", flush=True
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (layers := Path(folder, "sand.csv")).write_text(_SAND)
        {"exhaustive": exhaustive, "starts": starts}[sys.argv[1]](
            str(Path(sys.argv[2]).absolute()), str(layers)
        )
