"""The plan of a study's events: the weather that each run meets, and how many it stands for."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from mudline.config.operation import EventSettings
from mudline.config.study import DEFAULT_TURBINE
from mudline.design import choose
from mudline.errors import InputError
from mudline.loadcases.events import ANY_WIND, CUT_IN, CUT_OUT, RATED, Occasion, occasions_of
from mudline.loadcases.load_case import Event
from mudline.loadcases.names import title_of
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.study.analysis.plans.conditions import circular_of
from mudline.study.study import Study
from mudline.turbine import load_turbine
from mudline.turbine.manoeuvres import rated_wind_speed
from mudline.units import YEAR

# An event's weather is that of the rows within so many m/s of its wind, or else of the nearest.
_NEAR, _FEWEST_ROWS = 1.0, 50
_TEN_MINUTES = 600.0


def event_plan(study: Study, site: SiteConditions) -> SimulationPlan:
    config, settings = study.config, study.config.events or EventSettings()
    years = config.fatigue.lifetime_years - config.operation.commissioning_years
    cut_in, cut_out = study.outline.operation.range
    speeds, parts = {CUT_IN: cut_in, RATED: _rated(study, settings), CUT_OUT: cut_out}, []
    weather: dict[str, pd.DataFrame] = {}
    counted = [_counted(study, site, occasion) for occasion in occasions_of(settings)]
    for group, (event, wind, yearly) in enumerate(counted):
        if wind not in weather:
            weather[wind] = _weather(study, site, speeds.get(wind), settings.seeds)
        events = years * (yearly or 0.0) / settings.seeds
        parts.append(weather[wind].assign(load_case=str(event), events=events, group=group))
    table = pd.concat(parts).assign(seconds=0.0)
    units = {name: site.data[name].attrs for name in site.variables} | {"seconds": {"units": "s"}}
    variables = {
        name: ("condition", np.array(table[name].tolist()), units.get(name, {"units": "1"}))
        for name in table
    }
    facts = {f"{event} {wind}": yearly or 0.0 for event, wind, yearly in counted}
    warnings = list(_warnings(study, site, settings, counted, speeds))
    return SimulationPlan(data=xr.Dataset(variables), facts=facts, warnings=warnings)


def _rated(study: Study, settings: EventSettings) -> float:
    speed = settings.rated_wind_speed
    speed = speed or rated_wind_speed(study.described or load_turbine(DEFAULT_TURBINE))
    if not (operating := study.outline.operation.range).covers(speed):
        raise InputError(
            f"The rated wind speed, {speed:g} m/s, is not between cut-in ({operating.cut_in:g} "
            f"m/s) and cut-out ({operating.cut_out:g} m/s). Set operation.events.rated_wind_speed."
        )
    return speed


def _weather(study: Study, site: SiteConditions, speed: float | None, count: int) -> pd.DataFrame:
    """So many of the site's rows that stand for those near a wind `speed`, and are then moved to
    it. Without a speed, they stand for the whole operating range."""
    table, operating = site.table(site.variables), study.outline.operation.range
    winds = table["wind_speed"].to_numpy()
    moved = winds.clip(*operating) if speed is None else np.full(len(winds), speed)
    gaps = np.abs(winds - moved)
    reach = np.sort(gaps)[min(max(count, _FEWEST_ROWS), len(gaps)) - 1]
    near = np.flatnonzero(gaps <= max(reach, 0.0 if speed is None else _NEAR))
    circular, size = circular_of(site.variables), min(count, len(near))
    chosen = choose(table.to_numpy()[near], size, "herding", circular=circular).indices
    rows = np.resize(near[chosen], count)
    # The standard deviation follows the wind as in IEC 61400-1's normal turbulence model.
    growth = (0.75 * moved[rows] + 3.8) / (0.75 * winds[rows] + 3.8)
    picked = table.iloc[rows]
    return picked.assign(wind_speed=moved[rows], wind_std=(picked["wind_std"] * growth).round(4))


def _counted(study: Study, site: SiteConditions, occasion: Occasion) -> Occasion:
    """With the record's count where that is asked for. A crossing within a gap is not seen, and
    the gap's time is not counted."""
    if occasion.yearly is not None:
        return occasion
    if (timeline := site.timeline) is None or timeline.sizes["period"] < 2:
        raise InputError(
            "operation.events.counts is record, but the site has no record with times. Remove it, "
            "or give the counts, as in start_up: {cut_in: 400, cut_out: 10}."
        )
    steps, speed = np.diff(timeline["time"].data), timeline["wind_speed"].data
    operating = study.outline.operation.range
    is_out = speed < operating.cut_in if occasion.wind == CUT_IN else speed > operating.cut_out
    change = np.diff(is_out.astype(int)) * (-1 if occasion.event is Event.START_UP else 1)
    is_seen = steps <= 1.5 * np.median(steps)
    return occasion._replace(
        yearly=float((change[is_seen] > 0).sum() * YEAR / steps[is_seen].sum())
    )


def _warnings(
    study: Study,
    site: SiteConditions,
    settings: EventSettings,
    counted: list[Occasion],
    speeds: dict[str, float],
) -> Iterator[str]:
    words = []
    for event in dict.fromkeys(occasion.event for occasion in counted):
        counts = (
            f"{yearly:,.4g} at "
            + ("any wind in the range" if wind == ANY_WIND else f"{speeds[wind]:g} m/s")
            for other, wind, yearly in counted
            if other is event
        )
        words.append(f"{title_of(event)}: {', '.join(counts)}")
    source = "Counts that the config does not give are IEC 61400-1's suggestions"
    if settings.counts == "record" and (timeline := site.timeline) is not None:
        source = "Those at cut-in and cut-out that the config does not give are the record's"
        if (step := float(np.median(np.diff(timeline["time"].data)))) > 1.5 * _TEN_MINUTES:
            source += f", whose steps of {step / 60:g} minutes hide the shorter stops"
    yield f"Each year has these events. {'. '.join(words)}. {source}."
    if not (settings.rated_wind_speed or study.described):
        yield (
            f"The turbine's rated wind speed is not known, and is taken as {speeds[RATED]:g} m/s. "
            "Set operation.events.rated_wind_speed."
        )
