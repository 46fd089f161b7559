"""The files that a config names, found beside it and made absolute."""

import glob
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mudline.config.findings import GaugeSettings
from mudline.config.simulator import WAVE_FILE, SimulatorSettings, split_option
from mudline.config.structure import StructureSettings
from mudline.config.study import Config
from mudline.errors import InputError, suggest
from mudline.text.faults import UNKNOWN, Location, SettingError, UnknownValueError
from mudline.turbine import bundled_turbines
from mudline.turbine.files import is_deck

_FILES = {
    "site": ("scatter",),
    "controller": ("file",),
    "farm": ("layout", "curves"),
    "reference": ("deck",),
    "history": (),
}
_PATTERNS = dict.fromkeys(("site", "history"), ("records", "wave_records"))


def locate(config: Config, folders: Sequence[Path]) -> tuple[Config, list[SettingError]]:
    """The config with absolute paths, and a fault for each file that is not in the `folders`."""
    finder, blocks = _Finder(folders), {}
    for name, keys in _FILES.items():
        if (block := getattr(config, name)) is None or block is UNKNOWN:
            continue
        if name not in config.model_fields_set:  # A load set needs no site.
            continue
        changes = finder.files(block, (name,), keys, _PATTERNS.get(name, ()))
        if name == "reference":
            changes["simulator"] = _simulator(block.simulator, (name, "simulator"), finder)
        if name == "history" and block.gauges is not UNKNOWN:
            changes["gauges"] = [_gauge(each, i, finder) for i, each in enumerate(block.gauges)]
        blocks[name] = block.model_copy(update=changes)
    with suppress(UnknownValueError):
        if config.structure:
            blocks["structure"] = _structure(config.structure, finder)
    with suppress(UnknownValueError):
        if isinstance(config.sizing.floor, str):
            found = finder.files(config.sizing, ("sizing",), ["floor"])
            blocks["sizing"] = config.sizing.model_copy(update=found)
    blocks["simulator"] = _simulator(config.simulator, ("simulator",), finder)
    with suppress(UnknownValueError):
        if config.turbine and config.turbine not in bundled_turbines():
            blocks["turbine"] = _turbine(config.turbine, finder)
    return config.model_copy(update=blocks), finder.faults


class _Finder:
    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders, self.faults = folders, list[SettingError]()

    def find(self, pattern: str, key: Location, required: bool = True) -> list[str]:
        try:
            found = _matches(pattern, self._folders)
        except InputError as error:
            self.refuse(key, str(error))
            return [pattern]
        if required and not found:
            where = "" if Path(pattern).is_absolute() else f" in {self._folders[0]}"
            self.refuse(key, f"no file matches '{pattern}'{where}. Check the path.")
        return found

    def refuse(self, key: Location, message: str) -> None:
        self.faults.append(SettingError(key, message))

    def beside(self, name: str, key: Location) -> str:
        """The file's path if there is one, for a name that may also mean something else."""
        return next(iter(self.find(glob.escape(name), key, required=False)), name)

    def folder_of(self, name: str) -> Path:
        options = [folder / Path(name).expanduser() for folder in self._folders]
        return next((option for option in options if option.is_dir()), options[0])

    def files(
        self, block: Any, at: Location, keys: Sequence[str] = (), patterns: Sequence[str] = ()
    ) -> dict[str, Any]:
        """The paths of those `keys`, each of which names one file, and of lists of `patterns`."""
        found: dict[str, Any] = {}
        for key in (*keys, *patterns):
            if (given := getattr(block, key)) is UNKNOWN or not given:
                continue
            if key in patterns:
                paths = (path for pattern in given for path in self.find(pattern, (*at, key)))
                found[key] = list(dict.fromkeys(paths))
            else:
                found[key] = next(iter(self.find(glob.escape(given), (*at, key))), given)
        return found


