"""Any solver's output, by the suffix of its name, and a foreign file named for what it is."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from mudline.errors import InputError
from mudline.outputs import bladed, hawc2, hierarchical, openfast
from mudline.outputs.delimited import read_delimited
from mudline.outputs.raw import READABLE, RawOutput, cut_short
from mudline.outputs.series import Series
from mudline.text.decoding import first_bytes
from mudline.text.signatures import HIERARCHICAL, foreign_format, refuse_foreign

Reader = Callable[[Path], RawOutput]

READERS: dict[str, Reader] = {
    r"\.outb": openfast.read_binary,
    r"\.(out|elev|elm)": openfast.read_ascii,
    r"\.sel": hawc2.read_sel,
    r"\.[%$]\d+": bladed.read_bladed,
    r"\.\$pj": bladed.read_project,
    r"\.(nc4?|cdf|h5|hdf5?)": hierarchical.read_hierarchical,
}
_OF_TEXT = (read_delimited, openfast.read_ascii)


def read_output(path: str | Path, channels: Iterable[str] | None = None) -> Series:
    """Read the output of OpenFAST, HAWC2, BHawC, Bladed, SIMA or mudline, NetCDF, or a table.

    The suffix and the content of the file at `path` tell its format. The returned `Series` is in SI
    units, with angles in degrees. `channels` limits it to those named, and `name [kN]` gives a unit
    that the file lacks. Where a file's channels differ in their times, the default is those that
    share the commonest.
    """
    return open_output(Path(path)).series(channels)


def open_output(path: Path) -> RawOutput:
    head, reader = first_bytes(path), _reader_of(path)
    if not head and reader is not bladed.read_project:
        raise cut_short(path, "it is empty, with no rows at all")
    is_packed, is_hierarchical = path.suffix.lower() == ".gz", head.startswith(HIERARCHICAL)
    if is_packed and (_reader_of(path.with_suffix("")) not in _OF_TEXT or is_hierarchical):
        raise InputError(f"{path} is packed with gzip, which only text may be. Unpack it first.")
    if reader in _OF_TEXT:
        refuse_foreign(path, READABLE)
        return hierarchical.read_hierarchical(path) if is_hierarchical else reader(path)
    try:
        return reader(path)
    except InputError:
        # Raw numbers can start like any format, so a signature counts only once reading has failed.
        for part in [] if reader is bladed.read_project else files_of(path):
            if part.is_file() and foreign_format(part):
                refuse_foreign(part, READABLE)
        raise


def files_of(path: Path) -> list[Path]:
    """The files that make up the output `path`, with the one that holds its numbers last."""
    reader = _reader_of(path)
    if reader is bladed.read_project:
        return [part for header in bladed.groups_of(path) for part in bladed.pair_of(header)]
    pairs = {hawc2.read_sel: hawc2.pair_of, bladed.read_bladed: bladed.pair_of}
    return list(pairs[reader](path)) if reader in pairs else [path]


def _reader_of(path: Path) -> Reader:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix == ".dat" and hawc2.pair_of(path)[0].exists():
        suffix = ".sel"
    readers = (read for pattern, read in READERS.items() if re.fullmatch(pattern, suffix))
    return next(readers, read_delimited)
