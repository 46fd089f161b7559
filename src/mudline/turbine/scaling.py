"""A turbine with some of its numbers multiplied."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError

from mudline.errors import InputError, suggest
from mudline.turbine.description import Turbine


def scaled_turbine(turbine: Turbine, scales: Mapping[str, float]) -> Turbine:
    """`scales` are by key, such as `tower.damping_time`. A list is scaled as a whole."""
    if not scales:
        return turbine
    content = turbine.model_dump(mode="json")
    for target, factor in scales.items():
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