def _structure(settings: StructureSettings, finder: _Finder) -> StructureSettings:
    changes = finder.files(settings, ("structure",), ["cans"] * isinstance(settings.cans, str))
    if (soil := settings.soil) is not UNKNOWN and soil:
        tables = finder.files(soil, ("structure", "soil"), ("layers", "curves", "springs"))
        changes["soil"] = soil.model_copy(update=tables)
    return settings.model_copy(update=changes)


def _gauge(gauge: GaugeSettings, number: int, finder: _Finder) -> GaugeSettings:
    if gauge is UNKNOWN:
        return gauge
    at = "history", "gauges", number
    return gauge.model_copy(update=finder.files(gauge, at, patterns=["records"]))


def _turbine(name: str, finder: _Finder) -> Any:
    if found := finder.find(glob.escape(name), ("turbine",), required=is_deck(name)):
        return found[0]
    if not is_deck(name):
        remedy = suggest(name, bundled_turbines())
        finder.refuse(("turbine",), f"'{name}' is neither a file nor a bundled turbine. {remedy}")
    return UNKNOWN


def _simulator(settings: SimulatorSettings, at: Location, finder: _Finder) -> SimulatorSettings:
    if settings is UNKNOWN or settings.kind is UNKNOWN:
        return settings
    changes: dict[str, Any] = {}
    if settings.kind != "builtin":
        library = ["controller"] * (settings.kind == "openfast")
        changes |= finder.files(settings, at, library, ["files"])
        for key in ("openfast", "turbsim"):
            with suppress(UnknownValueError):
                changes[key] = finder.beside(getattr(settings, key), (*at, key))
    with suppress(UnknownValueError):
        if settings.kind == "command" and settings.templates:
            changes["templates"] = str(_templates(settings.templates, (*at, "templates"), finder))
        if settings.is_load_set:
            changes |= finder.files(settings, at, ["table"])
        elif settings.kind == "imported":
            output = Path(str(settings.output))
            changes["output"] = str(finder.folder_of(str(output.parent)) / output.name)
        changes |= _commands(settings, changes.get("templates"), at, finder)
    return settings.model_copy(update=changes)


def _templates(name: str, at: Location, finder: _Finder) -> Path:
    folder = finder.folder_of(name)
    if not folder.is_dir():
        finder.refuse(at, f"{folder} is no folder. Check the path.")
    elif Path.cwd().resolve().is_relative_to(folder.resolve()):
        finder.refuse(at, "holds the study itself. Give the templates a folder of their own.")
    else:
        return folder
    return UNKNOWN


def _commands(
    settings: SimulatorSettings, templates: str | None, at: Location, finder: _Finder
) -> dict[str, list[str]]:
    """A command starts in a folder of its own, where other relative paths lead nowhere."""
    run_files = {Path(name) for name in ("case.json", settings.output or "", settings.wind_file)}
    run_files |= {Path(WAVE_FILE)} if "reference" in at else set()
    if templates:
        run_files |= {path.relative_to(templates) for path in Path(templates).rglob("*")}

    def anchored(word: str, key: str) -> str:
        option, sign, value = split_option(word)
        if Path(value) in run_files:
            return word
        return option + sign + finder.beside(value, (*at, key))

    commands = {key: getattr(settings, key) for key in ("command", "wind_command")}
    return {key: [anchored(word, key) for word in argv] for key, argv in commands.items() if argv}


def _matches(pattern: str, folders: Sequence[Path]) -> list[str]:
    choices: dict[tuple[Path, ...], list[str]] = {}
    wanted = str(Path(pattern).expanduser()) if pattern.startswith("~/") else pattern
    for folder in folders:
        for spelling in (glob.escape(wanted), wanted, wanted.replace("\\", "/")):
            names = sorted(glob.glob(spelling, root_dir=folder, recursive=True))  # noqa: PTH207
            if files := [folder / name for name in names if (folder / name).is_file()]:
                choices.setdefault(tuple(path.resolve() for path in files), list(map(str, files)))
                break
    if len(choices) > 1:
        first, second, *_ = (files[0] for files in choices.values())
        raise InputError(f"'{pattern}' could be {first} or {second}. Give an absolute path.")
    return next(iter(choices.values()), [])
