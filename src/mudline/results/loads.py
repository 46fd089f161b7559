"""A life's load tables."""

import numpy as np
import pandas as pd

from mudline.results.stored import StageResult

#: The kinds of history: a detail's stress or channel at its governing azimuth, a channel, a
#: section's bending moment at one azimuth, and that at a height of the grid.
DETAIL, CHANNEL, SECTION, HEIGHT = "detail", "channel", "section", "height"
LABELS = "kind", "name", "height", "azimuth", "unit"


class LoadTables(StageResult):
    """`data` has the `LABELS` of each `history`, and the variables of `docs/load-tables.md`.

    An equivalent load is the range of which so many `cycles` do a life's damage on one slope.
    """

    cycles: float

    @property
    def labels(self) -> pd.DataFrame:
        return pd.DataFrame({name: self.data[name].data for name in LABELS})

    def long_form(self, *names: str) -> pd.DataFrame:
        """These variables, with a row for each history and each value of their other axes."""
        table = (
            self.data[list(names)]
            .reset_coords(drop=True)
            .to_dataframe(list(self.data[names[0]].dims))
        )
        table = table.reset_index()
        labels = self.labels.iloc[table.pop("history").to_numpy(np.int64)].reset_index(drop=True)
        return pd.concat([labels, table], axis=1)
