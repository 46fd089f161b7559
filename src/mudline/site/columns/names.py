"""The quantities of a record, and what a column's name says about it."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from mudline.config.site_models import PARTITION_COLUMNS, SYSTEMS
from mudline.site.columns.words import is_an_extreme, is_of_something_else, quantity_in_words
from mudline.units import is_unit, si_unit, to_si


@dataclass(frozen=True)
class Quantity:
    """`unit` is the SI unit, and values outside `limits` mark missing data.

    The `standard` names are those of data sets that are always in that unit.
    """

    unit: str
    limits: tuple[float, float]
    names: str
    standard: str = ""


# The inputs of a run. Those after the waves' direction vary only where the site says how.
VARIABLES = {
    "wind_speed": Quantity(
        "m/s",
        (0, 75),
        "windspeed windspd wndspd wspd wsp ws spd speed wind windvelocity velocity vel vwind uwind "
        "anem anemometer ff windgeschwindigkeit",
        "si",
    ),
    "wind_std": Quantity("m/s", (0, 20), "windstd"),
    "wind_direction": Quantity(
        "deg",
        (-360, 360),
        "winddirection winddir wnddir wdir wd θwind thetawind windfromdirection windtodirection "
        "vane windvane windrichtung dir direction",
    ),
    "hs": Quantity(
        "m",
        (0, 30),
        "hs hm0 hmo hsig hsign significantwaveheight sigwaveheight waveheight significantheight "
        "seasurfacewavesignificantheight significantheightofcombinedwindwavesandswell",
        "swh wvht vhm0 vcar htsgw htsgwsfc",
    ),
    "tp": Quantity(
        "s",
        (0, 40),
        "tp tpeak dpd perpw perpwsfc pp1d vtpk peakperiod peakwaveperiod wavepeakperiod "
        "spectralpeakperiod peakspectralperiod dominantwpd dominantperiod dominantwaveperiod "
        "seasurfacewaveperiodatvariancespectraldensitymaximum",
    ),
    "wave_direction": Quantity(
        "deg",
        (-360, 360),
        "wavedirection wavedir wavesdirection mwd mdir dirm thq vmdr θwave thetawave "
        "wavefromdirection wavetodirection seasurfacewavefromdirection seasurfacewavetodirection",
    ),
    "shear_exponent": Quantity("1", (-0.5, 1), "shearexponent windshearexponent powerlawexponent"),
    "air_density": Quantity("kg/m^3", (0.5, 2), "airdensity"),
    "inflow_angle": Quantity("deg", (-30, 30), "inflowangle flowinclination"),
    # `WATER_NAMES` has the names of these, as not every study looks for them.
    "water_level": Quantity("m", (-20, 20), ""),
    "current_speed": Quantity("m/s", (0, 10), ""),
    "current_direction": Quantity("deg", (-360, 360), ""),
}
# Likewise `mudline.site.partitions` has those of the wind sea and the swell.
VARIABLES |= {
    key: Quantity(VARIABLES[total].unit, VARIABLES[total].limits, "")
    for keys in SYSTEMS.values()
    for key, total in zip(keys, ("hs", "tp", "wave_direction"), strict=True)
}
# In lower case and without signs. A column that says where the current comes from is not among
# them, as its direction would have to be turned.
WATER_NAMES = {
    "water_level": "waterlevel stillwaterlevel sealevel swl wl tide tidelevel tidallevel ssh zos "
    "seasurfaceheight seasurfaceheightabovemeansealevel seasurfaceheightabovesealevel",
    "current_speed": "currentspeed curspd cspd surfacecurrentspeed seawaterspeed",
    "current_direction": "currentdirection currentdir curdir cdir surfacecurrentdirection "
    "currenttodirection seawatertodirection seawatervelocitytodirection",
}
_STANDARD_EAST = "ucomponentofwind uwindcomponent eastwardwind xwind"
_STANDARD_NORTH = "vcomponentofwind vwindcomponent northwardwind ywind"
# What a variable can be worked out from.
QUANTITIES = VARIABLES | {
    "wind_east": Quantity("m/s", (-75, 75), "u windu uwnd wspu ugrd", _STANDARD_EAST),
    "wind_north": Quantity("m/s", (-75, 75), "v windv vwnd wspv vgrd", _STANDARD_NORTH),
    "turbulence_intensity": Quantity("1", (0, 2), "ti turbulenceintensity"),
    "tz": Quantity(
        "s",
        (0, 30),
        "tz t02 tm02 tm2 vtm02 mp2 apd averagewpd zerocrossingperiod zeroupcrossingperiod "
        "zerocrossingwaveperiod zeroupcrossingwaveperiod",
    ),
    "tm01": Quantity("s", (0, 30), "tm01 t01 tm1 mp1"),
    "te": Quantity("s", (0, 30), "te tm10 vtm10 mwp energyperiod"),
    "peak_frequency": Quantity("Hz", (0.025, 2), "fp fpeak"),
    "misalignment": Quantity("deg", (-360, 360), ""),
    "peak_direction": Quantity(
        "deg",
        (-360, 360),
        "pdir dirp dirpw dirpwsfc thp vped peakdirection peakwavedirection wavepeakdirection",
    ),
}
QUANTITIES |= {key: Quantity("s", (0, 30), "") for key in PARTITION_COLUMNS if key not in VARIABLES}
_WAVE_PERIODS = ("tp", "tz", "tm01", "te", "peak_frequency")
WAVE_QUANTITIES = ("hs", *_WAVE_PERIODS, "wave_direction", "peak_direction", *PARTITION_COLUMNS)
DIRECTIONS = ("wind_direction", "wave_direction")
SYSTEM_DIRECTIONS = tuple(direction for _, _, direction in SYSTEMS.values())
PER_ROW = ("shear_exponent", "air_density", "inflow_angle")
COMPONENTS = ("wind_east", "wind_north")
FOOT = 0.3048
# Heights further from the hub than by this factor say little of the rotor's wind.
SHEAR_REACH = 2.5
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
COMPASS = {point: 22.5 * i for i, point in enumerate(_POINTS.split())}

_CORES = {
    name: key
    for key, quantity in QUANTITIES.items()
    for name in f"{quantity.names} {quantity.standard}".split()
} | {"uwind": "wind_east", "vwind": "wind_north"}
_FILLER = (
    "(?:mean|avg|averaged?|ave|hourly|horizontal|horiz|hor|total|true|scalar|new|at|of|hub|agl|asl|"
    "amsl|aboveground|abovesealevel|smp|wvc|(?:s|d1|du)?wvt|(?:coming)?from(?:n|north)?)*"
)
_DEVIATION = "(?:standarddeviation|stddev|stdev|std|sd|sigma|σ)"
_NAME = re.compile(
    f"{_FILLER}(?P<before>{_DEVIATION})?{_FILLER}"
    f"(?P<core>{'|'.join(sorted(_CORES, key=len, reverse=True))})(?P<number>[0-9]{{1,3}})?{_FILLER}"
    f"(?P<boom>north|south|east|west|[nsew]{{1,3}}|[abc1-9])??{_FILLER}"
    f"(?P<after>{_DEVIATION})?{_FILLER}(?P<towards>(?:going)?to(?:wards?)?)?"
)
_HEIGHT = re.compile(r"(?<![\d.m])(\d+(?:\.\d+)?) ?(met(?:er|re)s?|m|ft|feet)(?!/|in|ph|ax|ean)")
_AVERAGING = re.compile(r"\b\d+[ -]?(?:hours?|hr|h|minutes?|min)\b")
_LIMITS = re.compile(r"\|[LU]-?[\d.]+")  # Of a sensor's range, in windPRO's names.
_WEAK = ("u", "v", "speed", "spd", "velocity", "vel", "dir", "direction")
LOWEST_BARE_HEIGHT = 10  # A smaller number after a name counts the sensors.


@dataclass(frozen=True)
class Meaning:
    """What a name says: its quantity, and perhaps a height (m) or `at_hub`, and a unit.

    `sensor` tells instruments at one height apart. A name that `is_ours` is that of `case.json`.
    A `vague` one, such as `Direction`, needs its neighbours to be understood. A `weak` one, such as
    `Speed`, yields to a name that says more. A column that `is_bin` is one of a spectrum's.
    """

    quantity: str | None
    height: float | None = None
    at_hub: bool = False
    unit: str | None = None
    sensor: str = ""
    is_ours: bool = False
    vague: bool = False
    towards: bool = False
    weak: bool = False
    is_bin: bool = False


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower())


@cache
def interpret(name: str) -> Meaning:
    text = unicodedata.normalize("NFKC", name[:150]).lower()
    speed_unit = r"(km)_(h)" if _HEIGHT.search(text) else r"(?<![a-z])(k?m)_([sh])(?![a-z])"
    text = re.sub(speed_unit, r"\1/\2", text)
    words = re.sub(r"[_,;@()\[\]]", " ", re.sub("hub[ _]height", "hub", text)).split()
    for i in reversed(range(len(words))):
        unit = "m/s" if words[i] == "ms" else words[i]
        is_height = i and words[i - 1].replace(".", "").isdigit() and si_unit(unit) == "m"
        if is_unit(unit) and not is_height:
            meaning = _parse(" ".join(words[:i] + words[i + 1 :]))
            if meaning.quantity and QUANTITIES[meaning.quantity].unit == to_si(unit)[0]:
                return replace(meaning, unit=unit, is_ours=_is_ours(meaning, text))
    meaning = _parse(" ".join(words))
    if meaning.quantity and meaning.quantity in text.replace("_speed_std", "_std"):
        meaning = replace(meaning, unit=meaning.unit or QUANTITIES[meaning.quantity].unit)
    if not meaning.quantity:
        spelt = _spelt_out(name, meaning)
        return spelt if spelt.quantity else _after_instrument(name, meaning)
    return replace(meaning, is_ours=_is_ours(meaning, text))


def _spelt_out(name: str, unknown: Meaning) -> Meaning:
    """A name in whole words, with perhaps a height and a unit among them."""
    text = name[:150].removesuffix("_0").replace("_", " ")
    text = re.sub(_AVERAGING.pattern, " ", text, flags=re.IGNORECASE)
    text = re.sub(_HEIGHT.pattern, " ", text, count=1, flags=re.IGNORECASE)
    words = re.sub(r"[()\[\],]", " ", re.sub(r"(?i)\bhub[ -]?height", "hub", text)).split()
    units = [word for word in words[1:] if is_unit(word) and word not in ("-", "1")]
    quantity, towards = quantity_in_words(" ".join(word for word in words if word not in units))
    if not quantity or any(to_si(unit)[0] != QUANTITIES[quantity].unit for unit in units):
        return unknown
    return replace(unknown, quantity=quantity, unit=next(iter(units), None), towards=towards)


def _after_instrument(name: str, unknown: Meaning) -> Meaning:
    """Loggers put an instrument before the quantity, as in `Mast - 96 m Wind Speed`."""
    instrument, *rest = re.split(r";|~|:| - |\|", _LIMITS.sub("", name[:150]), maxsplit=1)
    is_other = is_of_something_else(instrument) or is_an_extreme(instrument)
    if not rest or is_other or re.search(r"(?i)swell|sea|wave|std|dev|\bsd\b", instrument):
        return unknown
    meaning = interpret(rest[0])
    if meaning.weak or meaning.vague or not meaning.quantity:
        return unknown
    height = meaning.height or unknown.height
    return replace(meaning, height=height, sensor=instrument + meaning.sensor, is_ours=False)


def _is_ours(meaning: Meaning, text: str) -> bool:
    return meaning.quantity in VARIABLES and text.strip() == meaning.quantity


def _parse(text: str) -> Meaning:
    channel = re.match(r"ch\d+ ", text)
    text = _AVERAGING.sub("", text[channel.end() :] if channel else text)
    stated = _HEIGHT.search(text)
    height = float(stated[1]) * (FOOT if stated[2].startswith("f") else 1) if stated else None
    letters = plain(_HEIGHT.sub("", text, count=1))
    if re.fullmatch(_FILLER + _DEVIATION, letters):
        return Meaning("wind_std", height or None, vague=True)
    found = _NAME.fullmatch(letters)
    if not found:
        return Meaning(None, height or None, "hub" in text)
    core, number = found["core"], int(found["number"] or 0)
    quantity, is_wind = _CORES[core], _CORES[core].startswith(("wind", "turb"))
    if not stated and number >= LOWEST_BARE_HEIGHT:
        height, number = float(number), 0
    if core == "waveheight" and re.match("mean|av", letters):
        return Meaning(None)  # The mean of the waves' heights is 0.63 of the significant one.
    has_place = height or channel or (found["boom"] and f" {found['boom']} " in f"{text} ")
    if (not is_wind and (found["number"] or found["boom"])) or (found["boom"] and not has_place):
        return Meaning(None)
    is_standard = core in QUANTITIES[quantity].standard.split()
    is_standard |= quantity in COMPONENTS and height in (10, 100) and not stated
    if found["before"] or found["after"]:
        is_lateral = core in ("v", "windv", "vwnd") and not height
        if quantity not in ("wind_speed", *COMPONENTS) or is_lateral:
            return Meaning(None)
        quantity = "wind_std"
    unit = QUANTITIES[quantity].unit if is_standard else None
    sensor = f"{channel[0] if channel else ''}{number or ''}{found['boom'] or ''}"
    meaning = Meaning(quantity, height or None, "hub" in text, unit, sensor)
    is_vague = core in ("dir", "direction") and not height
    is_towards = bool(found["towards"]) or core.endswith("todirection")
    is_weak = core in _WEAK and not height and quantity != "wind_std"
    return replace(meaning, vague=is_vague, towards=is_towards, weak=is_weak)
