"""A farm's layout, from a table or a windIO file."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mudline.errors import InputError
from mudline.farm.layout_tables import read_layout_table
from mudline.farm.places import Setting
from mudline.farm.plant import Plant
from mudline.farm.projections import on_the_ground
from mudline.farm.properties import check_properties
from mudline.farm.remarks import Remarks
from mudline.farm.windio import read_windio
from mudline.text.documents import refuse

MAX_TURBINES = 500
_WIDEST = 500e3  # m
_SLIP, _SPARSEST = 0.15, 100  # Rotor diameters to the nearest neighbour.
_MAPS = {
    ".shp": "a shapefile",
    ".gpkg": "a GeoPackage",
    ".geojson": "GeoJSON",
    ".kml": "KML",
    ".kmz": "KML",
    ".dxf": "a drawing",
}


def read_layout(
    path: Path,
    diameter: float,
    *,
    hub_height: float | None = None,
    crs: str | None = None,
    site: tuple[float, float] | None = None,
    accept: Iterable[str] = (),
) -> Plant:
    """For rotors of that `diameter` (m). Turbines without names are numbered from T1.

    `crs` and `accept` are the keys of the config's `farm`. The file is checked against the study's
    `hub_height` (m), and the latitude and longitude of its `site`.
    """
    setting, remarks = Setting(diameter, hub_height, crs, site), Remarks(accept)
    if kind := _MAPS.get(suffix := path.suffix.lower()):
        raise InputError(
            f"{path} is {kind}, which is not read. Export the turbines as a table of "
            "name,latitude,longitude."
        )
    if suffix in (".yaml", ".yml"):
        path, places = read_windio(path, setting, remarks)
    else:
        places = read_layout_table(path, setting, remarks)
    names = places.names or [f"T{i + 1}" for i in range(len(places.x))]
    if len(names) > MAX_TURBINES:
        raise InputError(f"{path} has {len(names)} turbines, over the limit of {MAX_TURBINES}.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        cause = f"the name '{repeated[0]}' is repeated"
        raise InputError(f"{path}: {cause}. Give each turbine its own.")
    x, y = on_the_ground(path.name, places, setting, remarks)
    check_properties(path.name, places, setting, remarks)
    refuse(remarks.questions)
    plant = Plant(names=names, x=x.tolist(), y=y.tolist(), diameter=diameter)
    _check_spacing(path, plant, remarks)
    return plant.model_copy(update={"warnings": tuple(remarks.warnings)})


def _check_spacing(path: Path, plant: Plant, remarks: Remarks) -> None:
    gaps = np.hypot(*plant.offsets())
    widest = gaps.max()
    if widest > _WIDEST:
        lone = plant.names[int(np.median(gaps, axis=1).argmax())]
        raise InputError(
            f"{path}: the farm is {widest / 1000:,.0f} km wide. Check '{lone}', and the unit of "
            "the coordinates."
        )
    np.fill_diagonal(gaps, np.inf)
    first, second = np.unravel_index(gaps.argmin(), gaps.shape)
    pair, gap = f"'{plant.names[first]}' and '{plant.names[second]}'", gaps[first, second]
    if gap == 0:
        raise InputError(f"{path}: {pair} are in the same place. Move or remove one.")
    if gap >= plant.diameter:
        if len(gaps) > 2 and gap > _SPARSEST * plant.diameter:
            remarks.tell(
                f"The closest turbines of {path.name} are {gap / plant.diameter:,.0f} rotor "
                "diameters apart, so wakes hardly matter. Check that x and y are in metres."
            )
        return
    if widest < 2 and max(map(abs, plant.x + plant.y)) <= 360:
        raise InputError(
            f"{path}: the whole farm is {widest:.2g} m wide, so x and y seem to be degrees, or "
            "kilometres. Give metres, or name the columns longitude and latitude."
        )
    if widest < plant.diameter <= 1000 * gap and gap < _SLIP * plant.diameter:
        raise InputError(
            f"{path}: the whole farm is {widest:.3g} m wide, and its rotors of {plant.diameter:g} "
            "m would touch. x and y seem to be kilometres, or rotor diameters. Give metres, or "
            "name the columns 'x [km]' and 'y [km]'."
        )
    raise InputError(
        f"{path}: {pair} are {gap:.3g} m apart, and their rotors of {plant.diameter:g} m would "
        "touch. Check them, and that x and y are in metres."
    )
