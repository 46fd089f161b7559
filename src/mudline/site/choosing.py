"""The column behind each quantity, and its values in SI units."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mudline.arrays import Floats
from mudline.config.site import Column, SiteSettings
from mudline.site.names import COMPONENTS, QUANTITIES, plain
from mudline.site.sheets import Field, Findings, Sheet
from mudline.units import is_unit, split_header, to_si

_MARKERS = (999, 9999, -99, -99.9)
_MORE_MARKERS = (99, 99.9, 99.99)
_OTHER_UNIT = re.compile(
    r"(?<![a-z])(k[mp]\w*|kts?|kn|knots?|mph|ft|feet|cm|rad)(?![a-z])", re.IGNORECASE
)
_ENOUGH_ANGLES = 20


@dataclass(frozen=True)
class Reading:
    """A quantity's `values` in SI units, NaN where missing. `unit` is that of the file."""

    source: str
    unit: str
    values: Floats
    field: Field

    @property
    def factor(self) -> float:
        return to_si(self.unit)[1]


class Chooser:
    """Asks, through `findings`, whatever a sheet leaves open, and goes on with the likeliest."""

    def __init__(
        self, sheet: Sheet, settings: SiteSettings, hub_height: float, findings: Findings
    ) -> None:
        self._sheet, self._settings, self._hub, self._findings = (
            sheet,
            settings,
            hub_height,
            findings,
        )
        ignored = {plain(split_header(name)[0]) for name in settings.ignore}
        fields = [field for field in sheet.fields if plain(field.name) not in ignored]
        self._named = {
            key: found
            for key, column in settings.columns
            if column and (found := _named(fields, column))
        }
        self._fields = _in_context(fields, self._named)

    def options(self, key: str) -> list[Field]:
        return [field for field in self._fields if field.meaning.quantity == key]

    def is_named(self, key: str) -> bool:
        return key in self._named

    def height(self, field: Field) -> float | None:
        return field.meaning.height or (self._hub if field.meaning.at_hub else None)

    def read(self, key: str, near: float, like: Reading | None = None) -> Reading | None:
        """Of several heights, the one closest to `near`. `like` is the wind speed's reading."""
        field = self._named.get(key) or self._pick(key, near, like)
        return self.convert(field, key, self._unit(field, key, like)) if field else None

    def convert(self, field: Field, key: str, unit: str) -> Reading:
        (low, high), factor = QUANTITIES[key].limits, to_si(unit)[1]
        # 99.9 knots and 999 cm are physically possible, and are markers all the same.
        markers = [*self._settings.missing_values, *_MARKERS, *(_MORE_MARKERS * (low >= 0))]
        marked = np.isin(field.values, markers) & ~((field.values == 99) & (factor <= 0.01))
        scaled = field.values * factor
        valid = (scaled >= low) & (scaled <= high + 1e-6) & ~marked
        return Reading(field.label, unit, np.where(valid, scaled, np.nan), field)

    def stated_unit(self, field: Field, key: str) -> str | None:
        unit = field.unit or field.meaning.unit
        return unit if unit and is_unit(unit) and to_si(unit)[0] == QUANTITIES[key].unit else None

    def _pick(self, key: str, near: float, like: Reading | None) -> Field | None:
        found = self.options(key)
        if len(found) < 2:
            return next(iter(found), None)
        counts = {field: self._count(field, key) for field in found}
        found = [field for field in found if counts[field]] or found[:1]
        found = [field for field in found if field.meaning.is_ours] or found
        heights = {field: height for field in found if (height := self.height(field))}
        if heights:
            # Of two that are equally near, the upper has the stronger wind and is the safer.
            best = min(heights.values(), key=lambda height: (abs(height - near), -height))
            found = [field for field, height in heights.items() if height == best]
        if like and key != "wind_direction":
            found = [f for f in found if f.meaning.sensor == like.field.meaning.sensor] or found
        choice, names = max(found, key=counts.__getitem__), ", ".join(f.label for f in found)
        if len(found) > 1 and heights and len({f.meaning.sensor for f in found}) == len(found):
            self._findings.note(
                f"{choice.label} is read, of the sensors {names}. site.columns.{key} overrules "
                "that."
            )
        elif len(found) > 1:
            setting = (
                f"Name one in site.columns.{key}"
                if key in type(self._settings.columns).model_fields
                else "Put the others in site.ignore"
            )
            self._findings.ask(
                f"{self._sheet.path.name} has several columns that could be {key}: {names}. "
                f"{setting}.",
                **({"columns": {key: choice.label}} if "Name" in setting else {}),
            )
        return choice

    def _count(self, field: Field, key: str) -> int:
        unit = self.stated_unit(field, key) or QUANTITIES[key].unit
        return int(np.isfinite(self.convert(field, key, unit).values).sum())

    def _unit(self, field: Field, key: str, like: Reading | None) -> str:
        si, file = QUANTITIES[key].unit, self._sheet.path.name
        given = getattr(self._settings.columns, key).unit if key in self._named else None
        said = given or field.unit

        def ask(problem: str, likeliest: str) -> str:
            if key in type(self._settings.columns).model_fields:
                self._findings.ask(
                    f"{problem} Is it {likeliest}? Say so, or give another, with "
                    f"site.columns.{key}.unit: `{key}: "
                    f"{{name: {field.label}, unit: {likeliest}}}`.",
                    columns={key: {"name": field.label, "unit": likeliest}},
                )
            else:
                self._findings.ask(
                    f"{problem} Add it to the name, as in `{field.name} [{likeliest}]`, or put "
                    "the column in site.ignore."
                )
            return likeliest

        if said and is_unit(said) and to_si(said)[0] == si:
            return said
        if said and si == "deg" and said.lower().startswith(("deg", "°")):
            return si
        if said and said != "-":
            return ask(f"{file} has '{field.name}' in '{said}', which is no unit for {key}.", si)
        unstated = f"{file} gives no unit for '{field.name}'."
        if key == "wind_std" and like and like.factor != 1 and field.meaning.is_ours:
            return ask(f"{unstated} Its wind speed is in {like.unit}.", like.unit)
        if unit := self.stated_unit(field, key):
            return unit
        if _OTHER_UNIT.search(field.name):
            return ask(unstated, si)
        if si == "m/s":
            if like:
                return like.unit
            hint = self._sheet.speed_hint
            if hint and to_si(hint)[1] != 1:
                return ask(f"{unstated} Its preamble speaks of {hint}.", hint)
            if not hint and key not in self._named:
                return ask(unstated, si)
        if si == "m" and like and like.factor not in (1, 1 / 3.6):
            return ask(f"{unstated} Its wind is in {like.unit}, so this may be in feet.", si)
        if si == "deg" and key != "inflow_angle" and _could_be_radians(field.values):
            return ask(f"{unstated} All its values are within 2 pi.", "rad")
        if key == "turbulence_intensity":
            return "%" if np.nanmedian(np.append(field.values, 0)) > 1 else "1"
        if si in ("m/s", "m"):
            self._findings.note(
                f"The column '{field.name}' has no unit, and is taken to be in {si}."
            )
        return si


