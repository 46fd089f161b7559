"""A table's values at the site: it may have rows for several places, or for several heights."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site import SiteSettings
from mudline.site.columns.names import COMPASS, interpret, plain
from mudline.site.columns.sheets import Findings
from mudline.site.formats.clocks import is_clock
from mudline.site.formats.grids import LATITUDES, LONGITUDES, nearest_point
from mudline.text.ledger import OTHER_HEIGHT, OTHER_PLACE
from mudline.text.tables import Table, leave_out

LEVELS = ("height", "heightm", "z", "zm", "level", "altitude", "measurementheight", "sensorheight")


def values_of(table: Table, column: int, short: np.ndarray) -> Floats:
    """Points of the compass become degrees. The `short` rows have no values."""
    values = table.numbers(column)
    if np.isnan(values).all() and (cells := table.column(column)).nunique() > 2:
        angles = cells.astype("string").str.strip().str.lower().map(COMPASS).astype(float)
        values = angles.to_numpy() if 2 * angles.count() > cells.count() else values
    return np.where(short, np.nan, values)


def at_one_height(table: Table, near: float, findings: Findings) -> tuple[Table, float | None]:
    """Of a table with a row for each time and height, the rows at the height nearest to `near`."""
    level = next((i for i, name in enumerate(table.names) if plain(name) in LEVELS), None)
    if level is None or not _repeats_times(table, False):
        return table, None
    levels = table.numbers(level)
    heights = np.unique(levels[levels > 0])
    if len(heights) < 2 or len(levels) < 2 * len(heights) or heights.max() > 1000:
        return table, None
    best = float(min(heights, key=lambda height: (abs(height - near), -height)))
    findings.note(
        f"{table.path.name} has rows for {len(heights)} heights in '{table.names[level]}', and "
        f"those at {best:g} m are read. site.wind_height chooses another."
    )
    return _only(table, levels == best, OTHER_HEIGHT), best


def at_the_site(table: Table, settings: SiteSettings, findings: Findings) -> Table:
    names = [plain(name) for name in table.names]
    columns = [i for i, name in enumerate(names) if name in LATITUDES][:1]
    columns += [i for i, name in enumerate(names) if name in LONGITUDES][:1]
    if len(columns) < 2:
        return table
    codes, places = pd.factorize(table.numbers(columns[0]) + 1j * table.numbers(columns[1]))
    is_grid = _repeats_times(table, True)
    if not len(places) or (len(places) > 1 and not (is_grid and len(codes) >= 2 * len(places))):
        return table
    data = [i for i in range(len(names)) if i in table.cells and interpret(table.names[i]).quantity]

    def has_data(place: int) -> bool:
        return bool(table.cells.loc[codes == place, data].notna().any().all())

    best = nearest_point(table.path, places.real, places.imag, has_data, settings, findings)
    return table if len(places) == 1 else _only(table, codes == best, OTHER_PLACE)


def _repeats_times(table: Table, if_untimed: bool) -> bool:
    clocks = [i for i, name in enumerate(table.names) if is_clock(name)]
    return bool(table.cells[clocks].duplicated().mean() > 0.3) if clocks else if_untimed


def _only(table: Table, rows: np.ndarray, reason: str) -> Table:
    leave_out(replace(table, cells=table.cells[~rows]), reason)
    return replace(table, cells=table.cells[rows])
