"""From YAML files to a checked config whose paths hold from any folder."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mudline.config.paths import locate
from mudline.config.reliability import ReliabilitySettings
from mudline.config.slips import config_slips, sizes_in_file
from mudline.config.study import Config
from mudline.errors import InputError, suggest
from mudline.text.documents import Document, read_document, refuse
from mudline.text.faults import (
    UNKNOWN,
    Location,
    SettingError,
    UnknownValueError,
    examine,
    is_intact,
)

# The ways to describe a curve, and a soil. A block that gives one drops the others of its base.
_ALTERNATIVES = (
    [{"dnv", "environment", "edition"}, {"slopes", "log_a"}],
    [{"layers"}, {"curves"}, {"springs"}, {"lateral", "coupling", "rocking"}],
)
# The key for which a block's short form stands.
_SHORT = {"curve": "dnv", "unprotected_curve": "dnv", "model": "kind", "marine_growth": "thickness"}
_FIXED = "name", "scenario", "scenarios"


def load_config(*paths: str | Path, overrides: Mapping[str, Any] | None = None) -> Config:
    """Read a study's YAML files, check them, and return them as one `Config`.

    Later `paths` replace single keys of earlier ones, and the nested mapping `overrides` replaces
    those of all files. If the key `scenario` is set, that scenario's changes are applied. Relative
    paths are looked for beside the config files and in the working directory, and come back
    absolute, with patterns expanded. One `InputError` lists all that is wrong.
    """
    return _load(paths, overrides or {}, {})


def load_without_site(*paths: str | Path) -> Config:
    """For what takes no run. Files without a name or a site get stand-ins for them."""
    return _load(paths, {}, {"name": "structure", "site": {"iec_class": "IB", "waves": False}})


def _load(
    paths: Sequence[str | Path], overrides: Mapping[str, Any], defaults: Mapping[str, Any]
) -> Config:
    document, messages = _read(paths, overrides)
    document.content = {**defaults, **document.content}
    folders = [*(Path(path).absolute().parent for path in paths), Path.cwd()]
    result, faults = _check(document, folders)
    base, names = result, document.content.get("scenarios")
    names = names if isinstance(names, Mapping) else {}
    chosen = "" if base.scenario is UNKNOWN else base.scenario or ""
    if chosen and chosen not in names and (names or base.scenarios is not UNKNOWN):
        remedy = suggest(chosen, names) if names else "Remove it."
        faults.append(SettingError(("scenario",), f"there is no such scenario. {remedy}"))
    messages += document.describe(faults)
    for name in [chosen] if chosen and chosen in names else names:
        if not isinstance(changes := names[name] or {}, Mapping):
            continue
        fixed = [("scenarios", name, key) for key in _FIXED if key in changes]
        cause = "is the same for all scenarios. Remove it."
        messages += document.describe(SettingError(at, cause) for at in fixed)
        changed = _scenario(document, name, base)
        config, scenario_faults = _check(changed, folders)
        new = [fault for fault in scenario_faults if _is_new(fault, changes, base, faults)]
        messages += changed.describe(new, name)
        result = config if name == chosen else result
    refuse(messages)
    return result


def load_scenarios(*paths: str | Path, overrides: Mapping[str, Any] | None = None) -> list[Config]:
    """Read a study as `load_config` does, and return a `Config` for each of its scenarios.

    The list starts with the config without any scenario. The others are in the order of the file.
    """
    base = load_config(*paths, overrides={**(overrides or {}), "scenario": None})
    changes = ({**(overrides or {}), "scenario": name} for name in base.scenarios)
    return [base, *(load_config(*paths, overrides=change) for change in changes)]


def _read(paths: Sequence[str | Path], overrides: Mapping[str, Any]) -> tuple[Document, list[str]]:
    """The files as one document, and the messages of the faults that did not stop their reading."""
    merged = Document(" + ".join(map(str, paths)) or "The config", {})
    messages, unread = [], []
    for path in paths:
        try:
            document = read_document(Path(path))
            if not isinstance(document.content, dict):
                raise document.error((), "must hold `key: value` lines, such as `name: my-site`.")
        except InputError as error:
            unread.append(str(error))
            continue
        messages += document.describe(document.faults)
        merged.content = _merge(merged.content, document.content)
        merged.lines |= document.lines
        merged.sources |= dict.fromkeys(document.lines, document.source)
    if unread:  # The other files cannot be judged without it.
        refuse(unread + messages)
    merged.content = _merge(merged.content, overrides)
    for key in _leaves(overrides) if paths else ():
        merged.lines[key], merged.sources[key] = 0, f"{merged.source}, as overridden"
    return merged, messages


def _leaves(settings: Mapping[str, Any]) -> Iterator[Location]:
    for key, value in settings.items():
        for rest in _leaves(value) if isinstance(value, Mapping) else [()]:
            yield key, *rest


def _check(document: Document, folders: Sequence[Path]) -> tuple[Config, list[SettingError]]:
    """The config, which can be used if there are no faults, and the faults."""
    config, faults = examine(Config, document.content, keep_blocks=True)
    config.origin.document = document
    config, missing = locate(config, folders)
    faults += missing
    return config, faults + config_slips(config, sizes_in_file(config, bool(faults)))


def _is_new(
    fault: SettingError, changes: Mapping[str, Any], base: Config, known: list[SettingError]
) -> bool:
    """Whether a scenario's fault is its own, and not one that it has from the base."""
    block = fault.location[0] if fault.location else ""
    if block in _FIXED:
        return False
    reach = len(fault.location)
    if not fault.is_rule and any(key[:reach] == fault.location for key in _leaves(changes)):
        return True
    if vars(base).get(str(block)) is UNKNOWN:  # It may build on a block whose name is misspelt.
        return False
    there = (earlier for earlier in known if earlier.location == fault.location)
    return not any(earlier.message == fault.message or not fault.is_rule for earlier in there)


