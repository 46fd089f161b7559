"""The `tables` block."""

from typing import Annotated

from pydantic import Field

from mudline.config.fields import Listed, Texts
from mudline.text.documents import Strict

_Slope = Annotated[float, Field(ge=1, le=30)]


class TableSettings(Strict):
    slopes: Annotated[list[_Slope], Listed] = Field(
        [3.0, 4.0, 5.0, 10.0], min_length=1, max_length=20
    )
    """The S-N slopes m of the damage-equivalent loads (DELs)."""
    cycles: float = Field(1e7, ge=1, le=1e15)
    """Their reference number of cycles in the whole life."""
    channels: Texts = Field([])
    """Further channels of the solver, by names or by patterns such as `Root*`. The sections' loads,
    the details' channels and those of `simulator.channels` are always there."""
    range_bins: int = Field(100, ge=8, le=500)
    """The rows of each range-mean (Markov) matrix."""
    mean_bins: int = Field(32, ge=1, le=200)
    """Its columns."""
    wind_bin: float = Field(2.0, ge=0.25, le=10)
    """The width of a wind speed bin (m/s). The bins are centred on its multiples."""
    sectors: int = Field(12, ge=1, le=72)
    """The number of sectors of the wind direction. The first is centred on north."""
