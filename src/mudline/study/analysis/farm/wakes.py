"""Each turbine's conditions, their clusters, and the designs to simulate."""

import numpy as np
import xarray as xr

from mudline.arrays import Floats, Indices
from mudline.design.sampling import even_order
from mudline.design.space import Space
from mudline.errors import InputError
from mudline.farm import grouping
from mudline.farm.factors import AMBIENT
from mudline.farm.plant import Curves, Plant
from mudline.farm.wakes import waked_wind
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.stored import StageResult
from mudline.study.analysis.farm.plans import farm_plans
from mudline.study.analysis.plans.conditions import circular_of
from mudline.study.basis.plant import (
    NO_CURVES,
    NO_FARM,
    choice_of,
    farm_settings,
)
from mudline.study.study import Study

_DECIMALS = 4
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
    is_simulated = np.isin(range(len(mmd)), _simulated(study, mmd, between, labels))
    wakes["is_simulated"] = "turbine", is_simulated.astype(int)
    selection, plans = farm_plans(study, wakes)
    wakes = wakes.assign(selection)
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
