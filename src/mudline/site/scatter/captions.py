"""What the text above a matrix says: the wind or direction that it holds for, and how often."""

import re
from dataclasses import dataclass, field

from mudline.site.scatter.bins import NUMBER, Bin, Title, bin_of, title_of
from mudline.site.scatter.blocks import Row

_SHARE = re.compile(
    rf"\(?(?<![a-z])(?:p|prob\w*|freq\w*|occurr\w*|share|weight)(?: of \w+)? ?(?:[\[(].[\])])?"
    rf"[ :=]+(?P<named>{NUMBER}) ?(?P<sign>[%‰])?\)?|\((?P<bare>{NUMBER}) ?(?P<unit>[%‰])\)",
    re.IGNORECASE,
)
_OVERALL = re.compile(r"\b(all|omni\w*|total|annual|year(ly)?|overall)\b", re.IGNORECASE)
_PARTS = re.compile(r"; ?|, | and | for | - (?=\D)")
_BETWEEN = re.compile(rf"{NUMBER} ?<=? ?(.+?) ?<=? ?{NUMBER}.*")
_LONGEST = 200


@dataclass
class Caption:
    """`conditions` has a title and a bin for each quantity, and `share` is the matrix's own
    probability. One that `is_overall` is that of all directions, or of the whole year."""

    conditions: dict[str, tuple[Title, Bin]] = field(default_factory=dict)
    share: float | None = None
    is_overall: bool = False


def caption_of(rows: list[Row], named: dict[str, str]) -> Caption:
    caption = Caption()
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        text = " ".join(cells)[:_LONGEST]
        if share := _SHARE.search(text):
            scale = {"%": 100, "‰": 1000}.get(share["sign"] or share["unit"], 1)
            caption.share = float((share["named"] or share["bare"]).replace(",", ".")) / scale
            text = _SHARE.sub("", text)
        if len(cells) > 2 and all(map(bin_of, cells[-2:])) and not share:
            text = f"{' '.join(cells[:-2])} {cells[-2]}-{cells[-1]}"[:_LONGEST]
        parts = _PARTS.split(text) + [_SHARE.sub("", cell[:_LONGEST]) for cell in cells]
        for found in filter(None, (_condition(part.strip(" ,."), named) for part in parts)):
            caption.conditions.setdefault(str(found[0].meaning.quantity), found)
        caption.is_overall |= bool(_OVERALL.search(text))
    return caption


def _condition(text: str, named: dict[str, str]) -> tuple[Title, Bin] | None:
    """As in `Wind speed: 4-6 m/s`, `Table 2: Sector 30` or `4 < U <= 6`."""
    starts = [0, *(mark.end() for mark in re.finditer(r"[ :=]+|(?=<|>)", text))]
    for start in starts:
        bin_ = bin_of(text[start:])
        if bin_ is None or (bin_.unit == "m" and re.search(r"( at|@) *$", text[:start])):
            continue
        between = _BETWEEN.fullmatch(text[start:])
        names = [text[first:start] for first in starts if first < start]
        names += [between[1] if between else re.split("[<>]", text[start:])[0]]
        if title := next(filter(None, (title_of(name, named) for name in names)), None):
            return title, bin_
    return None
