"""From YAML files to a checked config whose paths hold from any folder."""

import glob
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from mudline.config.simulator import WAVE_FILE, SimulatorSettings, split_option
from mudline.config.study import Config
from mudline.errors import InputError, suggest
from mudline.text.documents import Document, Location, read_document
from mudline.turbine import bundled_turbines

_CURVES = {"dnv", "environment"}, {"slopes", "log_a"}
# The key for which a block's short form stands.
_SHORT = {"curve": "dnv", "unprotected_curve": "dnv", "model": "kind"}
_FILES = {
    "site": ("scatter",),
    "controller": ("file",),
    "farm": ("layout", "curves"),
    "reference": ("deck",),
}


def load_config(*paths: str | Path, overrides: Mapping[str, Any] | None = None) -> Config:
    """Read a config. Later files, and then `overrides`, replace single keys of earlier ones.

    Relative paths are looked for beside the config files and in the working directory, and come
    back absolute, with patterns expanded.
    """
    documents = [read_document(Path(path)) for path in paths]
    for document in documents:
        if not isinstance(document.content, dict):
            raise document.error((), "must hold `key: value` lines, such as `name: my-site`.")
    content: dict[str, Any] = {}
    for layer in [*(document.content for document in documents), overrides or {}]:
        content = _merge(content, layer)
    lines = documents[0].lines if len(documents) == 1 else {}
    document = Document(" + ".join(map(str, paths)) or "The config", content, lines)
    folders = [*(Path(path).absolute().parent for path in paths), Path.cwd()]
    config = _locate(document.validate(Config), _Finder(document, folders))
    if config.scenario and config.scenario not in config.scenarios:
        remedy = suggest(config.scenario, config.scenarios) if config.scenarios else "Remove it."
        raise document.error(("scenario",), f"there is no such scenario. {remedy}")
    for name in [config.scenario] if config.scenario else config.scenarios:
        changed = _scenario(document, name, config)
        own = _locate(changed.validate(Config), _Finder(changed, folders))
        if config.scenario:
            return own
    return config


def load_scenarios(*paths: str | Path, overrides: Mapping[str, Any] | None = None) -> list[Config]:
    """The config without any scenario, and then that of each."""
    base = load_config(*paths, overrides={**(overrides or {}), "scenario": None})
    changes = ({**(overrides or {}), "scenario": name} for name in base.scenarios)
    return [base, *(load_config(*paths, overrides=own) for own in changes)]


def _scenario(document: Document, name: str, base: Config) -> Document:
    at, changes = ("scenarios", name), document.content["scenarios"][name] or {}
    if fixed := changes.keys() & {"name", "scenario", "scenarios"}:
        raise document.error((*at, min(fixed)), "is the same for all scenarios. Remove it.")
    lines = {key[2:]: line for key, line in document.lines.items() if key[:2] == at}
    content = document.content
    if isinstance(random := changes.get("reliability"), Mapping):
        # A change to a distribution or a model builds on it, also where it is a default.
        blocks = {key for key, own in random.items() if isinstance(own, Mapping)}
        present = base.reliability.model_dump(include=blocks, exclude_none=True)
        content = _merge(content, {"reliability": present})
    fatigue = changes.get("fatigue")
    is_same_structure = not changes.keys() & {"turbine", "simulator"}
    if isinstance(fatigue, Mapping) and fatigue.get("details") and is_same_structure:
        default = {} if "details" in base.fatigue.model_fields_set else base.fatigue.details
        content = _merge(content, {"fatigue": {"details": {key: {} for key in default}}})
    content = _merge(content, changes) | {"scenario": name}
    return Document(f"{document.source}, scenario {name}", content, document.lines | lines)


def _merge(base: Any, layer: Any, name: str = "") -> Any:
    """A curve or a distribution of another kind keeps none of the earlier one's parameters."""
    if name in _SHORT:
        base, layer = (
            {_SHORT[name]: own} if isinstance(own, str) else own for own in (base, layer)
        )
    if not (isinstance(base, Mapping) and isinstance(layer, Mapping)):
        return layer
    family = base.get("distribution")
    if layer.get("distribution", family) != (family or layer.get("distribution")):
        return layer
    for kinds in _CURVES, _CURVES[::-1]:
        if kinds[0] & layer.keys():
            base = {key: value for key, value in base.items() if key not in kinds[1]}
    return {**base, **{key: _merge(base.get(key), value, key) for key, value in layer.items()}}


