"""Everything that is wrong with nested settings, and what can still be used of them.

pydantic judges a block's rules only once all of its values are right, and stops at the first rule
that is broken. Here a faulty value is replaced by `UNKNOWN`, and every rule is judged that does
not need such a value.
"""

import types
import typing
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, NoReturn, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from mudline.errors import InputError, suggest

Location = tuple[str | int, ...]
Model = TypeVar("Model", bound=BaseModel)


class SettingError(InputError):
    """What is wrong with the key at `location`. A broken rule is at the block that it holds for."""

    def __init__(self, location: Location, message: str, is_rule: bool = False) -> None:
        super().__init__(location, message, is_rule)
        self.location, self.message, self.is_rule = location, message, is_rule

    def __str__(self) -> str:
        return ": ".join(filter(None, (".".join(map(str, self.location)), self.message)))


class UnknownValueError(Exception):
    """A check needs a value that is itself at fault, so it cannot be judged."""


class _Unknown:
    def _refuse(self, *_: Any) -> NoReturn:
        raise UnknownValueError

    __getattr__ = __bool__ = __eq__ = __ne__ = __hash__ = __str__ = __format__ = _refuse
    __iter__ = __len__ = __getitem__ = __contains__ = __float__ = __index__ = __fspath__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __abs__ = __neg__ = __pow__ = _refuse
    __add__ = __radd__ = __sub__ = __rsub__ = _refuse
    __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _refuse


#: Stands for a value that is given but is at fault. Any use of it raises `UnknownValueError`.
UNKNOWN: Any = _Unknown()


def examine(
    model: type[Model], content: Any, *, keep_blocks: bool = False
) -> tuple[Model, list[SettingError]]:
    """The content as `model`, with `UNKNOWN` in place of what is at fault, and the faults.

    A block that breaks a rule is `UNKNOWN` to the blocks around it. `keep_blocks` exempts the
    model's own blocks, for a model whose rules do not rely on theirs.
    """
    try:
        return model.model_validate(content), []
    except ValidationError as error:
        faults = _reported(error, model, content)
    rules: list[SettingError] = []
    salvaged = _salvage(model, content, (), rules, 1 + keep_blocks)
    found = {(fault.location, fault.message): fault for fault in [*faults, *rules]}
    return salvaged, list(found.values())


def is_intact(value: Any) -> bool:
    """Whether nothing within it is `UNKNOWN`."""
    if isinstance(value, BaseModel):
        return is_intact(vars(value))
    return all(map(is_intact, value.values())) if isinstance(value, dict) else value is not UNKNOWN


def broken_bound(error: Mapping[str, Any]) -> str:
    """One of pydantic's errors as a clause, such as `must be less than 1, but is '5'`."""
    rule = error["msg"].split(", unable")[0].replace("Input should", "must")
    rule = rule.replace("valid integer", "whole number").replace("a valid", "a")
    return f"{rule}, but is {_show(error['input'])}"


def _reported(error: ValidationError, model: type[BaseModel], content: Any) -> list[SettingError]:
    """Those that pydantic finds, without the ones that follow from another."""
    items = [(detail, *_located(detail, model, content)) for detail in error.errors()]
    unknown = [at for detail, at, _ in items if detail["type"] == "extra_forbidden"]
    keys = ((at[:-1], str(at[-1])) for at in unknown)
    meant = {(*block, name) for block, key in keys for name in _meant(key, _keys_at(model, block))}
    # A value that fits none of several types has an error for each of them.
    around = {at[:n] for _, at, is_option in items if is_option for n in range(len(at))}
    faults: dict[Location, SettingError] = {}
    for detail, at, is_option in items:
        if not (at in meant and detail["type"] == "missing") and not (is_option and at in around):
            faults.setdefault(at, SettingError(at, _explain(detail, at, model)))
    return list(faults.values())


def _located(
    error: Mapping[str, Any], model: type[BaseModel], content: Any
) -> tuple[Location, bool]:
    """The location without the names that pydantic gives to the options of a union, and whether
    there was such a name."""
    location: Location = ()
    parts = [part for part in error["loc"] if part != "[key]"]
    for number, part in enumerate(parts, 1):
        is_given = isinstance(part, int) or (isinstance(content, dict) and part in content)
        is_last = number == len(parts) and error["type"] in ("missing", "extra_forbidden")
        kinds = _kinds_at(model, location)
        is_named = any(typing.get_origin(kind) is dict for kind in kinds)
        if is_given or is_last or is_named or part in _keys_at(model, location):
            location += (part,)
            content = content.get(part) if isinstance(content, dict) else None
    return location, len(location) < len(parts) and error["type"] != "value_error"


def _explain(error: Mapping[str, Any], at: Location, model: type[BaseModel]) -> str:
    kind = error["type"]
    if kind == "extra_forbidden":
        return f"unknown key. {suggest(str(at[-1]), _keys_at(model, at[:-1]))}"
    if kind == "missing":
        return "is required. Add it."
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind in ("model_type", "dict_type"):
        return f"must be a block of `key: value` lines, but is {_show(error['input'])}."
    return f"{broken_bound(error)}. Correct the value."


