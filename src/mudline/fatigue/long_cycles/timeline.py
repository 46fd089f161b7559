"""A record as periods of a run's length, with the turbine's outages, starts and stops."""

from typing import NamedTuple

import numpy as np

from mudline.arrays import Flags, Floats, Indices
from mudline.fatigue.long_cycles.inputs import Events, Outages
from mudline.operating import OperatingRange
from mudline.units import YEAR

PRODUCING, IDLING, EVENT = range(3)
_SAME_WIND = 3.0  # m/s between an event and a crossing of cut-in or cut-out that it may stand for
_BAND = 1.0  # m/s


class Timeline(NamedTuple):
    """Steps in time order, each of so many `periods` in one `state`, at a `row` of the record.

    An event takes no time, and its `draw` is the number of its run. The `draw` of any other step is
    a random number, which decides the runs that stand for its periods.
    """

    row: Indices
    periods: Indices
    state: Indices
    draw: Indices

    def take(self, steps: Indices | Flags | slice) -> "Timeline":
        return Timeline(*(np.ascontiguousarray(column[steps]) for column in self))


def lay_out(
    lengths: Floats, is_in_range: Flags, outages: Outages, duration: float, rng: np.random.Generator
) -> Timeline:
    """Rows that have these `lengths`, in periods of `duration` seconds."""
    ends = np.rint(np.cumsum(lengths)).astype(np.int64)
    switches = _outage_edges(int(ends[-1]), duration, outages, rng)
    edges = np.sort(np.concatenate([[0], ends, switches]), kind="stable")
    periods = np.diff(edges)
    starts, periods = edges[:-1][periods > 0], periods[periods > 0]
    row = np.searchsorted(ends, starts, "right")
    is_up = np.searchsorted(switches, starts, "right") % 2 == 0
    state = np.where(is_up & is_in_range[row], PRODUCING, IDLING)
    return Timeline(row, periods, state, rng.integers(0, 2**30, len(row)))


def _outage_edges(
    periods: int, duration: float, outages: Outages, rng: np.random.Generator
) -> Indices:
    """The first period of each outage and the first after it, in turn. Outages do not overlap."""
    count = int(outages.per_year * periods * duration / YEAR + rng.random())
    down = round(outages.share * periods)
    count = min(max(count, 1), down)
    before = np.sort(rng.integers(0, periods - down + 1, count))
    spent = np.rint(np.linspace(0, down, count + 1)).astype(np.int64)
    return np.column_stack([before + spent[:-1], before + spent[1:]]).ravel()


def with_events(
    timeline: Timeline,
    speed: Floats,
    operating: OperatingRange,
    events: Events,
    years: float,
    rng: np.random.Generator,
) -> Timeline:
    """Insert as many events as fall in so many `years`. `speed` is that of each row of the record.

    An event goes to a change of state of its kind while there is one, so that the swing is counted
    once. The others are short stops, each with a start if one is left, in production at their wind.
    """
    if not len(events.per_year) or not (timeline.state == PRODUCING).any():
        return timeline
    totals = np.floor(np.r_[0, np.cumsum(events.per_year) * years] + rng.random()).astype(np.int64)
    due = rng.permutation(np.repeat(np.arange(len(events.per_year)), np.diff(totals)))
    wind, is_up = speed[timeline.row], timeline.state == PRODUCING
    changes = rng.permutation(np.flatnonzero(is_up != np.roll(is_up, 1)))
    idle_wind = np.where(is_up[changes], wind[changes - 1], wind[changes])
    change_wind = np.clip(idle_wind, *operating)
    reach = np.where(operating.covers(idle_wind), np.inf, _SAME_WIND)

    steps, runs, spare = [], [], []
    for is_start in (False, True):
        mine, kind = is_up[changes] == is_start, due[events.is_start[due] == is_start]
        taken, takers = _match(events.wind_speed[kind], change_wind[mine], reach[mine])
        steps.append(changes[mine][taken])
        runs.append(kind[takers])
        spare.append(np.delete(kind, takers))
    stops, starts = spare
    places = _steps_at(events.wind_speed[np.r_[stops, starts]], wind, timeline, rng)
    paired, partners = _match(
        events.wind_speed[starts], events.wind_speed[stops], np.full(len(stops), np.inf)
    )
    places[len(stops) + partners] = places[paired]
    at, run = np.concatenate([*steps, places]), np.concatenate([*runs, stops, starts])
    # Events before the same step keep each stop next to its own start.
    turn = np.arange(len(at))
    turn[len(at) - len(starts) + partners] = len(at) - len(places) + paired
    order = np.lexsort((turn, at))
    at, run = at[order], run[order]
    new: list[Indices | int] = [timeline.row[at], 0, EVENT, run]
    return Timeline(*(np.insert(old, at, each) for old, each in zip(timeline, new, strict=True)))


def _match(offered: Floats, wanted: Floats, reach: Floats) -> tuple[Indices, Indices]:
    """Pairs of places in `wanted` and in `offered`. Each wanted wind speed takes one of the nearest
    that are offered, if that is within its `reach` and until those run out."""
    levels, pairs = np.unique(np.rint(offered)), [np.empty((2, 0), np.int64)]
    nearest = np.searchsorted((levels[1:] + levels[:-1]) / 2, wanted)
    for number, level in enumerate(levels):
        takers = np.flatnonzero((nearest == number) & (np.abs(wanted - level) <= reach))
        givers = np.flatnonzero(np.rint(offered) == level)
        pairs.append(np.array([takers[: len(givers)], givers[: len(takers)]]))
    of_wanted, of_offered = np.hstack(pairs)
    return of_wanted, of_offered


def _steps_at(
    speeds: Floats, wind: Floats, timeline: Timeline, rng: np.random.Generator
) -> Indices:
    """For each of the `speeds`, a random step of production among those nearest to it in `wind`."""
    steps, producing = np.empty(len(speeds), np.int64), np.flatnonzero(timeline.state == PRODUCING)
    for level in np.unique(np.rint(speeds)):
        distance, mine = np.abs(wind[producing] - level), np.rint(speeds) == level
        steps[mine] = rng.choice(producing[distance <= distance.min() + _BAND], mine.sum())
    return steps
