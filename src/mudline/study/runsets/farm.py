"""The runs that a wind farm adds: those in the wakes, and the same conditions outside them."""

from dataclasses import replace

from mudline.study.basis.plant import farm_cycles, farm_sizes
from mudline.study.runsets.run_set import RunSet


def farm_sets(main: RunSet) -> list[RunSet]:
    config, plant = main.basis.config, main.basis.plant
    if not plant:
        return []
    cycles = (0, *farm_cycles(config, plant)[:-1]) if config.design.accuracy else ()
    in_wakes = replace(main, chosen_by="wakes", cycles=cycles)
    return [
        replace(in_wakes, name=name, conditions=conditions, points=points)
        for name, (conditions, points) in farm_sizes(config, plant).items()
    ]
