"""What the stages, the report and the command line must read alike from the results."""

from statistics import NormalDist
from typing import Any

from mudline.arrays import Floats


def worst_azimuth(damage: Floats) -> int:
    """Opposite sides of a tube in pure bending tie, and rounding must not choose between them."""
    return int((damage >= damage.max() * (1 - 1e-9)).argmax())


def fails_before_service(years: dict[str, Any]) -> bool:
    """Whether the initial damage alone is more likely to fail it than a year may be."""
    return bool(years["initial_pf"] > NormalDist().cdf(-years["target"]))


def danger(detail: dict[str, Any]) -> tuple[float, float]:
    """Details and turbines rank by the largest probability of any model, and then by damage."""
    results = [own for own in detail["models"].values() if "pf" in own] or detail["reliability"]
    return max((own["pf"] or 0.0 for own in results), default=0.0), detail["damage"]["value"]
