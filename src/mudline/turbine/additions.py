"""Keys that turbine files have gained since format 1 was released.

Stored runs are named by their turbine's fingerprint. Such a key enters it only where it differs
from its default, so a file without the key keeps its runs.
"""

from typing import Any

from pydantic import BaseModel, Field

_MARK = {"added": True}


def added(default: Any) -> Any:
    """A field whose default is what the model did before it had the key."""
    return Field(default, json_schema_extra=dict(_MARK))


def unused_additions(block: BaseModel) -> dict[str, Any]:
    """The added keys that are at their defaults, at any depth, in the form of pydantic's
    `exclude`."""
    unused: dict[str, Any] = {}
    for name, field in type(block).model_fields.items():
        value = getattr(block, name)
        if field.json_schema_extra == _MARK and value == field.default:
            unused[name] = True
        elif isinstance(value, BaseModel):
            unused[name] = unused_additions(value)
    return unused
