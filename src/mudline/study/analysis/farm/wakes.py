"""Each turbine's conditions, their clusters, and the designs to simulate."""

import numpy as np
import xarray as xr

from mudline.arrays import Floats, Indices
from mudline.design.sampling import even_order
from mudline.design.space import Space
from mudline.errors import InputError
from mudline.farm import grouping
from mudline.farm.factors import AMBIENT, Exposure
from mudline.farm.plant import Curves, Plant
from mudline.farm.wakes import waked_wind
from mudline.loadcases.case import FREE
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.stored import StageResult
from mudline.study.analysis.plans.conditions import circular_of, system_points
from mudline.study.basis.plant import (
    NO_CURVES,
    NO_FARM,
    NOMINAL,
    TURBINES,
    choice_of,
    common_count,
    farm_settings,
)
from mudline.study.runsets.campaign import origins_of
from mudline.study.study import Study

_DECIMALS = 4
_FAINT = 0.005
_CURVE_STEP = 0.5  # m/s


def wakes_of(study: Study, site: SiteConditions) -> tuple[StageResult, dict[str, SimulationPlan]]:
    """The wind at each turbine, and the plan of each of the farm's run sets."""
    settings, plant = farm_settings(study.config), plant_in(study)
    table = np.column_stack([site.data[name] for name in site.variables])
    space = Space.of(table, circular_of(site.variables))
    rows = np.sort(even_order(space.points.T)[: settings.conditions])
    ambient, curves = table[rows], curves_of(study)
    models = settings.deficit_model, settings.turbulence
    waked = waked_wind(plant, curves, study.outline.hub_height, ambient[:, :3], *models)
    speed, std = (
        np.vstack([free, np.where(felt == free, felt, felt.round(_DECIMALS))])
        for felt, free in zip(waked, ambient.T, strict=False)
    )
    apart = grouping.distances(speed, std)
    mmd, between = apart[AMBIENT, 1:], apart[1:, 1:]
    labels = grouping.clusters(between, mmd, settings.clusters)
    by_row, plain = ("turbine", "row"), {"units": "1"}
    variables = {
        "wind_speed": (by_row, speed[1:], {"units": "m/s"}),
        "wind_std": (by_row, std[1:], {"units": "m/s"}),
        **{f"ambient_{name}": site.data[name].variable[rows] for name in site.variables},
        "mmd": ("turbine", mmd, plain),
        "distance": (("turbine", "other"), between, plain),
        "cluster": ("turbine", labels, plain),
        "thrust_coefficient": ("speed", curves.thrust_coefficient, plain),
    }
    coordinates = {
        "turbine": plant.names,
        "x": ("turbine", plant.x, {"units": "m"}),
        "y": ("turbine", plant.y, {"units": "m"}),
        "row": ("row", rows, plain | {"long_name": "row of site.nc"}),
        "speed": ("speed", curves.wind_speed, {"units": "m/s"}),
    }
    wakes = xr.Dataset(variables, coordinates)
    if curves.power:
        wakes["power"] = "speed", curves.power, {"units": "W"}
        wakes["mean_power"] = "turbine", curves.at(curves.power, speed[1:]).mean(1), {"units": "W"}
    wakes, plans = _with_plans(study, wakes, _simulated(study, mmd, between, labels))
    warnings = [*plant.warnings, *(plant.curves.warnings if plant.curves else ())]
    if "wind_direction" not in site.facts.given:
        warnings.append(
            "The site has no wind direction, so the wakes follow the waves, or else a wind from "
            "the north. The farm's figures hold only for that."
        )
    return StageResult(data=wakes, warnings=warnings), plans


def plant_in(study: Study) -> Plant:
    if study.plant is None:
        raise InputError(NO_FARM)
    return study.plant


def curves_of(study: Study) -> Curves:
    low, high = study.outline.operation.range
    if given := plant_in(study).curves:
        return given.between(low, high)
    if not study.turbine:
        raise InputError(NO_CURVES)
    from mudline.simulators.builtin.control.steady import steady_state
    from mudline.simulators.builtin.dynamics import Dynamics

    speeds = np.append(np.arange(low, high, _CURVE_STEP), high)
    state = steady_state(Dynamics(study.turbine), speeds)
    return Curves(
        wind_speed=speeds.tolist(),
        thrust_coefficient=state["thrust_coefficient"].clip(0).round(3).tolist(),
        power=state["power"].clip(0).round(-2).tolist(),
    )


