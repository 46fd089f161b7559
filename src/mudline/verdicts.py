"""What the stages, the report and the command line must read alike from the results."""

from typing import Any

from mudline.arrays import Floats


def worst_azimuth(damage: Floats) -> int:
    """Opposite sides of a tube in pure bending tie, and rounding must not choose between them."""
    return int((damage >= damage.max() * (1 - 1e-9)).argmax())


def verdict(years: dict[str, Any]) -> str:
    """The annual index against its target, in words."""
    index, crossing, target = years["final_index"], years["crossing"], years["target"]
    level = "" if index is None else f"{index:.2f} at the end of life; "
    if crossing is None:
        return f"{level}above {target:g} for all of {years['years'][-1]:g} years"
    return f"{level}below {target:g} from year {crossing:g}"
