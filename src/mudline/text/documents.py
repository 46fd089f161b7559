"""YAML files checked against a pydantic model, with errors that name the line and the key."""

import types
import typing
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from mudline.errors import InputError, suggest
from mudline.text.decoding import read_text

MAX_BYTES = 1_000_000
MAX_NODES = 200_000
MAX_DEPTH = 30

Location = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)


class Strict(BaseModel):
    """A frozen block of settings that refuses unknown keys and non-finite numbers."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )


@dataclass
class Document:
    """A YAML file's content, and the line of each key.

    Scalars stay text until the model gives them a type, so YAML's guesses (`010` as eight, `no`
    as false, `1:30` as ninety) never apply.
    """

    source: str
    content: Any = None
    lines: dict[Location, int] = field(default_factory=dict)

    def validate(self, model: type[Model]) -> Model:
        """The content as `model`, or an `InputError` about the first thing wrong with it."""
        try:
            return model.model_validate(self.content)
        except ValidationError as error:
            # A misspelt key also shows as a missing one; the misspelling is the cause.
            first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
            location = tuple(part for part in first["loc"] if part != "[key]")
            raise self.error(location, _explain(first, model)) from None

    def error(self, location: Location, message: str) -> InputError:
        """An error about the key at `location`, with its line where the file has it."""
        known = (location[:n] for n in range(len(location), 0, -1) if location[:n] in self.lines)
        nearest = next(known, None)
        line = f", line {self.lines[nearest]}" if nearest else ""
        key = ".".join(map(str, location))
        return InputError(f"{self.source}{line}: {key + ': ' if key else ''}{message}")

    def _convert(self, node: yaml.Node, location: Location) -> Any:
        if len(self.lines) > MAX_NODES or len(location) > MAX_DEPTH:
            raise InputError(
                f"{self.source} expands to over {MAX_NODES:,} values or {MAX_DEPTH} levels. "
                "Remove the nested YAML aliases."
            )
        self.lines.setdefault(location, node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*location, i)) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, location)
        return None if node.tag.endswith(":null") else node.value

    def _convert_mapping(self, node: yaml.MappingNode, location: Location) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = key_node.value
            if not isinstance(key, str):
                raise self.error(location, "a key must be a plain name.")
            self.lines[(*location, key)] = key_node.start_mark.line + 1
            if key in own:
                raise self.error((*location, key), "is given twice. Keep one.")
            value = self._convert(value_node, (*location, key))
            parents = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(parent, dict) for parent in parents):
                for parent in reversed(parents):
                    merged |= parent
            else:
                own[key] = value
        return merged | own


def read_document(path: Path) -> Document:
    """Parse a YAML file."""
    text = read_text(path, MAX_BYTES).replace("\xa0", " ")
    document = Document(str(path))
    try:
        node = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else 1}: not valid YAML ({error.problem}). "
            "Indent with spaces, put a space after each colon, and close quotes and brackets."
        ) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid YAML ({str(error).splitlines()[0]}). Save it as UTF-8."
        ) from None
    document.content = {} if node is None else document._convert(node, ())
    return document


def _explain(error: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind, given = error["type"], error["input"]
    if kind == "extra_forbidden":
        return f"unknown key. {suggest(str(error['loc'][-1]), _keys_at(model, error['loc'][:-1]))}"
    if kind == "missing":
        return "is required. Add it."
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind in ("model_type", "dict_type"):
        return f"must be a block of `key: value` lines, but is {_show(given)}."
    rule = error["msg"].replace("Input should", "must").replace("a valid", "a").split(", unable")[0]
    return f"{rule}, but is {_show(given)}. Correct the value."


def _show(value: Any) -> str:
    return "empty" if value is None else f"'{str(value)[:60]}'"


def _keys_at(annotation: Any, location: Location) -> list[str]:
    """The field names of the model that `location` leads to."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType, typing.Annotated):
        return [key for option in arguments for key in _keys_at(option, location)]
    if origin in (dict, list) and location:
        return _keys_at(arguments[-1], location[1:])
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        if not location:
            return list(annotation.model_fields)
        return _keys_at(annotation.model_fields[str(location[0])].annotation, location[1:])
    return []
