"""Bytes to text, however the file was saved."""

import codecs
import gzip
import zlib
from pathlib import Path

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


def read_text(path: Path, limit: int) -> str:
    """The text of a file of at most `limit` bytes unpacked, with `\\n` line ends."""
    too_large = InputError(f"{path} is larger than the limit of {limit / 1e6:,.0f} MB.")
    try:
        if path.stat().st_size > limit:
            raise too_large
        data = path.read_bytes()
        if data.startswith(_GZIP):
            with gzip.open(path) as packed:
                # Seeking unpacks without keeping anything, so a huge file costs no memory.
                if packed.seek(limit + 1) > limit:
                    raise too_large
            data = gzip.decompress(data)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} cannot be read: {error}.") from None
    text = _decode(data)
    if text is None or "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as plain text (UTF-8).")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip(_END_OF_FILE)


def _decode(data: bytes) -> str | None:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    head = data[:400]
    if not encodings and head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    # Code pages differ only outside ASCII, so a wrong one can spoil a name but never a number.
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
