"""The weighted sum over runs that each have their own weight: events, and a load set's files."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special

from mudline.arrays import Floats
from mudline.errors import MudlineError
from mudline.loadcases.case import CONDITION
from mudline.loadcases.names import AFTER_FAULT, IDLING
from mudline.results.conditions import SimulationPlan
from mudline.results.damage import ConvergenceStep, Integration
from mudline.results.lifetime import governing_azimuth
from mudline.results.rates import DamageRates
from mudline.results.records import finite
from mudline.study.analysis.averaging import RunSpectra, runs_of
from mudline.study.analysis.life.integral import Integral, Stationary
from mudline.study.analysis.life.parts import Addition, Part
from mudline.study.basis.details import Detail
from mudline.study.runsets.run_set import RunSet

_NAMED = 3


class ListedRuns(Integral):
    """The runs of a set that `is_listed`. Those of one `group` are seeds of one condition."""

    def __init__(self, run_set: RunSet, plan: SimulationPlan, rates: DamageRates) -> None:
        self.run_set, self.rates, self.plan = run_set, rates, plan
        names = "load_case", "group", "seconds", "events", *CONDITION
        table = pd.DataFrame({name: plan.data[name].data for name in names})
        self._table = table.assign(is_event=table["events"] > 0, is_done=rates.durations > 0)
        self._is_event = self._table["is_event"].to_numpy()
        self.seconds = float(table["seconds"].sum())

    @cached_property
    def weights(self) -> Floats:
        """The seconds of the life for which each run's damage rate counts. A failed run hands its
        weight to the others of its group. A file without any hands it to those of its load case
        with the nearest wind speed."""
        table = self._table
        given, is_done = table["seconds"] + table["events"], table["is_done"]
        weights = given * is_done
        for failed in table.index[~is_done & (given > 0)]:
            alike = is_done & (table["load_case"] == table["load_case"][failed])
            alike &= table["is_event"] == table["is_event"][failed]
            heirs, gaps = alike & (table["group"] == table["group"][failed]), table["wind_speed"]
            if not heirs.any() and self.run_set.simulator.capabilities.is_load_set:
                gaps = (gaps - gaps[failed]).abs()
                heirs = alike & (gaps == gaps[alike].min())
            if not (heirs := given * heirs).any():
                raise MudlineError(
                    f"Every run of the load case {table['load_case'][failed]} at "
                    f"{table['wind_speed'][failed]:g} m/s failed, and no other can stand in for "
                    "them. `mudline status` lists the causes."
                )
            weights += given[failed] * heirs / heirs.sum()
        return weights.to_numpy() * np.where(self._is_event, np.nan_to_num(self.rates.durations), 1)

    @cached_property
    def exposure(self) -> pd.DataFrame:
        table = self._table.assign(seconds=self.weights, part=self._table["load_case"])
        return table.rename_axis("run").reset_index()

    def reach(self, rates: Floats) -> Floats:
        return np.hypot(self._reach(rates, ~self._is_event), self._reach(rates, self._is_event))

    def integrate(self, detail: Detail, *, is_brief: bool) -> Stationary:
        by_stress, is_steady = self._rates_of(detail), ~self._is_event
        rates, weights = by_stress[:, 0], self.weights * is_steady
        damage, reach = np.tensordot(weights, by_stress, 1), self._reach(rates, is_steady)
        with np.errstate(divide="ignore", invalid="ignore"):
            low = np.nan_to_num(damage[0] * np.exp(-reach / damage[0]))
        high, is_idle = damage[0] + reach, self._table["load_case"].isin([IDLING, AFTER_FAULT])
        normal = damage[-1] if detail.is_section else np.nan * damage[0]
        count = self.run_set.basis.config.fatigue.azimuths

        def around(values: Floats) -> Floats:
            return np.broadcast_to(values, (*values.shape[:-1], count))

        def explain() -> Integration:
            worst = governing_azimuth(damage[0])
            ends = {"value": damage[0, worst], "low": low[worst], "high": finite(high[worst])}
            error = finite(float(np.sqrt(self._variance(rates, is_steady)[0][worst])))
            return Integration(
                method="load set",
                estimator="weighted sum",
                standard_error=error,
                seed_error=error,
                by_conditions=[ConvergenceStep(conditions=len(rates), **ends)],
                by_seeds=[],
                sensitivity=None,
                chaos=None,
            )

        variables = {
            "damage": (("system_point", "azimuth"), around(damage[:1])),
            "normal_stress_damage": (("system_point", "azimuth"), around(normal[None])),
            "low": ("azimuth", around(low)),
            "high": ("azimuth", around(high)),
            "condition_damage": (("condition", "azimuth"), around(rates * self.seconds)),
            "condition_weight": ("condition", weights / (self.seconds or 1.0)),
            "idling_damage": ("azimuth", around((weights * is_idle.to_numpy()) @ rates)),
        }
        return Stationary(xr.Dataset(variables), self._parts(detail, rates, is_steady), explain)

    def events(self, detail: Detail) -> list[Addition]:
        if not self._is_event.any():
            return []
        rates = self._rates_of(detail)[:, 0]
        parts = self._parts(detail, rates, self._is_event)
        return [Addition(parts, self._reach(rates, self._is_event))]

    def coverage(self) -> Iterator[str]:
        """What the interval of a load set holds."""
        sizes = self._table.groupby(["is_event", "load_case", "group"])["group"].transform("size")
        if (sizes > 1).any():
            how = f"It comes from the {(sizes > 1).sum():,} files that are seeds of one condition"
            how += ", and is carried over to the others" * bool((sizes == 1).any())
        elif not self._table.duplicated(["is_event", "load_case"]).any():
            how = "No two files are of one load case, so it is not known"
        else:
            how = (
                "The table shows no two files to be seeds of one condition, so it comes from the "
                "differences between neighbouring files, which overstate it. A column `group` "
                "marks the seeds"
            )
        yield (
            "The interval covers the scatter between seeds alone, and not the table's choice of "
            f"conditions, its weights or the solver's model. {how}."
        )

    def copies(self, detail: Detail) -> Iterator[str]:
        """Two files that do exactly the same damage are most likely one."""
        rates, files = pd.DataFrame(self._rates_of(detail)[:, 0]), self.plan.data["file"].data
        if len(twins := files[rates.duplicated(keep=False) & rates.any(axis=1)]):
            yield (
                f"{len(twins):,} files do exactly the same damage per second as another, such as "
                f"{', '.join(twins[:_NAMED])}. If one file was copied to several names, replace "
                "the copies."
            )

    def _rates_of(self, detail: Detail) -> Floats:
        """(run, stress, azimuth), and zero where failed."""
        runs = runs_of(self.run_set, detail, self.rates, len(self._table))
        return np.nan_to_num(runs).reshape(len(runs), -1, detail.azimuths)

    def _parts(self, detail: Detail, rates: Floats, among: np.ndarray) -> list[Part]:
        spectra, names, parts = RunSpectra(self.run_set, detail, self.rates), self._table, []
        for name in names["load_case"][among].unique():
            weights = self.weights * among * (names["load_case"] == name).to_numpy()
            parts.append(Part(str(name), weights @ rates, *spectra.summed(weights)))
        return parts

    def _reach(self, rates: Floats, among: np.ndarray) -> Floats:
        """With Satterthwaite's degrees of freedom. A failed run may have equalled the worst."""
        variance, freedom = self._variance(rates, among)
        table = self._table[among]
        given = table["seconds"] + table["events"]
        lost = given[~table["is_done"]].sum() / (given.sum() or 1.0) * self.weights[among].sum()
        worst = rates[among].max(axis=0, initial=0.0)
        return special.stdtrit(freedom, 0.975) * np.sqrt(variance) + lost * worst

    def _variance(self, rates: Floats, among: np.ndarray) -> tuple[Floats, Floats]:
        """Of the weighted sum of those runs' `rates` (run, column), and its degrees of freedom.

        It is infinite if no two runs can be compared.
        """
        table, squares = self._table[self._table["is_done"]], self.weights[:, None] ** 2
        noise, freedoms = np.full(rates.shape, np.nan), np.ones(len(rates))
        cases = ["load_case", "is_event"]
        seeds = [rows for rows in table.groupby([*cases, "group"]).groups.values() if len(rows) > 1]
        for rows in seeds:
            noise[rows] = rates[rows].var(axis=0, ddof=1)
            # So that the sum over its runs is Satterthwaite's term for the group.
            freedoms[rows] = (len(rows) - 1) / len(rows)
        for _, like in table.sort_values("wind_speed", kind="stable").groupby(cases):
            if not seeds and len(rows := like.index) > 1:
                steps = np.diff(rates[rows], axis=0) ** 2 / 2
                noise[rows] = (np.vstack([steps[:1], steps]) + np.vstack([steps, steps[-1:]])) / 2
                freedoms[rows] = 0.5
        is_known, ones = np.isfinite(noise[:, 0]), np.ones(rates.shape[1])
        if not is_known.any():
            return np.where(self.weights[among] @ rates[among] > 0, np.inf, 0.0), ones
        # Any other run scatters by the same share as those do.
        known = (squares * noise)[is_known].sum(axis=0)
        share = known / np.maximum((squares * rates**2)[is_known].sum(axis=0), 1e-300)
        parts = squares * np.where(is_known[:, None], noise, share * rates**2)
        basis = is_known & among if (is_known & among).any() else is_known
        spread = (parts[basis] ** 2 / freedoms[basis, None]).sum(axis=0)
        freedom = np.divide(parts[basis].sum(axis=0) ** 2, spread, out=ones, where=spread > 0)
        return parts[among].sum(axis=0), np.maximum(freedom, 1.0)
