"""What the stages, the report and the command line must read alike from the results."""

from statistics import NormalDist
from typing import Any

from mudline.arrays import Floats

_PROVISO = ", if it survives its initial damage"


def worst_azimuth(damage: Floats) -> int:
    """Opposite sides of a tube in pure bending tie, and rounding must not choose between them."""
    return int((damage >= damage.max() * (1 - 1e-9)).argmax())


def verdict(years: dict[str, Any]) -> str:
    """The annual index against its target, in words."""
    index, crossing, target = years["final_index"], years["crossing"], years["target"]
    level = "" if index is None else f"{index:.2f} at the end of life; "
    proviso = _PROVISO * fails_before_service(years)
    if crossing is None:
        return f"{level}above {target:g} for all of {years['years'][-1]:g} years{proviso}"
    return f"{level}below {target:g} from year {crossing:g}{proviso}"


def shortfall(years: dict[str, Any], lifetime: float) -> str:
    """How the target is missed within the lifetime, or nothing if it is met."""
    crossing, target = years["crossing"], years["target"]
    if crossing is not None and crossing <= lifetime:
        return f"below {target:g} from year {crossing:g}"
    return f"misses {target:g} before service" * fails_before_service(years)


def fails_before_service(years: dict[str, Any]) -> bool:
    """Whether the initial damage alone is more likely to fail it than a year may be."""
    return bool(years["initial_pf"] > NormalDist().cdf(-years["target"]))


def shortfalls(models: dict[str, Any], lifetime: float) -> str:
    """Likewise for each model that misses it."""
    found = {
        name: shortfall(own["years"], lifetime) for name, own in models.items() if "years" in own
    }
    return "; ".join(f"{name}: {words}" for name, words in found.items() if words)


def danger(detail: dict[str, Any]) -> tuple[float, float]:
    """Details and turbines rank by the largest probability of any model, and then by damage."""
    results = [own for own in detail["models"].values() if "pf" in own] or detail["reliability"]
    return max((own["pf"] or 0.0 for own in results), default=0.0), detail["damage"]["value"]
