"""The series within a variable that also varies with height, or along some other dimension."""

import re
from dataclasses import dataclass, field
from itertools import islice, product

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.site.columns.names import SHEAR_REACH, plain
from mudline.site.formats.netcdf.variables import Contents, Selection, Variable, text_of
from mudline.units import si_unit, split_header, to_si

_MOST_LAYERS = 24
_VERTICAL = re.compile(r"height.*|z|z[a-z]?\d*|alt(itude)?\d*|lev(el)?s?\d*|dept?h\d*|hgt")
_OF_THE_GROUND = re.compile(r"station|terrain|site|orograph|floor|bathym|water.?depth|rough|wave")
_SPECTRAL = re.compile(r"freq|dir|theta|sector|wavenumber|bo?u?nds")
_ENSEMBLE = re.compile(r"number|reali[sz]ation|ens(emble)?|(ensemble)?member")
# The attributes that may give the wind's height: those of its variable, and those of the file.
_STATED = "height sensor_height measurement_height instrument_height height_above_ground"
_OF_THE_FILE = "wind_measurement_height anemometer_height wind_sensor_height sensor_height"
_LENGTH = re.compile(r"([-+]?\d+\.?\d*) *(m|meters?|metres?|cm|ft|feet)?( +[a-z(][^\d]*)?")


@dataclass(frozen=True)
class Layer:
    """One series. `suffix` follows the variable's name in its label, and `height` is in m."""

    index: dict[str, int] = field(default_factory=dict)
    suffix: str = ""
    height: float | None = None


@dataclass(frozen=True)
class Levels:
    """The `heights` (m) that a `coordinate` gives along the dimension `dim`, or a single one.

    The variable has data at those that are `filled`.
    """

    coordinate: Variable
    dim: str | None
    heights: Floats
    filled: np.ndarray

    @property
    def single(self) -> float | None:
        return float(self.heights[0]) if self.dim is None and self.heights[0] > 0 else None


def is_spectral(dim: str) -> bool:
    return bool(_SPECTRAL.search(dim.rpartition("/")[2].lower()))


def is_ensemble(dim: str) -> bool:
    return bool(_ENSEMBLE.fullmatch(plain(dim.rpartition("/")[2])))


def is_vertical(variable: Variable) -> bool:
    standard, unit = variable.standard_name, variable.unit or "m"
    is_called = _VERTICAL.fullmatch(plain(variable.short_name))
    is_standard = re.fullmatch("height(_above_.*)?|altitude|depth", standard)
    is_z_axis = variable.text("axis").upper() == "Z"
    is_length = variable.is_numeric and si_unit(unit) == "m"
    is_ground = _OF_THE_GROUND.search(f"{variable.short_name} {variable.description}".lower())
    return bool((is_called or is_standard or is_z_axis) and is_length and not is_ground)


def levels_of(
    variable: Variable,
    verticals: list[Variable],
    point: Selection,
    sample: Selection,
    contents: Contents,
) -> Levels | None:
    """The variable's heights at a `point`. One that changes is the median over those of a `sample`
    of times at which the variable has a value there."""
    listed = contents.listed(variable, "coordinates")
    listed += contents.listed(contents.header, "coordinates")
    found = []
    for whole in (vertical for vertical in verticals if set(vertical.dims) <= set(variable.dims)):
        dims = [dim for dim in whole.dims if dim not in point and dim not in sample]
        # A lone altitude is the station's, and other lone heights may be another sensor's.
        is_altitude = "alt" in f"{whole.short_name} {whole.standard_name}".lower()
        if len(dims) == 1 or (not dims and whole in listed and not is_altitude):
            found.append((bool(dims), not is_altitude, whole, next(iter(dims), None)))
    if not found:
        return None
    *_, whole, dim = max(found, key=lambda choice: choice[:2])
    sampled, data = (one.at({**point, **sample}) for one in (whole, variable))
    has_data = xr.Variable(data.dims, np.isfinite(data.numbers()))
    has_data = has_data.any([other for other in data.dims if other not in sampled.dims])
    values = xr.Variable(sampled.dims, sampled.numbers())
    rest = [other for other in sampled.dims if other != dim]
    heights = np.atleast_1d((values.where(has_data) if rest else values).median(rest))
    filled = np.flatnonzero(has_data.any(rest))
    is_count = len(heights) > 1 and heights.min() <= 1 and (np.abs(np.diff(heights)) == 1).all()
    is_pressure = plain(sampled.short_name).startswith("lev") and heights.max() > 500
    if not (sampled.unit or "height" in sampled.short_name.lower()) and (is_count or is_pressure):
        return None
    is_depth = "dep" in f"{sampled.short_name} {sampled.standard_name}".lower()
    positive = sampled.text("positive").lower()
    is_down = positive == "down" or (is_depth and not positive)
    # Single precision would make 4.1 m differ from the config's 4.1 m.
    heights = np.round(heights * to_si(sampled.unit or "m")[1] * (-1 if is_down else 1), 4) + 0.0
    return Levels(whole, dim, heights, filled if len(filled) else np.arange(len(heights)))


