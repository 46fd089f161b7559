"""The layout in a table, with the projection that its columns, header or preamble state."""

import re
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.farm.places import Places, Setting
from mudline.farm.projections import DEGREES, LOCAL, is_geographic, stated_in, tangent_plane
from mudline.farm.remarks import Remarks
from mudline.text.columns import Columns

_SPELLINGS = {
    "name": "name turbinename turbine turbineid wtg wtgid wt label id assetid title",
    "x": "x easting eastings east xcoord xcoordinate pointx xpos xposition layoutx",
    "y": "y northing northings north ycoord ycoordinate pointy ypos yposition layouty",
    "latitude": "latitude lat turbinelatitude ylat",
    "longitude": "longitude lon long lng turbinelongitude xlong",
    "projection": "crs epsg epsgcode srid srs projection proj proj4 coordinatesystem",
    "zone": "utmzone zone zonenumber",
    "hemisphere": "hemisphere zoneletter band",
}
_ANGLE = re.compile(
    r"([NSEW]?)\s*([-−]?)(\d+(?:[.,]\d+)?)\s*[°º]?(?:\s*(?<=[°º ])(\d+(?:[.,]\d+)?)\s*['′’]?"
    r"(?:\s*(?<=['′’ ])(\d+(?:[.,]\d+)?)\s*(?:[\"″”]|'')?)?)?\s*([NSEW]?)"
)
_EASTINGS = 1e5, 1e6  # m, within a UTM zone
_MISFIT = 0.02, 15.0  # Of the farm's size, and in metres for rounded degrees.


def read_layout_table(path: Path, setting: Setting, remarks: Remarks) -> Places:
    columns = Columns(path, _SPELLINGS)
    has_degrees = "latitude" in columns and "longitude" in columns
    has_grid = "x" in columns and "y" in columns
    if not (has_degrees or has_grid):
        raise InputError(
            f"{path} needs the columns name, x and y, or name, latitude and longitude. It has "
            f"{', '.join(columns.names[:12])}."
        )
    names = columns.texts("name") if "name" in columns else None
    # A map's grid may be turned against true north, from which the wind's direction counts.
    if has_degrees and not (has_grid and setting.crs):
        x, y = (_angles(columns, key) for key in ("longitude", "latitude"))
        crs: list[str] | None = [DEGREES] * len(x)
        in_metres, keys = False, ("longitude", "latitude")
        _check_rounding(path, x, y, remarks)
        if has_grid:
            _compare(columns, x, y, remarks)
    else:
        crs, keys = _projections(columns, setting, remarks), ("x", "y")
        if crs and is_geographic(crs[0]):
            x, y, in_metres = _angles(columns, "x"), _angles(columns, "y"), False
        else:
            x, y = columns.numbers("x", "m"), columns.numbers("y", "m")
            in_metres = bool(columns.unit("x") or columns.unit("y"))
    columns.account(keys, "turbine", remarks)
    return Places(names, x, y, crs, in_metres, columns.unused)


def _projections(columns: Columns, setting: Setting, remarks: Remarks) -> list[str] | None:
    """Each turbine's: by the config, a column, the header or the preamble, in that order."""
    x, y = (columns.values(key) * columns.factor(key) for key in "xy")
    northing, source = float(np.nan_to_num(y).mean()), columns.path.name

    def stated(text: str) -> str | None:
        return stated_in(text, northing, source, remarks)

    if setting.crs:
        return [stated(setting.crs) or setting.crs] * len(x)
    zones = _zones(columns, x)
    if "projection" in columns and any(cells := columns.cells("projection")):
        if not zones or not all(re.search(r"UTM\s*$", cell, re.IGNORECASE) for cell in cells):
            cells = _filled(columns, "projection")
            return [stated(cell) or cell for cell in cells]
        columns.use("projection")
    if zones:
        columns.use("zone", "hemisphere")
        return [stated(zone) or zone for zone in zones]
    found = stated(" ".join(map(columns.header, "xy"))) or stated("\n".join(columns.preamble))
    return [found] * len(x) if found else None


def _filled(columns: Columns, key: str) -> list[str]:
    """A value that is the same for all may be given only once."""
    given = set(filter(None, cells := columns.cells(key)))
    columns.use(key)
    return [*given] * len(cells) if len(given) == 1 else columns.texts(key)


