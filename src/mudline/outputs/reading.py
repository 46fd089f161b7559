"""Any solver's output, by the suffix of its name."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from mudline.outputs import bladed, hawc2, hierarchical, openfast
from mudline.outputs.delimited import read_delimited
from mudline.outputs.raw import RawOutput
from mudline.outputs.series import Series

READERS: dict[str, Callable[[Path], RawOutput]] = {
    r"\.outb": openfast.read_binary,
    r"\.out": openfast.read_ascii,
    r"\.sel": hawc2.read_sel,
    r"\.[%$]\d+": bladed.read_bladed,
    r"\.(nc4?|cdf|h5|hdf5?)": hierarchical.read_hierarchical,
}


def read_output(path: str | Path, channels: Iterable[str] | None = None) -> Series:
    """Read OpenFAST's, HAWC2's or Bladed's output, NetCDF, or any other file as a delimited table.

    The result is in SI units, with angles in degrees. `channels` limits it to those named.
    """
    return open_output(Path(path)).series(channels)


def open_output(path: Path) -> RawOutput:
    suffix = path.suffix.lower()
    if suffix == ".dat" and any(path.with_suffix(other).exists() for other in (".sel", ".SEL")):
        suffix = ".sel"
    reader = next(
        (read for pattern, read in READERS.items() if re.fullmatch(pattern, suffix)), read_delimited
    )
    return reader(path)
