"""What the report shows of one detail, besides its entry in the summary."""

from dataclasses import dataclass

import pandas as pd
import xarray as xr

from mudline.arrays import Floats
from mudline.fatigue import Curve
from mudline.surrogate import Surrogate


@dataclass(frozen=True)
class Sample:
    time: Floats
    values: Floats
    unit: str
    case: str


@dataclass(frozen=True)
class DetailView:
    """`variables` are the surrogate's inputs."""

    name: str
    description: str
    is_section: bool
    lifetime: xr.Dataset
    contributions: pd.DataFrame
    curve: Curve
    sample: Sample | None
    surrogate: Surrogate | None
    variables: list[str]

    @property
    def unit(self) -> str:
        """Of the ranges."""
        return "MPa" if self.is_section else (self.sample and self.sample.unit) or "SI unit"
