"""The heights at which a run set's bending moments are counted, for all welds between them."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from mudline.arrays import Floats, linear_shares
from mudline.config.fatigue import DetailSettings
from mudline.identity import fingerprint
from mudline.study.basis.details import Detail
from mudline.turbine import Turbine

# Raise it with any change to the spectra that a series gives.
VERSION = 1
_WIDEST = 12.0  # m
_SLACK = 0.05  # m


@dataclass(frozen=True)
class Grid:
    """The simulator gives `<gauge>_mx` and `_my` at `gauges` that rise along the `tube`.

    Their series `are_stored` for an external solver, and counted like a detail's. The built-in
    simulator's would more than double a study's disk, so they are counted as each run ends.
    """

    gauges: dict[str, float]
    tube: Turbine
    are_stored: bool
    crop: float
    renamed: dict[str, str]
    name = "the grid"  # No detail can have this one.
    curve_key = "moments"

    @cached_property
    def heights(self) -> Floats:
        """Those of the gauges, and more between any of another solver's that are far apart."""
        given, widest = list(self.gauges.values()), _WIDEST if self.are_stored else math.inf
        counts = (max(1, math.ceil((high - low) / widest)) for low, high in pairwise(given))
        spans = zip(pairwise(given), counts, strict=True)
        pieces = [np.linspace(*ends, count, endpoint=False) for ends, count in spans]
        return np.append(np.concatenate(pieces), given[-1])

    @cached_property
    def shares(self) -> Floats:
        """(height, gauge): a moment is linear between two gauges, as it is under no load."""
        return linear_shares(self.heights, list(self.gauges.values()))

    @cached_property
    def levers(self) -> list[float]:
        """For each gauge, the moment that gives the same stress as a unit axial force (m)."""
        return [round(self.tube.size_at(height)[0] / 4, 2) for height in self.gauges.values()]

    @cached_property
    def sections(self) -> list[Detail]:
        """Each gauge as a detail that is never counted, whose channels are checked as any other."""
        settings = (DetailSettings(section=gauge) for gauge in self.gauges)
        return [Detail(self.name, each, 0, self.crop, "", self.renamed) for each in settings]

    @property
    def count_key(self) -> str:
        """Identifies the spectra that a run gives."""
        sources = [section.sources for section in self.sections]
        return fingerprint(
            "grid", VERSION, self.crop, [*self.gauges.values()], self.levers, sources
        )

    def holds(self, height: float) -> bool:
        return bool(self.heights[0] - _SLACK <= height <= self.heights[-1] + _SLACK)