def _could_be_radians(values: Floats) -> bool:
    angles = values[np.abs(values) <= 360]
    return bool(
        len(angles) >= _ENOUGH_ANGLES and np.ptp(angles) > 0 and np.abs(angles).max() <= 6.3
    )


def _named(fields: list[Field], column: Column) -> Field | None:
    wanted = split_header(column.name)[0]
    found = [field for field in fields if field.name in (column.name, wanted)]
    found = found or [field for field in fields if plain(field.name) == plain(wanted)]
    # Columns may differ only in their brackets, as `Speed (10 m)` and `Speed (80 m)` do.
    return next((f for f in found if f.label == column.name), next(iter(found), None))


def _in_context(fields: list[Field], named: dict[str, Field]) -> list[Field]:
    """The fields, with the meanings that their neighbours give to vague names."""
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
            field.meaning = replace(meaning, quantity=None if signed else "wind_speed")
    present = {field.meaning.quantity for field in fields}
    has_wind = bool(present & {"wind_speed", *COMPONENTS})
    for before, field in zip([None, *fields], fields, strict=False):
        meaning, last = field.meaning, before.meaning if before else None
        if meaning.vague and meaning.quantity == "wind_std":
            follows = last and last.quantity == "wind_speed"
            field.meaning = (
                replace(last, quantity="wind_std", unit=None, is_ours=False)
                if last and follows
                else replace(meaning, quantity=None)
            )
        elif meaning.vague and "hs" in present and not has_wind:
            field.meaning = replace(meaning, quantity="wave_direction", vague=False)
        elif meaning.vague and ("hs" not in present or "wave_direction" in present):
            field.meaning = replace(meaning, vague=False)
    return fields
