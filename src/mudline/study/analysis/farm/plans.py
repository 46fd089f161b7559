"""The rows of the site that are simulated in the wakes, and the plans of a farm's run sets."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from mudline.errors import InputError
from mudline.farm.factors import AMBIENT, Exposure
from mudline.loadcases.case import FREE
from mudline.results.conditions import SimulationPlan
from mudline.study.analysis.plans.conditions import circular_of, system_points
from mudline.study.analysis.plans.drawn import RunList
from mudline.study.basis.plant import NO_FARM, TURBINES, farm_counts
from mudline.study.runsets.campaign import origins_of
from mudline.study.study import Study

_FAINT = 0.005
_SELECTION = {"pick": ("place", "row", "waked", "free"), "common": ("place", "row", "condition")}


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


def farm_plans(
    study: Study, wakes: xr.Dataset, cycles: int = 1
) -> tuple[xr.Dataset, dict[str, SimulationPlan]]:
    """The selected rows, and the plan of each run set after so many `cycles`.

    Each row has its `place`, which is 0 for the ambient and then the turbine's number, and its
    conditions in the plans. A turbine without wakes needs none. For an accuracy, one plan holds all
    conditions, for the nominal system alone, and the selected rows too.
    """
    if study.plant is None:
        raise InputError(NO_FARM)
    design, exposure = study.config.design, exposure_of(study, wakes)
    counts = farm_counts(study.config, study.plant)[:cycles]
    waked = [place for place in range(1, len(exposure.speed)) if exposure.is_waked[place].any()]
    simulated = [place for place in waked if wakes["is_simulated"][place - 1]]
    designs = {at: exposure.turbine_design(at, counts[-1][0], design.kernel) for at in simulated}
    shared = []
    if len(simulated) < len(waked):
        shared = list(zip(*exposure.common_design(counts[-1][1], design.kernel), strict=True))
    nominal, sizes = _Conditions(exposure), []
    in_wakes = nominal if design.accuracy else _Conditions(exposure)
    for own, of_all in counts:  # In this order, each cycle's conditions follow those before.
        selected = [
            (place, row, in_wakes.add(place, row), nominal.add(AMBIENT, row))
            for place, (rows, _) in designs.items()
            for row in rows[:own]
        ]
        common = [(place, row, nominal.add(place, row)) for place, row in shared[:of_all]]
        sizes.append(len(nominal))
    weights = np.concatenate([[], *(shares for _, shares in designs.values())])
    selection = xr.Dataset({"pick_weight": ("pick", weights)})
    tables: list[Sequence[tuple[int, ...]]] = [selected, common]
    for (dimension, names), table in zip(_SELECTION.items(), tables, strict=True):
        for name, column in zip(names, np.reshape(table, (-1, len(names))).T, strict=True):
            selection[f"{dimension}_{name}"] = dimension, column.astype(np.int64)

    variables = tuple(name.removeprefix("ambient_") for name in _ambient_names(wakes))
    plans, points = {}, xr.Dataset(system_points(study))
    for run_set in study.chosen_by("wakes"):
        data = (in_wakes if run_set.name == TURBINES else nominal).dataset(variables)
        data, listed = data.assign(points.head(run_set.points)), RunList(run_set.repetitions)
        for cycle, size in enumerate(sizes if run_set.cycles else ()):
            listed = listed.longer(size - listed.conditions, (), run_set.room(cycle))
            data = data.drop_dims("run", errors="ignore").assign(listed.variables).assign(selection)
        plans[run_set.name] = SimulationPlan(data=data)
    return selection, plans


def with_selection(wakes: xr.Dataset, plan: SimulationPlan) -> xr.Dataset:
    """With the rows that the `plan` of the last cycle selected, in place of those of the first."""
    names = [name for name in map(str, plan.data) if name.startswith(("pick_", "common_"))]
    return wakes.drop_dims(list(_SELECTION)).assign(plan.data[names]) if names else wakes


class _Conditions:
    """Each different one once, however many turbines meet it."""

    def __init__(self, exposure: Exposure) -> None:
        self._exposure, self._numbers = exposure, dict[tuple[float, ...], int]()
        self._occurrences = [count for _, count in origins_of(exposure.ambient[:, :6].tolist())]

    def __len__(self) -> int:
        return len(self._numbers)

    def add(self, place: int, row: int) -> int:
        felt = self._exposure.table(place, np.array([row]))[0]
        key = *felt, *self._exposure.ambient[row, :2], self._occurrences[row]
        return self._numbers.setdefault(key, len(self._numbers))

    def dataset(self, names: tuple[str, ...]) -> xr.Dataset:
        table = np.reshape(list(self._numbers), (-1, len(names) + len(FREE)))
        columns = dict(zip((*names, *FREE), table.T, strict=True))
        columns["occurrence"] = columns["occurrence"].astype(np.int64)
        return xr.Dataset({name: ("condition", values) for name, values in columns.items()})
