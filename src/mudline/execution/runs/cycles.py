"""Counts a realisation's runs one at a time, and stores their cycles together."""

from typing import TYPE_CHECKING

from mudline.execution.runs.stored import StoredRuns
from mudline.outputs.series import Series
from mudline.study.basis.grid import Grid
from mudline.study.runsets.campaign import Realisation
from mudline.study.runsets.run_set import RunSet

if TYPE_CHECKING:
    from mudline.store.counts import Counts


class NewCycles:
    """Those that the store lacks on the present curves. Each detail gets one file for them all."""

    def __init__(self, stored: StoredRuns, run_set: RunSet, realisation: Realisation) -> None:
        self._stored, self._run_set, self._realisation = stored, run_set, realisation
        self._lacking = {each.name: stored.lacking(realisation, each) for each in run_set.counted}
        self._counts: dict[str, dict[str, Counts]] = {name: {} for name in self._lacking}
        self._curves = {each.name: each.curve() for each in run_set.details}
        self._units = {Grid.name: "N m"}

    def count(self, point: str, cropped: Series) -> None:
        """At all that a stored series would serve."""
        from mudline.study.counting import count_run

        direction = self._realisation.nominal.wind_direction
        for detail in self._run_set.from_series:
            if isinstance(detail, Grid):
                self.count_grid(point, cropped)
            elif point in self._lacking[name := detail.name]:
                counts = count_run(cropped, detail, self._curves[name], direction)
                self._counts[name][point] = counts
                unit = "MPa" if detail.is_section else cropped.units[detail.required[0]]
                self._units.setdefault(name, unit)

    def count_grid(self, point: str, series: Series) -> None:
        """From a `series` with the grid's gauges, and without its transient."""
        from mudline.study.counting import count_grid

        if (grid := self._run_set.grid) and point in self._lacking[grid.name]:
            self._counts[grid.name][point] = count_grid(series, grid)

    def store(self) -> None:
        for detail in self._run_set.counted:
            if counts := self._counts[detail.name]:
                self._stored.put_cycles(self._realisation, detail, counts, self._units[detail.name])
