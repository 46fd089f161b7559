"""From a map's coordinates to metres on the ground, east and true north."""

import re
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.farm.places import Places, Setting
from mudline.farm.remarks import Remarks, some_of

if TYPE_CHECKING:
    from pyproj import CRS  # Slow to import, and only for layouts that state a projection.

DEGREES, LOCAL = "EPSG:4326", "local"
_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563  # WGS 84
_STATED = (
    r"(?:COMPD_CS|COMPOUNDCRS|PROJC(?:R)?S|GEOGC(?:R)?S)\[.*\]",
    r"\+(?:proj|init)=[^\s,;\"']+(?:\s+\+[^\s;\"']*[^\s,;\"'])*",
)
_CODE = re.compile(r"(EPSG|ESRI|SRID)(?:[\W_]{0,3}code)?[\W_]{0,4}(\d{4,6})(?!\d)", re.IGNORECASE)
_ZONE = re.compile(
    r"UTM[\W_]*(?:zone|z)?[\W_]*(\d{1,2})(?!\d)(?:[ _]?(north|south|(?-i:[C-X])|[ns])(?![a-z]))?",
    re.IGNORECASE,
)
_NAMED = {r"(web|pseudo)\W?mercator": "EPSG:3857", r"british national grid|OSGB": "EPSG:27700"}
_BAND_S = 3.54e6, 4.43e6  # Northings of 32 to 40 degrees north.
_SOUTHERNMOST, _NORTHERNMOST = 3.7e6, 9.3e6  # Northings of 57 degrees south and 84 north.
# Countries use one zone far beyond its nominal width.
_BEYOND_AREA = 20.0, 5.0  # Degrees of longitude and of latitude.
_ON_A_GRID, _NEAR_ORIGIN, _NO_CHANGE = 200e3, 100e3, 0.5  # m
_INHABITED, _NEAR_SITE = (-60.0, 80.0), 3.0  # Degrees.


def stated_in(text: str, northing: float, source: str, remarks: Remarks) -> str | None:
    """The projection that free text names. `northing` (m) helps to tell a UTM zone's hemisphere."""
    for pattern in _STATED:
        if found := re.search(pattern, text, re.DOTALL):
            return found[0]
    codes = [f"{kind.upper().replace('SRID', 'EPSG')}:{n}" for kind, n in _CODE.findall(text)]
    zone = _ZONE.search(text)
    if len(set(codes)) > 1 or zone:
        codes = [code for code in codes if code != DEGREES]  # It then only names the datum.
    if len(set(codes)) > 1:
        raise InputError(
            f"{source} names the projections {some_of(codes)}. Set farm.crs to that of x and y."
        )
    if codes:
        return codes[0]
    if zone and 1 <= int(zone[1]) <= 60:
        return _utm(int(zone[1]), (zone[2] or "").upper(), northing, source, remarks)
    return next((code for name, code in _NAMED.items() if re.search(name, text, re.I)), None)


def _utm(zone: int, letter: str, northing: float, source: str, remarks: Remarks) -> str:
    """The `letter` is a hemisphere or a band of latitude, and S is both."""
    north, south = f"EPSG:{32600 + zone}", f"EPSG:{32700 + zone}"
    if letter and not (letter == "S" and _BAND_S[0] < northing < _BAND_S[1]):
        return south if letter in ("S", "SOUTH") or letter < "N" else north
    if northing > _NORTHERNMOST:
        return south
    if northing > _SOUTHERNMOST:
        remarks.tell(
            f"{source} gives UTM zone {zone}{letter}, which is taken to be north of the equator. "
            f"Set `crs: {north}` in farm to confirm that, or `crs: {south}` for the south."
        )
    return north


@cache
def crs_of(text: str) -> "CRS":
    """From an EPSG code, a PROJ string, WKT or a name."""
    import pyproj

    plain = re.sub(r"(?i)^\+init=|(?<=^EPSG)[ :=]+", "", text.strip())
    plain = re.sub(r"(?i)^(?:EPSG:?)?(\d+)(?:\.0|\s+\+.*)?$", r"EPSG:\1", plain)
    try:
        # PROJ would take any other text for the nearest name in its database.
        if not (re.search(r"[:=\[]", plain) or _is_a_name(plain)):
            raise pyproj.exceptions.CRSError(plain)
        crs = pyproj.CRS.from_user_input(plain)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"'{text[:80]}' is no known projection. Set farm.crs to an EPSG code such as "
            f"EPSG:25832, a PROJ string or WKT, or to {LOCAL} for metres east and true north."
        ) from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    if not (crs.is_projected or crs.is_geographic or crs.is_engineering):
        raise InputError(f"'{text[:80]}' is no map projection. Set farm.crs to that of x and y.")
    return crs


def _is_a_name(text: str) -> bool:
    import pyproj

    given, found = (re.sub(r"\W", "", name).lower() for name in (text, pyproj.CRS(text).name))
    return given == found


def is_geographic(text: str) -> bool:
    return text == DEGREES or (text.lower() != LOCAL and crs_of(text).is_geographic)


