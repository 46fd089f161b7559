"""A record under examination, and the question that names a fault and its likely slip."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import Check, SiteSettings
from mudline.site.columns.sheets import Findings, as_typed
from mudline.site.quantities.periods import MOMENTS
from mudline.site.quantities.sources import sample_of
from mudline.site.records import Record
from mudline.text.times import DAY
from mudline.units import to_si

_CLIMATE_ROWS, _CLIMATE_DAYS = 100, 7  # A shorter record may be of one storm, or of one calm.
_LOOK_AGAIN = "Check that site.columns names the right columns, and their units."
# For each SI unit a usual value, and the units that files hold without saying so.
_SLIPS = {
    "wind_speed": (9.0, ("m/s", "knots", "km/h", "0.1 m/s", "cm/s")),
    "wind_std": (0.9, ("m/s", "0.1 m/s", "cm/s")),
    "turbulence_intensity": (0.1, ("1", "%")),
    "hs": (1.5, ("m", "ft", "dm", "cm", "mm")),
    "tp": (8.0, ("s", "0.1 s", "0.01 s")),
    "tz": (6.0, ("s", "0.1 s", "0.01 s")),
    "wind_direction": (180.0, ("deg", "0.1 deg", "0.01 deg")),
    "wave_direction": (180.0, ("deg", "0.1 deg", "0.01 deg")),
}


class Examined:
    """It `is_climate` if it is long enough for its means to be a site's.

    The `spared` answers would mend it and spoil other files, so they are not offered.
    """

    def __init__(
        self,
        record: Record,
        settings: SiteSettings,
        findings: Findings,
        weights: Floats | None = None,
        spared: Sequence[dict[str, Any]] = (),
    ) -> None:
        self.record, self.settings, self.findings = record, settings, findings
        self.weights = np.ones(len(record.values)) if weights is None else weights
        self.spared = spared
        time = record.values.get("time", pd.Series([0, np.inf]))
        has_days = time.max() - time.min() >= _CLIMATE_DAYS * DAY
        self.is_climate = weights is not None or (len(record.values) >= _CLIMATE_ROWS and has_days)

    @property
    def period(self) -> str:
        return next((key for key in MOMENTS if self.is_read(key)), "tp")

    def is_read(self, key: str) -> bool:
        return key in self.record.sources and not self.record.sources[key].is_derived

    def has_given_unit(self, key: str) -> bool:
        return bool((column := getattr(self.settings.columns, key)) and column.unit)

    def where(self, key: str) -> str:
        return f"'{self.record.sources[key].name}' in {self.record.name}"

    def to_hub(self, key: str) -> float:
        source, values = self.record.sources[key], self.record.values
        return values[key].sum() / source.total if key == "wind_speed" and source.total else 1.0

    def valid(self, *keys: str) -> Iterable[Floats]:
        """Of a sample, the rows that have all `keys`: their values, and then the weights."""
        some = sample_of(len(self.weights))
        columns = self.record.values[some].reindex(columns=list(keys)).to_numpy(dtype=float).T
        valid = np.isfinite(columns).all(axis=0)
        return *columns[:, valid], self.weights[some][valid]

    def other_unit(self, key: str, typical: float) -> tuple[str, dict[str, Any]]:
        """The unit in which a `typical` value, as it is read now, comes nearest to a usual one."""
        source = self.record.sources[key]
        if source.is_derived or key not in _SLIPS or not typical > 0:
            return "", {}
        (usual, units), factor = _SLIPS[key], to_si(source.unit)[1]
        misses = {unit: abs(np.log(typical / factor * to_si(unit)[1] / usual)) for unit in units}
        unit = min(misses, key=misses.__getitem__)
        if to_si(unit)[1] == factor or misses[unit] > np.log(3):
            return "", {}
        spelt = {"1": "a fraction", "%": "in percent"}.get(unit, f"in {unit}")
        return f"It is probably {spelt}. If so", column_line(key, source.name, unit)

    def stop(
        self,
        check: Check,
        fault: str,
        slip: str = "",
        answer: dict[str, Any] | None = None,
        otherwise: str = _LOOK_AGAIN,
    ) -> bool:
        if check in self.settings.accept:
            self.findings.note(f"{fault} site.accept lets that pass.")
            return True
        answer = answer or {}
        if answer in self.spared:
            columns = answer["columns"].items()
            told = (f"'{entry['name']}' holds {key}, in {entry['unit']}" for key, entry in columns)
            remedy = f"{slip}, correct this file's header, as other files have that column right"
            otherwise, answer = f"{remedy}: {'; '.join(told)}.", {}
        remedy = f"{slip}, write {as_typed(**answer)} under site." if answer else otherwise
        accepting = f"If the values are right, write {as_typed(accept=[check])}."
        self.findings.ask(f"{fault} {remedy} {accepting}", **answer)
        return True


def column_line(key: str, name: str, unit: str) -> dict[str, Any]:
    return {"columns": {key: {"name": name, "unit": unit}}}
