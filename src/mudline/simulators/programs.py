"""Finding a solver's programs and files, and identifying them by their contents."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from mudline.config.simulator import split_option
from mudline.errors import InputError
from mudline.simulators.processes import search_path

# A new release of one of these is no new solver.
_LAUNCHER = re.compile(
    r"(python|bash|sh|zsh|env|perl|julia|Rscript|octave|matlab|java|wine|mpirun)[\d.]*"
)
_SCRIPTS = (".py", ".sh", ".pl", ".jl", ".R", ".m", ".jar", ".exe")
_WRITTEN = (".log", ".out", ".jsonl")

FileStates = dict[Path, tuple[int, ...]]
_noted: ContextVar[FileStates] = ContextVar("noted")


def find_program(name: str, key: str) -> Path:
    """`key` is the setting that names it."""
    program = shutil.which(name, path=search_path())
    if program is None:
        raise InputError(
            f"simulator.{key}: '{name}' is not an executable program on PATH or beside the config. "
            "Give its path, load its module, or make it executable."
        )
    return Path(program).absolute()


def command_identity(command: Sequence[str], key: str) -> list[str]:
    """The words of a command, with the contents of files in place of their paths."""
    program = find_program(command[0], key)
    launcher = _LAUNCHER.fullmatch(program.name)
    words = [launcher[1] if launcher else digest(program)]
    for word in command[1:]:
        option, sign, _ = split_option(word)
        words.append(option + sign + digest(path) if (path := input_in(word)) else word)
    return words


def input_in(word: str) -> Path | None:
    """The file that a command's word names for the solver to read."""
    path = Path(split_option(word)[2])
    is_input = path.is_absolute() and os.path.isfile(path) and path.suffix not in _WRITTEN  # noqa: PTH113 - it never raises
    return path if is_input else None


def check_scripts(command: Sequence[str], key: str, provided: Sequence[str]) -> None:
    """Refuse a script that is neither beside the config nor among the run's own files."""
    for word in command[1:]:
        path = Path(word)
        is_there = str(path) in provided or (path.is_absolute() and path.is_file())
        if path.suffix in _SCRIPTS and not is_there and not re.search(r"[\s={]", word):
            raise InputError(f"simulator.{key}: the file '{word}' does not exist. Check the path.")


def files_identity(names: Iterable[str]) -> list[tuple[str, str]]:
    return sorted((Path(name).name, digest(Path(name))) for name in names)


def program_identity(name: str, key: str) -> list[str]:
    """An OpenFAST program's contents, and the version that it states. It may be only a wrapper."""
    program = find_program(name, key)
    contents = digest(program)
    return [contents, _version(program, contents)]


def digest(path: Path) -> str:
    """The SHA-256 of a file, which is read again only if it was written since."""
    try:
        state = _noted.get({})[path] = state_of(path)
        return _digest(path, *state)
    except OSError as error:
        raise InputError(f"The file {path} cannot be read: {error.strerror}.") from None


def state_of(path: Path) -> tuple[int, ...]:
    """Differs after any writing, even if the content and the date were put back."""
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, path.lstat().st_ctime_ns


@contextmanager
def noting_files() -> Iterator[FileStates]:
    """The states of all files whose `digest` this thread takes within."""
    states: FileStates = {}
    token = _noted.set(states)
    try:
        yield states
    finally:
        _noted.reset(token)


@lru_cache(maxsize=4096)
def _digest(path: Path, *state: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@lru_cache
def _version(program: Path, contents: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        try:
            answer = subprocess.run(
                [program, "-v"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=60,
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InputError(f"{program} does not start on this machine: {error}") from None
    if answer.returncode == 127:
        complaint = answer.stderr.decode(errors="replace").strip()
        raise InputError(f"{program} does not start: {complaint}")
    stated = re.search(rb"(OpenFAST|TurbSim)-\S+", answer.stdout)
    return stated[0].decode(errors="replace") if stated else ""