def exposure_of(study: Study, wakes: xr.Dataset) -> Exposure:
    """Of the rows that can be simulated."""
    operation = study.outline.operation
    ambient = np.column_stack([wakes[name] for name in _ambient_names(wakes)])
    speed, std = (np.vstack([wakes[f"ambient_{n}"], wakes[n]]) for n in ("wind_speed", "wind_std"))
    # So faint a wake does less to the damage than the scatter that a second run would bring.
    is_faint = np.isclose([speed, std], [speed[:1], std[:1]], rtol=_FAINT, atol=0).all(axis=0)
    speed, std = (np.where(is_faint, felt[AMBIENT], felt) for felt in (speed, std))
    in_range = operation.range.covers(speed[AMBIENT])
    rows = np.flatnonzero(study.config.simulator.idling | in_range)
    if not study.config.simulator.idling:
        # Where wakes would stop a turbine, a solver that cannot idle runs it at cut-in.
        speed = np.maximum(speed, operation.cut_in)
    if not len(rows):
        raise InputError("No condition of farm.conditions is in the operating range. Raise it.")
    circular = circular_of(_ambient_names(wakes))
    return Exposure(ambient[rows], speed[:, rows], std[:, rows], operation.range, circular)


def _ambient_names(wakes: xr.Dataset) -> list[str]:
    return [str(name) for name in wakes if str(name).startswith("ambient_")]


def _simulated(study: Study, mmd: Floats, between: Floats, labels: Indices) -> list[int]:
    plant = plant_in(study)
    match choice := choice_of(study.config, plant):
        case "all":
            return list(range(len(mmd)))
        case "representatives":
            return sorted(grouping.representatives(between, labels))
        case "most_affected":
            return [int(mmd.argmax())]
        case "none":
            return []
    return [i for i, name in enumerate(plant.names) if name in choice]


def _with_plans(
    study: Study, wakes: xr.Dataset, simulated: list[int]
) -> tuple[xr.Dataset, dict[str, SimulationPlan]]:
    """Adds the selected rows. Each has its `place`, which is 0 for the ambient and then the
    turbine's number, and its conditions in the plans. A turbine without wakes needs none."""
    design, exposure = study.config.design, exposure_of(study, wakes)
    waked = [place for place in range(1, len(exposure.speed)) if exposure.is_waked[place].any()]
    lists = {name: _Conditions(exposure) for name in (TURBINES, NOMINAL)}
    selected, weights, common = list[tuple[int, ...]](), list[float](), list[tuple[int, ...]]()
    for place in (i + 1 for i in simulated if i + 1 in waked):
        rows, shares = exposure.turbine_design(place, design.conditions, design.kernel)
        for row in rows:
            conditions = lists[TURBINES].add(place, row), lists[NOMINAL].add(AMBIENT, row)
            selected.append((place, row, *conditions))
        weights += list(shares)
    if set(waked) - {i + 1 for i in simulated}:
        count = common_count(study.config, plant_in(study))
        shared = zip(*exposure.common_design(count, design.kernel), strict=True)
        common = [(place, row, lists[NOMINAL].add(place, row)) for place, row in shared]
    is_simulated = np.isin(range(wakes.sizes["turbine"]), simulated).astype(int)
    wakes = wakes.assign(is_simulated=("turbine", is_simulated))
    wakes["pick_weight"] = "pick", np.array(weights, dtype=float)
    for dimension, table, names in (
        ("pick", selected, ("place", "row", "waked", "free")),
        ("common", common, ("place", "row", "condition")),
    ):
        for name, column in zip(names, np.reshape(table, (-1, len(names))).T, strict=True):
            wakes[f"{dimension}_{name}"] = dimension, column.astype(np.int64)
    variables = tuple(name.removeprefix("ambient_") for name in _ambient_names(wakes))
    plans, points = {}, xr.Dataset(system_points(study))
    for run_set in study.chosen_by("wakes"):
        data = lists[run_set.name].dataset(variables)
        plans[run_set.name] = SimulationPlan(data=data.assign(points.head(run_set.points)))
    return wakes, plans


class _Conditions:
    """Each different one once, however many turbines meet it."""

    def __init__(self, exposure: Exposure) -> None:
        self._exposure, self._numbers = exposure, dict[tuple[float, ...], int]()
        self._occurrences = [count for _, count in origins_of(exposure.ambient[:, :6].tolist())]

    def add(self, place: int, row: int) -> int:
        felt = self._exposure.table(place, np.array([row]))[0]
        key = *felt, *self._exposure.ambient[row, :2], self._occurrences[row]
        return self._numbers.setdefault(key, len(self._numbers))

    def dataset(self, names: tuple[str, ...]) -> xr.Dataset:
        table = np.reshape(list(self._numbers), (-1, len(names) + len(FREE)))
        columns = dict(zip((*names, *FREE), table.T, strict=True))
        columns["occurrence"] = columns["occurrence"].astype(np.int64)
        return xr.Dataset({name: ("condition", values) for name, values in columns.items()})
