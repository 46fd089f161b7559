"""Wind by sector, and all else given its speed (Slot, Sørensen, Sudret, Svenningsen and Thøgersen
2019)."""

import numpy as np
import pandas as pd

from mudline.arrays import Floats, Indices
from mudline.config.site_models import ModelSettings
from mudline.design.sampling import sobol
from mudline.site.columns.sheets import Findings
from mudline.site.models.variables import limits, with_directions, with_misalignment

SECTORS = 12
FEWEST_ROWS = 50
_TURBULENCE_BINS = 5
_HIGHEST_BINS = 3
_LIKE_ROWS = 20


def draw_conditional(
    table: pd.DataFrame, settings: ModelSettings, seed: int, findings: Findings
) -> pd.DataFrame:
    variables, width = with_misalignment(table), 360 / SECTORS
    has_sectors = "wind_direction" in table and table["wind_direction"].nunique() > 1
    angles = table["wind_direction"].to_numpy() if has_sectors else np.zeros(len(table))
    sectors = ((angles + width / 2) // width).astype(int) % SECTORS
    ends = np.cumsum(np.bincount(sectors, minlength=SECTORS)) / len(table)
    points = sobol(settings.samples, 6, seed)
    chosen, parts = np.searchsorted(ends, points[:, 0]), []
    for sector in np.unique(chosen):
        rows, sector_points = variables[sectors == sector], points[chosen == sector]
        start = ends[sector] - len(rows) / len(table)
        within = (sector_points[:, 0] - start) / (ends[sector] - start)
        if len(rows) < FEWEST_ROWS:
            findings.note(
                f"A sector with fewer than {FEWEST_ROWS} rows is modelled on those of all sectors."
            )
            rows = variables
        parts.append(_sector(rows, variables, sector_points[:, 1:]))
        if has_sectors:
            parts[-1]["wind_direction"] = width * (sector + within - 0.5)
    return with_directions(pd.concat(parts, ignore_index=True))


def _sector(rows: pd.DataFrame, everywhere: pd.DataFrame, points: Floats) -> pd.DataFrame:
    from scipy import special

    speed, normals = _weibull(rows["wind_speed"].to_numpy(), points[:, 0]), special.ndtri(points)
    # The paper is of sites on land. Waves and water are those of a row with a like wind.
    drawn = rows.iloc[_like_rows(rows["wind_speed"].to_numpy(), speed, points[:, 1])].copy()
    drawn["wind_speed"] = speed
    source = rows if len(_full_bins(rows)) >= _HIGHEST_BINS else everywhere
    if "wind_std" in rows:
        mean, std = turbulence_given(source, speed)
        variance = np.log1p((std / mean) ** 2)
        drawn["wind_std"] = mean * np.exp(np.sqrt(variance) * normals[:, 2] - variance / 2)
    if "shear_exponent" in rows:
        mean, std = shear_given(source, speed, points[:, 2])
        drawn["shear_exponent"] = mean + std * normals[:, 3]
    if "air_density" in rows:
        density = rows["air_density"]
        drawn["air_density"] = density.mean() + density.std() * normals[:, 4]
    if "inflow_angle" in rows:
        drawn["inflow_angle"] = rows["inflow_angle"].mean()
    return drawn.apply(lambda column: column.clip(*limits(column.name)))


def turbulence_given(rows: pd.DataFrame, speed: Floats) -> tuple[Floats, Floats]:
    """The mean and standard deviation of `wind_std` by bin of speed. Thin bins take a line."""
    full, moments = _full_bins(rows), []
    by_bin = rows.groupby(_bin(rows["wind_speed"]))["wind_std"]
    for name in ("mean", "std"):
        known = by_bin.agg(name).loc[full]
        if len(full) > 1:
            line = np.polyval(np.polyfit(full, known, 1), speed)
        else:
            line = np.full(len(speed), rows["wind_std"].agg(name))
        binned = known.reindex(_bin(speed)).to_numpy()
        least = known.min() / 4 if len(full) else 0.0
        moment = np.where(np.isnan(binned), np.maximum(line, least), binned)
        moments.append(np.maximum(moment, 1e-9))
    return moments[0], moments[1]


def shear_given(rows: pd.DataFrame, speed: Floats, turbulence: Floats) -> tuple[Floats, Floats]:
    """The shear's mean and standard deviation, by bin of speed and fifth of its turbulence.

    `turbulence` is its share, from 0 to 1. In thin bins the mean is the median of that of the three
    highest full bins, and the standard deviation falls as one over the speed.
    """
    bins, shear = _bin(rows["wind_speed"]), rows["shear_exponent"]
    count = _TURBULENCE_BINS if "wind_std" in rows else 1
    order = rows.groupby(bins)["wind_std" if count > 1 else "wind_speed"].rank("first", pct=True)
    fifths = np.ceil(order.to_numpy() * count - 1e-9).astype(int) - 1
    mean, std = np.full((2, len(speed)), [[shear.mean()], [shear.std()]])
    for fifth in range(count):
        cells = shear[fifths == fifth].groupby(bins[fifths == fifth]).agg(["mean", "std", "size"])
        cells = cells[(cells["size"] >= FEWEST_ROWS) & (cells.index > 0)]
        wanted = (turbulence * count).astype(int) == fifth
        if len(cells):
            binned, inverse = cells.reindex(_bin(speed[wanted])), 1 / cells.index.to_numpy()
            factor = cells["std"].to_numpy() @ inverse / (inverse @ inverse)
            mean[wanted] = binned["mean"].fillna(cells["mean"].iloc[-_HIGHEST_BINS:].median())
            falling = factor / np.maximum(speed[wanted], cells.index.min())
            std[wanted] = np.where(binned["std"].isna(), falling, binned["std"])
    return mean, std


def _bin(speed: Floats) -> Indices:
    return np.floor(np.asarray(speed) + 0.5).astype(np.int64)


def _full_bins(rows: pd.DataFrame) -> Indices:
    return np.flatnonzero(np.bincount(_bin(rows["wind_speed"])) >= FEWEST_ROWS)


def _weibull(speeds: Floats, shares: Floats) -> Floats:
    """By maximum likelihood, beside the share of calms."""
    from scipy import stats

    moving, calm = speeds[speeds > 0], float(np.mean(speeds == 0))
    if len(np.unique(moving)) < 2:
        return np.quantile(speeds, shares)
    sample = np.quantile(moving, (np.arange(2000) + 0.5) / 2000)
    shape, _, scale = stats.weibull_min.fit(sample, floc=0)
    return scale * (-np.log1p(-np.maximum(shares - calm, 0) / (1 - calm))) ** (1 / shape)


def _like_rows(speeds: Floats, wanted: Floats, shares: Floats) -> Indices:
    """For each wanted speed, one of the rows that are next to it in speed."""
    order, size = np.argsort(speeds, kind="stable"), len(speeds)
    rising = speeds[order]
    above = np.searchsorted(rising, wanted).clip(1, size - 1)
    nearest = rising[above - (wanted - rising[above - 1] < rising[above] - wanted)]
    first, last = (np.searchsorted(rising, nearest, side) for side in ("left", "right"))
    # The window is centred, and so shrinks at the strongest winds, whose waves are the highest.
    reach = np.minimum(_LIKE_ROWS // 2, np.minimum(first, size - last))
    return order[(first - reach + shares * (last - first + 2 * reach)).astype(np.int64)]
