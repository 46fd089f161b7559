"""Values that nature does not give, each with the slip that most likely made them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import Check, SiteSettings
from mudline.site.names import DIRECTIONS, QUANTITIES
from mudline.site.records import Record
from mudline.site.sheets import Findings, as_typed
from mudline.text.times import DAY, usual_step
from mudline.units import to_si

_GRAVITY = 9.81
_CLIMATE_ROWS, _CLIMATE_DAYS = 100, 7  # A shorter record may be of one storm, or of one calm.
_MEAN_WINDS, _MEAN_STORM = (2.0, 16.0), 32.0  # m/s, at the hub.
_MEAN_HS = 6.0  # m
_TOO_STEEP, _BREAKING = 1 / 10, 1 / 7  # Real sea states are seldom steeper than 1 in 15.
_PERIODS = (1.5, 20.0)  # s, for the median.
_INTENSITIES = (0.02, 0.4)  # For the median, in winds of over 4 m/s.
_SHARE = 0.1
_FEWEST_ANGLES = 20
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


def steepness(hs: Any, tp: Any) -> Any:
    """Hs over the length of the peak's wave in deep water (DNV-RP-C205, 3.5.4)."""
    return 2 * np.pi * hs / (_GRAVITY * tp**2)


def check_physics(
    record: Record, settings: SiteSettings, findings: Findings, weights: Floats | None = None
) -> None:
    """`weights` are the rows' probabilities, where they differ."""
    checks = _Checks(record, settings, findings, weights)
    checks.radians()
    checks.long_means()
    # One slip trips several checks, and the first names it best.
    is_wind_in_doubt = checks.out_of_range("wind_speed") or checks.mean_wind()
    if not checks.turbulence(is_wind_in_doubt):
        checks.out_of_range("wind_std")
        checks.out_of_range("turbulence_intensity")
    if not checks.sea() and not any(map(checks.out_of_range, ("hs", "tp", "tz"))):
        checks.sea_size()
    for key in DIRECTIONS:
        checks.out_of_range(key)


