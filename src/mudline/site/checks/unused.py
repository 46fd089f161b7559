"""Before anything is modelled or assumed, the question whether an unused column could supply it."""

import re

from mudline.config.site import SiteSettings
from mudline.errors import first_few
from mudline.site.checks.candidates import Candidate, candidates
from mudline.site.columns.sheets import Field, Findings, as_typed
from mudline.site.quantities.periods import MOMENTS
from mudline.site.records import Record

# What a study does for want of each.
_ASSUMED = {
    "time": "has no times, so seasons, repeats and stuck sensors would not be checked",
    "wind_std": "has no turbulence that is understood, so it would be modelled",
    "wave_direction": "has no wave direction that is understood, so waves would follow the wind",
    "wind_direction": "has no wind direction that is understood, so one would be assumed",
    "tp": "has no peak period that is understood, so it would be derived from another period",
}
_PEAK = re.compile(r"\btp|peak|pk|dominant", re.IGNORECASE)
_MOST_LISTED = 6


def ask_about_unused(
    record: Record, settings: SiteSettings, findings: Findings, *, has_downtime: bool = True
) -> None:
    """Unless the study `has_downtime`, it takes the turbine to be always available."""
    has_wind, has_waves = record.has("wind_speed"), record.has("hs")
    lacks = {
        "time": not record.has("time") and not settings.scatter and (has_wind or has_waves),
        "wind_std": has_wind and not record.has_values("wind_std"),
        "wave_direction": has_waves and not record.has_values("wave_direction"),
        "wind_direction": has_wind and not record.has_values("wind_direction"),
        "tp": has_waves and bool(record.sources.keys() & MOMENTS.keys()),
    }
    spare = record.spare(settings)
    for key in ("wind_speed", *("hs", "tp") * settings.waves):
        if not record.has(key) and (found := _candidates(key, spare, record)):
            record.offers[key] = found[0].answer
    for key in (key for key in _ASSUMED if lacks[key] and not getattr(settings.columns, key)):
        found = _candidates(key, spare, record)
        if found and not (key == "tp" and settings.columns.tz):
            fields, answer = [candidate.field for candidate in found], found[0].answer
            cause = f"{record.name} {_ASSUMED[key]}. {_could(found)} give it."
            remedy = f"Under site, write {as_typed(columns=answer)}, or else {_ignoring(fields)}."
            findings.ask(f"{cause} {remedy}", columns=answer)
            spare.remove(fields[0])
    if has_wind and not has_downtime and (found := candidates("downtime", spare, record.values)):
        fields = [candidate.field for candidate in found]
        findings.ask(
            f"The turbine is taken to be always available. {_could(found)} show downtime in "
            f"{record.name}, and an idling turbine can take much more damage. Give its share of "
            "the time in operation.downtime, follow the record with a `history`, or else write "
            f"{_ignoring(fields)} under site.",
            ignore=[field.label for field in fields],
        )


def _candidates(key: str, fields: list[Field], record: Record) -> list[Candidate]:
    """A mean period is never offered as the peak period, which is a fifth longer."""
    found = candidates(key, _nearest_first(fields, record, key), record.values)
    return [candidate for candidate in found if key != "tp" or _PEAK.search(candidate.field.label)]


def _nearest_first(fields: list[Field], record: Record, key: str) -> list[Field]:
    """What belongs to the wind stands beside its speed, and what belongs to the waves beside Hs."""
    places = {field.label: place for place, field in enumerate(record.sheet.fields)}
    source = record.sources.get("wind_speed" if key.startswith("wind") else "hs")
    anchor = places.get(source.name, 0) if source else 0
    height = source.height if source and source.height else 0

    def distance(field: Field) -> tuple[float, float]:
        vertical = abs((field.meaning.height or height) - height)
        return vertical, abs(places[field.label] - anchor - 0.4)

    return sorted(fields, key=distance)


def _could(found: list[Candidate]) -> str:
    names = first_few([f"'{candidate.field.label}'" for candidate in found], _MOST_LISTED)
    if len(found) == 1:
        return f"By its {found[0].reason}, the unused column {names} could"
    return f"The unused columns {names} could"


def _ignoring(fields: list[Field]) -> str:
    return as_typed(ignore=[field.label for field in fields])
