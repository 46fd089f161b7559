"""The farm that a config names, and the most runs that it adds to a study."""

import math
from collections.abc import Iterator
from pathlib import Path

from mudline.config import Config
from mudline.config.farm import FarmSettings
from mudline.config.study import MAX_RUNS
from mudline.errors import InputError, suggest
from mudline.farm.plant import Plant
from mudline.simulators.kinds import capabilities_of
from mudline.study.basis.accuracy import growing
from mudline.study.basis.config_errors import ConfigErrors
from mudline.study.basis.turbines import knows_turbine
from mudline.text.faults import SettingError
from mudline.turbine import Turbine
from mudline.turbine.outline import Outline

# Its run sets: the simulated turbines' conditions, and all that needs only the nominal system.
TURBINES, NOMINAL = "turbines", "nominal"
NO_FARM = "The config has no farm."
NO_CURVES = "farm: a deck has no thrust curve. Give one as farm.curves."
_SMALL_FARM = 10
_COMMON = 60, 2000
_FIRST, _MOST_OF_A_TURBINE = (4, 60), 4000  # Conditions of one that is simulated for an accuracy.


def plant_of(config: Config, outline: Outline, turbine: Turbine | None) -> Plant | None:
    if not (settings := config.farm):
        return None
    from mudline.farm.curves import read_curves
    from mudline.farm.layouts import read_layout
    from mudline.farm.wakes import check_pywake

    check_pywake(settings.deficit_model)
    is_known = knows_turbine(config)
    if is_known and settings.rotor_diameter:
        raise SettingError(("farm", "rotor_diameter"), f"{outline.name} has its own. Remove it.")
    if not (is_known or (settings.rotor_diameter and settings.curves)):
        raise SettingError(
            ("farm",),
            "wakes need to know your solver's turbine. Give farm.curves and farm.rotor_diameter, "
            "or name a `turbine`.",
        )
    diameter, site = settings.rotor_diameter or 2 * outline.rotor_radius, config.site
    found, curves = ConfigErrors(config), None
    with found.noting():
        if settings.curves:
            air, operation = outline.air_density, outline.operation
            curves = read_curves(Path(settings.curves), diameter, air, operation, settings.accept)
        elif not turbine:
            raise InputError(NO_CURVES)
    with found.noting():
        plant = read_layout(
            Path(settings.layout),
            diameter,
            hub_height=outline.hub_height if is_known else None,
            crs=settings.crs,
            site=None if site.latitude is None else (site.latitude, site.longitude or 0.0),
            accept=settings.accept,
        )
        found.add(_unsimulable(config, plant))
    found.stop_if_any()
    return plant.model_copy(update={"curves": curves})


def _unsimulable(config: Config, plant: Plant) -> Iterator[SettingError]:
    chosen = farm_settings(config).simulate
    for name in chosen if isinstance(chosen, list) else ():
        if name not in plant.names:
            remedy = suggest(name, plant.names[:40])
            yield SettingError(("farm", "simulate"), f"the layout has no '{name}'. {remedy}")
    sizes = farm_sizes(config, plant).values()
    runs = config.runs + config.repetitions * sum(map(math.prod, sizes))
    if runs > MAX_RUNS:
        cause = f"{runs:,} runs are over the limit of {MAX_RUNS:,}. Simulate fewer turbines."
        yield SettingError(("farm",), cause)


def farm_settings(config: Config) -> FarmSettings:
    if config.farm is None:
        raise InputError(NO_FARM)
    return config.farm


def choice_of(config: Config, plant: Plant) -> str | list[str]:
    """Which turbines are simulated."""
    usual = "all" if len(plant.names) <= _SMALL_FARM else "representatives"
    is_expensive = capabilities_of(config.simulator).is_external
    return farm_settings(config).simulate or ("most_affected" if is_expensive else usual)


def simulated_count(config: Config, plant: Plant) -> int:
    """At most."""
    choice, count = choice_of(config, plant), len(plant.names)
    if isinstance(choice, list):
        return len(set(choice))
    clusters = min(farm_settings(config).clusters, count)
    return {"all": count, "representatives": clusters, "most_affected": 1, "none": 0}[choice]


def common_count(config: Config, plant: Plant, conditions: int) -> int:
    """Beside so many `conditions` of each simulated turbine. None are needed where no turbine is
    left to infer."""
    choice, count = choice_of(config, plant), len(plant.names)
    if choice != "representatives" and simulated_count(config, plant) == count:
        return 0
    usual = min(max(2 * conditions, _COMMON[0]), _COMMON[1])
    return farm_settings(config).common_conditions or usual


def farm_counts(config: Config, plant: Plant) -> list[tuple[int, int]]:
    """After each cycle, the conditions of each simulated turbine and of the common design."""
    design, simulated = config.design, simulated_count(config, plant)
    if not design.accuracy:
        return [(design.conditions, common_count(config, plant, design.conditions))]
    most = min(design.conditions, farm_settings(config).conditions, _MOST_OF_A_TURBINE)
    # A wake factor takes pairs of runs, and has only a part of the interval to itself.
    budget = design.budget or design.most_runs * (simulated + 1)
    room, counts = budget // config.repetitions, list[tuple[int, int]]()
    for size in growing(min(max(room // (2 * simulated + 2), _FIRST[0]), _FIRST[1])):
        own, common = (
            min(size, most) * bool(simulated),
            common_count(config, plant, min(size, most)),
        )
        if counts and (2 * simulated * own + common > room or (own, common) == counts[-1]):
            break
        counts.append((own, common))
    return counts


def farm_cycles(config: Config, plant: Plant) -> list[int]:
    """The most conditions, in wakes and outside, after each cycle."""
    simulated = simulated_count(config, plant)
    return [2 * simulated * own + common for own, common in farm_counts(config, plant)]


def farm_sizes(config: Config, plant: Plant) -> dict[str, tuple[int, int]]:
    """The most conditions, and the system points, of each of the farm's run sets."""
    everything = farm_cycles(config, plant)[-1]
    waked = simulated_count(config, plant) * config.design.conditions * (not config.design.accuracy)
    sizes = {TURBINES: (waked, config.design.points), NOMINAL: (everything - waked, 1)}
    return {name: size for name, size in sizes.items() if size[0]}
