"""What vendors and data sets call the signals of ten-minute SCADA."""

import re
from dataclasses import replace

from mudline.config.history import ScadaColumns
from mudline.errors import suggest
from mudline.site.columns.names import Meaning, plain
from mudline.site.columns.sheets import Field, Findings, Sheet, fields_named
from mudline.units import split_header

#: The signals that a site's record does not have.
SIGNALS = "power", "rotor_speed", "pitch", "nacelle_direction", "turbine"
_MEAN = "(?:mean|avg|ave|average|10min)*"
_WIND = "(?:amb|nacelle|nac)?wind(?:speed|spd)|wtcacwindsp|wmethorwdspd|wnacwdspd|ws"
_UNIT = "(?:k?w|mw|rpm|deg|ms)?"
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


def signal_of(name: str) -> tuple[str, int] | None:
    """The signal that a column's name stands for, and the rank of that name."""
    spellings = plain(name), plain(split_header(name)[0])
    found = (
        (key, rank)
        for key, rank, pattern in _COMPILED
        for text in spellings
        if pattern.fullmatch(text)
    )
    return next(found, None)


def claim_signals(
    sheet: Sheet, columns: ScadaColumns, ignored: list[Field], findings: Findings
) -> dict[str, Field]:
    """The columns of the `SIGNALS`. Those of the wind get their meanings, for the site's
    readers."""
    found: dict[str, tuple[int, Field]] = {}
    for field in (field for field in sheet.fields if field not in ignored and not field.is_used):
        key, rank = signal_of(field.label) or ("", 0)
        if key in SIGNALS and (key not in found or rank < found[key][0]):
            found[key] = rank, field
        elif key and key not in SIGNALS:
            known = field.meaning if field.meaning.quantity == key else Meaning(key)
            field.meaning = replace(known, unit=known.unit or _usual_unit(key), weak=False)
    fields = {key: field for key, (_, field) in found.items()}
    for key in (key for key in SIGNALS if getattr(columns, key)):
        if named := fields_named(sheet.fields, name := getattr(columns, key).name):
            fields[key] = named[0]
        else:
            findings.ask(missing_column(sheet, name, f"history.columns.{key}"))
    for field in fields.values():
        field.is_used, field.meaning = True, Meaning(None)
    return fields


def missing_column(sheet: Sheet, name: str, key: str) -> str:
    hint = suggest(name, [field.label for field in sheet.fields])[:400]
    return f"{sheet.path.name} has no column '{name}' ({key}). {hint}"


def _usual_unit(key: str) -> str:
    """A turbine's own wind sensors report in these."""
    return "deg" if key == "wind_direction" else "m/s"
