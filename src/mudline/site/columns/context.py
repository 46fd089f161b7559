"""The meanings that a file's other columns give to its vague names."""

import re
from collections import defaultdict
from dataclasses import replace

from mudline.site.columns.names import COMPONENTS, LOWEST_BARE_HEIGHT, WAVE_QUANTITIES, Meaning
from mudline.site.columns.sheets import Field

_NUMBERED = re.compile(r"(.*?\D)(\d+)")
_MOST_LEVELS = 20  # A lidar numbers its heights from 1.


def settle_meanings(fields: list[Field], named: dict[str, Field]) -> None:
    """The columns that the config has `named` are what it says."""
    _without_bins(fields)
    for key, field in named.items():
        if field.meaning.quantity != key:
            field.meaning = replace(field.meaning, quantity=key, unit=None, is_ours=False)
        field.meaning = replace(field.meaning, vague=False)
    pairs = [{f.meaning.height for f in fields if f.meaning.quantity == key} for key in COMPONENTS]
    for field in fields:
        meaning = field.meaning
        if meaning.quantity in COMPONENTS and meaning.height not in pairs[0] & pairs[1]:
            # `U` or `V` alone is a speed, unless its sign changes.
            signed = ((field.values < 0) & (field.values > -75)).mean() > 0.01
            field.meaning = replace(meaning, quantity=None if signed else "wind_speed", weak=True)
    present = {field.meaning.quantity for field in fields}
    certain = {field.meaning.quantity for field in fields if not field.meaning.vague}
    has_wind = bool(present & {"wind_speed", *COMPONENTS})
    for before, field in zip([None, *fields], fields, strict=False):
        meaning, last = field.meaning, before.meaning if before else Meaning(None)
        if not meaning.vague:
            continue
        if meaning.quantity == "wind_std":
            if last.quantity == "wind_speed":
                field.meaning = replace(last, quantity="wind_std", unit=None, is_ours=False)
            else:
                field.meaning = replace(meaning, quantity=None)
        elif "hs" in present and (not has_wind or certain & {"wind_direction", *COMPONENTS}):
            # Beside the wind's own direction it may also be that of a current, or of the buoy.
            is_of_waves = last.quantity in WAVE_QUANTITIES or "mean" in field.name.lower()
            quantity = "wave_direction" if is_of_waves or not has_wind else None
            field.meaning = replace(meaning, quantity=quantity, vague=False, weak=True)
        elif "hs" not in present or "wave_direction" in present:
            field.meaning = replace(meaning, vague=False, weak=True)


def _without_bins(fields: list[Field]) -> None:
    """The numbers of `direction_0` to `direction_38` count a spectrum's bins, not metres."""
    series = defaultdict(list)
    for field in fields:
        if found := _NUMBERED.fullmatch(field.name):
            series[found[1]].append((int(found[2]), field))
    for members in series.values():
        numbers = {number for number, _ in members}
        is_counted = {0, 1} <= numbers or {2, 3, 4} <= numbers
        if is_counted and max(numbers) >= LOWEST_BARE_HEIGHT:
            for _, field in members:
                field.meaning = Meaning(None, is_bin=0 in numbers or len(numbers) > _MOST_LEVELS)
