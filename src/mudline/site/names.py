"""The quantities of a record, and the column names by which they are known."""

import re
import unicodedata
from dataclasses import dataclass

from mudline.units import is_unit


@dataclass(frozen=True)
class Quantity:
    """`unit` is the SI unit, and values outside `limits` mark missing data."""

    unit: str
    limits: tuple[float, float]
    names: str


QUANTITIES = {
    "wind_speed": Quantity(
        "m/s", (0, 75), "windspeed wspd ws u v uwind vwind wind speed windvelocity"
    ),
    "wind_std": Quantity(
        "m/s",
        (0, 20),
        "windstd windspeedstd windspeedsd wsstd ustd sigmau σu sigma windspeedstandarddeviation",
    ),
    "wind_direction": Quantity(
        "deg", (-360, 360), "winddirection winddir wdir wd θwind thetawind windfromdirection"
    ),
    "hs": Quantity("m", (0, 30), "hs hm0 hsig swh wvht vhm0 significantwaveheight waveheight"),
    "tp": Quantity("s", (0, 40), "tp dpd pp1d vtpk peakperiod peakwaveperiod wavepeakperiod"),
    "wave_direction": Quantity(
        "deg",
        (-360, 360),
        "wavedirection wavedir mwd thq vmdr θwave θwavenew thetawave wavefromdirection",
    ),
}
# `u` and `v` alone are as often components as speeds.
_NEEDS_HUB = ("u", "v")
_TIMES = ("time", "timestamp", "datetime", "date", "validtime")
_HEIGHT = re.compile(r"(?:at|@)?[\s_]*(\d+(?:\.\d+)?)[\s_]*m(?![a-z/])")
_FILLERS = re.compile(
    r"\d+-?(?:hour|min(?:ute)?)|(?<![a-z])(?:mean|avg|average)|(?:at)?hub(?:height)?"
)


@dataclass(frozen=True)
class Meaning:
    """What a column's name says: its quantity, and perhaps a height (m) or `at_hub`, and a unit."""

    quantity: str | None
    height: float | None = None
    at_hub: bool = False
    unit: str | None = None


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower())


def is_time(name: str) -> bool:
    return plain(name).removesuffix("utc") in _TIMES


def interpret(name: str) -> Meaning:
    text, unit = unicodedata.normalize("NFKC", name).lower(), None
    # A unit may follow the name, as in `hs_m` or `wind speed, knots`.
    suffix = re.fullmatch(r"(.*[^\d\s_,])[\s_,]+([a-z/°]+)", text)
    if suffix and is_unit(suffix[2]):
        text, unit = suffix[1], suffix[2]
    height = _HEIGHT.search(text)
    at_hub = "hub" in text
    core = plain(
        _FILLERS.sub("", _HEIGHT.sub("", text).replace("_", " ").replace("hub height", "hub"))
    )
    core = core.removesuffix("at")
    found = (key for key, quantity in QUANTITIES.items() if core in quantity.names.split())
    quantity = None if core in _NEEDS_HUB and not at_hub else next(found, None)
    return Meaning(quantity, float(height[1]) if height else None, at_hub, unit)
