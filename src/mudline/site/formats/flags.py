"""A table's columns of quality flags, and the values that they reject."""

import re

import numpy as np
import pandas as pd

from mudline.config.site import SiteSettings
from mudline.site.columns.names import interpret, plain
from mudline.site.columns.sheets import Field, Findings, Flags, Sheet, as_typed, fields_named
from mudline.site.columns.words import words_of

_WORDS = re.compile(r"qc|qa|qf|q|flags?|quality|qual|qartod|valid(ity)?|kvalitet|qualitaet")
# A bare status is that of an instrument or of the turbine, and says nothing of the values.
_STATUS = re.compile(r"(data|sample)[ _]?status", re.IGNORECASE)
_OF_THE_DATA = re.compile(r"(data|sample)status|(is)?(icing|iced|exclude|invalid|suspect)")
_FILLER = re.compile(
    r"agg(regate)?|primary|code|control|indicator|data|is|icing|iced|excluded?|invalid|suspect"
)
_GOOD = re.compile(r"good.*|probably.?good.*|ok|pass(ed)?|valid|not.?evaluated|no.?qc.*")
_BAD = re.compile(r"bad.*|probably.?bad.*|fail(ed)?|suspect|invalid|missing.*|questionable|error")
# The scales of QARTOD and OceanSITES agree that these are suspect, bad and missing.
_REJECTING = {"3", "4", "9"}
_SCALE = {"0", "1", "2", "5", "7", "8", *_REJECTING}
_MOST_CODES = 12


def is_flag(name: str) -> bool:
    return any(map(_WORDS.fullmatch, words_of(name))) or bool(_OF_THE_DATA.match(plain(name)))


def attach_flags(sheet: Sheet, cells: dict[Field, pd.Series], settings: SiteSettings) -> None:
    """`cells` are those of the columns of flags."""
    stated: dict[Field, set[str]] = {}
    for name, good in settings.flags.items():
        stated |= {field: set(map(_code, good)) for field in fields_named(sheet.fields, name)}
    ignored = sheet.ignored(settings)
    data = [field for field in sheet.fields if field not in cells]
    for flag in (flag for flag in cells if flag not in ignored):
        owners = _owners(flag, sheet.fields, list(cells)) or (data if flag in stated else [])
        codes, distinct = pd.factorize(cells[flag])
        spelt = np.array([*map(_code, distinct), ""], dtype=object)[codes]
        for field in owners:
            field.flags.append(Flags(flag, spelt, stated.get(flag)))


def _owners(flag: Field, fields: list[Field], flags: list[Field]) -> list[Field]:
    """The columns whose name or height a flag holds. One with neither belongs to all, or, if there
    are several such, to the column before it."""
    name, data = flag.name.split(" no. ")[0], [field for field in fields if field not in flags]
    words = [word for word in words_of(_STATUS.sub("", name)) if not _WORDS.fullmatch(word)]
    words = [word for word in words if not _FILLER.fullmatch(word)]
    if words:
        stem, height = "".join(words), interpret(flag.label).height
        named = [field for field in data if plain(field.name) == stem]
        begun = [field for field in data if len(words) > 2 and plain(field.name).startswith(stem)]
        level = [field for field in data if height and field.meaning.height == height]
        return named or begun or level
    if sum(other.name.split(" no. ")[0] == name for other in flags) > 1:
        return fields[: fields.index(flag)][-1:]
    return [] if plain(name) == "q" else data


def rejected_rows(field: Field, is_valid: np.ndarray, file: str, findings: Findings) -> np.ndarray:
    """The valid values of `field` that its flags reject. An unknown scale is a question."""
    rejected = np.zeros(len(is_valid), dtype=bool)
    for flags in field.flags:
        counts = pd.Series(flags.codes[is_valid]).value_counts()
        codes, label = set(counts.index), flags.field.label
        good = _good_codes(codes, counts) if flags.good is None else flags.good
        if good is None and len(codes) <= _MOST_CODES:
            listed = ", ".join(f"'{code}' in {count:,} rows" for code, count in counts.items())
            answer = {label: [counts.index[0]]}
            findings.ask(
                f"'{label}' in {file} has the quality flags {listed}, and the file does not say "
                f"which are good. List those under site, as in {as_typed(flags=answer)}, or put "
                "the column in site.ignore.",
                flags=answer,
            )
        elif good is None:
            findings.note(
                f"{file} grades the quality of its values on a scale that is not known, and the "
                "grades are not applied. Remove the rows of poor quality, or list the good grades "
                "in site.flags."
            )
        else:
            flags.field.is_used = True
            bad = is_valid & ~pd.Series(flags.codes).isin(good).to_numpy()
            rejected |= bad
            if bad.any():
                findings.note(
                    f"{bad.sum():,} values of '{field.label}' in {file} are left out, as '{label}' "
                    f"flags them {' or '.join(map(repr, sorted(codes - good)))}. site.flags "
                    "overrules that."
                )
    return rejected


def _good_codes(codes: set[str], counts: pd.Series) -> set[str] | None:
    """None unless the codes show their own scale. One code alone tells no rows apart."""
    marks = codes - {""}
    if all(_GOOD.fullmatch(code) or _BAD.fullmatch(code) for code in marks):
        return {code for code in codes if not _BAD.fullmatch(code)}
    if len(codes) < 2:
        return codes
    if marks <= _SCALE and marks & _REJECTING and counts.index[0] == "1":
        return codes - _REJECTING
    return None


def _code(cell: object) -> str:
    return str(cell).strip().lower().removesuffix(".0")
