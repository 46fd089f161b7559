"""The point of a hindcast's grid that stands for the site."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.columns.sheets import Findings

LATITUDES, LONGITUDES = ("latitude", "lat"), ("longitude", "lon", "long")
_EARTH_RADIUS = 6371.0  # km
_TRIED = 9
_FAR = 50.0  # km


def nearest_point(
    path: Path,
    latitudes: Floats,
    longitudes: Floats,
    has_data: Callable[[int], bool],
    settings: SiteSettings,
    findings: Findings,
) -> int:
    """The index of the nearest point with data. A wave model has none over land."""
    north, east = settings.latitude, settings.longitude
    if north is None or east is None:
        north, east = float(np.nanmedian(latitudes)), float(np.nanmedian(longitudes))
    away = _distances(latitudes, longitudes, north, east)
    order = np.argsort(away, kind="stable")
    best = int(next((i for i in order[:_TRIED] if has_data(int(i))), order[0]))
    north, east = (round(float(values[best]), 4) for values in (latitudes, longitudes))
    place = f"{north:g} N, {east:g} E"
    spacing = np.sort(_distances(latitudes, longitudes, north, east))[1:4].max(initial=0)
    if settings.latitude is None and len(order) > 1:
        cause = f"{path.name} is a grid of {len(order):,} points, and that at {place} is shown."
        remedy = "Say where the site is with site.latitude and site.longitude."
        findings.ask(f"{cause} {remedy}", latitude=north, longitude=east)
    elif away[best] > max(1.5 * spacing, _FAR):
        cause = f"The point of {path.name} nearest to the site is {place}"
        findings.ask(f"{cause}, {away[best]:,.0f} km away. Check site.latitude and site.longitude.")
    elif len(order) > 1:
        why = "" if best == order[0] else " Nearer ones have no data."
        findings.note(f"The grid point at {place} is read, {away[best]:.0f} km from the site.{why}")
    return best


def note_travel(path: Path, latitudes: Floats, longitudes: Floats, findings: Findings) -> None:
    """Says if the positions are those of a ship, a drifter or a satellite."""
    north, east = float(np.nanmedian(latitudes)), float(np.nanmedian(longitudes))
    # A moored buoy's receiver gives a few wild positions.
    away = np.nanquantile(_distances(latitudes, longitudes, north, east), 0.9)
    if away > _FAR:
        findings.note(
            f"{path.name} is not of one place: a tenth of its positions are over {away:,.0f} km "
            f"from {north:.4g} N, {east:.4g} E. All its rows stand for the site."
        )


def _distances(latitudes: Floats, longitudes: Floats, north: float, east: float) -> Floats:
    """In km, along great circles."""
    a, b = np.radians(latitudes), np.radians(north)
    across = np.cos(a) * np.cos(b) * np.sin(np.radians(longitudes - east) / 2) ** 2
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(np.sin((a - b) / 2) ** 2 + across, 1)))
