"""YAML files checked against a pydantic model, with errors that name the line and the key."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ConfigDict

from mudline.errors import InputError
from mudline.text.decoding import read_text
from mudline.text.faults import Location, Model, SettingError, examine

MAX_BYTES = 1_000_000
MAX_NODES = 200_000
MAX_DEPTH = 30
_MOST_LISTED, _MOST_OF_A_LIST = 100, 5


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
    as false, `1:30` as ninety) never apply. `sources` has the file of each key, where the content
    is merged from several. `faults` are those that were met in parsing. `changed` are the keys
    that a scenario sets, which are blamed before others.
    """

    source: str
    content: Any = None
    lines: dict[Location, int] = field(default_factory=dict)
    sources: dict[Location, str] = field(default_factory=dict)
    faults: list[SettingError] = field(default_factory=list)
    changed: set[Location] = field(default_factory=set)

    def validate(self, model: type[Model]) -> Model:
        """The content as `model`, or one `InputError` about all that is wrong with it."""
        result, faults = examine(model, self.content)
        refuse(self.describe([*self.faults, *faults]))
        return result

    def error(self, location: Location, message: str) -> InputError:
        """An error about the key at `location`, with its line where the file has it."""
        return InputError(*self.describe([SettingError(location, message)]))

    def describe(self, faults: Iterable[SettingError], scenario: str = "") -> list[str]:
        """A message for each fault, with its file and line, in the order of the lines."""
        messages, in_list = [], Counter[Location]()
        placed = [(*self.place(fault), fault) for fault in faults]
        for source, line, fault in sorted(placed, key=lambda entry: entry[:2]):
            where = [source, scenario and f"scenario {scenario}", f"line {line}" * bool(line)]
            messages.append(f"{', '.join(filter(None, where))}: {fault}")
            if fault.location and isinstance(fault.location[-1], int):
                in_list[fault.location[:-1]] += 1
                if (count := in_list[fault.location[:-1]]) == _MOST_OF_A_LIST + 1:
                    messages[-1] += " The rest of this list is not checked."
                elif count > _MOST_OF_A_LIST:
                    messages.pop()
        return messages

    def place(self, fault: SettingError) -> tuple[str, int]:
        """The file and the line of its key, or else of the nearest block around. 0 is no line.

        A broken rule is at the first key of its block that its message names.
        """
        at, words = fault.location, re.findall(r"\w+(?:\.\w+)*", fault.message) * fault.is_rule
        keys = [*((*at, *word.split(".")) for word in words), at]
        keys += [key[:n] for key in keys[::-1] for n in range(len(key) - 1, 0, -1)]
        keys.sort(key=lambda key: key not in self.changed or len(key) < len(at))
        nearest = next((key for key in keys if key in self.lines), None)
        if not nearest:
            return self.source, 0
        return self.sources.get(nearest, self.source), self.lines[nearest]

    def _convert(self, node: yaml.Node, location: Location) -> Any:
        if len(self.lines) + len(self.faults) > MAX_NODES or len(location) > MAX_DEPTH:
            limits = f"{MAX_NODES:,} values or {MAX_DEPTH} levels"
            remedy = "Remove the nested YAML aliases."
            raise InputError(f"{self.source} expands to over {limits}. {remedy}")
        self.lines.setdefault(location, node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*location, i)) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, location)
        return None if node.tag.endswith(":null") else node.value

    def _convert_mapping(self, node: yaml.MappingNode, location: Location) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        given: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = key_node.value
            if not isinstance(key, str):
                raise self.error(location, "a key must be a plain name.")
            self.lines[(*location, key)] = key_node.start_mark.line + 1
            if key in given:
                self.faults.append(SettingError((*location, key), "is given twice. Keep one."))
            value = self._convert(value_node, (*location, key))
            parents = value if isinstance(value, list) else [value]
            if key == "<<" and all(isinstance(parent, dict) for parent in parents):
                for parent in reversed(parents):
                    merged |= parent
            elif isinstance(given.get(key), dict) and isinstance(value, dict):
                given[key] |= value  # So that what the first block gives is not called missing.
            else:
                given[key] = value
        return merged | given


class ListedError(InputError):
    """Several errors, each of which has one of the `messages`."""

    def __init__(self, messages: list[str]) -> None:
        super().__init__(messages)
        self.messages = messages

    def __str__(self) -> str:
        rest = len(self.messages) - _MOST_LISTED
        lines = [*self.messages[:_MOST_LISTED], *[f"And {rest:,} more."] * (rest > 0)]
        return "\n  ".join([f"There are {len(self.messages):,} errors.", *lines])


def messages_of(error: InputError) -> list[str]:
    return error.messages if isinstance(error, ListedError) else [str(error)]


def refuse(messages: Sequence[str]) -> None:
    """Raise one `InputError` that lists the messages, if there are any."""
    if len(messages := list(dict.fromkeys(messages))) == 1:
        raise InputError(messages[0])
    if messages:
        raise ListedError(messages)


def read_document(path: Path, most_bytes: int = MAX_BYTES) -> Document:
    """Parse a YAML file."""
    text = read_text(path, most_bytes).replace("\xa0", " ")
    document = Document(str(path))
    try:
        node = _parsed(text)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        raise InputError(
            f"{path}, line {mark.line + 1 if mark else 1}: not valid YAML ({error.problem}). "
            "Indent with spaces, put a space after each colon, and close quotes and brackets."
        ) from None
    except (yaml.YAMLError, RecursionError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{path} is not valid YAML ({cause}). Save it as UTF-8.") from None
    document.content = {} if node is None else document._convert(node, ())
    return document


@lru_cache(maxsize=8)
def _parsed(text: str) -> yaml.Node | None:
    """A turbine's file is slow to parse, and is read several times. No caller changes the nodes."""
    return yaml.compose(text, Loader=yaml.SafeLoader)
