"""Small HDF5 files of plain arrays, of which a study writes and reads several for each run.

They are like any other of our files, but HDF5 takes a tenth of a millisecond for each array, even
through h5py's low-level interface. So a process remembers where in a file each array's bytes lie,
as HDF5 told it, and asks only once for each content and each set of shapes.
"""

import hashlib
import math
import uuid
from collections.abc import Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mudline import __version__
from mudline.store.files import FORMAT, check_format, damaged

CHECKSUM_DIGITS = 16
_INCREMENT, _LARGEST_PATTERN = 1 << 17, 1 << 18  # bytes
_MOST_PATTERNS, _MOST_LAYOUTS = 64, 10_000


class _Place(NamedTuple):
    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype


#: The place of each array, or the value of one that has none, as texts do not.
_Layout = dict[str, _Place | np.ndarray]
_layouts: dict[str, _Layout] = {}
_patterns: dict[Hashable, tuple[bytes, _Layout]] = {}


def image_of(arrays: Mapping[str, np.ndarray | str], units: Mapping[str, str]) -> tuple[bytes, str]:
    """The content of a file with these arrays, and its checksum. A name may be `group/name`."""
    given = {name: _as_array(values) for name, values in arrays.items()}
    key = tuple(
        (name, units.get(name), each.shape, tuple(each.flat) if _is_text(each) else each.dtype)
        for name, each in given.items()
    )
    if pattern := _patterns.get(key):
        filled, layout = bytearray(pattern[0]), pattern[1]
        for name, place in layout.items():
            if isinstance(place, _Place):
                filled[place.offset : place.offset + given[name].nbytes] = given[name].tobytes()
        content = bytes(filled)
    else:
        content, layout = _new_image(given, units)
        if len(content) <= _LARGEST_PATTERN:
            _remember(_patterns, key, (content, layout), _MOST_PATTERNS)
    _remember(_layouts, checksum := _checksum(content), layout, _MOST_LAYOUTS)
    return content, checksum


class ArrayFile:
    """An open file. A text is read as bytes, in an array of objects.

    With its `content`, which is known to be sound, arrays of a known `layout` are taken from that.
    """

    def __init__(self, path: Path, stack: ExitStack, content: bytes, layout: _Layout) -> None:
        self._path, self._stack, self._content, self._layout = path, stack, content, layout

    def __contains__(self, group: str) -> bool:
        is_known = any(name.startswith(f"{group}/") for name in list(self._layout))
        return is_known or self._identifier.links.exists(group.encode())

    def __getitem__(self, name: str) -> np.ndarray:
        if isinstance(place := self._layout.get(name), _Place):
            values = np.frombuffer(self._content, place.dtype, math.prod(place.shape), place.offset)
            return values.reshape(place.shape).copy()
        return self._read(name) if place is None else place.copy()

    def number(self, name: str) -> float | None:
        """An attribute of the file."""
        return _number(self._identifier, name)

    def _read(self, name: str) -> np.ndarray:
        from h5py import h5d, h5s

        dataset = h5d.open(self._identifier, name.encode())
        values = np.empty(dataset.get_space().shape, dataset.dtype)
        dataset.read(h5s.ALL, h5s.ALL, values, _types(values.dtype)[1])
        if self._content:
            self._layout[name] = _entry(dataset, values)
        return values

    @cached_property
    def _identifier(self) -> Any:
        from h5py import h5f

        try:
            file = h5f.open(bytes(self._path), h5f.ACC_RDONLY, _settings()["unlocked"])
            self._stack.callback(file.close)
            version = int(_number(file, "format"))  # type: ignore[arg-type]
        except FileNotFoundError:
            raise
        except (OSError, KeyError, ValueError, TypeError, RuntimeError):
            raise damaged(self._path) from None
        check_format(self._path, version)
        return file


@contextmanager
def read_arrays(path: Path, *, verify: bool) -> Iterator[ArrayFile]:
    """To `verify` a file of the run store is to read it whole, and test its name's checksum."""
    content, layout = b"", _Layout()
    if verify:
        if (checksum := _checksum(content := path.read_bytes())) != path.name.split(".")[-2]:
            raise damaged(path)
        _remember(_layouts, checksum, layout := _layouts.get(checksum, layout), _MOST_LAYOUTS)
    with ExitStack() as stack:
        yield ArrayFile(path, stack, content, layout)


