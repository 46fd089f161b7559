"""A column's cells as numbers, however they were typed or saved."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_PLAIN = r"[-+]?\d*[.,]?\d+"


def numbers_of(cells: "pd.Series", path: Path, separator: str) -> Floats:
    """NaN wherever a cell is empty or is no number. The index of `cells` has their lines."""
    import pandas as pd

    if cells.dtype.kind in "fiu":
        return cells.to_numpy(dtype=float)
    codes, distinct = pd.factorize(cells)
    # Parts of a long file come already parsed, and there a whole number shows no mark.
    text = pd.Series([_spelt(cell) for cell in distinct], dtype="string")
    if (odd := ~text.str.fullmatch(_PLAIN)).any():
        text[odd] = _tidied(text[odd])
    commas = text[text.str.fullmatch(r"[-+]?[\d.]*,[\d.,]*([eE][-+]?\d+)?")]
    if len(commas):
        grouped = commas.str.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+").all()
        points = text.str.fullmatch(r"[-+]?[\d,]*\.[\d.,]*([eE][-+]?\d+)?").any()
        if points or (grouped and separator != ";") or commas.str.count(",").max() > 1:
            line = cells.index[np.argmax(codes == commas.index[0])]
            raise InputError(
                f"{path}, line {line}: the comma in '{commas.iloc[0]}' may mark decimals "
                "or thousands. Save numbers with one decimal mark and no grouping."
            )
        text = text.str.replace(",", ".")
    values = pd.to_numeric(text, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    return np.append(values, np.nan)[codes]


def _spelt(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _tidied(text: "pd.Series") -> "pd.Series":
    """Numbers as they are typed, grouped by spaces, or written by Fortran."""
    text = text.str.normalize("NFKC").str.strip().str.lstrip("'").str.replace("−", "-")
    text = text.str.replace(r"(?<=\d)[\s'’](?=\d{3}\b)", "", regex=True)
    return text.str.replace(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", regex=True)
