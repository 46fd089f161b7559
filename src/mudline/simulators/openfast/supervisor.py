"""The library that is built from `supervisor.c`, and kept for machines that have no compiler."""

import hashlib
import os
import platform
import shlex
import subprocess
import tempfile
from pathlib import Path

from mudline.errors import InputError
from mudline.simulators.processes import search_path

_SOURCE = Path(__file__).with_suffix(".c")
_WHY = "In OpenFAST, a start-up and a normal stop need a small library that mudline builds once"
_REMEDY = (
    "Install a C compiler, such as gcc, or name one in the environment variable CC. Or set "
    "operation.events to false."
)


def supervisor_library() -> Path:
    """Build it, unless that was done for this source and this kind of machine."""
    kind = hashlib.sha256(_SOURCE.read_bytes() + repr(platform.libc_ver()).encode()).hexdigest()
    name = f"supervisor-{platform.system()}-{platform.machine()}-{kind[:12]}.so"
    places = [folder / name for folder in _caches()]
    if built := next(filter(os.path.isfile, places), None):
        return built
    for place in places:
        try:
            place.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=place.parent) as folder:
                _compile(Path(folder) / name)
                return (Path(folder) / name).replace(place)
        except OSError:
            continue
    cause = f"{_WHY}, but it cannot be written to {places[-1].parent}."
    raise InputError(f"{cause} Set XDG_CACHE_HOME to a folder of your own.")


def _caches() -> list[Path]:
    """Where numba keeps its builds too: beside the source, or else in the user's cache."""
    own = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 - it never raises
    return [_SOURCE.with_name("__pycache__"), Path(own) / "mudline"]


def _compile(target: Path) -> None:
    compiler = os.environ.get("CC", "").strip() or "cc"
    options = "-O1", "-shared", "-fPIC", "-o", str(target), str(_SOURCE), "-lm", "-ldl"
    try:
        answer = subprocess.run(
            [*shlex.split(compiler), *options],
            env={**os.environ, "PATH": search_path()},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=120,
            check=False,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired):
        raise InputError(f"{_WHY}, but '{compiler}' does not run. {_REMEDY}") from None
    if answer.returncode or not target.is_file():
        complaint = answer.stderr.decode(errors="replace").strip()[-400:]
        raise InputError(f"{_WHY}, but '{compiler}' failed: {complaint}\n{_REMEDY}")
