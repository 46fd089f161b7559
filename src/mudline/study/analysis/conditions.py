"""The site's candidate conditions, and the conditions and system points to simulate."""

import numpy as np
import xarray as xr

from mudline.arrays import Floats, Indices
from mudline.design import Design, SystemBox, choose, system_design
from mudline.design.estimators import Selection
from mudline.design.importance import severity
from mudline.errors import InputError
from mudline.site import Site, read_site
from mudline.study.basis.inputs import reading_records, record_sums
from mudline.study.runsets.campaign import AIR, CONDITION
from mudline.study.study import Study

CIRCULAR = tuple(i for i, name in enumerate(CONDITION) if name.endswith("direction"))


def variables_of(site: xr.Dataset) -> list[str]:
    return [*CONDITION, *(name for name in AIR if name in site)]


def candidates_of(study: Study, site: xr.Dataset) -> tuple[Indices, Floats]:
    """The site's rows that can be simulated: their numbers, and their values."""
    operation, speed = study.outline.operation, site["wind_speed"].to_numpy()
    rows = np.flatnonzero(study.config.simulator.idling | (operation.range.covers(speed)))
    return rows, np.column_stack([site[name].to_numpy()[rows] for name in variables_of(site)])


def design_of(study: Study, site: xr.Dataset) -> xr.Dataset:
    settings, operation = study.config.design, study.outline.operation
    rows, candidates = candidates_of(study, site)
    if settings.conditions > len(rows):
        which = (
            ""
            if study.config.simulator.idling
            else f" with a hub wind from {operation.cut_in:g} to {operation.cut_out:g} m/s"
        )
        raise InputError(
            f"design.conditions is {settings.conditions:,}, but the site has only {len(rows):,} "
            f"usable rows{which}. Ask for fewer conditions, or use a longer record or a site.model."
        )
    chosen = choose(
        candidates,
        len(settings.cycles[0]),
        "importance" if settings.learns else settings.method,
        circular=CIRCULAR,
        operating=operation.range,
        kernel=settings.kernel,
        seed=settings.seed,
    )
    return conditions_of(site, rows, chosen).assign(system_points(study))


def system_points(study: Study) -> dict[str, xr.Variable]:
    settings = study.config.design
    soil_range = settings.soil_range if study.outline.has_soil else None
    further = tuple((own.nominal, *own.range) for own in settings.variables.values())
    box = SystemBox(
        soil_range, settings.yaw_range, settings.soil_below, settings.yaw_above, further
    )
    added = np.reshape(
        [list((settings.nominal | own).values()) for own in settings.added_points],
        (-1, len(settings.nominal)),
    )
    added[:, :2] = added[:, :2].round(4)
    points = np.vstack([system_design(settings.system_points, box), added]) + 0.0
    if len(np.unique(points, axis=0)) < len(points) or (not soil_range and np.ptp(points[:, 0])):
        raise InputError(
            "design.added_points repeats a system point, or varies a soil that the turbine lacks. "
            "Remove that point."
        )
    return {
        name: xr.Variable("system_point", values, {"units": "deg" if name == "yaw" else "1"})
        for name, values in zip(settings.nominal, points.T, strict=True)
    }


def conditions_of(site: xr.Dataset, rows: Indices, chosen: Design) -> xr.Dataset:
    """`rows` are the site's that the design was chosen from."""
    variables = {
        name: ("condition", values, site[name].attrs)
        for name, values in zip(variables_of(site), chosen.points.T, strict=True)
    }
    if chosen.indices is None:
        return xr.Dataset(variables | {"probability": ("condition", chosen.shares, {"units": "1"})})
    row = "condition", rows[chosen.indices], {"units": "1", "long_name": "row of site.nc"}
    return xr.Dataset(variables | {"row": row})


def selection_of(study: Study, site: xr.Dataset, design: xr.Dataset) -> tuple[Indices, Selection]:
    """The rows that can be simulated, and the stored design among them."""
    settings, operation = study.config.design, study.outline.operation
    rows, candidates = candidates_of(study, site)
    importance = None
    if settings.learns or settings.method == "importance":
        importance = severity(candidates, operation.range)
    chosen = Design(
        "learned" if settings.learns else settings.method,
        np.column_stack([design[name] for name in variables_of(site)]),
        np.searchsorted(rows, design["row"].to_numpy()) if "row" in design else None,
        importance,
        None if "row" in design else design["probability"].to_numpy(),
    )
    return rows, Selection(candidates, chosen, CIRCULAR)


def site_of(study: Study) -> Site:
    config = study.config
    waves = config.site.waves and study.outline.has_sea
    settings = config.site.model_copy(update={"waves": waves})
    with reading_records(record_sums(config, study.inputs)):
        return read_site(
            settings,
            hub_height=study.outline.hub_height,
            seed=config.design.seed,
            has_downtime=config.operation.downtime > 0,
        )
