"""Saying that code is being compiled. Unlike `compiled`, this is quick to import."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

NEWS = (
    "Compiling the numerical code for this processor. That takes up to a minute, and is done once "
    "for each installation."
)
_waiting: list[Callable[[str], None]] = []


@contextmanager
def announcing(say: Callable[[str], None] | None = None) -> Iterator[None]:
    """If any thread compiles within, `say` so once, by default on standard error."""
    _waiting.append(say := say or partial(print, file=sys.stderr, flush=True))
    try:
        yield
    finally:
        _waiting[:] = [other for other in _waiting if other is not say]


def announce() -> None:
    while _waiting:
        _waiting.pop()(NEWS)
