"""Faults of a whole file: a sensor that is dead throughout, and a file that is given twice."""

import hashlib
from collections.abc import Iterator

import numpy as np

from mudline.config.site import SiteSettings
from mudline.site.columns.names import DIRECTIONS, VARIABLES
from mudline.site.columns.sheets import Findings, as_typed
from mudline.site.records import Record

_SENSORS = ("wind_speed", "hs", "tp", *DIRECTIONS)
_FEWEST_ROWS = 20
_FEWEST_HOURS = 20


def dead_sensors(records: list[Record], findings: Findings) -> Iterator[tuple[Record, str]]:
    """Each file and variable that has one value from the first row to the last."""
    constant = {record: _constant_in(record) for record in records}
    if not any(constant.values()):
        return
    varying = {
        record: {key for key in _SENSORS if record.has(key) and _spread(record, key) > 0}
        for record in records
    }
    for record, keys in constant.items():
        for key in keys:
            source = record.sources[key]
            # A table typed for a trial has our own names, and holds a sea or a direction constant.
            is_alone = key in ("wind_speed", "hs") and not set(keys) & set(_SENSORS[:3]) - {key}
            is_typed = source.is_ours and not (is_alone and record.has("time"))
            others = [other for other in records if key in varying[other]]
            if others and _may_be_chance(source.valid, key, others):
                continue
            if others or (varying[record] and not is_typed):
                yield record, key
            else:
                findings.note(f"'{source.name}' in {record.name} has the same value in every row.")


def tell_dead(record: Record, key: str, settings: SiteSettings, findings: Findings) -> None:
    source = record.sources[key]
    stuck = f"'{source.name}' in {record.name} is stuck at one value from its first row to its last"
    fault = f"{stuck}, so the sensor was probably dead."
    dropped = f"{fault} Its {source.valid:,} rows are dropped."
    if not settings.drop_stuck:
        findings.note(f"{fault} Its {source.valid:,} rows are kept, as site.drop_stuck is false.")
    elif "dead_sensor" in settings.accept:
        findings.note(dropped)
    else:
        going_on = f"To go on without them, write {as_typed(accept=['dead_sensor'])} under site."
        keeping = f"If the value is right, write {as_typed(drop_stuck=False)}."
        findings.ask(f"{dropped} {going_on} {keeping}", accept=["dead_sensor"])


def check_repeated_files(records: list[Record], settings: SiteSettings, findings: Findings) -> None:
    """A copy may have another name, format or time stamps, so only the values count."""
    seen: dict[bytes, Record] = {}
    for record in records if len(records) > 1 else ():
        keys = [key for key in VARIABLES if key in record.sources and record.has(key)]
        values = np.nan_to_num(record.values[keys].to_numpy(dtype=float).round(6), nan=-1)
        if len(values) < 2 or (values == values[0]).all():
            continue
        first = seen.setdefault(hashlib.sha256(values.tobytes()).digest(), record)
        if first.sheet.path is record.sheet.path:
            continue
        fault = f"{record.name} has the same values as {first.name}, row for row."
        if "same_file" in settings.accept:
            findings.note(f"{fault} site.accept lets that pass.")
        else:
            findings.ask(
                f"{fault} It is probably a copy, in the place of another file. Remove one from "
                f"site.records. If both are meant, write {as_typed(accept=['same_file'])}."
            )


def _may_be_chance(rows: int, key: str, others: list[Record]) -> bool:
    """A coarse reading may stay the same for a day. Other files show how often it repeats."""
    steps = np.concatenate([np.diff(other.values[key].dropna()) for other in others])
    return bool(len(others) * (steps == 0).mean() ** (rows / 3) > 1e-3)


def _spread(record: Record, key: str) -> float:
    """NaN if the variable has no value."""
    return float(record.values[key].max() - record.values[key].min())


def _constant_in(record: Record) -> list[str]:
    hours = _spread(record, "time") / 3600 if record.has("time") else np.inf
    constant = {key: source.valid for key, source in record.sources.items() if source.is_constant}
    keys = [key for key in _SENSORS if constant.get(key, 0) >= _FEWEST_ROWS]
    return [key for key in keys if hours >= (5 * _FEWEST_HOURS if key == "tp" else _FEWEST_HOURS)]