def stated_height(variable: Variable, header: Variable) -> float | None:
    """The height (m) in the attributes of a wind's variable, or else in those of the file."""
    texts = [(variable.text(key), 1) for key in _STATED.split()]
    texts += [(variable.text("sensor_depth"), -1)]
    for text, sign in texts + [(header.text(key), 1) for key in _OF_THE_FILE.split()]:
        if (found := _LENGTH.fullmatch(text.lower())) and 0 < sign * float(found[1]) < 999:
            return sign * float(found[1]) * to_si(found[2] or "m")[1]
    return None


def layers_of(
    name: str,
    others: dict[str, int],
    levels: Levels | None,
    near: list[float],
    named: list[str],
    contents: Contents,
) -> list[Layer]:
    """The series to read of the variable `name`, along its `others` dimensions.

    They are the heights that matter to those `near`, of which the first is the hub's, and any that
    the config has `named`. A station that it names for one variable holds for all.
    """
    heights, choices = [Layer()], []
    brackets = [f" {split_header(label)[1]} " for label in named]
    for dim, size in others.items():
        if levels and dim == levels.dim:
            heights = _at_heights(name, levels, near, named)
        elif size == 1 or is_ensemble(dim):
            choices.append([Layer({dim: 0})])
        else:
            tags = _tags(dim, size, contents)
            asked = [i for i in range(size) if any(f" {tags[i]} " in text for text in brackets)]
            suffixes = [""] * size if dim == "expver" else tags
            choices.append([Layer({dim: i}, suffixes[i]) for i in asked or range(size)])
    found = []
    for place in islice(product(*choices), max(2, _MOST_LAYERS // len(heights))):
        index = {dim: i for part in place for dim, i in part.index.items()}
        tag = " ".join(part.suffix for part in place if part.suffix)
        suffix = f" ({tag})" if tag else ""
        for level in heights:
            found.append(Layer(level.index | index, level.suffix + suffix, level.height))
    return found


def _at_heights(name: str, levels: Levels, near: list[float], named: list[str]) -> list[Layer]:
    heights, filled = levels.heights, levels.filled
    tags = {int(i): f"{heights[i]:g} m" for i in filled}
    if len(set(tags.values())) < len(tags):
        tags = {i: f"level {i + 1} of {tag}" for i, tag in tags.items()}
    bare = [split_header(label)[0] for label in named]
    asked = [i for i, tag in tags.items() if f"{name} at {tag}" in bare]
    return [
        Layer({str(levels.dim): i}, f" at {tags[i]}", float(heights[i]) if heights[i] > 0 else None)
        for i in sorted({*filled[_heights_that_matter(heights[filled], near)].tolist(), *asked})
    ]


def _heights_that_matter(heights: Floats, near: list[float]) -> list[int]:
    if len(heights) <= _MOST_LAYERS:
        return list(range(len(heights)))
    order = np.argsort(heights)
    low, high = near[0] / SHEAR_REACH, near[0] * SHEAR_REACH
    within = order[(heights[order] >= low) & (heights[order] <= high)]
    within = within if len(within) > 1 else order[heights[order] > 0][:_MOST_LAYERS]
    spread = np.linspace(0, len(within) - 1, min(len(within), _MOST_LAYERS)).round().astype(int)
    nearest = [i for height in near for i in np.argsort(np.abs(heights - height))[:2]]
    return [int(i) for i in (*within[spread], *nearest)]


def _tags(dim: str, size: int, contents: Contents) -> list[str]:
    """A name for each place along a dimension, which is a plain scalar in YAML."""
    names = [text for text in contents.variables.values() if text.stored.dtype.kind in "OSU"]
    names += filter(None, [contents.variables.get(dim)])
    word = dim.rpartition("/")[2]
    for labels in (variable for variable in names if variable.dims == (dim,)):
        cells = labels.stored.to_numpy()
        texts = [f"{cell:.9g}" if labels.is_numeric else text_of(cell) for cell in cells]
        tags = [f"{word} " + re.sub(r"[^\w.-]+", "_", text) for text in texts]
        if all(texts) and len(set(tags)) == size:
            return tags
    return [f"{word} {i + 1}" for i in range(size)]
