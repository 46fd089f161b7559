"""A turbine with some of its numbers multiplied."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from mudline.errors import InputError, suggest
from mudline.turbine.description import Turbine

# The system variables that need no `scales`, and the key of the config that gives each its value.
NAMED = {
    "scour": "structure.local_scour or structure.global_scour",
    "damping": "structure.damping",
    "marine_growth": "structure.marine_growth",
    "drag": "a floater's drag",
    "line_stiffness": "a floater's mooring lines' stiffness",
}
_KEYS = {
    "drag": ("quadratic_damping", "drag_coefficient", "axial_drag_coefficient", "drag_area"),
    "line_stiffness": ("stiffness",),
}
OF_A_FLOATER = tuple(_KEYS)


def scaled_turbine(turbine: Turbine, scales: Mapping[str, float]) -> Turbine:
    """`scales` are by key, such as `tower.damping_time`, or `NAMED`. A list is scaled whole."""
    if not scales:
        return turbine
    content = turbine.model_dump(mode="json")
    for name in (name for name in OF_A_FLOATER if name in scales):
        _scale_floater(turbine, content["floater"], name, scales[name])
    for target, factor in _spelled_out(turbine, scales):
        block: Any = content
        *parents, key = target.split(".")
        for name in (*parents, key):
            holder, known = block, block if isinstance(block, dict) else {}
            if (block := known.get(name)) is None:
                hint = suggest(name, known)
                raise InputError(f"design.variables: the turbine has no '{target}'. {hint}")
        if np.asarray(block).dtype.kind not in "fi":
            raise InputError(f"design.variables: the turbine's '{target}' is no number.")
        holder[key] = (factor * np.asarray(block)).tolist()
    try:
        return Turbine.model_validate(content)
    except ValidationError as error:
        cause = error.errors()[0]["msg"]
        raise InputError(f"design.variables: {scales} spoil the turbine: {cause}") from None


def _scale_floater(turbine: Turbine, floater: Any, name: str, factor: float) -> None:
    """The `drag` is all that is quadratic: of the hull's matrix, its members and its lines."""
    if not floater:
        raise InputError(
            f"design.variables: {name} alone is a floater's, and {turbine.name} has none. Say what "
            "it multiplies, in scales."
        )
    types = floater["moorings"]["types"].values()
    blocks = [floater, *floater["members"], *floater["plates"], *types] if name == "drag" else types
    for block in blocks:
        for key in (key for key in _KEYS[name] if block.get(key)):
            block[key] = (factor * np.asarray(block[key])).tolist()


def _spelled_out(turbine: Turbine, scales: Mapping[str, float]) -> Iterator[tuple[str, float]]:
    for name, factor in (item for item in scales.items() if item[0] not in OF_A_FLOATER):
        if not (targets := _targets(turbine, name) if name in NAMED else [name]):
            raise InputError(
                f"design.variables: {name} is a factor on that of the structure, which has none. "
                f"Give {NAMED[name]}."
            )
        yield from ((target, factor) for target in targets)


def _targets(turbine: Turbine, name: str) -> list[str]:
    pile = turbine.monopile
    if name == "scour":
        is_scoured = pile and pile.ground and pile.ground.scour
        return [f"monopile.ground.{kind}_scour" for kind in ("local", "global") if is_scoured]
    if name == "marine_growth":
        if turbine.floater and turbine.floater.moorings.marine_growth:
            return ["floater.moorings.marine_growth.thickness"]
        return ["monopile.marine_growth.thickness"] if pile and pile.marine_growth else []
    if turbine.damping:
        return [f"damping.{part}" for part, _ in turbine.damping]
    return ["tower.damping_time", *(["monopile.damping_time"] if pile else [])]
