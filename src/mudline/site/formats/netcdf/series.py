"""A variable as fields: its values at the site and at each height, without those marked bad."""

from dataclasses import dataclass, field, replace
from math import prod

import numpy as np

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.columns.names import Meaning, plain
from mudline.site.columns.sheets import Findings
from mudline.site.formats.netcdf import axes, flags, layers, places
from mudline.site.formats.netcdf.axes import Axis
from mudline.site.formats.netcdf.cf import is_of_the_sea
from mudline.site.formats.netcdf.layers import Layer, Levels
from mudline.site.formats.netcdf.places import Point
from mudline.site.formats.netcdf.variables import Contents, Selection, Variable
from mudline.text.decoding import too_large
from mudline.text.tables import MAX_BYTES, check_rows

_AT_ONCE = 10_000_000  # A variable with more values is read one layer at a time.
_ROUNDING = 1e-6
_SAME_HEIGHT = 0.01  # m


@dataclass(eq=False)
class Series:
    """`remarks` tell the user of values that were dropped or are doubted. `codes` are those of the
    flags that the file does not explain, or that the config explains anew."""

    name: str
    variable: Variable
    meaning: Meaning
    values: Floats
    frame: "Frame"
    layer: Layer = field(default_factory=Layer)
    remarks: list[str] = field(default_factory=list)
    codes: dict[Variable, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Frame:
    """Where and when a variable is read."""

    axis: Axis
    point: Point
    clock: Variable | None


class Reader:
    """Reads the series of one file. `used` has the variables that gave times, places, heights or
    flags. Of a grid, the point is the nearest at which all the `essential` variables have data."""

    def __init__(
        self,
        contents: Contents,
        essential: list[Variable],
        settings: SiteSettings,
        hub_height: float,
        findings: Findings,
    ) -> None:
        self._contents, self._essential, self._settings = contents, essential, settings
        self._findings, self._file = findings, contents.path.name
        self._near = [hub_height, *filter(None, [settings.wind_height])]
        self._named = settings.columns.names
        ignored = {plain(name) for name in settings.ignore}
        variables = contents.variables.values()
        kept = [variable for variable in variables if plain(variable.name) not in ignored]
        stated = {plain(name) for name in settings.flags}
        self._clocks = [variable for variable in kept if axes.is_clock(variable, settings)]
        self._flags = [flag for flag in kept if flags.is_flag(flag) or plain(flag.name) in stated]
        self._verticals = [variable for variable in kept if layers.is_vertical(variable)]
        self._positions = places.positions(contents)
        self._frames: dict[object, Frame] = {}
        self._held = 0
        self.used: set[Variable] = set()

    def read(self, variable: Variable, meaning: Meaning) -> list[Series]:
        """One for each layer that has data. There is none if the variable is no series in time."""
        if (frame := self._frame(variable)) is None:
            return []
        here = variable.at(frame.point.index)
        others = {dim: n for dim, n in here.sizes.items() if dim not in frame.axis.sizes}
        if any(n == 0 or (n > 1 and layers.is_spectral(dim)) for dim, n in others.items()):
            return []
        here = here.in_memory() if here.stored.size <= _AT_ONCE else here
        times = _AT_ONCE // prod(others.values()) // 10
        sample = places.sample_of(here, set(frame.axis.sizes), times)
        contents = self._contents
        levels = layers.levels_of(variable, self._verticals, frame.point.index, sample, contents)
        chosen = layers.layers_of(variable.name, others, levels, self._near, self._named, contents)
        self._note_layers(others, chosen, levels)
        self._held += 8 * len(chosen) * len(frame.axis.rows)
        if self._held > MAX_BYTES:
            raise too_large(contents.path, MAX_BYTES)
        found = [self._series(variable, here, meaning, frame, layer) for layer in chosen]
        filled = [series for series in found if np.isfinite(series.values).any() or series.remarks]
        found = filled or found[:1]
        if not is_of_the_sea(meaning.quantity):
            stated = meaning.height or (levels.single if levels else None)
            if str(meaning.quantity).startswith(("wind", "turb")):
                stated = stated or self._height_in_attributes(variable)
            for series in found:
                series.meaning = replace(meaning, height=series.layer.height or stated)
        found = _merged(found, {"expver", levels.dim if levels else None})
        # The variable's own name stands for its only layer, or for that nearest to the hub.
        is_asked = plain(variable.name) in map(plain, self._named)
        if len(found) == 1 or (is_asked and len({s.meaning.height for s in found}) == len(found)):
            best = min(found, key=lambda s: abs((s.meaning.height or np.inf) - self._near[0]))
            best.name = best.name if best.name in self._named else variable.name
        return found

    def glance(self, variable: Variable, frame: Frame) -> Floats | None:
        """The values of a variable that is not read, if it is one series in the frame."""
        here = variable.at(frame.point.index)
        sizes = frame.axis.sizes
        is_series = set(sizes) <= set(here.dims) and here.stored.size == prod(sizes.values())
        return frame.axis.series(here, here.numbers()) if is_series and here.is_numeric else None

    def _height_in_attributes(self, variable: Variable) -> float | None:
        """Attributes are often a template's, so the config overrules them."""
        height = layers.stated_height(variable, self._contents.header)
        given = self._settings.wind_height
        if not (height and given) or abs(height - given) < _SAME_HEIGHT:
            return None if given else height
        stated = f"The attributes of {self._file} put the wind at {height:g} m"
        self._findings.note(f"{stated}, but site.wind_height is {given:g}, which is used.")
        return None

    def _frame(self, variable: Variable) -> Frame | None:
        contents, settings, findings = self._contents, self._settings, self._findings
        clock = axes.clock_of(variable, self._clocks, settings)
        position = places.position_of(variable, self._positions)
        spatial = set(position.sizes) if position else set()
        along = set(clock.dims) if clock else set()
        if not along <= spatial:
            along -= spatial  # Each station may have times of its own.
        if not along:
            # Without times, the rows run along the first dimension that is nothing else.
            taken = spatial | {vertical.name for vertical in self._verticals}
            if position and len(position.sizes) == 1 and len(variable.dims) == 1 and not clock:
                taken -= spatial  # A buoy may give its position in each row.
            free = [dim for dim in variable.dims if not (dim in taken or layers.is_spectral(dim))]
            long = [dim for dim in free if variable.sizes[dim] > 1]
            along = set((long or free * (not clock))[:1])
            clock = None if along else clock
            if not along and not clock:
                return None
        grid = places.grid_of(variable, position, along) if position else {}
        lead = axes.lead_of(variable, clock, contents) if clock else None
        key = (clock, lead, frozenset(along), frozenset(grid))
        if key in self._frames:
            return self._frames[key]
        sizes = {dim: variable.sizes[dim] for dim in along}
        check_rows(prod(sizes.values()), str(contents.path))
        point = Point()
        if position and grid:
            gridded = (other for other in self._essential if set(grid) <= set(other.dims))
            samples = [v.at(places.sample_of(v, set(v.dims) - set(grid))) for v in gridded]
            point = places.point_of(position, grid, samples, contents, settings, findings)
        if clock:
            axis = axes.axis_of(clock.at(point.index), lead, contents, settings, findings)
        else:
            axis = Axis(sizes, np.arange(prod(sizes.values())))
        if position and not grid:
            axis = places.rows_at_the_site(axis, position, contents, settings, findings)
        self.used.update(filter(None, (clock if axis.time is not None else None, lead)))
        self.used.update((position.north, position.east) if position else ())
        return self._frames.setdefault(key, Frame(axis, point, clock))

    def _note_layers(
        self, others: dict[str, int], chosen: list[Layer], levels: Levels | None
    ) -> None:
        self.used.update([levels.coordinate] if levels else [])
        for dim, size in others.items():
            self.used.update(filter(None, [self._contents.variables.get(dim)]))
            count = len({layer.index[dim] for layer in chosen})
            which = f"{count} can be chosen among its columns"
            if levels and dim == levels.dim:
                size, heights = len(levels.filled), [layer.height or 0 for layer in chosen]
                which = f"{count} from {min(heights):g} to {max(heights):g} m are read"
            elif layers.is_ensemble(dim):
                which = "the first member is read"
            if count < size:
                held = f"{self._file} has {size:,} values of '{dim}'"
                self._findings.note(f"{held}, of which {which}.")

    def _series(
        self, variable: Variable, here: Variable, meaning: Meaning, frame: Frame, layer: Layer
    ) -> Series:
        in_layer = here.at(layer.index)
        values = frame.axis.series(in_layer, in_layer.numbers())
        series = Series(variable.name + layer.suffix, variable, meaning, values, frame, layer)
        low, high = variable.valid_range()
        outside = (values < low - _ROUNDING * abs(low)) | (values > high + _ROUNDING * abs(high))
        if outside.any():
            values[outside] = np.nan
            span = f"its valid range of {low:g} to {high:g}"
            series.remarks.append(f"{outside.sum():,} outside {span}, which are dropped")
        owners = [variable, *filter(None, [frame.clock])]
        found = [f for owner in owners for f in flags.flags_of(owner, self._flags, self._contents)]
        for flag in dict.fromkeys(found):
            self._apply(flag, series, {**frame.point.index, **layer.index})
        return series

    def _apply(self, flag: Variable, series: Series, index: Selection) -> None:
        flag_here = flag.at(index)
        codes = series.frame.axis.series(flag_here, flag_here.numbers())
        verdicts = flags.verdicts(flag, codes, self._contents.header)
        if verdicts is None or plain(flag.name) in map(plain, self._settings.flags):
            series.codes[flag] = codes
            return
        self.used.add(flag)
        for verdict in sorted(verdicts, key=lambda verdict: not verdict.is_bad):
            if count := int((verdict.rows & np.isfinite(series.values)).sum()):
                flagged = f"{count:,} flagged '{verdict.meaning}' by '{flag.name}'"
                fate = "dropped (site.flags overrules that)" if verdict.is_bad else "kept"
                series.remarks.append(f"{flagged}, which are {fate}")
                if verdict.is_bad:
                    series.values[verdict.rows] = np.nan


def _merged(found: list[Series], dims: set[str | None]) -> list[Series]:
    """Layers of one height that hold different times, and differ only along `dims`, as one.

    ERA5 has its final and its provisional data side by side, and a buoy's sensor may move from one
    slot of its depths to another.
    """
    merged: dict[object, Series] = {}
    for series in found:
        rest = tuple(i for dim, i in series.layer.index.items() if dim not in dims)
        first = merged.setdefault((series.meaning.height, rest), series)
        if first is series:
            continue
        if "expver" in series.layer.index or not np.isfinite(first.values + series.values).any():
            gaps = np.isnan(first.values)
            first.values[gaps] = series.values[gaps]
            for kept, more in zip(first.codes.values(), series.codes.values(), strict=True):
                kept[gaps] = more[gaps]
            first.remarks += series.remarks
        else:
            merged[series] = series
    return list(merged.values())
