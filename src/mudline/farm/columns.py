"""The named columns of a farm's small tables."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.text.tables import read_table
from mudline.units import to_si


class Columns:
    """`spellings` has each column's names, in lower case and without signs, the best first."""

    def __init__(self, path: Path, spellings: Mapping[str, str]) -> None:
        known = {word for words in spellings.values() for word in words.split()}
        self.path = path
        self._table = read_table(path, lambda name: _plain(name) in known, as_text=True)
        self.names, self._places = self._table.names, {}
        plain = [_plain(name) for name in self.names]
        for key, words in spellings.items():
            if word := next((word for word in words.split() if word in plain), None):
                if plain.count(word) > 1:
                    raise InputError(f"{path} has the column '{word}' twice. Keep one.")
                self._places[key] = plain.index(word)

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def texts(self, key: str) -> list[str]:
        cells = self._table.cells[self._places[key]].fillna("").str.strip()
        if (cells == "").any():
            raise InputError(f"{self.path}, line {(cells == '').idxmax()}: the {key} is missing.")
        return list(cells)

    def unit(self, key: str) -> str | None:
        """As a suffix such as `x_km` gives it, if brackets do not."""
        place = self._places[key]
        suffix = re.search(r"[\s_](km|ft|kW|kw|MW|mw|W|kN|kn|MN|N)$", self.names[place])
        spelt = suffix and {"kw": "kW", "mw": "MW", "kn": "kN"}.get(suffix[1], suffix[1])
        return self._table.units[place] or spelt

    def numbers(self, key: str, unit: str) -> Floats:
        """In that SI `unit`, which holds where the file names none."""
        values, given = self._table.numbers(self._places[key]), self.unit(key) or unit
        if not np.isfinite(values).all():
            line = self._table.cells.index[np.isfinite(values).argmin()]
            raise InputError(f"{self.path}, line {line}: the {key} is no plain number.")
        if given in ("m", "kW"):
            self._refuse_thousands(key)
        try:
            measures, factor = to_si(given)
        except InputError as error:
            raise InputError(f"{self.path}, column {key}: {error}") from None
        if measures != unit:
            raise InputError(f"{self.path}: the {key} is in {given}, and must be in {unit}.")
        return factor * values

    def _refuse_thousands(self, key: str) -> None:
        """Spreadsheets that write semicolons also write 1762 as 1.762."""
        cells = self._table.cells[self._places[key]].str.strip()
        dotted = cells[cells.str.contains(".", regex=False)]
        could_be = cells.str.fullmatch(r"-?(\d{1,3}|[1-9]\d{0,2}\.\d{3})").all()
        if self._table.separator == ";" and could_be and len(dotted):
            raise InputError(
                f"{self.path}, line {dotted.index[0]}: the point in '{dotted.iloc[0]}' may mark "
                "decimals or thousands. Save whole numbers, with no mark between thousands."
            )


def _plain(name: str) -> str:
    bare = re.sub(r"[\s_](k?m|ft|deg|dd|[km]?w|[km]?n|m/?s|mps)$", "", name.lower())
    return re.sub(r"[\W_]", "", bare)
