"""Each row's shear exponent, from wind speeds at several heights."""

import numpy as np

from mudline.arrays import Floats
from mudline.site.columns.names import SHEAR_REACH
from mudline.site.columns.sheets import Field, Findings
from mudline.site.quantities.choosing import Chooser, Reading

LIMITS = (-0.2, 0.6)
_LEAST_RATIO = 1.2
_LEAST_SPEED = 3.0  # m/s. A ratio of slower winds is mostly noise.


def shear_from_heights(
    chooser: Chooser, speed: Reading, hub: float, findings: Findings
) -> Floats | None:
    """The slope of log speed over log height, by least squares. None if there is one height."""
    speed_height = chooser.height(speed.field)
    if speed_height is None:
        return None

    fields: dict[float | None, list[Field]] = {}

    def values(field: Field, key: str) -> Floats:
        return chooser.convert(field, key, chooser.stated_unit(field, key) or speed.unit).values

    profile = {speed_height: speed.values}
    same_boom = speed.field.meaning.sensor
    for field in sorted(chooser.options("wind_speed"), key=lambda f: f.meaning.sensor != same_boom):
        height = chooser.height(field)
        if height and height not in profile and (values(field, "wind_speed") > 0).any():
            profile[height], fields[height] = values(field, "wind_speed"), [field]
    norths = {chooser.height(field): field for field in chooser.options("wind_north")}
    for east in chooser.options("wind_east"):
        if (height := chooser.height(east)) and height not in profile and height in norths:
            fields[height] = [east, norths[height]]
            components = values(east, "wind_east"), values(norths[height], "wind_north")
            profile[height] = np.hypot(*components)

    nearest = sorted(profile, key=lambda height: abs(np.log(height / hub)))
    heights = [height for height in nearest if abs(np.log(height / hub)) <= np.log(SHEAR_REACH)]
    while len(heights) < len(nearest) and not (heights and _are_apart(heights)):
        heights = nearest[: len(heights) + 1]
    if not _are_apart(heights):
        return None

    count, x, y, xx, xy = np.zeros((5, len(speed.values)))
    for height in heights:
        has, level = profile[height] > 0, np.log(height / hub)
        logs = np.log(np.where(has, profile[height], 1.0))
        count, x, xx = count + has, x + has * level, xx + has * level**2
        y, xy = y + logs, xy + logs * level
    spread = count * xx - x * x
    fitted = (spread > 0.99 * np.log(_LEAST_RATIO) ** 2) & (speed.values >= _LEAST_SPEED)
    if not fitted.any():
        return None
    for field in (field for height in heights for field in fields.get(height, [])):
        field.is_used = True
    slopes = (count * xy - x * y)[fitted] / spread[fitted]
    exponents = np.full(len(fitted), np.median(slopes))
    exponents[fitted] = slopes
    findings.note(
        "Each row's shear exponent is fitted to the speeds at "
        f"{', '.join(f'{h:g}' for h in sorted(heights))} m, and kept from {LIMITS[0]:g} to "
        f"{LIMITS[1]:g}. Rows with a slow wind or a single height take the median. "
        "site.shear_exponent overrules that."
    )
    return np.clip(exponents, *LIMITS)


def _are_apart(heights: list[float]) -> bool:
    return max(heights) >= _LEAST_RATIO * min(heights)