class _Checks:
    """Each check returns whether it found a fault, be it accepted or not."""

    def __init__(
        self, record: Record, settings: SiteSettings, findings: Findings, weights: Floats | None
    ) -> None:
        self._record, self._settings, self._findings = record, settings, findings
        self._weights = np.ones(len(record.values)) if weights is None else weights
        time = record.values.get("time", pd.Series([0, np.inf]))
        self._is_climate = weights is not None or (
            len(record.values) >= _CLIMATE_ROWS and time.max() - time.min() >= _CLIMATE_DAYS * DAY
        )

    def out_of_range(self, key: str) -> bool:
        source = self._record.sources.get(key)
        if not source or source.is_derived or source.outside < _SHARE:
            return False
        (low, high), unit = QUANTITIES[key].limits, f" {QUANTITIES[key].unit}".removesuffix(" 1")
        return self._stop(
            "out_of_range",
            f"{source.outside:.0%} of {self._where(key)} is outside {low:g} to {high:g}{unit}, "
            "and would be dropped as missing.",
            *self._other_unit(key, source.median * to_si(source.unit)[1] * self._to_hub(key)),
        )

    def mean_wind(self) -> bool:
        speed, weights = self._valid("wind_speed")
        if len(speed) < 24 and not (len(speed) and self._is_climate):
            return False
        mean = np.average(speed, weights=weights)
        # Wind at one speed was chosen for a trial, and is no measurement.
        is_natural = np.sqrt(np.average((speed - mean) ** 2, weights=weights)) > 0.1 * mean
        low, high = _MEAN_WINDS if self._is_climate else (0, _MEAN_STORM)
        return bool(is_natural and not low <= mean <= high) and self._stop(
            "mean_wind",
            f"{self._where('wind_speed')} gives a mean wind of {mean:.1f} m/s at the hub, and "
            f"sites have from {_MEAN_WINDS[0]:g} to {_MEAN_WINDS[1]:g}.",
            *self._other_unit("wind_speed", float(mean)),
        )

    def turbulence(self, is_wind_in_doubt: bool) -> bool:
        deviation, speed, weights = self._valid("wind_std", "wind_speed")
        if not (windy := speed > 4).sum() >= 10:
            return False
        key = "turbulence_intensity" if self._is_read("turbulence_intensity") else "wind_std"
        source, ratios = self._record.sources[key], deviation[windy] / speed[windy]
        if np.average(ratios == 0, weights=weights[windy]) > 0.5:
            return self._stop(
                "turbulence",
                f"{self._where(key)} is zero in most rows, and no wind is without turbulence.",
                "The zeros probably stand for missing values. To model it",
                {"ignore": [source.name]},
            )
        median = _median(ratios, weights[windy])
        is_stated = key == "turbulence_intensity" and self._has_given_unit(key)
        is_asked = any(key in q.settings.get("columns", {}) for q in self._findings.questions)
        if is_wind_in_doubt or is_asked or (is_stated and 0.005 < median < _INTENSITIES[1]):
            return False
        is_low, is_high = median < _INTENSITIES[0], median > _INTENSITIES[1]
        # A standard deviation grows with the wind, and an intensity does not.
        if key == "wind_std" and len(deviation) >= 50 and np.ptp(speed[windy]) > 5:
            upper = speed[windy] > np.median(speed[windy])
            means = [deviation[windy][half].mean() for half in (upper, ~upper) if half.any()]
            is_low |= source.median < 0.3 and means[0] < 0.95 * means[-1]
        if not (is_low or is_high):
            return False
        slip: tuple[str, dict[str, Any]] = self._other_unit(
            key, source.median * to_si(source.unit)[1]
        )
        if key == "wind_std" and (0.03 < source.median < 0.35 or 3 < source.median < 35):
            unit, what = ("%", " in percent") if source.median > 1 else ("1", "")
            slip = (
                f"It is probably a turbulence intensity{what}. If so",
                _column("turbulence_intensity", source.name, unit),
            )
        elif key != "wind_std" and is_high and source.median < 2.5:
            slip = (
                "It is probably a standard deviation. If so",
                _column("wind_std", source.name, "m/s"),
            )
        return self._stop(
            "turbulence",
            f"{self._where(key)} gives a median turbulence intensity of {median:.1%}, and sites "
            f"have from {_INTENSITIES[0]:.0%} to {_INTENSITIES[1]:.0%}.",
            *slip,
        )

    def sea(self) -> bool:
        hs, tp, weights = self._valid("hs", "tp")
        hs, tp, weights = (own[(hs > 0) & (tp > 0)] for own in (hs, tp, weights))
        if not len(hs):
            return False
        share, median = (
            np.average(steepness(hs, tp) > _TOO_STEEP, weights=weights),
            _median(tp, weights),
        )
        if median >= _PERIODS[0] and (share <= _SHARE or self._settings.bounds.steepness):
            if breaking := int((steepness(hs, tp) > _BREAKING).sum()):
                self._findings.note(
                    f"{breaking:,} sea states of {self._record.name} are steeper than 1 in 7, at "
                    "which waves break. They overstate the damage, and site.bounds.steepness "
                    "leaves them out."
                )
            return False
        height, period = self._record.sources["hs"], self._record.sources[self._period]
        swapped = _column("hs", period.name, "m")["columns"] | {
            self._period: {"name": height.name, "unit": "s"}
        }
        slips = [
            (tp, hs, "Height and period are probably swapped", {"columns": swapped}),
            (hs, 1 / tp, "The period is probably a frequency", _column("tp", period.name, "Hz")),
            (
                hs,
                2 * np.pi / tp,
                "The period is probably a frequency",
                _column("tp", period.name, "rad/s"),
            ),
            *(
                (
                    hs * to_si(unit)[1],
                    tp,
                    f"The height is probably in {unit}",
                    _column("hs", height.name, unit),
                )
                for unit in ("ft", "dm", "cm")
                if to_si(height.unit)[1] == 1
            ),
        ]
        slips = slips[:1] + slips[3:] if self._period != "tp" or median > 2 else slips
        likely = ((f"{s}. If so", fix) for h, t, s, fix in slips if _is_natural(h, t, weights))
        return self._stop(
            "steep_sea",
            f"In {self._record.name}, {share:.0%} of the sea states are steeper than 1 in 10, and "
            f"real ones are seldom steeper than 1 in 15: the median of '{height.name}' is "
            f"{_median(hs, weights):.3g} m, and that of the peak period {median:.3g} s.",
            *next(likely, ("", {})),
        )

    def sea_size(self) -> None:
        (hs, weights), (tp, shares) = self._valid("hs"), self._valid("tp")
        if len(hs) and self._is_climate and (mean := np.average(hs, weights=weights)) > _MEAN_HS:
            self._stop(
                "sea_size",
                f"{self._where('hs')} has a mean of {mean:.1f} m, and no site has over "
                f"{_MEAN_HS:g}.",
                *self._other_unit("hs", float(mean)),
            )
        elif len(tp) >= 24 and (median := _median(tp, shares)) > _PERIODS[1]:
            self._stop(
                "sea_size",
                f"{self._where(self._period)} gives a median peak period of {median:.1f} s, and no "
                f"site has over {_PERIODS[1]:g}.",
                *self._other_unit(self._period, median),
            )

    def long_means(self) -> None:
        source = self._record.sources.get("wind_speed") or self._record.sources.get("hs")
        if not source or source.is_ours or source.valid < 24 or not self._record.has("time"):
            return
        if (days := usual_step(self._record.values["time"][:1000]) / DAY) >= 7:
            self._stop(
                "long_means",
                f"{self._record.name} has a row every {days:.0f} days. Means over such a time lack "
                "the storms that do the damage.",
                "",
                {},
                "Use a record with a row every 3 hours or less.",
            )

    def radians(self) -> None:
        for key in (key for key in (*DIRECTIONS, "misalignment") if self._is_read(key)):
            source = self._record.sources[key]
            is_in_degrees = to_si(source.unit)[1] == 1 and not self._has_given_unit(key)
            if is_in_degrees and source.valid >= _FEWEST_ANGLES and source.could_be_radians:
                in_radians, in_degrees = (_column(key, source.name, u) for u in ("rad", "deg"))
                self._findings.ask(
                    f"All directions of {self._where(key)} lie between 0 and 6.3 deg in size, "
                    "so they are probably radians. If so, write "
                    f"{as_typed(**in_radians)} under site, and if not, {as_typed(**in_degrees)}.",
                    **in_radians,
                )

    @property
    def _period(self) -> str:
        return next((key for key in ("tz", "tm01", "te") if self._is_read(key)), "tp")

    def _is_read(self, key: str) -> bool:
        return key in self._record.sources and not self._record.sources[key].is_derived

    def _has_given_unit(self, key: str) -> bool:
        return bool((column := getattr(self._settings.columns, key)) and column.unit)

    def _where(self, key: str) -> str:
        return f"'{self._record.sources[key].name}' in {self._record.name}"

    def _to_hub(self, key: str) -> float:
        source, values = self._record.sources[key], self._record.values
        return values[key].sum() / source.total if key == "wind_speed" and source.total else 1.0

    def _valid(self, *keys: str) -> Iterable[Floats]:
        """The rows that have all `keys`: each one's values, and then the weights."""
        columns = self._record.values.reindex(columns=list(keys)).to_numpy(dtype=float).T
        valid = np.isfinite(columns).all(axis=0)
        return *columns[:, valid], self._weights[valid]

    def _other_unit(self, key: str, typical: float) -> tuple[str, dict[str, Any]]:
        """The unit in which a `typical` value, as it is read now, comes nearest to a usual one."""
        source = self._record.sources[key]
        if source.is_derived or key not in _SLIPS or not typical > 0:
            return "", {}
        (usual, units), factor = _SLIPS[key], to_si(source.unit)[1]
        misses = {unit: abs(np.log(typical / factor * to_si(unit)[1] / usual)) for unit in units}
        unit = min(misses, key=misses.__getitem__)
        if to_si(unit)[1] == factor or misses[unit] > np.log(3):
            return "", {}
        spelt = {"1": "a fraction", "%": "in percent"}.get(unit, f"in {unit}")
        return f"It is probably {spelt}. If so", _column(key, source.name, unit)

    def _stop(
        self,
        check: Check,
        fault: str,
        slip: str,
        answer: dict[str, Any],
        otherwise: str = _LOOK_AGAIN,
    ) -> bool:
        if check in self._settings.accept:
            self._findings.note(f"{fault} site.accept lets that pass.")
            return True
        remedy = f"{slip}, write {as_typed(**answer)} under site." if answer else otherwise
        self._findings.ask(
            f"{fault} {remedy} If the values are right, write {as_typed(accept=[check])}.", **answer
        )
        return True


def _column(key: str, name: str, unit: str) -> dict[str, Any]:
    return {"columns": {key: {"name": name, "unit": unit}}}


def _median(values: Floats, weights: Floats) -> float:
    if np.ptp(weights) == 0:
        return float(np.median(values))
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def _is_natural(hs: Floats, tp: Floats, weights: Floats) -> bool:
    is_gentle = np.average(steepness(hs, tp) > _TOO_STEEP, weights=weights) < _SHARE / 2
    return bool(is_gentle and 3 <= _median(tp, weights) <= 18 and _median(hs, weights) < _MEAN_HS)
