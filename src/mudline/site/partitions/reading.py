"""The wind sea and the swell that a file's columns give."""

import numpy as np
import pandas as pd

from mudline.config.site import SiteSettings
from mudline.config.site_models import PARTITION_COLUMNS, SYSTEMS
from mudline.site.columns.names import Meaning
from mudline.site.columns.sheets import Field, Findings, as_typed
from mudline.site.partitions.names import partition_meaning
from mudline.site.quantities.choosing import Chooser, Reading
from mudline.site.quantities.periods import MOMENTS
from mudline.site.quantities.readings import derived_peak_period, is_empty

_HEIGHTS = {hs for hs, _, _ in SYSTEMS.values()}
_DOMINANT, _FEWEST_ROWS = 0.7, 10  # A share of the energy.
_WITHOUT = f"To simulate the total sea as one system, write {as_typed(partitions=False)}."


def read_partitions(
    chooser: Chooser, settings: SiteSettings, file: str, findings: Findings
) -> dict[str, Reading]:
    """Nothing, unless the file has the heights of both systems and the `settings` read them."""
    found = {field: meaning for field in chooser.unnamed if (meaning := _meaning_of(field))}
    named = {key for key in PARTITION_COLUMNS if chooser.is_named(key)}
    if lacking := _HEIGHTS - named - {meaning.quantity for meaning in found.values()}:
        if named:
            cause = f"{file} has no column for {min(lacking)}."
            findings.ask(f"{cause} Name it in site.columns.{min(lacking)}.")
        return {}
    if not settings.reads_partitions:
        _note_unread(found, chooser, settings, file, findings)
        return {}
    has_whole_swell = any(m.quantity == "swell_hs" and not m.weak for m in found.values())
    for field, meaning in found.items():
        field.meaning = Meaning(None) if meaning.weak and has_whole_swell else meaning
    readings: dict[str, Reading] = {}
    for system, (hs, tp, _) in SYSTEMS.items():
        readings |= _read_system(system, chooser, settings, findings)
        if hs in readings and tp not in readings:
            findings.ask(
                f"{file} has '{readings[hs].source}', but no period of the "
                f"{system.replace('_', ' ')} that is understood. Name a peak period in "
                f"site.columns.{tp}, or a mean one in {system}_tm01, {system}_tz or {system}_te. "
                f"{_WITHOUT}"
            )
    is_whole = all(hs in readings and tp in readings for hs, tp, _ in SYSTEMS.values())
    return readings if is_whole else {}


def _meaning_of(field: Field) -> Meaning | None:
    if field.meaning.quantity in PARTITION_COLUMNS:
        return field.meaning
    return partition_meaning(field.label) or partition_meaning(field.description)


def _note_unread(
    found: dict[Field, Meaning],
    chooser: Chooser,
    settings: SiteSettings,
    file: str,
    findings: Findings,
) -> None:
    totals, switch = chooser.options("hs"), as_typed(partitions=True)
    if totals and all(field in found for field in totals):
        findings.note(
            f"'{totals[0].label}' in {file} is read as the total sea, but seems to be the wind sea "
            f"alone, which would leave out the swell. Write {switch} under site to read both."
        )
    elif settings.partitions is None:
        heights = " and ".join(f"'{f.label}'" for f in found if found[f].quantity in _HEIGHTS)
        findings.note(
            f"The record also gives wind sea and swell apart ({heights}), but its total sea is "
            f"simulated as one wave system. Write {switch} under site to simulate both, which "
            "repeats the runs."
        )


def _read_system(
    system: str, chooser: Chooser, settings: SiteSettings, findings: Findings
) -> dict[str, Reading]:
    hs, tp, direction = SYSTEMS[system]
    readings = {key: reading for key in (hs, direction) if (reading := chooser.read(key, 0))}
    kinds = {f"{system}_{kind}": kind for kind in ("tp", *MOMENTS)}
    for key in [key for key in kinds if chooser.is_named(key)][:1] or kinds:
        if hs in readings and is_empty(readings.get(tp)) and (period := chooser.read(key, 0)):
            if key == tp:
                readings[tp] = period
            elif not is_empty(period):
                peak = derived_peak_period(kinds[key], period, readings[hs], settings, findings)
                readings |= {key: period, tp: peak}
    return readings


def missing_totals(
    readings: dict[str, Reading], settings: SiteSettings, findings: Findings
) -> dict[str, Reading]:
    """What the `readings` lack of the total sea, from its two systems."""
    if not readings.keys() >= _HEIGHTS:
        return {}
    hs, tp, directions = (
        [readings[key] for key in keys if key in readings]
        for keys in zip(*SYSTEMS.values(), strict=True)
    )
    energy = np.array([reading.values**2 for reading in hs])
    higher = np.where(np.nan_to_num(energy[0]) >= np.nan_to_num(energy[1]), *(r.values for r in tp))
    totals = {
        "hs": (hs, np.sqrt(energy.sum(axis=0)), "the root of the sum of their squared heights"),
        "tp": (tp, higher, "the period of the higher one"),
    }
    if len(directions) == 2 and "misalignment" not in readings:
        first, second = (reading.field.meaning.towards for reading in directions)
        turn = 180 * (first != second and not settings.wave_convention)
        angles = np.radians([directions[0].values, directions[1].values + turn])
        mean = np.angle(
            np.where(energy == 0, 0, energy * np.exp(1j * angles)).sum(axis=0), deg=True
        )
        totals["wave_direction"] = directions, mean % 360, "their mean direction, by energy"
    derived = {}
    for key, (parts, values, rule) in totals.items():
        if is_empty(readings.get(key)):
            derived[key] = parts[0].derive(", ".join(part.source for part in parts), values)
            findings.note(
                f"The record has {key} only for wind sea and swell. The total's is {rule}."
            )
    return derived


def turn_to_from(
    values: pd.DataFrame, readings: dict[str, Reading], settings: SiteSettings, findings: Findings
) -> None:
    """Make the systems' directions in `values` those that they come from, as the total's is."""
    total = readings.get("wave_direction")
    for hs, _, key in (keys for keys in SYSTEMS.values() if keys[2] in readings):
        is_towards = readings[key].field.meaning.towards
        if total and not total.is_derived:
            is_towards |= total.field.meaning.towards
        if settings.wave_convention:
            is_towards = settings.wave_convention == "towards"
        values[key] = (values[key] + 180 * is_towards) % 360
        if "wave_direction" not in values:
            continue
        dominant = values[(values[hs] ** 2 > _DOMINANT * values["hs"] ** 2) & (values["hs"] > 0)]
        cosines = np.cos(np.radians(dominant[key] - dominant["wave_direction"])).dropna()
        if len(cosines) >= _FEWEST_ROWS and cosines.mean() < -0.5:
            values[key] = (values[key] + 180) % 360
            findings.note(
                f"'{readings[key].source}' is opposite to the total sea's direction where it has "
                "most of the energy. So it follows the other convention, and is turned by 180°."
            )
