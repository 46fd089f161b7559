"""Writing a file whole or not at all, stamped with its format."""

import errno
import io
import json
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mudline import __version__
from mudline.errors import MudlineError
from mudline.text.writing import as_text, csv_text

if TYPE_CHECKING:
    import h5py
    import pandas as pd
    import xarray as xr

FORMAT = 1
TEMPORARY = ".part"
_REMEMBERED_BYTES = 4_000_000
_REMEDY = "Delete it, and start again."


class DamagedFileError(MudlineError):
    """A stored file is not what was written."""


class WriteError(MudlineError):
    """The disk took no more."""

    def __init__(self, path: Path, error: OSError) -> None:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Free some space (`mudline clean` can help)" if full else "Check the folder"
        super().__init__(
            f"{path} could not be written: {error.strerror}. {remedy}, and start again. Every "
            "stored run is kept."
        )


def damaged(path: Path) -> DamagedFileError:
    return DamagedFileError(f"{path} is damaged. {_REMEDY}")


@contextmanager
def scratch_name(path: Path) -> Iterator[Path]:
    """A name beside `path` that no other writer has. A file left under it is removed."""
    temporary = path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}{TEMPORARY}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
    except OSError as error:
        raise WriteError(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_bytes(path: Path, data: bytes | memoryview) -> None:
    with scratch_name(path) as temporary:
        temporary.write_bytes(data)
        temporary.replace(path)


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    text = json.dumps({"format": FORMAT, **content}, indent=2, allow_nan=False, ensure_ascii=False)
    write_bytes(path, f"{text}\n".encode())


def write_table(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    _write_csv(path, csv_text([{**row, "format": FORMAT} for row in rows]))


def write_frame(path: Path, table: "pd.DataFrame") -> None:
    """For a long table, whose numbers keep nine digits."""
    texts = table.select_dtypes(exclude="number")
    safe = {
        name: texts[name].map({each: as_text(each) for each in texts[name].unique()})
        for name in texts
    }
    table = table.assign(**safe, format=FORMAT)
    _write_csv(path, table.to_csv(index=False, float_format="%.9g", lineterminator="\n"))


def _write_csv(path: Path, text: str) -> None:
    """With the mark by which Excel knows UTF-8, where the text needs it."""
    write_bytes(path, text.encode("ascii" if text.isascii() else "utf-8-sig"))


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
        check_format(path, content["format"])
    except (ValueError, KeyError, TypeError):
        raise damaged(path) from None
    return content


def check_format(path: Path, version: int) -> None:
    if version > FORMAT:
        raise MudlineError(
            f"{path} has format {version}, and this mudline reads up to {FORMAT}. Upgrade mudline."
        )


class _GuardedStream:
    """Holds back a write error until the file is closed: HDF5 can crash on one while closing."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def write(self, data: memoryview) -> int:
        rest = memoryview(data).cast("B")
        try:
            while rest and not self.error:
                rest = rest[self._stream.write(rest) :]
        except OSError as error:
            self.error = error
        return len(data)

    def truncate(self, size: int) -> None:
        try:
            self._stream.truncate(size)
        except OSError as error:
            self.error = self.error or error

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def new_hdf5(path: Path) -> Iterator["h5py.File"]:
    """An HDF5 file at exactly `path`. Python does the writing, so nothing is locked."""
    import h5py

    with path.open("w+b", buffering=0) as raw:
        stream = _GuardedStream(raw)
        try:
            with h5py.File(stream, "w") as file:
                file.attrs.update(format=FORMAT, mudline_version=__version__)
                yield file
        finally:
            if stream.error:
                raise stream.error


@contextmanager
def write_hdf5(path: Path) -> Iterator["h5py.File"]:
    """An HDF5 file that appears at `path` once it is complete."""
    with scratch_name(path) as temporary:
        with new_hdf5(temporary) as file:
            yield file
        temporary.replace(path)


def read_hdf5(path: Path) -> "h5py.File":
    """Open an HDF5 or NetCDF file of ours."""
    import h5py

    try:
        file = h5py.File(path, "r", locking=False)
        check_format(path, int(file.attrs["format"].item()))
    except FileNotFoundError:
        raise
    except (OSError, KeyError):
        raise damaged(path) from None
    return file


def write_netcdf(path: Path, dataset: "xr.Dataset", **notes: Any) -> None:
    """Write NetCDF-4. Each of `notes` becomes an attribute that holds JSON."""
    attributes = {name: json.dumps(value, allow_nan=False) for name, value in notes.items()}
    stamped = dataset.assign_attrs(format=FORMAT, mudline_version=__version__, **attributes)
    write_bytes(path, stamped.to_netcdf(engine="h5netcdf"))


def read_netcdf(path: Path) -> "xr.Dataset":
    try:
        content = path.read_bytes()
        is_small = len(content) <= _REMEMBERED_BYTES
        dataset = _remembered(content).copy(deep=True) if is_small else _parsed(content)
        check_format(path, int(dataset.attrs["format"]))
    except (OSError, KeyError, ValueError):
        raise DamagedFileError(f"{path} is damaged or missing. {_REMEDY}") from None
    return dataset


def _parsed(content: bytes) -> "xr.Dataset":
    import xarray as xr

    return xr.load_dataset(io.BytesIO(content), engine="h5netcdf", decode_timedelta=False)


# Several of a worker's jobs read the same file, and even a small one is slow to parse.
_remembered = lru_cache(maxsize=4)(_parsed)


def note(dataset: "xr.Dataset", name: str) -> Any:
    """One of the notes that `write_netcdf` stored."""
    return json.loads(dataset.attrs[name])