def _show(value: Any) -> str:
    return "empty" if value is None else f"'{str(value)[:60]}'"


def _meant(key: str, names: list[str]) -> list[str]:
    """The names that the message on an unknown key offers in its place."""
    offer = suggest(key, names)
    return [name for name in names if repr(name) in offer]


def _salvage(
    model: type[Model], content: Any, at: Location, broken: list[SettingError], kept: int
) -> Any:
    """Adds to the `broken` rules. A block that has one is `UNKNOWN`, below the `kept` levels."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        faulty = {detail["loc"][0] for detail in error.errors() if detail["loc"]}
    try:
        for shorthand in reversed(_validators(model, "before")):
            content = shorthand(content)
    except ValueError:
        return UNKNOWN
    if not isinstance(content, dict):
        return UNKNOWN
    values = dict.fromkeys(_in_doubt(model, content), UNKNOWN)
    for name in content.keys() & model.model_fields.keys():
        try:
            value = _expanded(model, name, content[name])
            if name in faulty:
                values[name] = _within(model, name, value, (*at, name), broken, kept - 1)
            else:
                values[name] = _adapter(model, name).validate_python([value])[0]
        except ValueError:
            values[name] = UNKNOWN
    block, count = model.model_construct(**values), len(broken)
    for rule in _validators(model, "after"):
        try:
            rule(block)
        except ValueError as error:
            broken.append(SettingError(at, str(error), is_rule=True))
        # A rule may count on an earlier one, or hand an unknown value to compiled code.
        except (UnknownValueError, ArithmeticError, LookupError, TypeError):
            continue
    return block if kept > 0 or len(broken) == count else UNKNOWN


def _in_doubt(model: type[BaseModel], content: dict[str, Any]) -> Iterator[str]:
    """The keys that are not given, and whose defaults may not be what the user meant."""
    fields = model.model_fields
    unset = {name: field for name, field in fields.items() if name not in content}
    yield from (name for name, field in unset.items() if field.is_required())
    for key in content.keys() - fields.keys():
        if meant := _meant(str(key), list(fields)):
            yield from unset.keys() & meant
            continue
        for name in (name for name, field in unset.items() if field.default is not None):
            with suppress(ValueError):
                _adapter(model, name).validate_python([_expanded(model, name, content[key])])
                yield name


def _within(
    model: type[BaseModel],
    name: str,
    value: Any,
    at: Location,
    broken: list[SettingError],
    kept: int,
) -> Any:
    """What can be used of a faulty field: the rest of a block, or of blocks by name."""
    match _kinds_at(model, (name,)):
        case [kind] if _is_model(kind):
            return _salvage(kind, value, at, broken, kept)
        case [kind] if typing.get_origin(kind) is dict and isinstance(value, dict) and value:
            if blocks := list(filter(_is_model, _options(typing.get_args(kind)[1]))):
                return {
                    key: _salvage(blocks[0], block, (*at, key), broken, kept)
                    for key, block in value.items()
                }
    return UNKNOWN


def _validators(model: type[BaseModel], mode: str) -> list[Any]:
    found = model.__pydantic_decorators__.model_validators.values()
    return [validator.func for validator in found if validator.info.mode == mode]


def _expanded(model: type[BaseModel], name: str, value: Any) -> Any:
    for validator in reversed(model.__pydantic_decorators__.field_validators.values()):
        if name in validator.info.fields and validator.info.mode == "before":
            value = validator.func(value)
    return value


@cache
def _adapter(model: type[BaseModel], name: str) -> TypeAdapter[Any]:
    """For a list that holds the field's value, as pydantic takes no settings for a bare block."""
    field = model.model_fields[name]
    kind: Any = Annotated[field.annotation, None, *field.metadata]
    return TypeAdapter(list[kind], config=model.model_config)


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _options(annotation: Any) -> list[Any]:
    """The types that a value may have, besides None."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, types.UnionType):
        return [kind for option in arguments for kind in _options(option)]
    if origin is Annotated:
        return _options(arguments[0])
    return [] if annotation is type(None) else [annotation]


def _kinds_at(annotation: Any, location: Location) -> list[Any]:
    if not location:
        return _options(annotation)
    inner = []
    for kind in _options(annotation):
        if typing.get_origin(kind) in (dict, list):
            inner.append(typing.get_args(kind)[-1])
        elif _is_model(kind) and location[0] in kind.model_fields:
            inner.append(kind.model_fields[location[0]].annotation)
    return [kind for option in inner for kind in _kinds_at(option, location[1:])]


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    """The field names of the models that `location` leads to."""
    blocks = filter(_is_model, _kinds_at(model, location))
    return list(dict.fromkeys(key for block in blocks for key in block.model_fields))
