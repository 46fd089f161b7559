"""The column behind each quantity, and its values in SI units."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, replace

import numpy as np

from mudline.arrays import Floats
from mudline.config.site import Columns, SiteSettings
from mudline.site.columns.context import settle_meanings
from mudline.site.columns.names import QUANTITIES, Meaning, plain
from mudline.site.columns.sheets import Field, Findings, Sheet, as_typed, fields_named
from mudline.site.formats.flags import rejected_rows
from mudline.units import is_unit, si_unit, to_si

_MARKERS = (999, 9999, -99, -99.9)
_MORE_MARKERS = (99, 99.9, 99.99)
_OTHER_UNIT = re.compile(
    r"(?<![a-z])(k[mp]\w*|kts?|kn|knots?|mph|ft|feet|cm|rad)(?![a-z])", re.IGNORECASE
)
# A quantity in a unit of another kind.
_INDIRECT: dict[tuple[str, str], Callable[[Floats], Floats]] = {
    ("tp", "Hz"): lambda frequency: 1 / frequency,
    ("tp", "rad/s"): lambda frequency: 2 * np.pi / frequency,
    ("wind_std", "m^2/s^2"): np.sqrt,
}
# A median intensity between these is too high for a fraction, and too low for percent.
_DOUBTFUL_INTENSITY = (0.35, 3.0)


@dataclass(frozen=True)
class Reading:
    """A quantity's `values` in SI units, NaN where missing. `unit` is that of the file.

    It `is_derived` if it is worked out from other quantities, of which `field` has one.
    """

    source: str
    unit: str
    values: Floats
    field: Field
    is_derived: bool = False

    @property
    def factor(self) -> float:
        return to_si(self.unit)[1]

    def derive(self, source: str, values: Floats) -> "Reading":
        return replace(self, source=source, values=values, is_derived=True)


class Chooser:
    """Asks, through `findings`, whatever a sheet leaves open, and goes on with the likeliest."""

    def __init__(
        self, sheet: Sheet, settings: SiteSettings, hub_height: float, findings: Findings
    ) -> None:
        self._sheet, self._settings, self._findings = sheet, settings, findings
        self._hub = hub_height
        names = settings.columns.of_quantities
        ignored = sheet.ignored(settings)
        named = ((key, fields_named(sheet.fields, name)) for key, name in names.items())
        self._named = {key: found[0] for key, found in named if found and found[0] not in ignored}
        self._fields = [field for field in sheet.fields if field not in ignored]
        settle_meanings(self._fields, self._named)

    def options(self, key: str) -> list[Field]:
        return [field for field in self._fields if field.meaning.quantity == key]

    @property
    def unnamed(self) -> list[Field]:
        """The columns that the config neither names nor ignores."""
        return [field for field in self._fields if field not in self._named.values()]

    def is_named(self, key: str) -> bool:
        return key in self._named

    def adopt(self, key: str, names: Container[str]) -> None:
        """Give the quantity `key` to the columns that have one of these plain `names`."""
        for field in self._fields:
            if not field.is_used and plain(field.name) in names:
                field.meaning = Meaning(key)

    def height(self, field: Field) -> float | None:
        return field.meaning.height or (self._hub if field.meaning.at_hub else None)

    def read(self, key: str, near: float, like: Reading | None = None) -> Reading | None:
        """Of several heights, the one closest to `near`. `like` is the wind speed's reading."""
        field = self._named.get(key) or self._pick(key, near, like)
        if field is None:
            return None
        field.is_used = True
        reading = self.convert(field, key, self._unit(field, key, like))
        if field.texts and np.isnan(field.values).all() and len(texts := field.texts().dropna()):
            column = f"'{field.label}' in {self._sheet.path.name}"
            self._findings.note(f"{column} holds no numbers, but cells such as '{texts.iloc[0]}'.")
        return reading

    def convert(self, field: Field, key: str, unit: str) -> Reading:
        """Markers, values outside the physical range, and those flagged as bad are missing."""
        values = self._in_si(field, key, unit)
        if field.flags:
            name, is_valid = self._sheet.path.name, np.isfinite(values)
            values[rejected_rows(field, is_valid, name, self._findings)] = np.nan
        return Reading(field.label, unit, values, field)

    def _in_si(self, field: Field, key: str, unit: str) -> Floats:
        (low, high), (base, factor) = QUANTITIES[key].limits, to_si(unit)
        # 99.9 knots and 999 cm are physically possible, and are markers all the same.
        markers = [*self._settings.missing_values, *_MARKERS, *(_MORE_MARKERS * (low >= 0))]
        marked = np.isin(field.values, markers) & ~((field.values == 99) & (factor <= 0.1))
        scaled = field.values * factor
        if (key, base) in _INDIRECT:
            with np.errstate(divide="ignore", invalid="ignore"):
                scaled = _INDIRECT[key, base](scaled)
        return np.where((scaled >= low) & (scaled <= high + 1e-6) & ~marked, scaled, np.nan)

    def stated_unit(self, field: Field, key: str) -> str | None:
        unit = field.unit or field.meaning.unit
        return unit if si_unit(unit) == QUANTITIES[key].unit else None

    def _pick(self, key: str, near: float, like: Reading | None) -> Field | None:
        found = self.options(key)
        if len(found) < 2:
            return next(iter(found), None)
        counts = {field: self._count(field, key) for field in found}
        found = [field for field in found if counts[field]] or found[:1]
        found = [field for field in found if field.meaning.is_ours] or found
        heights = {field: height for field in found if (height := self.height(field))}
        if like and not self.height(like.field):
            # The speed is at no stated height, and so is what belongs to it.
            found = [f for f in found if f not in heights and not f.meaning.weak] or found
            heights = {field: heights[field] for field in found if field in heights}
        if heights:
            # Of two that are equally near, the upper has the stronger wind and is the safer.
            best = min(heights.values(), key=lambda height: (abs(height - near), -height))
            found = [field for field, height in heights.items() if height == best]
        found = [field for field in found if not field.meaning.weak] or found
        if like and key != "wind_direction":
            found = [f for f in found if f.meaning.sensor == like.field.meaning.sensor] or found
        choice, names = max(found, key=counts.__getitem__), ", ".join(f.label for f in found)
        if len(found) > 1 and heights and len({f.meaning.sensor for f in found}) == len(found):
            chosen = f"{choice.label} is read, of the sensors {names}."
            self._findings.note(f"{chosen} site.columns.{key} overrules that.")
        elif len(found) > 1:
            doubt = f"{self._sheet.path.name} has several columns that could be {key}: {names}."
            if key in Columns.model_fields:
                remedy = f"Name one in site.columns.{key}."
                self._findings.ask(f"{doubt} {remedy}", columns={key: choice.label})
            else:
                self._findings.ask(f"{doubt} Put the others in site.ignore.")
        return choice

    def _count(self, field: Field, key: str) -> int:
        unit = self.stated_unit(field, key) or QUANTITIES[key].unit
        return int(np.isfinite(self._in_si(field, key, unit)).sum())

    def _unit(self, field: Field, key: str, like: Reading | None) -> str:
        si, file = QUANTITIES[key].unit, self._sheet.path.name
        given = getattr(self._settings.columns, key).unit if key in self._named else None
        said = "knots" if given == "kn" else given or field.unit

        def ask(problem: str, likeliest: str) -> str:
            if key in Columns.model_fields:
                answer = {key: {"name": field.label, "unit": likeliest}}
                line = f"site.columns.{key}.unit: {as_typed(columns=answer)}"
                question = f"Is it {likeliest}? Say so, or give another, in {line}."
                self._findings.ask(f"{problem} {question}", columns=answer)
            else:
                remedy = f"Add it to the name, as in `{field.name} [{likeliest}]`"
                self._findings.ask(f"{problem} {remedy}, or put the column in site.ignore.")
            return likeliest

        if field.scale and not given:
            whole = said if said and is_unit(said) else si
            problem = f"{file} states a scale factor for '{field.name}', perhaps not yet applied."
            return ask(problem, f"{field.scale:g} {whole}")
        if said and (si_unit(said) == si or (key, si_unit(said)) in _INDIRECT):
            return said
        if said and si == "deg" and re.fullmatch(r"(?i)deg.*|.?°.*|[^\x00-\x7f]{1,2}", said):
            return si
        if said and said != "-":
            return ask(f"{file} has '{field.name}' in '{said}', which is no unit for {key}.", si)
        unstated = f"{file} gives no unit for '{field.name}'."
        if key == "wind_std" and like and like.factor != 1 and field.meaning.is_ours:
            return ask(f"{unstated} Its wind speed is in {like.unit}.", like.unit)
        if key == "turbulence_intensity" and field.meaning.unit != "%":
            known = field.values[(field.values > 0) & (field.values < 99)]
            median = np.median(known) if len(known) else 0
            if _DOUBTFUL_INTENSITY[0] < median < _DOUBTFUL_INTENSITY[1]:
                cause = f"Its median of {median:.2g} is very high for a fraction (unit 1)"
                remedy = "If it is a standard deviation, name it in site.columns.wind_std."
                return ask(f"{unstated} {cause}, and very low for percent. {remedy}", "%")
            return "%" if median > 1 else "1"
        hint = self._sheet.speed_hint
        is_foreign = si == "m/s" and hint and to_si(hint)[1] != 1 and not like
        is_implied = field.meaning.unit == "m/s" and not re.search(r"(?i)m[_/ ]?p?s", field.name)
        if hint and is_foreign and (is_implied or not field.meaning.unit):
            return ask(f"{unstated} Its preamble speaks of {hint}.", hint)
        if unit := self.stated_unit(field, key):
            return unit
        if _OTHER_UNIT.search(field.name):
            return ask(unstated, si)
        if si == "m/s" and like:
            return like.unit
        if si == "m/s" and not hint and key not in self._named:
            return ask(unstated, si)
        if si == "m" and like and like.factor not in (1, 1 / 3.6):
            return ask(f"{unstated} Its wind is in {like.unit}, so this may be in feet.", si)
        if si in ("m/s", "m"):
            cause = f"The column '{field.name}' has no unit"
            self._findings.note(f"{cause}, and is taken to be in {si}.")
        return si
