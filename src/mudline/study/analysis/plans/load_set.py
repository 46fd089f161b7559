"""A load set in the place of a site, and its table in the place of a selection of conditions."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from mudline.loadcases.case import CONDITION
from mudline.loadcases.load_set import LoadRun
from mudline.results.conditions import SimulationPlan, SiteConditions
from mudline.results.summary import SiteFacts
from mudline.simulators.load_set import stamp_of
from mudline.study.basis.load_set import load_set_of
from mudline.study.study import Study

_UNITS = dict(zip(CONDITION, ("m/s", "m/s", "deg", "m", "s", "deg"), strict=True))


def load_set_site(study: Study) -> SiteConditions:
    """A variable that the table lacks is zero, and is not among those `given`."""
    load_set, rows = load_set_of(study.config, study.inputs), study.main.setup.rows
    values = {name: [getattr(row, name, None) for row in rows] for name in CONDITION}
    given = [name for name, column in values.items() if None not in column]
    data = xr.Dataset(
        {
            name: ("row", [value or 0.0 for value in column], {"units": _UNITS[name]})
            for name, column in values.items()
        }
    )
    counts = {"rows": len(load_set.rows), "usable": len(rows), "candidates": len(rows)}
    facts = SiteFacts(**counts, dropped={}, columns={}, model="load set", given=given)
    warnings = [*load_set.warnings, *_assumptions(study, rows)]
    return SiteConditions(data=data, facts=facts, warnings=warnings)


def load_set_plan(study: Study, site: SiteConditions) -> SimulationPlan:
    rows, crop = study.main.setup.rows, study.config.crop.seconds
    columns = {
        "file": [str(row.file) for row in rows],
        "stamp": [stamp_of(row, crop) for row in rows],
        **{key: [getattr(row, key) for row in rows] for key in ("load_case", "group", "events")},
    }
    data = site.data.rename(row="condition").assign(
        {name: ("condition", np.array(column), {"units": "1"}) for name, column in columns.items()},
    )
    data["seconds"] = "condition", [row.seconds for row in rows], {"units": "s"}
    for name, value in study.config.design.nominal.items():
        data[name] = "system_point", [value], {"units": "deg" if name == "yaw" else "1"}
    return SimulationPlan(data=data, warnings=list(study.outline.warnings))


def _assumptions(study: Study, rows: tuple[LoadRun, ...]) -> Iterator[str]:
    config, directions = study.config, {row.wind_direction for row in rows}
    if "site" in config.model_fields_set:
        yield "The load set's table has the weights, so `site` is not used."
    for name in ("wind_speed", "wind_direction"):
        if 0 < (blank := sum(getattr(row, name) is None for row in rows)) < len(rows):
            yield (
                f"{blank:,} of the table's rows have no {name}, so the damage is not tabulated by "
                "it. Fill them in."
            )
    if not config.crop.seconds and any(row.start is None for row in rows):
        yield (
            "The files are counted from their first sample. If they begin with a transient, set "
            "crop.seconds, or give the table a column `start`."
        )
    if config.simulator.facing is not None or not any(each.is_section for each in study.details):
        return
    if directions == {None}:
        yield (
            "The table has no wind direction, so all files share one frame, in which a wind along "
            "x comes from the north. Azimuths count from there, or from simulator.facing."
        )
    else:
        yield (
            "The files' loads are taken to be in axes that turn with the table's wind direction, "
            "with x downwind"
            + (", and a row without a direction has wind from the north" * (None in directions))
            + ". If their axes are fixed, set simulator.facing."
        )
