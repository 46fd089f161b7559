"""All of a study's figures, as `summary.json` has them."""

from pathlib import Path
from typing import Self

from pydantic import JsonValue, ValidationError

from mudline.errors import InputError
from mudline.results.assessment import Assessment
from mudline.results.damage import Accuracy, Correction, Damage, Integration, LearningCycle, Runs
from mudline.results.farm import FarmSummary
from mudline.results.history import DetailHistory, HistorySummary
from mudline.results.records import Record
from mudline.results.structure import LineSummary, StructureSummary, WeldSummary
from mudline.store.files import FORMAT, read_json, write_json


class _Distances(Record):
    mmd: float
    marginals: dict[str, float]
    correlations: dict[str, float]


class SiteCheck(Record):
    """How far a site `model`, and the `record` that it was fitted to, are from held-out rows."""

    held_out: int
    model: _Distances
    record: _Distances


class SiteFacts(Record):
    """What was read of the site, and the shares of the time outside the operating range."""

    rows: int
    usable: int
    dropped: dict[str, int]
    columns: dict[str, str]
    model: str
    files: list[dict[str, JsonValue]] | None = None
    days_by_month: list[float] | None = None
    unused: list[str] | None = None
    wind_height: float | None = None
    check: SiteCheck | None = None
    candidates: int
    given: list[str]
    below_cut_in: float | None = None
    above_cut_out: float | None = None


class SurrogateFit(Record):
    """`q2` is the share of the variance of log damage that leave-one-out predictions explain."""

    q2: float


class _DetailDamage(Record):
    damage: Damage
    integration: Integration
    correction: Correction | None
    surrogate: SurrogateFit | None


class DetailSummary(Assessment, _DetailDamage):
    """One detail's lifetime damage, how it was estimated, and its reliability. That of a turbine
    in service also has its `history`."""

    history: DetailHistory | None = None

    @property
    def danger(self) -> tuple[float, float]:
        """Details rank by the largest probability of any model, and then by damage."""
        by_model = [model.pf for model in self.models.values() if model.pf is not None]
        by_method = [row.pf or 0.0 for row in self.reliability]
        return max(by_model or by_method, default=0.0), self.damage.value


class InputSource(Record):
    """A file that the study read, with the checksum that it had then."""

    role: str
    file: str
    sha256: str


class Summary(Record):
    """A study's results. Its attributes follow the keys of `summary.json`, which `docs/results.md`
    describes: `summary.details["mudline"].damage.value` is that detail's lifetime damage.

    Read the `warnings` before you rely on any figure. `as_json()` gives the file's content.
    """

    format: int = FORMAT
    name: str
    scenario: str | None
    mudline_version: str
    warnings: list[str]
    runs: Runs
    site: SiteFacts
    design: str
    learning: list[LearningCycle] | None
    accuracy: Accuracy | None = None
    turbine: str
    lifetime_years: float
    structure: StructureSummary | None = None
    welds: list[WeldSummary] | None = None
    lines: list[LineSummary] | None = None
    details: dict[str, DetailSummary]
    history: HistorySummary | None = None
    farm: FarmSummary | None
    config: dict[str, JsonValue]
    versions: dict[str, str]
    inputs: list[InputSource]

    @property
    def governing_weld(self) -> WeldSummary | None:
        """The one with the highest utilisation, whose reliability is among the `details`."""
        return max(self.welds or (), key=lambda weld: weld.utilisation, default=None)

    @property
    def governing_line(self) -> LineSummary | None:
        """Likewise, of the points of the mooring lines."""
        return max(self.lines or (), key=lambda line: line.utilisation, default=None)

    @property
    def histories(self) -> dict[str, DetailHistory]:
        """Those of all details and welds of a turbine in service, by name."""
        found = {name: detail.history for name, detail in self.details.items()}
        found |= {weld.name: weld.history for weld in self.welds or ()}
        return {name: history for name, history in found.items() if history}

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """Read the `summary.json` of this release or of an earlier one."""
        try:
            return cls.model_validate(read_json(Path(path)))
        except ValidationError:
            raise InputError(f"{path} is not the summary of a study.") from None

    def write(self, path: str | Path) -> None:
        """Write it as a `summary.json`."""
        write_json(Path(path), self.as_json())