def _new_image(arrays: Mapping[str, np.ndarray], units: Mapping[str, str]) -> tuple[bytes, _Layout]:
    from h5py import h5d, h5f, h5s

    settings, layout = _settings(), _Layout()
    lists = {"dcpl": settings["dataset"], "lcpl": settings["link"]}
    # HDF5 refuses a name that is open, even in memory.
    file = h5f.create(uuid.uuid4().hex.encode(), h5f.ACC_TRUNC, fapl=settings["in memory"])
    try:
        _attach(file, "format", np.array(FORMAT))
        _attach(file, "mudline_version", __version__)
        for name, values in arrays.items():
            stored, in_memory = _types(values.dtype)
            dataset = h5d.create(file, name.encode(), stored, _space(values.shape), **lists)
            dataset.write(h5s.ALL, h5s.ALL, values, in_memory)
            if name in units:
                _attach(dataset, "units", units[name])
            layout[name] = _entry(dataset, values)
            del dataset
        h5f.flush(file)
        return file.get_file_image(), layout
    finally:
        file.close()


def _entry(dataset: Any, values: np.ndarray) -> _Place | np.ndarray:
    if _is_text(values):
        return _texts(tuple(values.flat), values.shape)
    offset = dataset.get_offset() if values.size else None
    return values.copy() if offset is None else _Place(offset, values.shape, values.dtype)


@lru_cache(maxsize=256)
def _texts(texts: tuple[str | bytes, ...], shape: tuple[int, ...]) -> np.ndarray:
    """Most files have the same, and then share one array."""
    encoded = [text.encode() if isinstance(text, str) else text for text in texts]
    return np.array(encoded, object).reshape(shape)


def _is_text(values: np.ndarray) -> bool:
    return values.dtype.kind == "O"


def _remember(known: dict[Any, Any], key: Hashable, value: object, most: int) -> None:
    if len(known) >= most:
        known.clear()
    known[key] = value


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:CHECKSUM_DIGITS]


def _number(file: Any, name: str) -> float | None:
    from h5py import h5a

    if not h5a.exists(file, name.encode()):
        return None
    attribute = h5a.open(file, name.encode())
    attribute.read(value := np.empty(attribute.shape), _types(value.dtype)[1])
    return value.item()


def _attach(owner: Any, name: str, given: np.ndarray | str) -> None:
    from h5py import h5a

    stored, in_memory = _types((value := _as_array(given)).dtype)
    h5a.create(owner, name.encode(), stored, _space(())).write(value, in_memory)


def _as_array(given: np.ndarray | str) -> np.ndarray:
    return np.array(given, object) if isinstance(given, str) else np.asarray(given, order="C")


@lru_cache(maxsize=64)
def _space(shape: tuple[int, ...]) -> Any:
    from h5py import h5s

    return h5s.create_simple(shape) if shape else h5s.create(h5s.SCALAR)


@cache
def _types(dtype: np.dtype) -> tuple[Any, Any]:
    """HDF5's types in the file and in memory. Objects are texts of any length."""
    from h5py import h5t, string_dtype

    dtype = string_dtype() if dtype.kind == "O" else dtype
    return h5t.py_create(dtype, logical=True), h5t.py_create(dtype)


@cache
def _settings() -> dict[str, Any]:
    from h5py import h5f, h5p

    in_memory, unlocked = h5p.create(h5p.FILE_ACCESS), h5p.create(h5p.FILE_ACCESS)
    in_memory.set_fapl_core(_INCREMENT, backing_store=False)
    in_memory.set_libver_bounds(h5f.LIBVER_EARLIEST, h5f.LIBVER_LATEST)
    unlocked.set_file_locking(False, ignore_when_disabled=False)
    dataset, link = h5p.create(h5p.DATASET_CREATE), h5p.create(h5p.LINK_CREATE)
    dataset.set_obj_track_times(False)
    link.set_create_intermediate_group(True)
    return {"in memory": in_memory, "unlocked": unlocked, "dataset": dataset, "link": link}
