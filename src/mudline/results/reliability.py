"""The stored surrogates and probabilities of failure, of a turbine and of a farm."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import xarray as xr
from pydantic import model_validator

from mudline.results.assessment import Assessment
from mudline.results.farm import FarmSummary
from mudline.results.stored import StageResult
from mudline.surrogate import Surrogate

_BY_METHOD = "pf", "beta", "standard_error", "bound", "calls"
_BY_YEAR = {"cumulative_pf": "cumulative", "annual_pf": "annual", "annual_beta": "index"}
_PLAIN = {"units": "1"}


class SystemSurrogates(StageResult):
    """Each detail's Gaussian process of log damage. With one system point, `data` is empty."""

    @classmethod
    def of_fits(cls, fits: Mapping[str, Surrogate], names: list[str], warnings: list[str]) -> Self:
        mixed = {"units": "that of each variable: 1 for soil, deg for yaw"}
        by_point, each = ("detail", "system_point"), list(fits.values())
        variables = {
            "inputs": (("system_point", "variable"), each[0].inputs, mixed),
            "log_damage": (by_point, [fit.values for fit in each], _PLAIN),
            "leave_one_out": (by_point, [fit.leave_one_out for fit in each], _PLAIN),
            "noise": (by_point, [fit.noise for fit in each], _PLAIN),
            "scales": (("detail", "variable"), [fit.scales for fit in each], mixed),
            "amplitude": ("detail", [fit.amplitude for fit in each], _PLAIN),
            "q2": ("detail", [fit.q2 for fit in each], _PLAIN),
        }
        data = xr.Dataset(variables, {"detail": list(fits), "variable": names})
        return cls(data=data, warnings=warnings)

    def of(self, detail: str) -> Surrogate | None:
        if "q2" not in self.data:
            return None
        fit = self.data.sel(detail=detail)
        inputs, values, scales = (fit[name].data for name in ("inputs", "log_damage", "scales"))
        return Surrogate(inputs, values, scales, float(fit["amplitude"]), fit["noise"].data)


class Assessments(StageResult):
    """Each detail's assessment. `data` has its figures by detail, model, and method or year."""

    details: dict[str, Assessment]

    @classmethod
    def of(cls, details: dict[str, Assessment], warnings: list[str]) -> Self:
        first = next(iter(details.values()))
        methods = list(dict.fromkeys(row.method for row in first.reliability))
        data = xr.Dataset(coords={"detail": list(details), "model": list(first.models)})

        def tabulate(name: str, axis: str, values: list[Any]) -> None:
            table = np.array(values, dtype=float).reshape(len(details), len(first.models), -1)
            data[name] = ("detail", "model", axis), table, _PLAIN

        data.coords["method"] = methods
        rows = [row for detail in details.values() for row in detail.reliability]
        for name in _BY_METHOD:
            tabulate(name, "method", [getattr(row, name) for row in rows])
        histories = [years for detail in details.values() for years in detail.by_year.values()]
        if len(histories) == len(details) * len(first.models):
            data.coords["year"] = histories[0].years
            for name, key in _BY_YEAR.items():
                tabulate(name, "year", [getattr(years, key) for years in histories])
        return cls(data=data, details=details, warnings=warnings)

    def as_json(self) -> dict[str, Any]:
        """The file keeps the `results` by method apart from the rest."""
        notes = super().as_json()
        results = {name: detail.pop("reliability") for name, detail in notes["details"].items()}
        return notes | {"results": results}

    @model_validator(mode="before")
    @classmethod
    def _joined(cls, notes: Any) -> Any:
        for name, rows in notes.get("results", {}).items():
            notes["details"][name]["reliability"] = rows
        return notes


class FarmDamage(StageResult):
    """`data` has the damage and its interval by detail, turbine, system point and azimuth."""

    facts: FarmSummary
