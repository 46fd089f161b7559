"""A site's candidate conditions, and those of them that are simulated."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

import pandas as pd
import xarray as xr
from pydantic import Field

from mudline.loadcases.case import BY_ROW, CONDITION
from mudline.results.damage import LearningCycle
from mudline.results.stored import StageResult
from mudline.results.summary import SiteFacts

if TYPE_CHECKING:
    from mudline.site import Site

_RECORD, _TIMELINE = "record_", "timeline_"


class SiteConditions(StageResult):
    """`data` has the candidates along `row`, some rows of any record behind a site model, and the
    record in time order along `period`."""

    facts: SiteFacts

    @classmethod
    def of(cls, site: "Site") -> Self:
        counts = {"rows": site.rows, "usable": 0, "dropped": site.dropped, "columns": site.sources}
        data, facts = site.conditions, SiteFacts.model_validate(counts | site.facts)
        if site.record is not None:
            names = {name: f"{_RECORD}{name}" for name in (*site.record, "row")}
            data = data.merge(site.record.rename(names))
        if site.timeline is not None:
            data = data.assign({f"{_TIMELINE}{key}": each for key, each in site.timeline.items()})
        return cls(data=data, facts=facts, warnings=site.warnings)

    @property
    def timeline(self) -> xr.Dataset | None:
        """As `Site.timeline`. A file that an earlier release wrote has none."""
        stored = [name for name in map(str, self.data) if name.startswith(_TIMELINE)]
        names = {name: name.removeprefix(_TIMELINE) for name in stored}
        return self.data[stored].rename(names) if stored else None

    @property
    def variables(self) -> list[str]:
        """Those that make up a condition."""
        return [*CONDITION, *(name for name in BY_ROW if name in self.data)]

    def table(self, names: Sequence[str], *, of_record: bool = False) -> pd.DataFrame:
        """These variables of the candidates, or of the record's rows."""
        return pd.DataFrame({name: self.data[_RECORD * of_record + name].data for name in names})


class SimulationPlan(StageResult):
    """`data` has the values of each `condition` and of each `system_point` to simulate.

    `facts` are the site's shares of time outside the operating range. A plan that is learned has
    the cycles of `learning` so far, and is `finished` once a cycle adds no condition.
    """

    facts: dict[str, float] = Field({})
    learning: list[LearningCycle] | None = None
    finished: bool = False

    @property
    def conditions(self) -> int:
        return self.data.sizes["condition"]

    @property
    def last_cycle(self) -> LearningCycle:
        """Of a plan that has had one."""
        return (self.learning or [])[-1]
