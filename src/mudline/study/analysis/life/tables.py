"""A life's equivalent loads, its Markov matrices, and its damage by load case, wind and sector.

The runs' cycles are read twice, one run at a time: first for their sums, and then for the matrices.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize

from mudline.arrays import Floats
from mudline.errors import first_few
from mudline.fatigue import Curve
from mudline.fatigue.markov import Matrices
from mudline.loadcases.names import LONG_CYCLES, in_order
from mudline.results.lifetime import LifetimeDamage
from mudline.results.loads import CHANNEL, DETAIL, LoadTables
from mudline.simulators.tabulated import is_matched
from mudline.study.analysis.averaging import rates_of
from mudline.study.analysis.life.histories import Cells, Histories
from mudline.study.analysis.life.integral import Integral
from mudline.study.analysis.life.parts import split_total
from mudline.study.analysis.lifetime import Life

# The estimator's correction of the plain sum is found at this slope, and holds for all.
_CALIBRATED = 4.0
_NAMED = 6


class _Summed(NamedTuple):
    """One run set's `powers` (run, history, slope): the sums of the ranges' powers in a second.
    They are taken times a `factor` (history)."""

    runs: Integral
    powers: Floats
    factor: Floats


class _Sums:
    """Ranges are in units of each history's `scale`, so that no power overflows."""

    def __init__(self, count: int, slopes: list[float]) -> None:
        self.slopes, self.scale = np.array([*slopes, _CALIBRATED]), np.zeros(count)
        self.top, self.low, self.high = (
            np.zeros(count),
            np.full(count, np.inf),
            np.full(count, -np.inf),
        )

    def of(self, cells: Cells) -> Floats:
        """(history, slope). The histories' bounds are noted too."""
        np.maximum.at(self.top, cells.owners, cells.ranges)
        np.minimum.at(self.low, cells.owners, cells.means)
        np.maximum.at(self.high, cells.owners, cells.means)
        self.scale = np.where(self.scale > 0, self.scale, self.top)
        logs = np.log(np.maximum(cells.ranges / self.scale[cells.owners].clip(1e-300), 1e-30))
        terms = (cells.counts * np.exp(slope * logs) for slope in self.slopes)
        return np.array([np.bincount(cells.owners, each, len(self.top)) for each in terms], float).T


