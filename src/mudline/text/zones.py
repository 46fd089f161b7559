"""The time zone that a table states, in the name of its time or in its preamble."""

import datetime as dt
import re
import zoneinfo
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd

from mudline.arrays import Floats

HOURS = {"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2}
HOURS |= {"EET": 2, "EEST": 3, "JST": 9, "KST": 9, "AWST": 8, "AEST": 10, "NZST": 12, "HST": -10}
HOURS |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_OFFSET = re.compile(r"(?:UTC|GMT) ?([-+]) ?(\d\d?(?:\.\d+)?)(?::?(\d\d))?(?!\d)", re.IGNORECASE)
_NUMBER = re.compile(r"([-+]?)(\d+(?:\.\d+)?)(?::(\d\d))?(?![\d/-]) ?(min|sec|s\b)?")
_KEY = re.compile(
    r"(?P<whose>data|site|local|logger)?[ _]?"
    r"(?:(?P<offset>(?:utc|gmt|time)[ _]?offset|offset from (?:utc|gmt))|time[ _-]?zone)"
    r"(?:[ _]?\(?(?P<unit>seconds|minutes|mins?|hours|hrs?|h)\b\)?)?(?![ _]?abb)",
    re.IGNORECASE,
)
_ABOUT_TIMES = re.compile(r"\b(?:times?|time ?stamps?|dates?)\b[^,;\t]{0,40}", re.IGNORECASE)


def zone_named(text: str) -> dt.tzinfo | None:
    """As in `UTC+1`, `(UTC-05:00) Eastern Time`, `CET` or `Europe/Oslo`."""
    if found := _OFFSET.search(text):
        return _ahead(found[1], 3600 * float(found[2]) + 60 * int(found[3] or 0))
    if found := re.search(r"\b[A-Z][a-z]+(?:/[A-Z][A-Za-z_]+)+", text):
        with suppress(zoneinfo.ZoneInfoNotFoundError, OSError):
            return zoneinfo.ZoneInfo(found[0])
    words = re.findall(r"[A-Z]+", re.sub("utc|gmt", lambda word: word[0].upper(), text))
    return next((_ahead("+", 3600 * HOURS[word]) for word in words if word in HOURS), None)


def zone_in_preamble(preamble: list[str]) -> dt.tzinfo | None:
    """The data's own zone counts before an offset, that before a zone, and the site's zone last."""
    stated = []
    for key, value in _entries(preamble):
        whose = (key["whose"] or "").lower()
        if zone := zone_of(value, (key["unit"] or "").lower()):
            stated.append((whose != "data", whose in ("site", "local"), not key["offset"], zone))
    if stated:
        return min(stated, key=lambda entry: entry[:3])[3]
    sentences = (found[0] for line in preamble for found in _ABOUT_TIMES.finditer(line))
    sentences = (text for text in sentences if not re.search(r"\d:\d\d \w", text))
    return next(filter(None, map(zone_named, sentences)), None)


def says_local(text: str) -> bool:
    return bool(re.search(r"\bLST\b|(?i:local[ _]?(standard |solar )?time|time[ _(]+local)", text))


def to_utc(seconds: Floats, zone: dt.tzinfo) -> Floats:
    """Of an hour that comes twice when summer time ends, the first rows are the earlier."""
    if (offset := zone.utcoffset(None)) is not None:
        return seconds - offset.total_seconds()
    local = pd.to_datetime(seconds, unit="s")
    zoned = local.tz_localize(zone, ambiguous=~local.duplicated(), nonexistent="shift_forward")
    return np.asarray((zoned - pd.Timestamp(0, tz="UTC")).total_seconds(), dtype=float)


def _entries(preamble: list[str]) -> Iterator[tuple[re.Match[str], str]]:
    """Each mention of a zone, with the text after it, or else with the cell below it."""
    for line, below in pairwise([*preamble, ""]):
        for key in _KEY.finditer(line):
            after = re.sub(r"""^(?:[^\d\t,;:=+-]{0,20}[\t,;:=])?[\s"']*""", "", line[key.end() :])
            cells, place = re.split("[\t,;]", below), len(re.findall("[\t,;]", line[: key.start()]))
            is_table = len(cells) == len(re.split("[\t,;]", line)) and not re.search(r"\d", line)
            is_table = is_table and len(cells) > 2
            yield key, cells[place].strip(' "') if is_table else re.split("[\t,;]", after)[0]


def zone_of(value: str, unit: str = "") -> dt.tzinfo | None:
    """A zone by its name, or by its hours, minutes or seconds ahead of UTC."""
    if not (found := _NUMBER.match(value)):
        return zone_named(value[:40])
    number, unit = float(found[2]), unit or found[4] or ""
    size = 1 if unit.startswith("s") else 60 if unit.startswith("m") else 3600
    if not unit and len(found[2]) == 4 and found[2].isdigit():
        number = number // 100 + number % 100 / 60
    elif not unit and number > 14:
        size = 60
    return _ahead(found[1], size * number + 60 * int(found[3] or 0))


def _ahead(sign: str, seconds: float) -> dt.tzinfo | None:
    offset = dt.timedelta(seconds=-seconds if sign == "-" else seconds)
    return dt.timezone(offset) if seconds <= 14 * 3600 else None
