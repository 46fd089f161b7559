"""Units as files spell them, and their factors to SI (angles stay in degrees)."""

import math
import re
import unicodedata
from functools import cache, lru_cache

from mudline.errors import InputError

YEAR = 365.25 * 86400  # s

_KNOT = 1852 / 3600
_SPELLINGS: dict[str, dict[float, str]] = {
    "m/s": {
        1.0: "m/s ms-1 m/sec mps meter/second meters/second metre/second metres/second "
        "meterpersecond meterspersecond metrespersecond",
        _KNOT: "kt kts knot knots knt",
        0.44704: "mph mi/h mp/h miles/hour milesperhour",
        1 / 3.6: "km/h kmh kph kmph km/hr kmh-1",
        0.3048: "ft/s fps feet/second",
        0.1: "dm/s",
        0.01: "cm/s cms-1",
    },
    "m": {
        1.0: "m meter meters metre metres",
        1000.0: "km",
        0.1: "dm",
        0.01: "cm centimeter centimeters centimetre centimetres",
        0.001: "mm",
        0.3048: "ft foot feet",
    },
    "s": {1.0: "s sec secs second seconds", 60.0: "min minutes"},
    "deg": {
        1.0: "deg degt degn degree degrees degreetrue degreestrue degtrue degreesnorth "
        "degreesn degr graden grad grados ° °n °t o",
        10.0: "10deg 10sdeg 10sofdeg tensofdegrees tensofdeg",
        180 / math.pi: "rad radian radians",
    },
    "Hz": {1.0: "hz 1/s s-1"},
    "m/m": {
        1.0: "m/m mm/mm strain ε",
        1e-3: "mm/m millistrain",
        1e-6: "μm/m um/m microstrain microstrains μstrain ustrain με uε μe ue",
    },
    "1/m": {1.0: "1/m"},
    "m^2/s^2": {1.0: "m2/s2 m2s-2 (m/s)2"},
    "m/s^2": {1.0: "m/s2 m/sec2"},
    "rad/s": {1.0: "rad/s", math.pi / 30: "rpm", math.pi / 180: "deg/s"},
    "rad/s^2": {1.0: "rad/s2", math.pi / 180: "deg/s2"},
    "kg": {1.0: "kg"},
    "kg/m^3": {1.0: "kg/m3 kgm-3"},
    "1": {1.0: "1 - fraction ratio unitless dimensionless", 0.01: "% percent pct"},
}
_PLAIN = {
    spelling: (base, factor)
    for base, groups in _SPELLINGS.items()
    for factor, spellings in groups.items()
    for spelling in spellings.split()
}
_PREFIXED = {"n": "N", "nm": "N m", "n/m": "N/m", "n/m2": "Pa", "pa": "Pa", "w": "W"}
_PREFIXED |= {"n/m/m": "Pa", "n/m3": "N/m^3", "pa/m": "N/m^3", "nm/rad": "N m/rad"}
# A lower-case m is left out: it could be milli, or mega typed without the shift key.
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
# The size of a file's step, as in `0.1 m/s`, `1/10 m/s` and `tenths of m/s`.
_STEP = re.compile(
    r"(?:0[.,](?P<zeros>0*)1|1/1(?P<tens>0+)(?:th)?|(?P<word>tenth|hundredth)s?(?: of)?(?: an?)?)"
    r" ?(?P<unit>[^\d\s].*)",
    re.IGNORECASE,
)
_HEADER = re.compile(r"(?P<name>.*?)\s*[\[(](?P<unit>[^\[\]()]*)[\])]\s*", re.DOTALL)


@cache
def to_si(unit: str) -> tuple[str, float]:
    """The SI unit that `unit` measures in, and the factor that takes a value there.

    >>> to_si("kN-m")
    ('N m', 1000.0)
    """
    text = unicodedata.normalize("NFKC", unit).replace("−", "-")
    if step := _STEP.fullmatch(text.strip()):
        digits = len(step["tens"] or f"0{step['zeros'] or ''}") + (step["word"] == "hundredth")
        base, factor = to_si(step["unit"])
        return base, factor / 10**digits
    text = re.sub(r"[\s·⋅*.^_]|(?<=[A-Za-z])-(?=[A-Za-z])", "", text)
    if text.lower() in _PLAIN:
        return _PLAIN[text.lower()]
    if text.lower() == "n/mm2":
        return "Pa", 1e6
    for prefix, factor in _PREFIXES.items():
        rest = text.removeprefix(prefix).lower()
        if text.startswith(prefix) and rest in _PREFIXED:
            return _PREFIXED[rest], factor
    raise InputError(
        f"The unit '{unit}' is not known. Use one such as N, kN, N-m, kN-m, MPa, m, m/s, s or deg."
    )


def split_header(header: str) -> tuple[str, str | None]:
    """The name and the unit in a column header such as `tension [kN]` or `Hs (m)`."""
    match = _HEADER.fullmatch(header.strip())
    if match and match["name"]:
        return match["name"], match["unit"].strip()
    return header.strip(), None


@lru_cache(maxsize=4096)  # Most texts are no unit, and `to_si` cannot remember a refusal.
def si_unit(text: str | None) -> str | None:
    """The SI unit that `text` measures in, or None if it is no known unit."""
    try:
        return to_si(text or "")[0]
    except InputError:
        return None


def is_unit(text: str) -> bool:
    return si_unit(text) is not None
