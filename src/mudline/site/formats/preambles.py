"""What the lines above a table say of its columns: a legend of their names, and a height."""

import re
from dataclasses import replace

from mudline.site.columns.names import FOOT, Meaning, interpret
from mudline.site.columns.words import is_of_something_else
from mudline.units import is_unit

_BRACKETED = re.compile(
    r"[\[(](?:in )?([^\[\]()]{1,30})[\])]|(?:\bin |, ?)((?:0[.,]\d+ ?)?\S+?)\.?$"
)
_SENTENCE = re.compile(
    r"^\W*(?:all |the )?([a-z ]{4,40}?)(?: is| are)?(?: given| measured)?(?: in| units?:) "
    r"((?:0\.0*1 )?[^\s,;]+?)[\s.,;]*$",
    re.IGNORECASE,
)
_SCALE = re.compile(
    r"(?:scal(?:e|ing)|multiplier)\D{0,30}(0\.0*1|10+)(?![\d.]*[1-9])", re.IGNORECASE
)
_HEIGHT = re.compile(
    r"(?:\b(?:hub|measure(?:ment)?|measuring|anemometer|sensor)[ _-]?height|\"height\")"
    r"(?: ?[\[(](?P<before>m|ft)[\])])?\s*(?:[=:,;\t]|is|of)?\s*\"?"
    r"(?P<value>\d+(?:\.\d+)?) ?(?P<after>ft|feet)?",
    re.IGNORECASE,
)


def legend(preamble: list[str], names: list[str]) -> dict[str, str]:
    """The description of each name that has one, as in `FF = wind speed (in 0.1 m/s)`."""
    entry = re.compile(r"[#%\s\"]*(\w+)(?:\s*[=:]\s*|\s+-\s+|\s{2,}|\t)(\D.*)")
    found = (entry.fullmatch(line.strip(' \t",;')) for line in preamble)
    described = {}
    for cells in (re.split("[,;]", line.strip(' \t",;')) for line in preamble):
        # As in `long_name,mean_wind_speed,Mean wind speed,knots`.
        name = next((cell for cell in cells[:2] if cell in names), None)
        if name and 1 < len(cells) < 6 and is_unit(cells[-1].strip()):
            described[name] = ", ".join(cells[-2:])
    entries = {match[1]: match[2].strip() for match in found if match and match[1] in names}
    return described | entries


def unit_of(meaning: Meaning, preamble: list[str]) -> str | None:
    """The unit of a sentence on that quantity, such as `Wave heights are given in feet`."""
    for found in filter(None, map(_SENTENCE.search, preamble)) if meaning.quantity else ():
        subject = interpret(found[1].removesuffix("s"))
        if subject.quantity == meaning.quantity and is_unit(found[2]):
            return found[2]
    return None


def scale_of(name: str, details: str, preamble: list[str]) -> float | None:
    """A power of ten that a line on scale factors gives the column, as a factor below 1."""
    mention = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
    lines = [details]
    lines += [mention.sub("", line) for line in preamble if name and mention.search(line)]
    factors = [float(found[1]) for line in lines if (found := _SCALE.search(line))]
    return min(factors[0], 1 / factors[0]) if factors else None


def unit_in(description: str) -> str | None:
    for clause in description.split(" / ")[::-1]:
        for found in _BRACKETED.finditer(clause):
            if is_unit(unit := (found[1] or found[2]).split(";")[0]) and unit != "1":
                return unit
    return None


def as_described(meaning: Meaning, description: str) -> Meaning:
    """The legend says what an unknown name is, and when a known one is something else."""
    clauses = [re.split(r"[(\[,;]", text)[0] for text in description.split(" / ")]
    told = next((reading for reading in map(interpret, clauses) if reading.quantity), None)
    if not meaning.quantity:
        return replace(told, weak=True, is_ours=False) if told else meaning
    if not told and any(map(is_of_something_else, clauses)) and "wind" not in description.lower():
        return meaning if "wave" in description.lower() else Meaning(None)
    return replace(meaning, height=meaning.height or (told.height if told else None))


def stated_height(preamble: list[str]) -> float | None:
    """The wind's height (m), if the preamble gives one and no more."""
    heights = {
        float(found["value"]) * (FOOT if found["after"] or found["before"] == "ft" else 1)
        for line in preamble
        for found in _HEIGHT.finditer(line)
    }
    return heights.pop() or None if len(heights) == 1 else None
