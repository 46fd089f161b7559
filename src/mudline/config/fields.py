"""Kinds of value that several blocks of the config share."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator


def _safe(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,63}", name):
        raise ValueError(
            f"'{name[:70]}' cannot be used as a name. Use up to 64 letters, digits, dots, hyphens "
            "and underscores, starting with a letter or a digit."
        )
    return name


def listed(value: Any) -> Any:
    """Let one value stand for a list of one."""
    return [value] if isinstance(value, str | int | float) else value


Name = Annotated[str, AfterValidator(_safe)]
Texts = Annotated[list[str], BeforeValidator(listed)]
Numbers = Annotated[list[float], BeforeValidator(listed)]