def load_tables(life: Life, lifetime: LifetimeDamage) -> LoadTables:
    study, settings = life.study, life.study.config.tables
    histories = Histories(study, lifetime, life.main)
    labels, slopes = histories.labels, sorted(set(map(float, settings.slopes)))
    sums = _Sums(len(labels), slopes)
    summed = [_summed(runs, histories, sums) for runs in life.integrals]
    long_cells, has_long = histories.of_long_cycles(life.long_cycles)
    added = sums.of(long_cells)

    low, high = (np.nan_to_num(end, posinf=0.0, neginf=0.0) for end in (sums.low, sums.high))
    matrices = Matrices(sums.top, low, high, (settings.range_bins, settings.mean_bins))
    for runs, _, factor in summed:
        repeats = runs.exposure.groupby("run")["seconds"].sum()
        for run, cells in histories.of_runs(runs):
            times = factor[cells.owners] * (repeats[run] / runs.rates.durations[run])
            matrices.add(*cells._replace(counts=cells.counts * times))
    apart = matrices.cycles.copy()
    matrices.add(*long_cells)
    cycles = matrices.without_negatives()
    size, number = _reconciled(histories, lifetime, matrices.ranges, matrices.cycles)
    for row, detail in enumerate(histories.details):
        spectra = np.array([matrices.cycles[row], cycles[row]]).sum(axis=2)
        before, after = detail.curve().damage(size[row] * matrices.ranges[row], spectra)
        cycles[row] *= before / after if after > 0 else 1.0

    exposure = pd.concat([each.runs.exposure for each in summed], ignore_index=True)
    powers = np.concatenate([_of_exposure(each) for each in summed])
    of_runs = powers.sum(axis=0)
    total = np.maximum(of_runs + added, 1e-300)
    flat = (each.runs.reach(each.powers.reshape(len(each.powers), -1)) for each in summed)
    spread = np.sqrt(sum(each**2 for each in flat)).reshape(total.shape) / of_runs.clip(1e-300)

    def load(of: Floats) -> tuple[tuple[str, str], Floats]:
        found = (of * number[:, None] / settings.cycles) ** (1 / sums.slopes)
        # One condition gives no upper bound, even to a history without cycles, whose scale is 0.
        np.multiply(found, (size * sums.scale)[:, None], out=found, where=np.isfinite(found))
        return ("history", "slope"), found[:, :-1]

    bins = _bins(life, exposure)
    variables = {
        "equivalent_load": load(total),
        "low": load(total * np.exp(-spread)),
        "high": load(total * (1 + spread)),
        "without_long_cycles": load(of_runs),
        "has_long_cycles": ("history", has_long.astype(np.int8)),
        "range": (("history", "range_bin"), matrices.ranges * size[:, None]),
        "mean": (("history", "mean_bin"), matrices.means * size[:, None]),
        "markov": (("history", "range_bin", "mean_bin"), cycles * number[:, None, None]),
        "markov_of_runs": (("history", "range_bin", "mean_bin"), apart * number[:, None, None]),
    }
    data = xr.Dataset(variables, {"slope": slopes})
    for axis, column in bins.items():
        shares = _binned(column, powers / total)
        if axis == "load_case" and has_long.any():
            shares[LONG_CYCLES] = added / total
        values = np.stack(list(shares.values()), axis=-1)[:, :-1]
        data = data.assign({f"share_by_{axis}": (("history", "slope", axis), values)})
        data = data.assign_coords({axis: list(shares)})
    data = data.merge(_damage_in_bins(life, lifetime, exposure, bins), join="outer")
    data = data.assign_coords(
        {name: ("history", np.array(labels[name].tolist())) for name in labels}
    )
    data = _with_units(data.isel(history=~histories.incomplete))
    return LoadTables(data=data, cycles=settings.cycles, warnings=list(_warnings(life, histories)))


def _summed(runs: Integral, histories: Histories, sums: _Sums) -> _Summed:
    durations, labels = runs.rates.durations, histories.labels
    powers = np.zeros((len(durations), len(labels), len(sums.slopes)))
    for run, cells in histories.of_runs(runs):
        powers[run] = sums.of(cells) / durations[run]
    # A model takes a second to fit. So the bending moments share one, and so do the channels that
    # are no detail's.
    assessed = [detail.settings.channel for detail in histories.details]
    has_own = (labels["kind"] == DETAIL) | labels["name"].isin(assessed)
    models = np.where(has_own, labels.index, -1 - (labels["kind"] == CHANNEL))
    factor = np.ones(len(labels))
    for rows in labels.groupby(models).indices.values():
        factor[rows] = runs.calibration(powers[:, rows, -1])
    return _Summed(runs, powers, factor)


def _of_exposure(summed: _Summed) -> Floats:
    """The life's sums (row, history, slope) for each row of the exposure."""
    table = summed.runs.exposure
    seconds = table["seconds"].to_numpy()[:, None, None]
    return summed.powers[table["run"]] * seconds * summed.factor[:, None]


def _reconciled(
    histories: Histories, lifetime: LifetimeDamage, ranges: Floats, cycles: Floats
) -> tuple[Floats, Floats]:
    """The factors on each history's loads and on its cycles, with which a detail's matrix does
    that detail's damage. One on the grid has the loads of the nearest place, which are scaled."""
    size, number = np.ones(len(ranges)), np.ones(len(ranges))
    for row, detail in enumerate(histories.details):
        total = float(lifetime.of(detail.name).whole.nominal.max())
        spectrum = detail.curve(), ranges[row], cycles[row].sum(axis=1)
        if not (total > 0 and _damage(0.0, *spectrum) > 0):
            continue
        if detail.is_interpolated:
            size[row] = np.exp(optimize.brentq(_excess, -15, 15, (total, *spectrum)))
        else:
            number[row] = total / _damage(0.0, *spectrum)
    return size, number


