"""Kinds of value that several blocks of the config share."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, WrapValidator

from mudline.text.faults import broken_bound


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


def accepted() -> Any:
    """The field `accept` of a block. It is left out of a dump while it is empty, so that stored
    results, which are named by their settings, keep their names."""
    return Field([], exclude_if=lambda names: not names)


def later(default: Any = None) -> Any:
    """A field that format 1 lacks. For the same reason, it is left out while at its default."""
    return Field(default, exclude_if=lambda value: value == default)


def how_to_accept(block: str, name: str, accepted: Iterable[str] = ()) -> str:
    """The sentence that ends an error about something that is unusual, but may be meant."""
    return f"If it is meant, set `accept: [{', '.join([*accepted, name])}]` in {block}."


def perhaps_in(**units: float) -> WrapValidator:
    """For a number beyond its bounds, names the `units` that would explain it. Each has its
    factor to the key's own unit."""

    def validate(value: Any, handler: Callable[[Any], Any]) -> Any:
        try:
            return handler(value)
        except ValidationError as error:
            remedies = []
            for unit, factor in units.items():
                with suppress(ValueError, TypeError):
                    number = float(str(value).strip("±%") if unit == "percent" else value)
                    remedies.append(f"in {unit}, give {handler(number * factor):.10g}")
            if not remedies:
                raise
            cause = broken_bound(error.errors()[0])
            raise ValueError(f"{cause}. If that is {'; if '.join(remedies)}.") from None

    return WrapValidator(validate)


Listed = BeforeValidator(listed)
Name = Annotated[str, AfterValidator(_safe)]
Texts = Annotated[list[str], Listed]
Numbers = Annotated[list[float], Listed]
Millimetres, Percent = perhaps_in(millimetres=1e-3), perhaps_in(percent=0.01)
