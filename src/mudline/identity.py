"""Names and seeds that follow from content alone."""

import hashlib
import json
from collections.abc import Container
from dataclasses import MISSING, fields
from typing import Any


def fingerprint(*parts: Any) -> str:
    """Sixteen hexadecimal digits that identify JSON-like values, whatever the order of keys."""
    text = json.dumps(parts, sort_keys=True, allow_nan=False)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def without_additions(record: Any, frozen: Container[str]) -> dict[str, Any]:
    """A dataclass's values, less those that are at their default and not among the `frozen`."""
    values = {}
    for field in fields(record):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if (value := getattr(record, field.name)) != default or field.name in frozen:
            values[field.name] = value
    return values


def derive_seed(*parts: Any) -> int:
    """A seed in 1 .. 2**31 - 1, which fits the signed 32-bit integers of Fortran solvers."""
    return 1 + int(fingerprint(*parts), 16) % (2**31 - 1)