def _damage(log_size: float, curve: Curve, ranges: Floats, cycles: Floats) -> float:
    return float(curve.damage(np.exp(log_size) * ranges, cycles))


def _excess(log_size: float, total: float, curve: Curve, ranges: Floats, cycles: Floats) -> float:
    return float(np.log(_damage(log_size, curve, ranges, cycles) / total))


def _bins(life: Life, exposure: pd.DataFrame) -> dict[str, pd.Series]:
    """Each row's place on each axis. A load set's table may not give the wind."""
    settings, given = life.study.config.tables, life.given
    bins, width = {"load_case": exposure["part"]}, 360 / settings.sectors
    if "wind_speed" in given:
        bins["wind_speed"] = (
            np.floor(exposure["wind_speed"] / settings.wind_bin + 0.5) * settings.wind_bin
        )
    if "wind_direction" in given:
        bins["sector"] = (
            np.floor(exposure["wind_direction"] / width + 0.5) % settings.sectors * width
        )
    return bins


def _binned(column: pd.Series, values: Floats) -> dict[str | float, Floats]:
    places = sorted(set(column)) if pd.api.types.is_numeric_dtype(column) else in_order(column)
    return {place: values[(column == place).to_numpy()].sum(axis=0) for place in places}


def _damage_in_bins(
    life: Life, lifetime: LifetimeDamage, exposure: pd.DataFrame, bins: dict[str, pd.Series]
) -> xr.Dataset:
    """Each detail's total damage. A part of it goes to the runs as their damage says."""
    study, rows = life.study, []
    for detail in study.assessed(lifetime.names):
        damage = lifetime.of(detail.name)
        worst, done = damage.whole.governing % detail.azimuths, []
        for runs in life.integrals:
            rates = rates_of(detail, runs.rates, slice(None, None, runs.run_set.points))[
                :, 0, worst
            ]
            done.append(np.nan_to_num(rates[runs.exposure["run"]]) * runs.exposure["seconds"])
        plain = pd.concat(done, ignore_index=True)
        shares = (plain / plain.groupby(exposure["part"]).transform("sum")).fillna(0.0)
        parts = split_total(detail, damage, study.config.fatigue.lifetime_years)
        rows.append(shares * exposure["part"].map(parts).fillna(0.0))
    data = xr.Dataset(coords={"detail": lifetime.names})
    for axis, column in ((axis, column) for axis, column in bins.items() if axis != "load_case"):
        found = _binned(column, np.array(rows).T)
        data[f"damage_by_{axis}"] = ("detail", axis), np.array(list(found.values())).T
        data = data.assign_coords({axis: list(found)})
    return data


def _with_units(data: xr.Dataset) -> xr.Dataset:
    loads = "equivalent_load", "low", "high", "without_long_cycles", "range", "mean"
    units = {"height": "m", "azimuth": "deg", "wind_speed": "m/s", "sector": "deg"}
    units |= dict.fromkeys(loads, "the history's unit")
    for name, variable in data.variables.items():
        variable.attrs["units"] = units.get(str(name), "1")
    for name in ("markov", "markov_of_runs"):
        data[name].encoding |= {"zlib": True, "complevel": 1}
    return data


def _warnings(life: Life, histories: Histories) -> Iterator[str]:
    labels, config = histories.labels, life.study.config
    if names := labels["name"][histories.incomplete].unique().tolist():
        yield (
            f"The load tables leave out {first_few(names, _NAMED)}, which some runs lack or "
            "have with values that are not finite."
        )
    known = labels["name"][labels["kind"] == CHANNEL].tolist()
    asked = config.tables.channels
    if unmatched := [each for each in asked if not any(is_matched(name, [each]) for name in known)]:
        yield f"tables.channels: no channel of the runs matches {' or '.join(unmatched)}."
    if config.reference:
        yield (
            "In the load tables, only the details are corrected to the reference solver. The "
            "sections and the channels are the twin's."
        )