def _zones(columns: Columns, eastings: Floats) -> list[str] | None:
    """A column named `zone` may also hold the parts of a farm."""
    if "zone" not in columns or not ((eastings > _EASTINGS[0]) & (eastings < _EASTINGS[1])).all():
        return None
    zones = columns.cells("zone")
    if len(given := set(filter(None, zones))) == 1:
        zones = [*given] * len(zones)
    found = [re.fullmatch(r"(?i)(?:UTM\W*)?(\d{1,2})\s*([a-z]*)", zone) for zone in zones]
    # A farm in two zones has eastings at the edge of each, hundreds of kilometres apart.
    numbers = {match[1] for match in found if match}
    if not all(found) or (len(numbers) > 1 and np.ptp(eastings) < 1e5):
        return None
    letters = columns.cells("hemisphere") if "hemisphere" in columns else [""] * len(zones)
    pairs = zip(found, letters, strict=True)
    return [f"UTM {match[1]}{(match[2] or letter).upper()}" for match, letter in pairs if match]


def _angles(columns: Columns, key: str) -> Floats:
    """Decimal degrees, or degrees with minutes, seconds and the hemisphere's letter."""
    letters = "NS" if key in ("latitude", "y") else "EW"
    label = re.search(r"(?:°|deg\w*)[ _]?([NSEW])", columns.header(key), re.IGNORECASE)
    sign = -1 if label and label[1].upper() == letters[1] else 1
    cells = columns.texts(key)
    if not any(re.search(r"[°º'′]|^[NSEW]|[NSEW]$", cell) for cell in cells):
        values = columns.numbers(key, "deg")
        return sign * np.abs(values) if sign < 0 else values
    values = np.empty(len(cells))
    for i, (line, cell) in enumerate(zip(columns.lines, cells, strict=True)):
        found = _ANGLE.fullmatch(cell)
        parts = [float(part.replace(",", ".")) for part in found.groups("0")[2:5]] if found else []
        letter = found[1] + found[6] if found else ""
        if not found or max(parts[1:]) > 60 or letter not in ("", *letters):
            raise InputError(
                f"{columns.path}, line {line}: '{cell}' is no {key}. Give decimal degrees, or "
                f"degrees and minutes as in 54°38.5'{letters[0]}, in the right column."
            )
        is_negative = found[2] or letter == letters[1] or (sign < 0 and not letter)
        values[i] = (-1 if is_negative else 1) * (parts[0] + parts[1] / 60 + parts[2] / 3600)
    return values


def _check_rounding(path: Path, longitude: Floats, latitude: Floats, remarks: Remarks) -> None:
    angles = np.array([longitude, latitude])
    if angles.shape[1] > 1 and np.allclose(angles, angles.round(3), rtol=0, atol=1e-9):
        remarks.tell(
            f"{path.name} gives degrees with three decimals or fewer, and 0.001° of latitude is "
            "111 m. If they are rounded, give five."
        )


def _compare(columns: Columns, longitude: Floats, latitude: Floats, remarks: Remarks) -> None:
    """Any map keeps a farm's shape, so x and y must be the degrees turned and scaled."""
    grid = columns.values("x") + 1j * columns.values("y")
    if len(grid) < 3 or not np.isfinite(grid).all() or np.abs(grid).max() <= 360:
        return
    if not (size := np.abs(grid := grid - grid.mean()).max()):
        return

    def misfits(east: Floats, north: Floats) -> tuple[Floats, float]:
        """How far each turbine is from the best fit (m), and the limit on that."""
        ground = np.dot([1, 1j], tangent_plane(east, north))
        ground = ground - ground.mean()
        scale = np.vdot(grid, ground) / np.vdot(grid, grid)
        return np.abs(ground - scale * grid), _MISFIT[0] * size * abs(scale) + _MISFIT[1]

    gaps, limit = misfits(longitude, latitude)
    if gaps.max() > limit:
        swapped, other = misfits(latitude, longitude)
        slip = "One of the two pairs seems to be swapped. " * bool(swapped.max() <= other)
        cause = f"{columns.path.name}: latitude and longitude, which are used, differ from x and y"
        amount = f"by {gaps.max():,.0f} m in line {columns.lines[gaps.argmax()]}"
        remedy = f"Correct them, or set farm.crs to use x and y: `crs: {LOCAL}` or an EPSG code."
        remarks.ask("position", f"{cause} {amount}.", slip + remedy)
