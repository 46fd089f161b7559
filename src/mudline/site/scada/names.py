"""What vendors and data sets call the signals of ten-minute SCADA."""

import re
from dataclasses import replace
from operator import itemgetter

from mudline.config.history import ScadaColumns
from mudline.errors import InputError, suggest
from mudline.site.columns.names import Meaning, plain
from mudline.site.columns.sheets import Field, Sheet, fields_named
from mudline.units import si_unit, split_header

#: The signals that a site's record does not have.
SIGNALS = "power", "rotor_speed", "pitch", "nacelle_direction", "turbine"
_MEAN = "(?:mean|avg|ave|average|10min|ø)*"
_WIND = "(?:amb|nacelle|nac)?wind(?:speed|spd)|wtcacwindsp|wmethorwdspd|wnacwdspd|ws|wind"
_UNIT = "(?:k?w|mw|rpm|deg|ms)?"
_SI_UNITS = "W", "rad/s", "deg", "m/s", "1"
# Each is a whole name, without its case, its punctuation and its words for a mean. Earlier
# patterns come first, as a rotor's speed does before a generator's.
_PATTERNS = {
    "wind_speed": [_WIND],
    "wind_std": [f"(?:{_WIND})(?:std|stddev|stdev|standarddeviation|sd)"],
    "wind_direction": ["ambwinddirabs|wmethorwddir|wa|absolutewinddirection"],
    "power": [
        "(?:lv|grid|grd|electrical|output|generator)?(?:active|act|real)?(?:power|pwr)(?:output)?",
        "grdprodpwr|wtcactpower|wturw|p|wirkleistung|leistung",
    ],
    "rotor_speed": [
        "(?:rotor|rtr|rot)(?:speed|spd|rpm)|wtcmainsrpm|wrotrotspd|rs|rpm|(?:rotor)?drehzahl",
        "(?:generator|gen)(?:speed|spd|rpm)|wtcgenrpm|wgenspd",
    ],
    "pitch": [
        "(?:blade|blds|collective)?pitch(?:angle|position|pos)?(?:blade)?[a1]?|wtcpitcposa",
        "bladeangle(?:pitchposition)?[a1]?|wrotblpthangval|ba",
    ],
    "nacelle_direction": [
        "(?:nacelle|nac)(?:direction|dir|position|pos|heading|orientation|angle)|gondelposition",
        "yaw(?:position|pos|direction|heading)|wtcnacelpos|wtcscyawpos|wnacdir|ya",
    ],
    "turbine": ["(?:wind)?turbine(?:id|name|no|number)?|wtg(?:id)?|stationid|assetid|unitid"],
}
_COMPILED = [
    (key, rank, re.compile(f"{_MEAN}(?:{pattern}){_MEAN}{_UNIT}"))
    for key, patterns in _PATTERNS.items()
    for rank, pattern in enumerate(patterns)
]


def signal_of(header: str) -> tuple[str, int] | None:
    """The signal that a column's header stands for, and the rank of that name. Brackets may hold a
    unit, but one that says `max` or `grid` is a part of the name."""
    name, inner = split_header(header)
    texts = [plain(header), *([plain(name)] if si_unit(inner) in _SI_UNITS else [])]
    found = ((key, rank) for key, rank, each in _COMPILED for text in texts if each.fullmatch(text))
    return next(found, None)


def claim_signals(sheet: Sheet, columns: ScadaColumns, ignored: list[str]) -> dict[str, Field]:
    """The columns of the `SIGNALS`. Those of the wind get their meanings for the site's readers."""
    left_out = [field for name in ignored for field in fields_named(sheet.fields, name)]
    found: dict[str, list[tuple[int, Field]]] = {}
    for field in (field for field in sheet.fields if field not in left_out and not field.is_used):
        if signal := signal_of(field.header):
            found.setdefault(signal[0], []).append((signal[1], field))
    fields = {key: min(options, key=itemgetter(0))[1] for key, options in found.items()}
    for key in (key for key in fields if key not in SIGNALS):
        _prefer([field for _, field in found[key]], key, sheet)
    fields = {key: field for key, field in fields.items() if key in SIGNALS}
    for key in (key for key in SIGNALS if getattr(columns, key)):
        fields[key] = column_named(sheet, getattr(columns, key).name, f"history.columns.{key}")
    for field in fields.values():
        field.is_used, field.meaning = True, Meaning(None)
    return fields


def column_named(sheet: Sheet, name: str, key: str) -> Field:
    """The one that the config's `key` means by that `name`."""
    headers, file = [field.header for field in sheet.fields], sheet.path.name
    exact = [field for field in sheet.fields if plain(field.header) == plain(name)]
    alike = [field for field in sheet.fields if plain(field.title) == plain(name)]
    if len(found := exact or alike or fields_named(sheet.fields, name)) > 1:
        listed = " or ".join(f"'{field.header}'" for field in found)
        raise InputError(f"{key}: '{name}' could be {listed} in {file}. Name one of them in full.")
    if not found:
        raise InputError(f"{file} has no column '{name}' ({key}). {suggest(name, headers)[:400]}")
    return found[0]


def _prefer(chosen: list[Field], key: str, sheet: Sheet) -> None:
    """The turbine's own signal comes before those of its single sensors."""
    for field in sheet.fields:
        known = field.meaning if field.meaning.quantity == key else Meaning(key)
        if field in chosen:
            field.meaning = replace(known, unit=known.unit or _usual_unit(key), weak=False)
        elif field.meaning.quantity == key and not field.meaning.height:
            field.meaning = Meaning(None)


def _usual_unit(key: str) -> str:
    """A turbine's own wind sensors report in these."""
    return "deg" if key == "wind_direction" else "m/s"
