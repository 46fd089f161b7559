"""Names and seeds that follow from content alone."""

import hashlib
import json
from typing import Any


def fingerprint(*parts: Any) -> str:
    """Sixteen hexadecimal digits that identify JSON-like values, whatever the order of keys."""
    text = json.dumps(parts, sort_keys=True, allow_nan=False)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def derive_seed(*parts: Any) -> int:
    """A seed in 1 .. 2**31 - 1, which fits the signed 32-bit integers of Fortran solvers."""
    return 1 + int(fingerprint(*parts), 16) % (2**31 - 1)
