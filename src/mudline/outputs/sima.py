"""SIMA's HDF5 export, with the results of SIMO and RIFLEX.

A signal is a dataset in nested groups, and its channel is named by that path, as in
`Model/Case/Dynamic/Line/segment_1/element_1/Axial force`. Its attributes give the units `xunit`
and `yunit`, and an even step by `start` and `delta`. One with uneven steps has two rows, x and y.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.outputs.raw import RawOutput, seconds_in
from mudline.text.tables import check_rows

_NO_SERIES = "is no time series, but a single value, an envelope or a spectrum. Choose another."


def read_sima(path: Path, file: Any, load: Callable[[str], Floats]) -> RawOutput | None:
    """The signals in the open HDF5 `file`, if it has any. `load` reads a dataset by its name."""
    import h5py

    @cache
    def even_times(start: float, delta: float, size: int) -> Floats:
        return start + delta * np.arange(size)

    times, units, others = {}, [], {}

    def visit(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or not {"delta", "yunit"} & set(item.attrs):
            return
        attrs, is_even = item.attrs, item.ndim == 1 and "delta" in item.attrs
        seconds = seconds_in(_text(attrs.get("xunit", "")) or "s" * is_even)
        is_uneven = item.ndim == 2 and len(item) == 2
        if not (seconds and (is_even or is_uneven) and item.dtype.kind in "fiu"):
            others[name] = _NO_SERIES
            return
        check_rows(item.shape[-1], f"{path}, {name}")
        if is_even:
            start, delta = (float(np.ravel(attrs.get(key, 0))[0]) for key in ("start", "delta"))
            times[name] = even_times(start * seconds, delta * seconds, len(item))
        else:
            times[name] = item[0] * seconds
        units.append(_text(attrs.get("yunit", "")))

    file.visititems(visit)
    if others and not times:
        raise InputError(
            f"{path} is a SIMA file with no time series. Export the dynamic results too."
        )
    if not (names := list(times)):
        return None

    def column(i: int) -> Floats:
        return np.atleast_2d(load(names[i]))[-1]

    return RawOutput(path, list(times.values()), names, units, column, others=others)


def _text(attribute: Any) -> str:
    """SIMA stores a text as an array of one string of bytes."""
    word = next(iter(np.ravel(attribute)), "")
    return (word.decode(errors="replace") if isinstance(word, bytes) else str(word)).strip()