def on_the_ground(
    source: str, places: Places, setting: Setting, remarks: Remarks
) -> tuple[Floats, Floats]:
    """Metres east and true north. They are from the farm's middle, unless the file's are right."""
    x, y, kinds = places.x, places.y, [crs for crs in places.crs or () if crs.lower() != LOCAL]
    if not kinds:
        if not places.crs and np.abs([x, y]).max() > _ON_A_GRID:
            remarks.tell(
                f"{source} seems to be on a map's grid, and states no projection. Its y is taken "
                "to point to true north, and its metres to be those on the ground. A UTM grid is "
                "turned by up to 3°, and Mercator's stretches distances by 1 / cos(latitude). Set "
                f"farm.crs to the projection, such as `crs: EPSG:25832`, or to `crs: {LOCAL}`."
            )
        return x, y
    if len(kinds) < len(x):
        raise InputError(f"{source} states a projection for only some turbines. Set farm.crs.")
    if len(set(kinds)) == 1 and (metres := _off_the_map(source, places, remarks)):
        return x * metres, y * metres
    angles = np.empty((2, len(x)))
    for kind in dict.fromkeys(kinds):
        rows = np.array(kinds) == kind
        angles[:, rows] = _degrees(source, kind, x[rows], y[rows], places.in_metres, remarks)
    _check_position(source, angles[0], angles[1], setting, remarks)
    east, north = tangent_plane(*angles)
    moved = np.hypot(x - x.mean() - east + east.mean(), y - y.mean() - north + north.mean())
    is_right = moved.max() < _NO_CHANGE and not is_geographic(kinds[0])
    return (x, y) if is_right else (east, north)


def _off_the_map(source: str, places: Places, remarks: Remarks) -> float | None:
    """The metres in a unit of the coordinates, if they lead to no place on Earth."""
    if is_geographic(kind := (places.crs or [DEGREES])[0]):
        return None
    crs = crs_of(kind)
    if crs.utm_zone and np.abs([places.x, places.y]).max() < _NEAR_ORIGIN:
        remarks.tell(
            f"{source} states UTM zone {crs.utm_zone}, but its coordinates are offsets from some "
            "origin. Its y is taken to point to true north. Give whole UTM coordinates, or set "
            f"`crs: {LOCAL}` in farm."
        )
    elif not crs.is_engineering:
        return None
    return 1.0 if places.in_metres else crs.axis_info[0].unit_conversion_factor


def _degrees(
    source: str, kind: str, x: Floats, y: Floats, in_metres: bool, remarks: Remarks
) -> tuple[Floats, Floats]:
    """Longitude and latitude."""
    if is_geographic(kind):
        _check_degrees(source, x, y)
    if kind == DEGREES:
        return x, y
    import pyproj

    crs = crs_of(kind)
    try:
        transform = pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise InputError(f"{source}: '{kind[:80]}' is no map of the Earth. Set farm.crs.") from None
    unit = crs.axis_info[0].unit_conversion_factor if in_metres else 1.0
    angles, swapped = (np.array(transform(a / unit, b / unit)) for a, b in ((x, y), (y, x)))
    if _is_within(crs, angles):
        return angles[0], angles[1]
    cause = f"{source}: x and y lie outside the area of their projection, {kind[:80]}."
    remedy = f"Check their unit, or set farm.crs to their own, or to {LOCAL} for offsets in metres."
    if _is_within(crs, swapped):
        remedy = "They seem to be swapped: x is the easting, and y the northing."
    if not np.isfinite(angles).all():
        raise InputError(f"{cause} {remedy}")
    remarks.ask("position", cause, remedy)
    return angles[0], angles[1]


def _is_within(crs: "CRS", angles: Floats) -> bool:
    if not np.isfinite(angles).all():
        return False
    if crs.area_of_use and crs.is_projected:
        west, south, east, north = crs.area_of_use.bounds
    elif crs.utm_zone:
        west, south, north = 6.0 * int(crs.utm_zone[:-1]) - 186, -80.0, 84.0
        east = west + 6
    else:
        return True
    half = ((east - west) % 360 or 360) / 2
    off = np.abs((angles[0] - west - half + 180) % 360 - 180)
    beyond = np.maximum(south - angles[1], angles[1] - north)
    return bool(off.max() < half + _BEYOND_AREA[0] and beyond.max() < _BEYOND_AREA[1])


def _check_degrees(source: str, longitude: Floats, latitude: Floats) -> None:
    east, north = np.abs(longitude).max(), np.abs(latitude).max()
    if east <= 90 < north <= 180 and np.ptp(latitude) < _NEAR_SITE:
        raise InputError(
            f"{source} has a latitude of {north:g} degrees, so latitude and longitude seem to be "
            "swapped. Swap them. Under a geographic crs, x is the longitude."
        )
    if north > 90 or east > 360:
        raise InputError(
            f"{source}: latitude and longitude must be decimal degrees. If they are metres, name "
            f"the columns x and y, and set farm.crs to their projection or to {LOCAL}."
        )


def _check_position(
    source: str, longitude: Floats, latitude: Floats, setting: Setting, remarks: Remarks
) -> None:
    east, north = float(longitude[0]), float(latitude[0])

    def is_at_site(*place: float) -> bool:
        gaps = (np.subtract(place, setting.site or np.nan) + 180) % 360 - 180
        return bool(np.abs(gaps).max() < _NEAR_SITE)

    is_polar = not _INHABITED[0] < north < _INHABITED[1]
    if not is_at_site(north, east) and (is_polar or is_at_site(east, north)):
        where = "far from site.latitude and site.longitude" if setting.site else "near a pole"
        cause = f"{source} puts the farm at latitude {north:.2f} and longitude {east:.2f}, {where}."
        remarks.ask("position", cause, "Latitude and longitude seem to be swapped.")


def tangent_plane(longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
    """Metres east and north on the plane that touches the Earth in the farm's middle."""
    east, north = np.radians(longitude), np.radians(latitude)
    east = east - np.angle(np.exp(1j * east).mean())
    squared = _FLATTENING * (2 - _FLATTENING)
    normal = _RADIUS / np.sqrt(1 - squared * np.sin(north) ** 2)
    out, up = normal * np.cos(north) * np.cos(east), normal * (1 - squared) * np.sin(north)
    y = up * np.cos(north.mean()) - out * np.sin(north.mean())
    return (normal * np.cos(north) * np.sin(east)).round(3), (y - y.mean()).round(3)
