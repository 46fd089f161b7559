"""The config's manual page and JSON Schema, made from its definition: `make docs`."""

import json
import sys
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from mudline.config.study import Config

_INTRODUCTION = """\
# Config reference

`make docs` writes this page, and [a JSON Schema](config.schema.json) for editors, from the code.
Only `name` and `site` are required. Unknown keys are refused. Relative paths are looked for
beside the config file and in the working directory.
"""


def pages() -> dict[str, str]:
    """The text of each generated file, by name."""
    seen: set[type[BaseModel]] = set()
    lines = [_INTRODUCTION]
    for name, field in Config.model_fields.items():
        block = _block(field.annotation)
        rows = _rows(block, "", seen) if block else [_row(name, field)]
        lines += [f"## `{name}`\n", *([f"{field.description}\n"] if block else [])]
        lines += ["| Key | Default | Meaning |", "|---|---|---|", *rows, ""]
    schema = json.dumps(Config.model_json_schema(), indent=2, ensure_ascii=False)
    return {"config.md": "\n".join(lines), "config.schema.json": schema + "\n"}


def _rows(model: type[BaseModel], prefix: str, seen: set[type[BaseModel]]) -> Iterator[str]:
    seen.add(model)
    for name, field in model.model_fields.items():
        yield _row(prefix + name, field)
        if (block := _block(field.annotation)) and block not in seen:
            named = ".<name>" if typing.get_origin(field.annotation) is dict else ""
            yield from _rows(block, f"{prefix}{name}{named}.", seen)


def _row(key: str, field: FieldInfo) -> str:
    default = field.default
    if isinstance(default, BaseModel):
        default = default.model_dump(exclude_defaults=True)
    text = "required" if field.is_required() else ""
    if not text and default not in (None, {}) and typing.get_origin(field.annotation) is not dict:
        as_list = yaml.safe_dump([default], default_flow_style=True, sort_keys=False, width=200)
        text = f"`{as_list.strip()[1:-1]}`"
    choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
    meaning = " ".join(str(field.description).split())  # A line break would end the table.
    return f"| `{key}` | {text} | {meaning}{f' Choices: {choices}.' if choices else ''} |"


def _block(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_block, typing.get_args(annotation))), None)


def _choices(annotation: Any) -> list[str]:
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [choice for part in typing.get_args(annotation) for choice in _choices(part)]


if __name__ == "__main__":
    for file_name, content in pages().items():
        Path(sys.argv[1], file_name).write_text(content, encoding="utf-8")
