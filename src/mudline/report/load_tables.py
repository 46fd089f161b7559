"""The load tables as rows for CSV files, as one workbook, and in brief for the report."""

import io
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from mudline.loadcases.names import INITIAL, LONG_CYCLES, dlc_of, title_of
from mudline.results.loads import CHANNEL, DETAIL, HEIGHT, LABELS, SECTION, LoadTables
from mudline.results.summary import Summary

_AXES = "load_case", "wind_speed", "sector"
_SHEET_ROWS = 1_048_576
_FIXED_DATE = datetime(2000, 1, 1)


def frames_of(tables: LoadTables, summary: Summary) -> dict[str, pd.DataFrame]:
    """By the names of their files. The grid's heights have only their equivalent loads here."""
    loads = tables.long_form("equivalent_load", "low", "high", "without_long_cycles")
    loads.insert(loads.columns.get_loc("slope") + 1, "reference_cycles", tables.cycles)
    frames = {"equivalent_loads": loads, "damage_by_load_case": _by_load_case(summary)}
    for axis in (axis for axis in _AXES if axis in tables.data.dims):
        if axis != "load_case":
            frames[f"damage_by_{axis}"] = _by_bin(tables, summary, axis)
        shares = tables.long_form(name := f"share_by_{axis}").rename(columns={name: "share"})
        frames[f"load_shares_by_{axis}"] = shares[shares["kind"].isin([CHANNEL, SECTION])]
    return frames | {"markov": _markov(tables)}


def _by_load_case(summary: Summary) -> pd.DataFrame:
    parts = {weld.name: weld.load_cases for weld in summary.welds or ()}
    parts = {name: detail.load_cases for name, detail in summary.details.items()} | parts
    rows = [
        (name, part, dlc_of(part), damage, damage / (sum(split.values()) or 1.0))
        for name, split in parts.items()
        for part, damage in split.items()
    ]
    return pd.DataFrame(rows, columns=["detail", "load_case", "dlc", "damage", "share"])


def _by_bin(tables: LoadTables, summary: Summary, axis: str) -> pd.DataFrame:
    """The parts that belong to no bin have rows of their own, so that all add up to the total."""
    rows: list[tuple[str, Any, str, float]] = []
    for name, detail in summary.details.items():
        damages = tables.data[f"damage_by_{axis}"].sel(detail=name).data.tolist()
        places = tables.data[axis].data.tolist()
        rows += [(name, at, "runs", damage) for at, damage in zip(places, damages, strict=True)]
        apart = (part for part in (LONG_CYCLES, INITIAL) if part in detail.load_cases)
        rows += [(name, None, part, detail.load_cases[part]) for part in apart]
    table = pd.DataFrame(rows, columns=["detail", axis, "part", "damage"])
    return table.assign(share=table["damage"] / table.groupby("detail")["damage"].transform("sum"))


def _markov(tables: LoadTables) -> pd.DataFrame:
    data, labels = tables.data, tables.labels
    cycles, apart = data["markov"].data, data["markov_of_runs"].data
    is_listed = (labels["kind"] != HEIGHT).to_numpy()[:, None, None]
    history, row, column = cells = np.nonzero(is_listed & ((cycles > 0) | (apart > 0)))
    return labels.iloc[history].assign(
        range=data["range"].data[history, row],
        mean=data["mean"].data[history, column],
        cycles=cycles[cells],
        without_long_cycles=apart[cells],
    )


def workbook_of(tables: LoadTables, frames: dict[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, and the Markov matrices one below the other."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book, stream = Workbook(write_only=True), io.BytesIO()
    book.properties.created = _FIXED_DATE

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type = "s"  # Never a formula.
        return text

    for name, frame in frames.items():
        sheet = book.create_sheet(name.replace("_", " ").capitalize())
        rows = _matrices(tables) if name == "markov" else _rows(_wide(frame))
        sheet.freeze_panes = None if name == "markov" else "A2"
        for column in "ABCDEFGHIJK":
            sheet.column_dimensions[column].width = 18
        for _, row in zip(range(_SHEET_ROWS), rows, strict=False):
            sheet.append([cell(sheet, value) for value in row])
    book.save(stream)
    return stream.getvalue()


def _wide(frame: pd.DataFrame) -> pd.DataFrame:
    """Shares of a history's damage, with a column for each bin."""
    if "slope" not in frame or "share" not in frame:
        return frame
    axis, keys = frame.columns[-2], [*LABELS, "slope"]
    bins = frame[axis].unique()
    shares = pd.DataFrame(frame["share"].to_numpy().reshape(-1, max(len(bins), 1))[:, : len(bins)])
    shares.columns = [each if isinstance(each, str) else f"{axis} {each:g}" for each in bins]
    return pd.concat([frame[keys][:: max(len(bins), 1)].reset_index(drop=True), shares], axis=1)


def _rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    yield list(frame.columns)
    finite = frame.replace([np.inf, -np.inf], np.nan)
    yield from finite.astype(object).where(finite.notna(), None).to_numpy().tolist()


def _matrices(tables: LoadTables) -> Iterator[list[Any]]:
    data, labels = tables.data, tables.labels
    for i, label in labels[labels["kind"] != HEIGHT].iterrows():
        where = "" if np.isnan(label.azimuth) else f" at the azimuth {label.azimuth:g}°"
        what = "Detail " * (label.kind == DETAIL) + "Bending moment of " * (label.kind == SECTION)
        yield [f"{what}{label['name']}{where}: the cycles in the life, by range and mean"]
        yield [f"Range \\ mean ({label.unit})", *data["mean"].data[i].tolist()]
        for size, row in zip(data["range"].data[i].tolist(), data["markov"].data[i], strict=True):
            if row.any():
                yield [size, *(count or None for count in row.tolist())]
        yield []


def in_brief(tables: LoadTables) -> list[dict[str, Any]]:
    """For the report: each channel, and each section's largest moment at the middle slope."""
    labels, loads = tables.labels, tables.data["equivalent_load"].data
    labels["size"] = loads[:, (loads.shape[1] - 1) // 2]
    shown = labels[labels["kind"].isin([CHANNEL, SECTION])]
    rows = shown.groupby(["kind", "name"], sort=False)["size"].idxmax()
    found = []
    for i, label in labels.loc[rows].sort_values("kind", ascending=False, kind="stable").iterrows():
        is_load = label.unit in ("N", "N m")
        unit, values = ("k" + label.unit, loads[i] / 1e3) if is_load else (label.unit, loads[i])
        found.append(dict(label) | {"unit": unit, "loads": values.tolist()})
    return found


def parts_of(load_cases: dict[str, float]) -> list[tuple[str, str, float, float]]:
    """The title, the DLC, the damage and the share of each part of a total."""
    total = sum(load_cases.values()) or 1.0
    return [(title_of(name), dlc_of(name), part, part / total) for name, part in load_cases.items()]
