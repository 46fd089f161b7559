"""Bytes to text, however the file was saved."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, cast

from mudline.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP = b"\x1f\x8b"
_END_OF_FILE = "\x1a"
_BLOCK = 2**23


def read_text(path: Path, limit: int) -> str:
    """The text of a file of at most `limit` bytes unpacked, with `\\n` line ends."""
    return "".join(read_pieces(path, limit))


def read_pieces(path: Path, limit: int) -> Iterator[str]:
    """That text in pieces of whole lines, so that a large file is never all in memory."""
    count_lines(path, limit)
    encoding = _encoding(path)
    with _opened(path) as raw, io.TextIOWrapper(raw, encoding) as stream:
        while piece := stream.read(_BLOCK) + stream.readline():
            if "\0" in piece:
                raise _not_text(path)
            yield piece.replace("\ufeff", "").rstrip(_END_OF_FILE)


def count_lines(path: Path, limit: int) -> int:
    """The line ends in a text file. One of over `limit` bytes unpacked is refused."""
    feeds = returns = size = 0
    with _opened(path) as stream:
        while max(size, path.stat().st_size) <= limit and (block := stream.read(_BLOCK)):
            ends = [block.count(end) if end in block else 0 for end in (b"\n", b"\r")]
            if len(block) == _BLOCK and not any(ends):
                raise InputError(f"{path} has a line over the limit of {_BLOCK / 1e6:.0f} MB.")
            feeds, returns, size = feeds + ends[0], returns + ends[1], size + len(block)
        if max(size, path.stat().st_size) > limit:
            raise too_large(path, limit)
    return max(feeds, returns)


def first_bytes(path: Path) -> bytes:
    """Enough to tell a file's format by."""
    with _opened(path) as stream:
        return stream.read(400)


def too_large(path: Path, limit: int) -> InputError:
    size = f"{limit / 1e9:g} GB" if limit >= 1e9 else f"{limit / 1e6:,.0f} MB"
    return InputError(f"{path} is larger than the limit of {size}.")


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        with path.open("rb") as raw:
            is_packed = raw.peek(2).startswith(_GZIP)
            yield cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if is_packed else raw
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} cannot be read: {cause}.") from None


def _encoding(path: Path) -> str:
    head = first_bytes(path)
    encodings = [name for mark, name in _MARKS if head.startswith(mark)][:1]
    if not encodings and head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    # Code pages differ only outside ASCII, so a wrong one can spoil a name but never a number.
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            with _opened(path) as stream:
                while block := stream.read(_BLOCK):
                    decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeError:
            continue
        return encoding
    raise _not_text(path)


def _not_text(path: Path) -> InputError:
    return InputError(f"{path} is not a text file. Save it as plain text (UTF-8).")
