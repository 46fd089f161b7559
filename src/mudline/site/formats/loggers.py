"""What the preamble of a mast's export says: NRG's channels, units and heights."""

import re
from dataclasses import replace

from mudline.site.columns.names import FOOT, Meaning
from mudline.units import si_unit, to_si

_CHANNEL = re.compile(r"ch(\d+)_?(avg|sd)(?:_(.+))?", re.IGNORECASE)
_ENTRY = re.compile(r'\s*"?([A-Za-z][A-Za-z #]*?)\s*:?"?\s*[\t,;]\s*"?(.*?)["\s,;]*')
_HEIGHT = re.compile(r"(\d+(?:[.,]\d+)?)\s*(m|ft|feet)\b(?!/)", re.IGNORECASE)


def is_channel(name: str) -> bool:
    return bool(_CHANNEL.fullmatch(name))


def channel_meaning(name: str, preamble: list[str]) -> Meaning:
    """NRG's SDR and LOGR name a column by its channel alone, and describe that above the table."""
    found = _CHANNEL.fullmatch(name)
    entries = _channel_entries(preamble, found[1]) if found else {}
    if not found or not entries:
        return Meaning(None)
    unit, described = found[3] or entries.get("units", ""), entries.get("description", "")
    base = si_unit(unit)
    height = _height(entries.get("height", "")) or _height(described, bare=False)
    meaning = Meaning(None, height, unit=unit, sensor=f"ch{found[1]}")
    if base == "m/s" and "vert" not in described.lower():
        return replace(meaning, quantity="wind_std" if found[2].lower() == "sd" else "wind_speed")
    if base == "deg" and found[2].lower() == "avg" and re.search("(?i)vane|dir", described):
        return replace(meaning, quantity="wind_direction")
    return Meaning(None)


def speed_hint(preamble: list[str]) -> str | None:
    """The one unit of speed that the preamble uses, as in Windographer's `Calm threshold`."""
    words = re.findall(r"[A-Za-z/]+", " ".join(preamble))
    units = {to_si(word): word for word in words if si_unit(word) == "m/s"}
    return next(iter(units.values())) if len(units) == 1 else None


def _channel_entries(preamble: list[str], number: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    inside = False
    for found in filter(None, map(_ENTRY.fullmatch, preamble)):
        key = found[1].lower().strip(" #")
        if key == "channel":
            inside = found[2].lstrip("0") == number.lstrip("0")
        elif inside:
            entries[key] = found[2]
    return entries


def _height(text: str, *, bare: bool = True) -> float | None:
    found = _HEIGHT.search(f"{text} m" if bare else text)
    if not found:
        return None
    return float(found[1].replace(",", ".")) * (1 if found[2].lower() == "m" else FOOT) or None