def _scenario(document: Document, name: str, base: Config) -> Document:
    at, given = ("scenarios", name), document.content["scenarios"][name] or {}
    changes = {key: value for key, value in given.items() if key not in _FIXED}
    content = document.content
    if isinstance(random := changes.get("reliability"), Mapping):
        # A change to a distribution or a model builds on it, also where it is a default.
        for key in (key for key, setting in random.items() if isinstance(setting, Mapping)):
            block = base.reliability
            is_usable = block is not UNKNOWN and is_intact(vars(block).get(key))
            block = block if is_usable else ReliabilitySettings()
            present = {"reliability": block.model_dump(include={key}, exclude_none=True)}
            content = _merge(content, present) if is_usable else _merge(present, content)
    fatigue = changes.get("fatigue")
    is_same_structure = not changes.keys() & {"turbine", "simulator"}
    if isinstance(fatigue, Mapping) and fatigue.get("details") and is_same_structure:
        with suppress(UnknownValueError):
            default = {} if "details" in base.fatigue.model_fields_set else base.fatigue.details
            content = _merge(content, {"fatigue": {"details": {key: {} for key in default}}})
    keys = [key for key in document.lines if key[:2] == at and key[2:] and key[2] in changes]
    lines = document.lines | {key[2:]: document.lines[key] for key in keys}
    sources = document.sources | {key[2:]: document.sources[key] for key in keys}
    content = _merge(content, changes) | {"scenario": name}
    return Document(document.source, content, lines, sources, changed={key[2:] for key in keys})


def _merge(base: Any, layer: Any, name: str = "") -> Any:
    """A curve or a distribution of another kind keeps none of the earlier one's parameters."""
    if name in _SHORT:
        base = {_SHORT[name]: base} if isinstance(base, str) else base
        layer = {_SHORT[name]: layer} if isinstance(layer, str) else layer
    if name == "point_masses" or not (isinstance(base, Mapping) and isinstance(layer, Mapping)):
        return layer
    family = base.get("distribution")
    if layer.get("distribution", family) != (family or layer.get("distribution")):
        return layer
    for ways in _ALTERNATIVES:
        for way in (way for way in ways if way & layer.keys()):
            others = set.union(*ways) - way
            base = {key: value for key, value in base.items() if key not in others}
    return {**base, **{key: _merge(base.get(key), value, key) for key, value in layer.items()}}
