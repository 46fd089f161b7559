"""Between two cycles of the simulator's own runs: the next runs, or the end."""

import math

import numpy as np

from mudline.arrays import Floats
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.damage import LearningCycle
from mudline.results.rates import DamageRates
from mudline.study.analysis.accuracy.governing import (
    Standing,
    contenders,
    cycle_of,
    standing_of,
    widest,
)
from mudline.study.analysis.accuracy.system_error import SystemError
from mudline.study.analysis.averaging import tolerated_failures
from mudline.study.analysis.life.over_site import SiteIntegral
from mudline.study.analysis.plans.conditions import (
    conditions_of,
    point_variables,
    selection_of,
    steering_of,
)
from mudline.study.analysis.plans.drawn import RunList
from mudline.study.basis.accuracy import FEWEST_AT_A_POINT, Targets, cycle_size, first_size
from mudline.study.study import Study

_FEWEST_CONDITIONS = 100  # An interval from fewer is too often narrow by chance.
_GROUPS = 16  # Of a cycle's runs. Each is of the nominal system or of one other point.
_AHEAD = 0.9  # The surrogate keeps a little ahead, so that it seldom costs a cycle of its own.


def next_runs(
    study: Study, site: SiteConditions, plan: SimulationPlan, rates: DamageRates
) -> SimulationPlan:
    """The `plan` with another cycle, or else finished."""
    main, design, targets = study.main, study.config.design, Targets.of(study.config)
    tolerated_failures(study.config, rates, runs := main.runs_in(plan.data))
    listed = RunList.of(main, plan.data)
    integral = SiteIntegral(study, site, plan, rates, is_interim=True)
    groups = contenders(study, integral)
    leaders = [standing_of(study, integral, each[0].detail, is_brief=False) for each in groups]
    simulated = np.column_stack([plan.data[name] for name in design.nominal])
    error, worst = SystemError(study, leaders, simulated), widest(groups)
    cycles = [*(plan.learning or []), _cycle(listed, runs, worst, error)]
    # A surrogate that further runs cannot better is left to the warnings.
    is_reached = worst.reach <= targets.own and error.accuracy <= max(targets.whole, error.finest)
    room, left = main.room(cycle := len(cycles)), design.conditions - listed.conditions
    if (is_reached and listed.conditions >= _FEWEST_CONDITIONS) or not (room and left):
        return SimulationPlan(data=plan.data, learning=cycles, finished=True)

    size = cycle_size(first_size(study.config, study.outline.has_soil), cycle)
    measured = _measured_points(study, simulated)
    size, space = (each // 2 if measured and each > 1 else each for each in (size, room))
    group = max(FEWEST_AT_A_POINT, size // _GROUPS)
    options = _balanced(listed.conditions, size, group, worst.reach, error)
    options = [option for option in options if option not in measured]
    count = size - group * len(options)
    # A cycle that is cut short keeps its first runs.
    options = options[: min(space // 2, left) // group]
    count = min(count, space - group * len(options), left)
    kept = list(dict.fromkeys([*range(len(simulated)), *options]))
    points = [kept.index(option) for option in options for _ in range(group)]
    points += np.resize(measured, count if space < room else 0).tolist()

    rows, selection = selection_of(study, site, plan)
    steering, lines = steering_of(study, site), (each for each in groups[-1] if each.detail.point)
    steered = {each.detail.name: each for each in (*leaders, worst, *lines)}.values()
    damages = [(each.by_condition, each.detail.bearings) for each in steered]
    longer = steering.longer(selection.design, damages[: steering.details], count, cycle)
    data = conditions_of(site, rows, longer).assign(listed.longer(count, points, room).variables)
    data = data.assign(point_variables(study, error.options[kept]))
    return SimulationPlan(data=data, learning=cycles)


def _measured_points(study: Study, simulated: Floats) -> list[int]:
    """A turbine in service stands on one soil, at which its damage is wanted as exactly as at the
    nominal one. So with a history, each further condition also meets one of the added points."""
    design, history = study.config.design, study.config.history
    added = [list((design.nominal | point).values()) for point in design.added_points if history]
    found = (int(np.abs(simulated - point).sum(axis=1).argmin()) for point in added)
    return [number for number in dict.fromkeys(found) if number]


def _cycle(listed: RunList, runs: int, worst: Standing, error: SystemError) -> LearningCycle:
    of_systems = {
        "system_points": listed.points,
        "system_error": math.expm1(min(error.reach, 5.0)),
        "system_accuracy": math.expm1(min(error.accuracy, 5.0)),
    }
    found = cycle_of(listed.conditions, runs, {worst.detail.name: worst.reach})
    return found.model_copy(update=of_systems)


def _balanced(known: int, size: int, group: int, reach: float, error: SystemError) -> list[int]:
    """The options that each get a `group` of a cycle's runs, so that the surrogate keeps in step
    with the damage's `reach`. That falls as one over the root of the `known` conditions."""
    options, accuracy = list[int](), error.accuracy
    for option, after in error.best_runs(group):
        conditions = size - group * len(options)
        wanted = max(reach * math.sqrt(known / (known + conditions)), error.finest)
        is_good = accuracy <= _AHEAD * wanted
        if is_good or 2 * group * (len(options) + 1) > size:
            break
        options.append(option)
        accuracy = after
    return options
