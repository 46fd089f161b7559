"""The runs that a wind farm adds: those in the wakes, and the same conditions outside them."""

from dataclasses import replace

from mudline.study.basis.plant import farm_sizes
from mudline.study.runsets.run_set import RunSet


def farm_sets(main: RunSet) -> list[RunSet]:
    config, plant = main.basis.config, main.basis.plant
    return [
        replace(main, name=name, chosen_by="wakes", conditions=conditions, points=points, cycles=())
        for name, (conditions, points) in (farm_sizes(config, plant) if plant else {}).items()
    ]
