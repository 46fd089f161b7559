"""A scatter table's labels: the bins that they name, and the quantities of its axes."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from mudline.arrays import Floats
from mudline.site.columns.names import COMPASS, Meaning, plain
from mudline.site.formats.delimited import describe
from mudline.units import si_unit, split_header

NUMBER = r"-?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?"
TOTAL = re.compile(
    r"(grand|row|col(umn)?)?(sum|summe|somme|tot|totals?|totale|all|σ|margin\w*|omni\w*)"
)
_UNITS = ("m", "s", "m/s", "deg")
_UNIT = r"(?: ?(?P<{}>°|[a-z][a-z/]*))??"
_NAME = r"(?:[^\W\d][\w ]*?)?"
_FORMS = [
    re.compile(
        form.format(low=f"(?P<low>{NUMBER})", high=f"(?P<high>{NUMBER})") + _UNIT.format("unit")
    )
    for form in (
        "(?=(?P<exact>)){low}",
        r">?=? ?{low}" + _UNIT.format("first") + r" ?(?:-|to|\.\.+|~|÷|bis) ?<?=? ?{high}",
        r"[\[(\]] ?{low} ?(?:-|to|;|,) ?{high} ?[\])\[]",
        "{low} ?<=? ?" + _NAME + " ?<=? ?{high}",
        f"(?:{_NAME} ?<=?|below|under|up to|less than) ?" + "{high}",
        f"(?:{_NAME} ?>=?|above|over|more than) ?" + "{low}",
        r"[\[(]?{low} ?(?:\+|-|<|(?:-|to|,) ?inf[\])]?|(?:and|or) (?:more|above|over))",
    )
]
_MARGIN = re.compile(rf"(.+?) ?(?:\| ?({NUMBER}) ?[%‰]?|\(({NUMBER}) ?[%‰]\))")
_FILLER = re.compile(
    r"(?<![a-z])(bins?|class(es)?|ranges?|intervals?|cent(re|er)s?|mid(dle|point)?s?|lower|upper|"
    r"bounds?|limits?|edges?)(?![a-z])|[↓→:=]|->",
    re.IGNORECASE,
)
_SHORT_NAMES = {"sector": "direction", "heading": "direction", "vw": "wind speed"}


@dataclass(frozen=True)
class Bin:
    """From `low` to `high`, of which one may be infinite. A single number has both the same.

    `margin` is the bin's own total, as it is written, in a label such as `1-2 | 35.4%`.
    """

    low: float
    high: float
    unit: str | None = None
    margin: str | None = None

    @property
    def is_open(self) -> bool:
        return bool(np.isinf(self.high))


@dataclass(frozen=True)
class Title:
    """The name of an axis or of a caption's variable."""

    name: str
    unit: str | None
    meaning: Meaning


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("≤", "<=").replace("≥", ">=")
    return " ".join(re.sub("[–—−‑]", "-", text).lstrip("'").split())


def is_total(text: str) -> bool:
    return bool(TOTAL.fullmatch(plain(split_header(text)[0])))


@lru_cache(maxsize=4096)
def bin_of(label: str) -> Bin | None:
    """The bin of a label such as `1.5`, `1-2`, `(1, 2]`, `1 < Hs <= 2 m`, `<0.5`, `10+` or `NE`."""
    text = tidy(label[:80]).lower()
    if found := _MARGIN.fullmatch(text):
        inner = bin_of(found[1])
        return inner and replace(inner, margin=found[2] or found[3])
    if text in COMPASS:
        return Bin(COMPASS[text], COMPASS[text], "deg")
    for form in _FORMS:
        parts = found.groupdict() if (found := form.fullmatch(text)) else None
        if parts and all(si_unit(parts.get(key) or "m") in _UNITS for key in ("first", "unit")):
            low = float((parts.get("low") or "-inf").replace(",", "."))
            high = float((parts.get("high") or "inf").replace(",", "."))
            return Bin(low, low if "exact" in parts else high, parts["unit"])
    return None


def middles(bins: list[Bin | None], is_direction: bool) -> Floats:
    """The value that stands for each bin. An open one is as wide as the closed one next to it.

    Labels that are all of the form `<x`, or all `>x`, are the edges of adjoining bins.
    """
    ends = np.array([(bin_.low, bin_.high) if bin_ else (np.nan, np.nan) for bin_ in bins])
    low, high = ends.reshape(-1, 2).T
    below, above = np.isneginf(low), np.isposinf(high)
    tops, bottoms = np.unique(high[below]), np.unique(low[above])
    low[below] = np.append(-np.inf, tops)[np.searchsorted(tops, high[below])]
    high[above] = np.append(bottoms, np.inf)[np.searchsorted(bottoms, low[above]) + 1]
    closed = np.isfinite(low) & np.isfinite(high)
    centres = np.unique((low[closed] + high[closed]) / 2)
    for end, is_open in ((0, np.isneginf(low)), (-1, np.isposinf(high))):
        widths = np.abs(high - low)[closed][np.argsort((low + high)[closed])]
        widths = widths if widths.any() else np.diff(centres)
        width = widths[end] if len(widths) else np.nan
        if end:
            high[is_open] = low[is_open] + width
        else:
            low[is_open] = np.fmax(high[is_open] - width, 0)
    if is_direction:
        return (low + high + 360 * (high < low)) / 2 % 360
    return (low + high) / 2


def title_of(text: str, named: dict[str, str]) -> Title | None:
    """The quantity in a text such as `Peak period, Tp (s)`. `named` has the config's own names."""
    name, bracketed = split_header(tidy(_FILLER.sub(" ", text[:150])))
    if plain(name) in named:
        return Title(name, bracketed, Meaning(named[plain(name)]))
    words = re.split(r"[\s,]+", name)
    # A symbol may follow or precede its words.
    parts = [name, _SHORT_NAMES.get(name.lower(), ""), " ".join(words[:-1]), " ".join(words[1:])]
    meaning, unit = describe(name, bracketed)
    if meaning.quantity:
        return Title(name, unit, meaning)
    symbols = {describe(word, None)[0].quantity for word in (words[0], words[-1])} - {None}
    for part in filter(None, parts[1:]):
        meaning, unit = describe(part, bracketed)
        if meaning.quantity and (part == parts[1] or symbols <= {meaning.quantity}):
            return Title(name, unit, meaning)
    if len(words) > 2 and len(words[-1]) < 5 and len(symbols) == 1:
        meaning, unit = describe(words[-1], bracketed)
        return Title(name, unit, meaning) if meaning.quantity else None
    return None


def corner_of(text: str, named: dict[str, str]) -> tuple[Title, Title] | None:
    """The titles of the rows and of the columns in a corner such as `Hs (m) / Tp (s)`."""
    for mark in re.finditer(r"\\+|/|\||↓|→|-| vs\.? | x | by ", text[:150]):
        titles = title_of(text[: mark.start()], named), title_of(text[mark.end() :], named)
        if titles[0] and titles[1] and titles[0].meaning.quantity != titles[1].meaning.quantity:
            is_turned = "→" in text[: mark.end()] and "↓" in text[mark.end() :]
            return (titles[1], titles[0]) if is_turned else (titles[0], titles[1])
    return None
