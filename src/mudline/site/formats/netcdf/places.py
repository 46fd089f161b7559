"""The point of a grid, or the station, that stands for the site."""

import re
from dataclasses import dataclass, field
from functools import partial
from math import prod

import numpy as np
import pandas as pd
import xarray as xr

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.columns.names import plain
from mudline.site.columns.sheets import Findings
from mudline.site.formats.grids import LATITUDES, LONGITUDES, nearest_point, note_travel
from mudline.site.formats.netcdf.axes import Axis
from mudline.site.formats.netcdf.variables import Contents, Selection, Variable
from mudline.text.decoding import too_large
from mudline.text.tables import MAX_BYTES

_SAMPLES = 8
_REPEATS = 0.3  # A greater share of repeated times means that the rows are of several places.


@dataclass(frozen=True)
class Position:
    """The variables that say where another one's values hold."""

    north: Variable
    east: Variable

    @property
    def sizes(self) -> dict[str, int]:
        return self.north.sizes | self.east.sizes


@dataclass(frozen=True)
class Point:
    """`index` has its place along each dimension of the grid. The grid's x axis is turned from
    the east by the anticlockwise angle `turn` (rad), if that is known."""

    index: dict[str, int] = field(default_factory=dict)
    turn: float | None = None


def positions(contents: Contents) -> list[Position]:
    def find(names: tuple[str, ...], towards: str) -> list[Variable]:
        called = re.compile(f"(x|nav|station|gps|metadeploy)?({'|'.join(names)})(rho|u|v)?")
        found = []
        for variable in contents.variables.values():
            name, units = variable.short_name, plain(variable.text("units"))
            is_called = variable.standard_name == names[0] or called.fullmatch(plain(name))
            has_unit = names[-1][:3] in name.lower() and re.fullmatch(f"degrees?{towards}", units)
            is_edge = re.search("bo?u?nds|vertices", variable.name.lower())
            if variable.is_numeric and (is_called or has_unit) and not is_edge:
                found.append(variable)
        return found

    easts = find(LONGITUDES, "e(ast)?")
    norths = find(LATITUDES, "n(orth)?") if easts else []
    return [Position(north, max(easts, key=partial(_likeness, north))) for north in norths]


def position_of(variable: Variable, known: list[Position]) -> Position | None:
    """That which shares the most dimensions with the variable, and adds the fewest."""
    dims = set(variable.dims)
    return max(
        known, key=lambda p: (len(dims & set(p.sizes)), -len(set(p.sizes) - dims)), default=None
    )


def grid_of(variable: Variable, position: Position, along: set[str]) -> dict[str, int]:
    """The dimensions of the variable along which the place changes, and the time does not."""
    spatial = set(variable.dims) - along
    return {dim: size for dim, size in position.sizes.items() if dim in spatial}


def sample_of(variable: Variable, along: set[str], count: int = _SAMPLES) -> Selection:
    """At least `count` evenly spaced times."""
    steps = {dim: max(1, size // max(count, _SAMPLES)) for dim, size in variable.sizes.items()}
    return {dim: slice(None, None, step) for dim, step in steps.items() if dim in along}


def point_of(
    position: Position,
    grid: dict[str, int],
    samples: list[Variable],
    contents: Contents,
    settings: SiteSettings,
    findings: Findings,
) -> Point:
    """The nearest point at which all the `samples` have data."""
    if 8 * prod(grid.values()) > MAX_BYTES / 10:
        raise too_large(contents.path, MAX_BYTES)
    first = {dim: 0 for dim in position.sizes if dim not in grid}
    axes = position.north.at(first), position.east.at(first)
    coordinates = (xr.Variable(axis.dims, axis.numbers()) for axis in axes)
    north, east = (coordinate.set_dims(grid).to_numpy() for coordinate in coordinates)

    def index_of(flat: int) -> dict[str, int]:
        return dict(zip(grid, map(int, np.unravel_index(flat, north.shape)), strict=True))

    def has_data(flat: int) -> bool:
        return all(np.isfinite(sample.at(index_of(flat)).numbers()).any() for sample in samples)

    best = nearest_point(contents.path, north.ravel(), east.ravel(), has_data, settings, findings)
    index = index_of(best)
    if len(axes[0].dims) < 2:
        return Point(index, 0.0 if len(grid) == 2 else None)
    across = next((dim for dim in grid if _is_x(contents.variables.get(dim))), list(grid)[-1])
    line = tuple(slice(max(0, i - 1), i + 2) if dim == across else i for dim, i in index.items())
    if grid[across] == 1:
        return Point(index)
    rise, run = north[line][-1] - north[line][0], (east[line][-1] - east[line][0] + 180) % 360 - 180
    sense = 1.0
    if (x := contents.variables.get(across)) and x.is_numeric:
        sense = np.sign(x.numbers()[-1] - x.numbers()[0])
    run *= np.cos(np.radians(north.ravel()[best]))
    return Point(index, float(np.arctan2(sense * rise, sense * run)))


def rows_at_the_site(
    axis: Axis, position: Position, contents: Contents, settings: SiteSettings, findings: Findings
) -> Axis:
    """For a file without a grid: all its rows, unless they list several stations in turn."""
    if 8 * max(position.north.stored.size, position.east.stored.size) > MAX_BYTES / 10:
        raise too_large(contents.path, MAX_BYTES)
    north, east = _by_row(position.north, axis, contents), _by_row(position.east, axis, contents)
    if len(north) != len(east) or not np.isfinite(north + east).any():
        return axis
    path = contents.path
    codes, places = pd.factorize(north + 1j * east)
    is_list = axis.time is not None and pd.Series(axis.time).duplicated().mean() > _REPEATS
    if is_list and len(codes) == len(axis.rows) >= 2 * len(places) > 2:
        best = nearest_point(path, places.real, places.imag, lambda _: True, settings, findings)
        return axis.only(codes == best)
    note_travel(path, north, east, findings)
    middle = np.array([np.nanmedian(north)]), np.array([np.nanmedian(east)])
    nearest_point(path, *middle, lambda _: True, settings, findings)
    return axis


def _by_row(place: Variable, axis: Axis, contents: Contents) -> Floats:
    """One value for each row where the file allows that, as CF's ragged arrays do."""
    values = place.numbers()
    if place.dims and set(place.dims) <= set(axis.sizes):
        return axis.series(place, values)
    for other in contents.variables.values():
        if other.dims == place.dims and (other.text("sample_dimension"),) == tuple(axis.sizes):
            counts = np.nan_to_num(other.numbers()).astype(int)
            if counts.sum() == len(axis.rows):
                return np.repeat(values, counts)
        if other.dims == tuple(axis.sizes) and (other.text("instance_dimension"),) == place.dims:
            stations = np.nan_to_num(other.numbers(), nan=-1).astype(int)
            return np.append(values, np.nan)[stations][axis.rows]
    return values.ravel()


def _likeness(north: Variable, east: Variable) -> tuple[bool, bool]:
    stems = [re.sub("lat(itude)?|lon(g(itude)?)?", "", axis.name.lower()) for axis in (north, east)]
    return stems[0] == stems[1], north.dims == east.dims


def _is_x(axis: Variable | None) -> bool:
    names = ("projection_x_coordinate", "grid_longitude")
    return axis is not None and (axis.text("axis").upper() == "X" or axis.standard_name in names)
