"""From YAML files to a checked config whose paths hold from any folder."""

import glob
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mudline.config.study import Config
from mudline.errors import InputError
from mudline.text.documents import Document, Location, read_document
from mudline.turbine import bundled_turbines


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
    return _locate(document.validate(Config), document, folders)


def _merge(base: Any, layer: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(layer, Mapping)):
        return layer
    return {**base, **{key: _merge(base.get(key), value) for key, value in layer.items()}}


def _locate(config: Config, document: Document, folders: Sequence[Path]) -> Config:
    def find(pattern: str, key: Location, required: bool = True) -> list[str]:
        try:
            found = _matches(pattern, folders)
        except InputError as error:
            raise document.error(key, str(error)) from None
        if required and not found:
            where = "" if Path(pattern).is_absolute() else f" in {folders[0]}"
            raise document.error(key, f"no file matches '{pattern}'{where}. Check the path.")
        return found

    def expand(patterns: list[str], key: Location) -> list[str]:
        return list(dict.fromkeys(path for pattern in patterns for path in find(pattern, key)))

    def beside(name: str, key: Location) -> str:
        """The file's path if there is one, for a name that may also mean something else."""
        return next(iter(find(glob.escape(name), key, required=False)), name)

    def folder_of(name: str) -> Path:
        options = [folder / Path(name).expanduser() for folder in folders]
        return next((option for option in options if option.is_dir()), options[0])

    files: dict[str, Any] = {
        key: expand(getattr(config.site, key), ("site", key)) for key in ("records", "wave_records")
    }
    if config.site.scatter:
        files["scatter"] = find(glob.escape(config.site.scatter), ("site", "scatter"))[0]
    site = config.site.model_copy(update=files)
    farm, turbine = config.farm, config.turbine
    for key in ("layout", "curves"):
        if farm and (name := getattr(farm, key)):
            farm = farm.model_copy(update={key: find(glob.escape(name), ("farm", key))[0]})
    if turbine and turbine not in bundled_turbines():
        turbine = beside(turbine, ("turbine",))

    settings, changes = config.simulator, dict[str, Any]()
    if settings.kind != "builtin":
        changes["files"] = expand(settings.files, ("simulator", "files"))
        changes |= {
            key: beside(getattr(settings, key), ("simulator", key))
            for key in ("openfast", "turbsim")
        }
    if settings.kind == "openfast" and settings.controller:
        changes["controller"] = find(glob.escape(settings.controller), ("simulator", "controller"))[
            0
        ]
    if settings.kind == "imported":
        output = Path(str(settings.output))
        changes["output"] = str(folder_of(str(output.parent)) / output.name)
    own = {Path(name) for name in ("case.json", settings.output or "", settings.wind_file)}
    if settings.kind == "command" and settings.templates:
        templates = folder_of(settings.templates)
        if not templates.is_dir():
            raise document.error(
                ("simulator", "templates"), f"{templates} is no folder. Check the path."
            )
        if Path.cwd().resolve().is_relative_to(templates.resolve()):
            raise document.error(
                ("simulator", "templates"),
                "holds the study itself. Give the templates a folder of their own.",
            )
        changes["templates"] = str(templates)
        own |= {path.relative_to(templates) for path in templates.rglob("*")}

    def anchored(word: str, key: str) -> str:
        """A command starts in a folder of its own, where other relative paths lead nowhere."""
        option, sign, value = word.rpartition("=") if word.startswith("-") else ("", "", word)
        return word if Path(value) in own else option + sign + beside(value, ("simulator", key))

    for key in ("command", "wind_command"):
        if words := getattr(settings, key):
            changes[key] = [anchored(word, key) for word in words]
    blocks = {"site": site, "farm": farm, "simulator": settings.model_copy(update=changes)}
    return config.model_copy(update=blocks | {"turbine": turbine})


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