class _Finder:
    def __init__(self, document: Document, folders: Sequence[Path]) -> None:
        self.document, self._folders = document, folders

    def find(self, pattern: str, key: Location, required: bool = True) -> list[str]:
        try:
            found = _matches(pattern, self._folders)
        except InputError as error:
            raise self.document.error(key, str(error)) from None
        if required and not found:
            where = "" if Path(pattern).is_absolute() else f" in {self._folders[0]}"
            raise self.document.error(key, f"no file matches '{pattern}'{where}. Check the path.")
        return found

    def expand(self, patterns: list[str], key: Location) -> list[str]:
        return list(dict.fromkeys(path for own in patterns for path in self.find(own, key)))

    def beside(self, name: str, key: Location) -> str:
        """The file's path if there is one, for a name that may also mean something else."""
        return next(iter(self.find(glob.escape(name), key, required=False)), name)

    def folder_of(self, name: str) -> Path:
        options = [folder / Path(name).expanduser() for folder in self._folders]
        return next((option for option in options if option.is_dir()), options[0])

    def files(self, block: BaseModel, at: Location, *keys: str) -> dict[str, str]:
        """The paths of those keys that are set, and each name one file."""
        names = {key: getattr(block, key) for key in keys}
        return {k: self.find(glob.escape(name), (*at, k))[0] for k, name in names.items() if name}


def _locate(config: Config, finder: _Finder) -> Config:
    changes: dict[str, dict[str, Any]] = {
        name: finder.files(block, (name,), *keys)
        for name, keys in _FILES.items()
        if (block := getattr(config, name))
    }
    for key in ("records", "wave_records"):
        changes["site"][key] = finder.expand(getattr(config.site, key), ("site", key))
    if config.reference:
        at = "reference", "simulator"
        changes["reference"]["simulator"] = _simulator(config.reference.simulator, at, finder)
    blocks = {name: getattr(config, name).model_copy(update=own) for name, own in changes.items()}
    blocks["simulator"] = _simulator(config.simulator, ("simulator",), finder)
    if config.turbine and config.turbine not in bundled_turbines():
        blocks["turbine"] = finder.beside(config.turbine, ("turbine",))
    return config.model_copy(update=blocks)


def _simulator(settings: SimulatorSettings, at: Location, finder: _Finder) -> SimulatorSettings:
    changes: dict[str, Any] = {}
    if settings.kind != "builtin":
        changes["files"] = finder.expand(settings.files, (*at, "files"))
        for key in ("openfast", "turbsim"):
            changes[key] = finder.beside(getattr(settings, key), (*at, key))
    if settings.kind == "openfast":
        changes |= finder.files(settings, at, "controller")
    if settings.kind == "imported":
        output = Path(str(settings.output))
        changes["output"] = str(finder.folder_of(str(output.parent)) / output.name)
    own = {Path(name) for name in ("case.json", settings.output or "", settings.wind_file)}
    own |= {Path(WAVE_FILE)} if "reference" in at else set()
    if settings.kind == "command" and settings.templates:
        templates, place = finder.folder_of(settings.templates), (*at, "templates")
        if not templates.is_dir():
            raise finder.document.error(place, f"{templates} is no folder. Check the path.")
        if Path.cwd().resolve().is_relative_to(templates.resolve()):
            raise finder.document.error(
                place, "holds the study itself. Give the templates a folder of their own."
            )
        changes["templates"] = str(templates)
        own |= {path.relative_to(templates) for path in templates.rglob("*")}

    def anchored(word: str, key: str) -> str:
        """A command starts in a folder of its own, where other relative paths lead nowhere."""
        option, sign, value = split_option(word)
        return word if Path(value) in own else option + sign + finder.beside(value, (*at, key))

    for key in ("command", "wind_command"):
        if words := getattr(settings, key):
            changes[key] = [anchored(word, key) for word in words]
    return settings.model_copy(update=changes)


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
