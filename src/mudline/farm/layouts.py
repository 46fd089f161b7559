"""A farm's layout, from a table or a windIO file."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.farm.columns import Columns
from mudline.farm.plant import Plant
from mudline.text.documents import read_document

MAX_TURBINES = 500
_SPELLINGS = {
    "name": "name turbinename turbine turbineid wtg wtgid wt label id",
    "x": "x easting eastings east utmx xcoord xcoordinate",
    "y": "y northing northings north utmy ycoord ycoordinate",
    "latitude": "latitude lat",
    "longitude": "longitude lon long lng",
}
_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563  # WGS 84
_WIDEST = 500e3  # m

Places = tuple[list[str] | None, Floats, Floats]


def read_layout(path: Path, diameter: float) -> Plant:
    """For rotors of that `diameter` (m). Turbines without names are numbered from T1."""
    names, x, y = (_of_windio if path.suffix.lower() in (".yaml", ".yml") else _of_table)(path)
    names = names or [f"T{i + 1}" for i in range(len(x))]
    if len(names) > MAX_TURBINES:
        raise InputError(f"{path} has {len(names)} turbines, over the limit of {MAX_TURBINES}.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(
            f"{path}: the name '{repeated[0]}' is repeated. Give each turbine its own."
        )
    plant = Plant(names=names, x=x.tolist(), y=y.tolist(), diameter=diameter)
    _check_spacing(path, plant)
    return plant


def _check_spacing(path: Path, plant: Plant) -> None:
    gaps = np.hypot(*plant.offsets())
    widest = gaps.max()
    if widest > _WIDEST:
        lone = plant.names[int(np.median(gaps, axis=1).argmax())]
        raise InputError(f"{path}: the farm is {widest / 1000:,.0f} km wide. Check '{lone}'.")
    np.fill_diagonal(gaps, np.inf)
    first, second = np.unravel_index(gaps.argmin(), gaps.shape)
    pair, gap = f"'{plant.names[first]}' and '{plant.names[second]}'", gaps[first, second]
    if gap == 0:
        raise InputError(f"{path}: {pair} are in the same place. Move or remove one.")
    if gap >= plant.diameter:
        return
    if widest < 2 and max(map(abs, plant.x + plant.y)) <= 360:
        raise InputError(
            f"{path}: the whole farm is {widest:.2g} m wide, so x and y seem to be degrees, or "
            "kilometres. Give metres, or name the columns longitude and latitude."
        )
    raise InputError(
        f"{path}: {pair} are {gap:.3g} m apart, and their rotors of {plant.diameter:g} m would "
        "touch. Check them, and that x and y are in metres."
    )


def _of_table(path: Path) -> Places:
    columns = Columns(path, _SPELLINGS)
    names = columns.texts("name") if "name" in columns else None
    # A map's grid may be turned against true north, from which the wind's direction counts.
    if "latitude" in columns and "longitude" in columns:
        angles = (columns.numbers(key, "deg") for key in ("longitude", "latitude"))
        return names, *_projected(path, *angles)
    if "x" in columns and "y" in columns:
        return names, columns.numbers("x", "m"), columns.numbers("y", "m")
    raise InputError(
        f"{path} needs the columns name, x and y, or name, latitude and longitude. It has "
        f"{', '.join(columns.names[:12])}."
    )


def _projected(path: Path, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
    """On the plane that touches the Earth in the farm's middle."""
    if np.abs(latitude).max() > 90 or np.abs(longitude).max() > 360:
        raise InputError(
            f"{path}: latitude and longitude must be decimal degrees. If they are metres, name the "
            "columns x and y."
        )
    east, north = np.radians(longitude), np.radians(latitude)
    east = east - np.angle(np.exp(1j * east).mean())
    squared = _FLATTENING * (2 - _FLATTENING)
    normal = _RADIUS / np.sqrt(1 - squared * np.sin(north) ** 2)
    out, up = normal * np.cos(north) * np.cos(east), normal * (1 - squared) * np.sin(north)
    y = up * np.cos(north.mean()) - out * np.sin(north.mean())
    return (normal * np.cos(north) * np.sin(east)).round(3), (y - y.mean()).round(3)


def _of_windio(path: Path) -> Places:
    """A `wind_farm` file of windIO 1 or 2, or a `wind_energy_system` that holds or includes one."""
    content: Any = read_document(path).content
    try:
        content = content.get("wind_farm", content)
        if isinstance(content, str):
            if not (path := path.parent / content).is_file():
                raise InputError(f"The wind_farm that is included, {path}, is no file.")
            content = read_document(path).content
        layouts = content["layouts"]
        if isinstance(layouts, dict):
            layouts = [layouts] if "coordinates" in layouts else list(layouts.values())
        if len(layouts) > 1:
            raise InputError(f"{path} has {len(layouts)} layouts. Keep one.")
        layout, coordinates = layouts[0], layouts[0]["coordinates"]
        x, y = (np.array(coordinates[axis], dtype=float) for axis in "xy")
        names, crs = layout.get("turbine_identifiers"), str(coordinates.get("crs")).lower()
        kinds = set(layout.get("turbine_types") or ())
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise InputError(
            f"{path} is no windIO farm. It needs layouts, with coordinates of the lists x and y."
        ) from None
    if len(kinds) > 1:
        raise InputError(f"{path} has {len(kinds)} types of turbine, and a study takes one.")
    is_named = names is None or (
        isinstance(names, list) and len(names) == x.size and all(isinstance(n, str) for n in names)
    )
    if not (
        x.ndim == 1 and x.size and x.shape == y.shape and np.isfinite([x, y]).all() and is_named
    ):
        raise InputError(f"{path} must give one x and y for each turbine, and one name or none.")
    in_degrees = "longlat" in crs or "latlong" in crs or crs.endswith("4326")
    return (names, *_projected(path, x, y)) if in_degrees else (names, x, y)
