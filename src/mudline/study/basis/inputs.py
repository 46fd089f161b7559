"""The files that a config names, known by the content that was read."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mudline.config import Config
from mudline.errors import InputError
from mudline.simulators.kinds import capabilities_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.programs import FileStates, digest, input_in, noting_files
from mudline.study.basis.turbines import deck_of
from mudline.text.decoding import first_bytes, too_large
from mudline.text.tables import MAX_BYTES

Inputs = list[dict[str, str]]


class ChangedInputError(InputError):
    def __init__(self, path: str | Path) -> None:
        super().__init__(
            f"{path} was changed while the study was reading it, so nothing was made of it. "
            "Start again once the file is as it should be."
        )


def inputs_of(config: Config) -> Inputs:
    """The `role`, the `file` and the present `sha256` of each."""
    in_service = config.history.files if config.history else []
    for path in map(Path, [*config.site.files, *in_service]):
        # Of a NetCDF file only a part is read. Any other is refused before it is read whole.
        is_large = path.is_file() and path.stat().st_size > MAX_BYTES
        if is_large and not first_bytes(path).startswith((b"CDF", b"\x89HDF")):
            raise too_large(path, MAX_BYTES)
    files: dict[str, list[str | Path | None]] = {
        "history": [Path(name).absolute() for name in in_service],
        "site": [Path(name).absolute() for name in config.site.files],
        "turbine": [config.turbine, config.controller.file if config.controller else None],
        "structure": [*config.structure.files] if config.structure else [],
        "sizing": [floor] if isinstance(floor := config.sizing.floor, str) else [],
        "farm": [config.farm.layout, config.farm.curves] if config.farm else [],
        "load set": [config.simulator.table] if config.simulator.is_load_set else [],
        "solver": [],
    }
    simulators = [(config.simulator, config.turbine)]
    if reference := config.reference:
        simulators.append((reference.simulator, reference.deck or config.turbine))
    for settings, turbine in simulators:
        files["turbine"] += Deck(deck).files if (deck := deck_of(turbine)) else []
        if capabilities_of(settings).is_external:
            words = [*(settings.command or []), *(settings.wind_command or [])]
            files["solver"] += [settings.controller, settings.openfast, *settings.files]
            files["solver"] += map(input_in, words)
            if settings.templates:
                files["solver"] += sorted(Path(settings.templates).rglob("*"))
    roles = {Path(name): role for role, names in files.items() for name in names if name}
    return [
        {"role": role, "file": str(path), "sha256": digest(path)}
        for path, role in roles.items()
        if path.is_absolute() and path.is_file()
    ]


def record_sums(files: list[str], inputs: Inputs) -> dict[str, str | None]:
    """The checksum of each of these files."""
    sums = {row["file"]: row["sha256"] for row in inputs}
    return {name: sums.get(str(Path(name).absolute())) for name in files}


@contextmanager
def reading_inputs(config: Config) -> Iterator[Inputs]:
    """The inputs, and an error unless they hold for whatever is read within."""
    inputs: Inputs = []
    # The reader that comes next has more to say about a faulty file.
    with noting_files() as before, suppress(InputError):
        inputs = inputs_of(config)
    yield inputs
    with noting_files() as after:
        inputs_of(config)
    if changed := differing(before, after):
        raise ChangedInputError(changed[0])


@contextmanager
def reading_records(sums: dict[str, str | None]) -> Iterator[None]:
    """An error unless the files have these checksums, from before the reading until after it."""

    def look() -> FileStates:
        with noting_files() as states:
            for name, known in sums.items():
                if digest(Path(name)) != known:
                    raise ChangedInputError(name)
        return states

    before = look()
    yield
    if changed := differing(before, look()):
        raise ChangedInputError(changed[0])


def differing(before: FileStates, after: FileStates) -> list[Path]:
    return sorted(path for path in before | after if before.get(path) != after.get(path))


def change_warnings(inputs: Inputs) -> list[str]:
    """For the files that no longer have the content that was read."""

    def is_same(row: dict[str, str]) -> bool:
        with suppress(InputError):
            return digest(Path(row["file"])) == row["sha256"]
        return False

    return [
        f"{row['file']} was changed or removed while the study ran. These results, and the "
        "checksum among the inputs, are those of its earlier content. Run the study again to use "
        "the new content."
        for row in inputs
        if not is_same(row)
    ]
