"""Claims keep two processes, perhaps on two machines, from doing the same work.

A claim is a file that its owner keeps touching. File locks would be simpler, but they are not
dependable on NFS and Lustre. No result depends on a claim: at worst some work is done twice.
"""

import json
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from mudline.store.files import FORMAT, WriteError

STALE_AFTER = 120.0  # s without a touch
_TOUCH_EVERY = 15.0
_WRITTEN_WITHIN = 2.0
_POLL = 0.2


class Claim:
    def __init__(self, path: Path) -> None:
        self.path = path

    def holder(self) -> str | None:
        """Who holds the claim, or None if nobody alive does."""
        try:
            text, age = self.path.read_text(), time.time() - self.path.stat().st_mtime
        except FileNotFoundError:
            return None
        try:
            owner = json.loads(text)
            alive = _is_alive(owner) if owner["machine"] == _machine() else age < STALE_AFTER
            return f"process {owner['pid']} on {owner['machine'][0]}" if alive else None
        except (ValueError, KeyError, TypeError):
            return "a process that is starting" if abs(age) < _WRITTEN_WITHIN else None

    def acquire(self) -> bool:
        """Take the claim if it is free, and keep it until `release` or this process's end."""
        if self.path.exists():
            if self.holder():
                return False
            self.path.unlink(missing_ok=True)
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("x") as stream:
                stream.write(_owner(os.getpid()))
        except FileExistsError:
            return False
        except OSError as error:
            raise WriteError(self.path, error) from None
        _held.add(self)
        _start_touching(os.getpid())
        return True

    def release(self) -> None:
        _held.discard(self)
        self.path.unlink(missing_ok=True)


_held: set[Claim] = set()


@cache
def _start_touching(pid: int) -> None:
    """One thread keeps all of a process's claims fresh, as most last less than a second."""

    def touch() -> None:
        while True:
            time.sleep(_TOUCH_EVERY)
            for claim in _held.copy():
                with suppress(OSError):
                    os.utime(claim.path)

    threading.Thread(target=touch, daemon=True).start()


@cache
def _owner(pid: int) -> str:
    started = _started(psutil.Process(pid))
    return json.dumps({"format": FORMAT, "machine": _machine(), "pid": pid, "started": started})


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Wait for a claim, and hold it."""
    claim = Claim(path)
    while not claim.acquire():
        time.sleep(_POLL)
    try:
        yield
    finally:
        claim.release()


def _machine() -> list[Any]:
    """Equal for processes that can see each other. Containers may share a host name."""
    namespace = Path("/proc/self/ns/pid")
    return [socket.gethostname(), namespace.stat().st_ino if namespace.exists() else 0]


def _started(process: psutil.Process) -> float:
    """Seconds after boot, which no change of the clock moves."""
    return process.create_time() - psutil.boot_time()


def _is_alive(owner: dict[str, Any]) -> bool:
    try:
        process = psutil.Process(owner["pid"])
        is_same = abs(_started(process) - owner["started"]) < 2
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
