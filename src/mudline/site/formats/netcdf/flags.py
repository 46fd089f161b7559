"""Quality flags: which belong to a variable, and which of its values they condemn."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats
from mudline.site.formats.netcdf.variables import Contents, Variable

_MARK = r"(?:qc|quality|qartod|flags?)(?:_?(?:control|flags?|agg|aggregate|primary))*"
_BAD = re.compile(
    r"bad|fail|missing|invalid|not_valid|erroneous|reject|wrong|do_not_use|unusable|out_of_range|"
    r"nonfunction|malfunction"
)
_FINE = re.compile(
    r"good|pass|^ok|^valid|correct|accept|^no(t|ne|minal|rmal)?(_|$)|unknown|unspecified|changed|"
    r"interpolated|adjusted|unevaluated"
)
# OceanSITES's table 2, which Copernicus Marine and IMOS share, and the flags of QARTOD.
_SCHEMES = {
    "oceansites|copernicus|imos|argo": {3: "probably_bad_data", 4: "bad_data", 9: "missing_value"},
    "qartod": {3: "suspect", 4: "fail", 9: "missing"},
}


@dataclass(frozen=True)
class Verdict:
    """The `rows` to which a flag gives a `meaning` other than good. Unless it `is_bad`, as for
    QARTOD's "suspect or of high interest", which storms often get, the values are kept."""

    meaning: str
    rows: np.ndarray
    is_bad: bool


def is_flag(variable: Variable) -> bool:
    name = variable.short_name.lower()
    has_codes = variable.attributes.keys() & {"flag_values", "flag_masks", "flag_meanings"}
    is_standard = variable.standard_name.endswith(("status_flag", "quality_flag"))
    return bool(has_codes or is_standard or re.search(rf"^qc_|(^|_){_MARK}$|flagprimary$", name))


def flags_of(variable: Variable, flags: list[Variable], contents: Contents) -> list[Variable]:
    """Of the file's `flags`, those that the variable lists, or that are named after it or after
    nothing. CDIP's `waveFlagPrimary` is that of all variables that start with `wave`."""
    listed = contents.listed(variable, "ancillary_variables")
    stem = re.escape(variable.short_name.lower())

    def belongs(flag: Variable) -> bool:
        name = flag.short_name.lower()
        family = name.removesuffix("flagprimary")
        return contents.beside(variable, flag.short_name) is flag and bool(
            re.fullmatch(rf"{stem}_?{_MARK}|{_MARK}_{stem}", name)
            or (not listed and re.fullmatch(_MARK, name))
            or (family != name and variable.short_name.lower().startswith(family))
        )

    found = (flag for flag in flags if flag.is_numeric and (flag in listed or belongs(flag)))
    dims = variable.dims
    return [flag for flag in found if all(n == 1 or dim in dims for dim, n in flag.sizes.items())]


def verdicts(flag: Variable, values: Floats, header: Variable) -> list[Verdict] | None:
    """What the flag's `values` say. None if the file does not explain them."""
    known = np.isfinite(values)
    codes = np.where(known, values, 0).astype(np.int64)
    rules = list(_rules(flag, header))
    found = []
    for mask, code, meaning, is_bad in rules:
        if is_bad is not None:
            is_set = codes & mask != 0 if code is None else codes & mask == code
            found.append(Verdict(meaning, known & is_set, is_bad))
    return found if rules else None


def _rules(flag: Variable, header: Variable) -> Iterator[tuple[int, int | None, str, bool | None]]:
    """Each has a mask of bits, their value (None for any but 0), a meaning, and whether that is
    bad (None if it is good)."""
    masks, codes = ([int(n) for n in flag.figures(key)] for key in ("flag_masks", "flag_values"))
    count = len(masks or codes)
    meanings, grades = (_items(flag, key, count) for key in ("flag_meanings", "flag_assessments"))
    for i, meaning in enumerate(meanings):
        code = codes[i] if len(codes) == count else None
        yield masks[i] if masks else -1, code, meaning, _is_bad(grades[i] if grades else meaning)
    if meanings:
        return
    # ARM explains each bit in attributes of the flag, or else of the file.
    for source, pattern in ((flag, r"(bit|flag)_(\d+)"), (header, r"qc_(bit)_(\d+)")):
        found = [re.fullmatch(f"{pattern}_assessment", key) for key in source.attributes]
        for key, kind, number in ((m[0], m[1], int(m[2])) for m in found if m):
            meaning = source.text(key.replace("assessment", "description"), key).rstrip(".")
            mask, code = (1 << number - 1, None) if kind == "bit" else (-1, number)
            yield mask, code, meaning, _is_bad(source.text(key))
        if any(found):
            return
    convention = f"{flag.name} {flag.text('conventions', 'quality_control_conventions')}"
    for text in (convention, header.text("conventions")):
        for pattern, scheme in _SCHEMES.items():
            if re.search(pattern, text.lower()):
                yield from ((-1, code, word, _is_bad(word)) for code, word in scheme.items())
                return


def _items(flag: Variable, key: str, count: int) -> list[str]:
    """An attribute's `count` items, which CF separates by spaces and others by commas."""
    value, text = flag.attributes.get(key), flag.text(key)
    listed = list(value) if isinstance(value, list | np.ndarray) else []
    ways = (way for way in (listed, text.split(","), text.split()) if text and len(way) == count)
    return [str(item).strip() for item in next(ways, [])]


def _is_bad(meaning: str) -> bool | None:
    text = meaning.lower().replace(" ", "_")
    is_denied = re.match("no_|not_(bad|f|m)", text)
    if re.match("not_(good|ok)", text) or (_BAD.search(text) and not is_denied):
        return True
    return None if _FINE.search(text) and "incorrect" not in text else False
