"""What the summary says of a wind farm."""

from typing import Literal

from mudline.results.assessment import Assessment
from mudline.results.damage import DamageEstimate, Runs
from mudline.results.records import Interval, Record


class TurbineProbability(Record):
    """The lifetime probability of failure under one model, with its 95% interval."""

    pf: float | None
    interval: tuple[float, float] | None


class TurbineDetail(Record):
    """One detail of one turbine. The `wake_factor` is its damage over that without wakes, and `pf`
    is that of the first of the `models`. `total_damage` is as in `Assessment`."""

    damage: DamageEstimate
    total_damage: float | None = None
    wake_factor: Interval
    inferred_wake_factor: Interval | None
    pf: float | None
    models: dict[str, TurbineProbability]

    @property
    def danger(self) -> tuple[float, float]:
        """Details and turbines rank by the largest probability of any model, then by damage."""
        return max(model.pf or 0.0 for model in self.models.values()), self.damage.value


class _Place(Record):
    name: str
    x: float
    y: float
    mmd: float
    cluster: int
    source: Literal["simulated", "inferred"]
    mean_power: float | None
    detail: str


class TurbineSummary(TurbineDetail, _Place):
    """A turbine at `x` east and `y` north (m), led by the `detail` that is likeliest to fail."""

    details: dict[str, TurbineDetail]


class WorstTurbine(Assessment):
    """The full assessment of the turbine and the detail that are likeliest to fail."""

    name: str
    detail: str


class FarmSummary(Record):
    """The wake models, the counts of conditions and of runs, and every turbine's results."""

    deficit: str
    turbulence: str
    conditions: int
    common_conditions: int
    runs: Runs
    most_affected: str
    worst: WorstTurbine
    turbines: list[TurbineSummary]

    @property
    def worst_turbine(self) -> TurbineSummary:
        """The entry among the `turbines` of the one that is likeliest to fail."""
        return next(turbine for turbine in self.turbines if turbine.name == self.worst.name)
