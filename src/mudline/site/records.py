"""One file's wind at the hub and its waves, in SI units, with NaN for missing values."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import DEFAULT_SHEAR, SiteSettings
from mudline.site.columns.names import COMPONENTS, VARIABLES
from mudline.site.columns.sheets import Field, Findings, Sheet
from mudline.site.partitions.reading import missing_totals, read_partitions, turn_to_from
from mudline.site.quantities.choosing import Chooser, Reading
from mudline.site.quantities.readings import read_waves, read_wind
from mudline.site.quantities.shear import shear_from_heights
from mudline.site.quantities.sources import Source
from mudline.site.water import read_water

# Columns of a record's values that mark rows which the file itself spoils.
SHORT, LABELLED = "short", "labelled"


@dataclass(eq=False)
class Record:
    """`values` has `time` if the file does. `settled` says that its waves' sense is certain.

    `offers` has, for a quantity that it lacks, the likeliest entry for `site.columns`.
    """

    sheet: Sheet
    values: pd.DataFrame
    sources: dict[str, Source]
    settled: bool = False
    needs_height: bool = False
    offers: dict[str, dict[str, object]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.sheet.path.name

    @property
    def unused(self) -> list[str]:
        return [field.label for field in self.sheet.fields if not field.is_used]

    def has(self, key: str) -> bool:
        return key in self.values

    def has_values(self, key: str) -> bool:
        return self.has(key) and bool(self.values[key].notna().any())

    def spare(self, settings: SiteSettings) -> list[Field]:
        """The unused columns that the config does not ignore."""
        ignored = self.sheet.ignored(settings)
        return [field for field in self.sheet.fields if not field.is_used and field not in ignored]


def record_of(
    sheet: Sheet,
    settings: SiteSettings,
    hub_height: float,
    findings: Findings,
    *,
    wind: bool = True,
    waves: bool = True,
) -> Record:
    """`wind` and `waves` say which of the two the file is to give."""
    chooser = Chooser(sheet, settings, hub_height, findings)
    record = Record(sheet, pd.DataFrame(index=range(sheet.rows)), {})
    readings = read_wind(chooser, settings, hub_height, findings) if wind else {}
    if waves:
        partitions = read_partitions(chooser, settings, record.name, findings)
        readings |= read_waves(chooser, settings, readings.get("wind_speed"), findings) | partitions
        readings |= missing_totals(readings, settings, findings)
    readings |= read_water(chooser, settings)
    record.sources = {key: Source.of(reading, key) for key, reading in readings.items()}
    for key in (key for key in readings if key in VARIABLES):
        record.values[key] = readings[key].values
    for key, convention in (("wind", settings.wind_convention), ("wave", settings.wave_convention)):
        if reading := readings.get(f"{key}_direction"):
            meaning = reading.field.meaning
            is_stated = convention and meaning.quantity not in COMPONENTS
            is_towards = convention == "towards" if is_stated else meaning.towards
            record.values[f"{key}_direction"] = (reading.values + 180 * is_towards) % 360
            if is_towards and not convention:
                cause = f"'{reading.source}' says where the {key} goes"
                findings.note(f"{cause}, and is turned by 180°.")
            record.settled = meaning.is_ours
    if misalignment := readings.get("misalignment"):
        _turn_from_the_wind(record, misalignment, findings)
    turn_to_from(record.values, readings, settings, findings)
    if speed := readings.get("wind_speed"):
        _bring_to_hub(record, speed, chooser, settings, hub_height, findings)
    if sheet.time is not None:
        record.values["time"] = sheet.time
    for name, rows in ((SHORT, sheet.short), (LABELLED, sheet.labelled)):
        if rows is not None and rows.any():
            record.values.loc[rows] = np.nan
            record.values[name] = rows
    return record


def _turn_from_the_wind(record: Record, misalignment: Reading, findings: Findings) -> None:
    if not record.has("wind_direction"):
        record.values["wind_direction"] = 0.0
    directions = (record.values["wind_direction"] + misalignment.values) % 360
    record.values["wave_direction"], record.settled = directions, True
    derived = misalignment.derive(misalignment.source, directions.to_numpy())
    record.sources["wave_direction"] = Source.of(derived, "wave_direction")
    findings.note(
        f"'{misalignment.source}' is taken as the waves' direction less the wind's, clockwise."
    )


def _bring_to_hub(
    record: Record,
    speed: Reading,
    chooser: Chooser,
    settings: SiteSettings,
    hub: float,
    findings: Findings,
) -> None:
    height, stated = chooser.height(speed.field), record.sheet.height
    record.needs_height = height is None
    if height is None and stated and settings.wind_height not in (None, stated):
        findings.note(
            f"{record.name} states a height of {stated:g} m, and site.wind_height overrules it."
        )
    known = height or settings.wind_height or stated
    if known is None and speed.field.meaning.is_ours:
        assumed = f"'{speed.source}' is taken to be at the hub, {hub:g} m"
        findings.note(f"site.wind_height is not set, so {assumed}.")
    elif known is None:
        cause = f"{record.name} does not say at what height '{speed.source}' was measured."
        remedy = "Set site.wind_height, in metres above the sea or the ground."
        findings.ask(f"{cause} {remedy}", wind_height=None)
    height = known or hub
    record.sources["wind_speed"] = replace(record.sources["wind_speed"], height=known)
    given = settings.shear_exponent
    exponent: Floats | float = DEFAULT_SHEAR if given is None else given
    if given is None and not record.has("shear_exponent"):
        fitted = shear_from_heights(chooser, speed, hub, findings)
        if fitted is not None:
            record.values["shear_exponent"] = fitted
    if record.has("shear_exponent"):
        by_row = record.values["shear_exponent"]
        exponent = by_row.fillna(by_row.median()).fillna(DEFAULT_SHEAR).to_numpy()
        how = "each row's own exponent"
    else:
        how = f"the exponent {exponent:g}, a factor of {(hub / height) ** exponent:.3f}"
    record.values["wind_speed"] *= (hub / height) ** exponent
    if height != hub:
        findings.note(
            f"Wind is scaled from {height:g} m to the hub at {hub:g} m by a power law with {how}."
        )
