"""A NetCDF file's variables, from all its groups, and their unpacked values."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.units import is_unit

Selection = Mapping[str, int | slice]

# What the NetCDF library stores where nothing was written. Bytes have no such value.
_DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.IGNORECASE)
_PHRASE = 50
_NO_UNIT = ("", "none", "unitless", "dimensionless", "n/a", "na", "unknown")
_SPELT = {r"met(?:er|re)s?": "m", r"sec(?:ond)?s?": "s", r" per ": "/", r".*degrees?\b.*": "deg"}


@dataclass(frozen=True, eq=False)
class Variable:
    """`name` starts with its group, if it has one. `stored` is read only when it is asked for,
    and `attributes` have their keys in lower case."""

    name: str
    stored: xr.Variable
    attributes: dict[str, Any]

    @property
    def short_name(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(map(str, self.stored.dims))

    @property
    def sizes(self) -> dict[str, int]:
        return dict(zip(self.dims, self.stored.shape, strict=True))

    @property
    def is_numeric(self) -> bool:
        return self.stored.dtype.kind in "fiu"

    @property
    def standard_name(self) -> str:
        name = self.text("standard_name").lower()
        return "" if name in _NO_UNIT else name

    @property
    def long_name(self) -> str:
        """WRF calls it `description`, where others have whole sentences."""
        told = self.text("description")
        return self.text("long_name", "full-name", "longname") or told * (len(told) <= _PHRASE)

    @property
    def description(self) -> str:
        return "; ".join(dict.fromkeys(filter(None, (self.long_name, self.standard_name))))

    @property
    def unit(self) -> str | None:
        """As the file spells it, but for UDUNITS's long forms such as `meter second-1`."""
        stated = short = self.text("units", "unit")
        for pattern, symbol in _SPELT.items():
            short = re.sub(pattern, symbol, short.lower())
        if stated.lower() in _NO_UNIT:
            return None
        is_angle = short != "deg" or not re.search(r"(?i)cel|kel|fahr|\b[ckf]\b|/|-1", stated)
        return short if not is_unit(stated) and is_unit(short) and is_angle else stated

    def text(self, *keys: str) -> str:
        """The first of these attributes that is set."""
        return next(filter(None, (text_of(self.attributes.get(key, "")) for key in keys)), "")

    def figures(self, key: str) -> Floats:
        """An attribute's numbers, which some files write as text."""
        value = np.atleast_1d(self.attributes.get(key, []))
        if value.dtype.kind in "fiu":
            return value.astype(float)
        return np.array(_NUMBER.findall(self.text(key)), dtype=float)

    def at(self, selection: Selection) -> "Variable":
        return replace(self, stored=self.stored.isel(selection, missing_dims="ignore"))

    def in_memory(self) -> "Variable":
        return replace(self, stored=self.stored.compute())

    def numbers(self) -> Floats:
        """The unpacked values, with NaN for fill values."""
        raw = self.stored.to_numpy()
        fills = [*self.figures("_fillvalue"), *self.figures("missing_value")]
        if "_fillvalue" not in self.attributes:
            fills.append(_DEFAULT_FILLS.get(raw.dtype.str[1:], np.nan))
        marks = np.array(fills, dtype=raw.dtype if raw.dtype.kind == "f" else float)
        return np.where(np.isin(raw, marks), np.nan, self._unpacked(raw))

    def valid_range(self) -> tuple[float, float]:
        """The least and the greatest valid value, unpacked."""
        keys = [key for key in ("valid_range", "valid_min", "valid_max") if key in self.attributes]
        limits = self.figures("valid_range")
        if len(limits) != 2:
            low, high = self.figures("valid_min"), self.figures("valid_max")
            least = low.min() if len(low) else -np.inf
            limits = np.array([least, high.max() if len(high) else np.inf])
        # CF wants the limits packed like the values. Fractions beside integers cannot be.
        kinds = {np.asarray(self.attributes[key]).dtype.kind for key in keys}
        is_unpacked = self.stored.dtype.kind != "f" and not kinds <= {"i", "u"}
        if not limits[0] < limits[1]:
            return -np.inf, np.inf
        low, high = limits if is_unpacked else np.sort(self._unpacked(limits))
        return float(low), float(high)

    def _unpacked(self, raw: np.ndarray) -> Floats:
        packing = {
            key: stated[0] if stated.dtype.kind in "fiu" else self.figures(key)[0]
            for key in ("scale_factor", "add_offset")
            if len(self.figures(key)) and len(stated := np.atleast_1d(self.attributes[key]))
        }
        if self.text("_unsigned").lower() == "true" and raw.dtype.kind == "i":
            packing["_Unsigned"] = "true"
        if packing:
            packed = xr.Dataset({"values": ("row", raw.ravel(), packing)})
            raw = xr.decode_cf(packed)["values"].to_numpy().reshape(raw.shape)
        return raw.astype(float)


