"""The report's tables, and the numbers behind its figures, as rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mudline.report.loads import governing_spectrum
from mudline.report.view import DetailView

Rows = list[dict[str, Any]]
_YEARLY = {
    "years": "year",
    "cumulative": "cumulative_pf",
    "annual": "annual_pf",
    "index": "index",
    "index_low": "index_low",
    "index_high": "index_high",
}


def tables_of(summary: dict[str, Any], views: Sequence[DetailView]) -> dict[str, Rows]:
    tables: dict[str, Rows] = defaultdict(list)
    for view in views:
        for name, rows in _of_detail(summary["details"][view.name], view).items():
            tables[name] += [{"detail": view.name} | _flat(row) for row in rows]
    for turbine in summary["farm"]["turbines"] if summary["farm"] else ():
        place = {key: turbine[key] for key in ("name", "x", "y", "mmd", "cluster", "source")}
        tables["farm"] += [
            _flat(place | {"detail": name} | own) for name, own in turbine["details"].items()
        ]
    if check := summary["site"].get("check"):
        tables["site_model"] = [_flat({"of": name} | check[name]) for name in ("model", "record")]
    tables["inputs"] = summary["inputs"]
    return {name: rows for name, rows in tables.items() if rows}


def _of_detail(facts: dict[str, Any], view: DetailView) -> dict[str, Rows]:
    lifetime, (ranges, cycles) = view.lifetime, governing_spectrum(view.lifetime)
    around = {name: lifetime[name].data for name in ("azimuth", "low", "high")}
    system = {
        name: own.data for name, own in lifetime.coords.items() if own.dims == ("system_point",)
    }
    tables = {
        "damage": [facts["damage"] | {"total_damage": facts["total_damage"]}],
        "damage_by_azimuth": _rows(around | {"damage": lifetime["damage"].data[0]})
        * view.is_section,
        "conditions": _rows(
            view.contributions.rename(columns={"time": "time_share", "damage": "damage_share"})
        ),
        "system_points": _rows(system | {"damage": lifetime["damage"].data.max(axis=1)}),
        "spectrum": _rows({"range": ranges, "unit": view.unit, "cycles": cycles}),
        "convergence": facts["integration"]["by_conditions"],
        "convergence_by_seeds": [
            {"seeds": count, "damage": value}
            for count, value in enumerate(facts["integration"]["by_seeds"], 1)
        ],
        "surrogate_check": _left_out(view),
        "probabilities": facts["reliability"],
        "sensitivity": _by_variable({"of": "damage"}, facts["integration"]["sensitivity"]),
        "pairs": facts["correction"]["pairs"] if facts["correction"] else [],
        **{name: [] for name in ("models", "annual_index", "robustness")},
    }
    for name, model in facts["models"].items():
        years, label = model.get("years", {}), {"model": name}
        single = {key: own for key, own in years.items() if key not in _YEARLY}
        tables["models"].append(
            label | {key: model.get(key) for key in ("pf", "interval", "median_factor")} | single
        )
        tables["annual_index"] += (
            _rows(label | {new: years[key] for key, new in _YEARLY.items()}) if years else []
        )
        tables["robustness"] += [label | row for row in model.get("robustness", [])]
        tables["sensitivity"] += _by_variable({"of": f"margin of {name}"}, model.get("sensitivity"))
    return tables


def _left_out(view: DetailView) -> Rows:
    if not (surrogate := view.surrogate):
        return []
    damages = {"simulated": np.exp(surrogate.values), "predicted": np.exp(surrogate.leave_one_out)}
    return _rows(dict(zip(view.variables, surrogate.inputs.T, strict=True)) | damages)


def _rows(columns: Any) -> Rows:
    return pd.DataFrame(columns).replace({np.nan: None}).to_dict("records")


def _by_variable(label: dict[str, str], indices: Mapping[str, Any] | None) -> Rows:
    return [label | {"variable": name} | own for name, own in (indices or {}).items()]


def _flat(row: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested keys are joined, and an interval takes two columns."""
    flat: dict[str, Any] = {}
    for key, value in row.items():
        if key.endswith("interval"):
            value = dict(zip(("low", "high"), value or (None, None), strict=True))
        if isinstance(value, Mapping):
            flat |= _flat(value, f"{prefix}{key}_")
        elif not isinstance(value, list):
            flat[prefix + key] = value
    return flat
