"""A table's columns of quality flags, and the values that they reject."""

import re

import numpy as np
import pandas as pd

from mudline.config.site import SiteSettings
from mudline.site.names import interpret, plain
from mudline.site.sheets import Field, Findings, Flags, Sheet, as_typed, fields_named
from mudline.site.words import words_of

_WORDS = re.compile(r"qc|qa|qf|q|flags?|quality|qual|qartod|valid(ity)?|kvalitet|qualitaet")
_FILLER = ("agg", "aggregate", "primary", "code", "control", "data", "is", "indicator")
_GOOD = re.compile(r"good.*|probably.?good.*|ok|pass(ed)?|valid|not.?evaluated|no.?qc.*")
_BAD = re.compile(r"bad.*|probably.?bad.*|fail(ed)?|suspect|invalid|missing.*|questionable|error")
# The scales of QARTOD and OceanSITES agree that these are suspect, bad and missing.
_REJECTING = {"3", "4", "9"}
_SCALE = {"0", "1", "2", "5", "7", "8", *_REJECTING}
_MOST_CODES = 12


def is_flag(name: str) -> bool:
    return any(map(_WORDS.fullmatch, words_of(name)))


def attach_flags(sheet: Sheet, cells: dict[Field, pd.Series], settings: SiteSettings) -> None:
    """A flag belongs to the columns whose name or height it holds. One with neither belongs to all,
    or, if there are several such, to the column before it."""
    stated = {
        field: {_code(code) for code in codes}
        for name, codes in settings.flags.items()
        for field in fields_named(sheet.fields, name)
    }
    ignored = [field for name in settings.ignore for field in fields_named(sheet.fields, name)]
    data = [field for field in sheet.fields if field not in cells]
    for flag in (flag for flag in cells if flag not in ignored):
        words = [
            w
            for w in words_of(flag.name.split(" no. ")[0])
            if not _WORDS.fullmatch(w) and w not in _FILLER
        ]
        owners = [field for field in data if words and plain(field.name) == "".join(words)]
        if height := interpret(flag.label).height:
            owners = owners or [field for field in data if field.meaning.height == height]
        is_general = not words and plain(flag.name) != "q"
        if (
            is_general
            and sum(other.name.startswith(flag.name.split(" no. ")[0]) for other in cells) > 1
        ):
            owners = sheet.fields[: sheet.fields.index(flag)][-1:]
        codes, distinct = pd.factorize(cells[flag])
        spelt = np.array([*map(_code, distinct), ""], dtype=object)[codes]
        for field in owners or (data if is_general or flag in stated else []):
            field.flags.append(Flags(flag, spelt, stated.get(flag)))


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
            own = is_valid & ~pd.Series(flags.codes).isin(good).to_numpy()
            rejected |= own
            if own.any():
                findings.note(
                    f"{own.sum():,} values of '{field.label}' in {file} are left out, as '{label}' "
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