@dataclass(frozen=True)
class Contents:
    """The `variables` by name, and the file's own attributes as those of `header`."""

    path: Path
    variables: dict[str, Variable]
    header: Variable

    def beside(self, variable: Variable, name: str) -> Variable | None:
        """The variable that `variable` means by `name`: in its own group, or in one above."""
        groups = variable.name.split("/")[:-1]
        names = ("/".join([*groups[:n], name.lstrip("/")]) for n in range(len(groups), -1, -1))
        return next((self.variables[name] for name in names if name in self.variables), None)

    def listed(self, variable: Variable, key: str) -> list[Variable]:
        """The variables that an attribute such as `coordinates` names."""
        names = re.split(r"[\s,;]+", variable.text(key))
        return [found for name in names if (found := self.beside(variable, name))]


def text_of(value: object) -> str:
    if isinstance(value, list | np.ndarray):
        return " ".join(map(text_of, np.ravel(value)))
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.strip(" \t\n\0")


@contextmanager
def opened(path: Path) -> Iterator[Contents]:
    """Any failure to read the file, also within the block, is an `InputError`."""
    with path.open("rb") as stream:
        mark = stream.read(4)
    if mark[:3] not in (b"CDF", b"\x89HD"):
        raise InputError(f"{path} is a packed NetCDF file. Unpack it first.")
    # Nothing is decoded or indexed, so that no array is read before its size is known.
    off = "decode_times", "decode_timedelta", "decode_coords", "mask_and_scale", "cache"
    options: dict[str, Any] = dict.fromkeys((*off, "create_default_indexes"), False)
    try:
        with warnings.catch_warnings(action="ignore"), ExitStack() as stack:
            if mark.startswith(b"CDF"):
                groups = {"/": xr.open_dataset(path, engine="scipy", **options)}
            else:
                groups = xr.open_groups(path, engine="h5netcdf", phony_dims="sort", **options)
            for group in groups.values():
                stack.enter_context(group)
            yield _contents(path, groups)
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001  A damaged one fails anywhere in HDF5 or xarray.
        raise InputError(f"{path} cannot be read as NetCDF ({error}). Copy it again.") from None


def _contents(path: Path, groups: Mapping[str, xr.Dataset]) -> Contents:
    def lowered(attributes: Mapping[Any, Any]) -> dict[str, Any]:
        return {str(key).lower(): value for key, value in attributes.items()}

    variables = {}
    known: dict[str, dict[tuple[str, int], str]] = {}
    for place, group in sorted(groups.items()):
        prefix = f"{place}/".lstrip("/")
        # A group shares the dimensions of those above it, unless it has coordinates of its own.
        dims = known[place] = dict(known.get(place.rpartition("/")[0] or "/", {}))
        for dim, size in group.sizes.items():
            if dim in group.variables or (dim, size) not in dims:
                dims[str(dim), size] = f"{prefix}{dim}"
        for name, source in group.variables.items():
            stored = source.to_base_variable()
            stored.dims = tuple(dims[str(dim), group.sizes[dim]] for dim in source.dims)
            full_name = f"{prefix}{name}"
            variables[full_name] = Variable(full_name, stored, lowered(source.attrs))
    if {"meta", "time_index"} <= set(variables):
        # NREL's resource files state the factor by which the values were multiplied, and have
        # their places in a table.
        for variable in variables.values():
            if (factor := variable.figures("scale_factor")).any():
                variable.attributes["scale_factor"] = 1 / factor[0]
        meta = variables["meta"].stored
        for name in {"latitude", "longitude"} & set(meta.dtype.names or ()):
            variables[name] = Variable(name, xr.Variable(meta.dims, meta.to_numpy()[name]), {})
    return Contents(path, variables, Variable("", xr.Variable((), 0), lowered(groups["/"].attrs)))
