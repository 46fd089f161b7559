"""The annual index against its target, in words."""

from typing import Any


def verdict(years: dict[str, Any]) -> str:
    index, crossing, target = years["final_index"], years["crossing"], years["target"]
    level = "" if index is None else f"{index:.2f} at the end of life; "
    if crossing is None:
        return f"{level}above {target:g} for all of {years['years'][-1]:g} years"
    return f"{level}below {target:g} from year {crossing:g}"
