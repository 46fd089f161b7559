"""The report's tables, and the numbers behind its figures, as rows."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mudline.report.view import DetailView
from mudline.results.records import Record
from mudline.results.service import ServiceHistory
from mudline.results.summary import DetailSummary, Summary

Rows = list[dict[str, Any]]
_YEARLY = {
    "years": "year",
    "cumulative": "cumulative_pf",
    "annual": "annual_pf",
    "index": "index",
    "index_low": "index_low",
    "index_high": "index_high",
}


def tables_of(
    summary: Summary, views: Sequence[DetailView], served: ServiceHistory | None = None
) -> dict[str, Rows]:
    tables: dict[str, Rows] = defaultdict(list)
    for view in views:
        for name, rows in _of_detail(summary.details[view.name], view).items():
            tables[name] += [{"detail": view.name} | _flat(row) for row in rows]
    for turbine in summary.farm.turbines if summary.farm else ():
        place = turbine.model_dump(include={"name", "x", "y", "mmd", "cluster", "source"})
        for name, detail in turbine.details.items():
            tables["farm"].append(_flat(place | {"detail": name} | detail.as_json()))
    tables["welds"] = [_flat(weld.as_json() | {"history": {}}) for weld in summary.welds or ()]
    tables["lines"] = [_flat(line.as_json()) for line in summary.lines or ()]
    tables |= _of_service(served) if served else {}
    tables["modes"] = _plain(summary.structure.modes if summary.structure else ())
    if check := summary.site.check:
        distances = {"model": check.model, "record": check.record}
        tables["site_model"] = [_flat({"of": of} | row.as_json()) for of, row in distances.items()]
    tables["inputs"] = _plain(summary.inputs)
    return {name: rows for name, rows in tables.items() if rows}


def _of_detail(detail: DetailSummary, view: DetailView) -> dict[str, Rows]:
    lifetime, (ranges, cycles) = view.damage.data, view.damage.spectrum
    around = {name: lifetime[name].data for name in ("azimuth", "low", "high")}
    by_azimuth = _rows(around | {"damage": view.damage.nominal, "total": view.damage.whole.nominal})
    coordinates = lifetime.coords.items()
    system = {name: axis.data for name, axis in coordinates if axis.dims == ("system_point",)}
    kinds = {"damage": lifetime, "total": view.damage.whole.data}
    by_point = {name: data["damage"].data.max(axis=1) for name, data in kinds.items()}
    files = {name: lifetime[name].data for name in ("file", "load_case") if name in lifetime.coords}
    shares = {"time": "time_share", "damage": "damage_share"}
    by_seeds = enumerate(detail.integration.by_seeds, 1)
    tables: dict[str, Rows] = {
        "damage": [detail.damage.as_json() | {"total_damage": detail.total_damage}],
        "damage_by_azimuth": by_azimuth if view.detail.azimuths > 1 else [],
        "conditions": _rows(view.damage.contributions.rename(columns=shares).assign(**files)),
        "system_points": _rows(system | by_point),
        "spectrum": _rows({"range": ranges, "unit": view.unit, "cycles": cycles}),
        "convergence": _plain(detail.integration.by_conditions),
        "convergence_by_seeds": [{"seeds": count, "damage": value} for count, value in by_seeds],
        "surrogate_check": _left_out(view),
        "probabilities": _plain(detail.reliability),
        "sensitivity": _by_variable({"of": "damage"}, detail.integration.sensitivity),
        "pairs": detail.correction.pairs if detail.correction else [],
        **{name: [] for name in ("models", "annual_index", "robustness")},
    }
    for name, model in detail.models.items():
        years, label = model.years.as_json() if model.years else {}, {"model": name}
        overall = {"pf": model.pf, "interval": model.interval, "median_factor": model.median_factor}
        single = {key: value for key, value in years.items() if key not in _YEARLY}
        tables["models"].append(label | overall | single)
        if years:
            yearly = {column: years[key] for key, column in _YEARLY.items()}
            tables["annual_index"] += _rows(label | yearly)
        tables["robustness"] += [label | row for row in _plain(model.robustness or [])]
        tables["sensitivity"] += _by_variable({"of": f"margin of {name}"}, model.sensitivity)
    return tables


def _of_service(served: ServiceHistory) -> dict[str, Rows]:
    summary, over_time = served.summary, served.data[["consumed", "low", "high"]]
    tables: dict[str, Rows] = {
        "history": [{"weld": name} | _flat(each.as_json()) for name, each in served.places.items()],
        "history_over_time": _rows(
            over_time.to_dataframe().reset_index().rename(columns={"place": "weld"})
        ),
        "measurements": [_flat(row) for row in _plain(summary.measurements)],
        "updates": [_flat(row) for row in _plain(summary.updates)],
        "inspection_plan": _plain(summary.plan or ()),
        "history_index": [],
    }
    for name, place in served.places.items():
        if found := place.reliability:
            columns = {"years": found.years, "index": found.index, "planned_index": found.planned}
            tables["history_index"] += _rows({"weld": name} | columns)
    return tables


def _left_out(view: DetailView) -> Rows:
    if not (surrogate := view.surrogate):
        return []
    damages = {"simulated": np.exp(surrogate.values), "predicted": np.exp(surrogate.leave_one_out)}
    return _rows(dict(zip(view.variables, surrogate.inputs.T, strict=True)) | damages)


def _rows(columns: Any) -> Rows:
    return pd.DataFrame(columns).replace({np.nan: None}).to_dict("records")


def _plain(records: Iterable[Record]) -> Rows:
    return [record.as_json() for record in records]


def _by_variable(label: dict[str, str], indices: Mapping[str, Record] | None) -> Rows:
    return [label | {"variable": name} | row.as_json() for name, row in (indices or {}).items()]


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
