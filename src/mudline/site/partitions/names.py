"""What a column's name says about the wind sea or the swell."""

import re

from mudline.site.columns.names import QUANTITIES, Meaning, plain
from mudline.units import is_unit

# Names that follow no pattern, without case and signs. ERA5's mean periods are energy periods.
_KNOWN = {
    "wind_sea_hs": "shww",
    "wind_sea_te": "mpww meanperiodofwindwaves",
    "wind_sea_tm01": "p1ww windwaveperiod",
    "wind_sea_tz": "p2ww",
    "wind_sea_direction": "mdww",
    "swell_hs": "shts",
    "swell_te": "mpts meanperiodoftotalswell",
    "swell_tm01": "p1ps swellwaveperiod",
    "swell_tz": "p2ps",
    "swell_direction": "mdts",
}
_KEYS = {name: key for key, names in _KNOWN.items() for name in names.split()}
_S = "(s(?!ig|pec|wh))?"  # Of a plural, and not the first letter of the next word.
# A name has one of these words for its system, and one of the names below. The first swell of
# several yields to the whole swell.
_FIRST_SWELL = "(primary|first)swell|swell1|sw1"
_SYSTEMS = {
    "swell": f"{_FIRST_SWELL}|swell|^sw|sw$",
    "wind_sea": f"wind(sea|wave){_S}|ww|^sea|sea$",
}
_FILLER = re.compile(
    f"wave{_S}|total|partition|spectral|variance|density|frequency|from|basedon|of"
)
_NAMES = {
    "hs": "(sig|significant)?height|v?hm0|hs|hsig|swh",
    "tp": "tp|vtpk|peakperiod|periodatmaximum",
    "tm01": "v?tm01|tm1|t01|meanperiod(firstmoment)?",
    "tz": "tz|v?tm02|tm2|t02|zero(up)?crossingperiod|meanperiodsecondmoment",
    "te": "te|v?tm10|energyperiod|meanperiodinversemoment",
    "direction": "(mean)?(to)?(dir|direction)(to|towards)?|thq|mwd|mdir|dirm|vmdr",
}


def partition_meaning(name: str) -> Meaning | None:
    """None for a name of anything else. That of the first of several swells is `weak`."""
    *words, last = re.split(r"[\s_]+", name[:150].strip(" _"))
    unit = last if words and is_unit(last) and not last.isdigit() else None
    text = plain("".join(words) if unit else name[:150])
    if key := _KEYS.get(text):
        return Meaning(key, unit=unit or (QUANTITIES[key].unit if len(text) == 4 else None))
    text = text.removeprefix("seasurface")
    for system, words_for_it in _SYSTEMS.items():
        rest, count = re.subn(words_for_it, "", text, count=1)
        rest = _FILLER.sub("", rest)
        for kind, names in _NAMES.items() if count else ():
            if re.fullmatch(names, rest):
                key, is_first = f"{system}_{kind}", bool(re.search(_FIRST_SWELL, text))
                is_towards = kind == "direction" and bool(re.search("todir|to$|towards", rest))
                is_standard = rest.startswith("v") or text == plain(key)
                unit = unit or (QUANTITIES[key].unit if is_standard else None)
                return Meaning(key, unit=unit, towards=is_towards, weak=is_first)
    return None
