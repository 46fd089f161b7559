"""A wind sea and a swell for every row, whose energies add up to the total sea's."""

import numpy as np
import pandas as pd

from mudline.arrays import Flags, Floats
from mudline.config.site import SiteSettings
from mudline.config.site_models import PARTITIONS, SYSTEMS
from mudline.site.columns.sheets import Findings, as_typed

# The two systems' joint height over the total's: what rounding explains, and what is believed.
_ROUNDING, _CREDIBLE = 0.02, (0.6, 1.25)
_LEAST_HEIGHT = 0.05  # m. A smaller miss is rounding too.
_FULLY_DEVELOPED = 6.6  # Torsethaugen's Tp / Hs^(1/3), in SI units. A longer period is swell's.


def complete_partitions(table: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Of rows whose total sea is valid. None is dropped, and the total stays as it is.

    If no row has usable partitions, their columns go.
    """
    if "swell_hs" not in table or "hs" not in table or table.empty:
        return table
    total, period = table["hs"].to_numpy(), table["tp"].to_numpy()
    hs, tp, directions = (
        table.reindex(columns=list(keys)).to_numpy(dtype=float).T
        for keys in zip(*SYSTEMS.values(), strict=True)
    )
    _ask_about_size(np.hypot(*hs), total, findings)
    # One missing height is what the other leaves, which may be nothing.
    has_rest = hs[::-1] < total - np.maximum(_ROUNDING * total, _LEAST_HEIGHT)
    rest = np.sqrt(np.maximum(total**2 - hs[::-1] ** 2, 0.0))
    hs = np.where(np.isnan(hs), rest * (has_rest | (tp > 0)), hs)
    joint = np.hypot(*hs)
    is_close = (np.abs(joint - total) <= np.maximum(_ROUNDING * total, _LEAST_HEIGHT)) & (joint > 0)
    is_credible = is_close | ((joint > _CREDIBLE[0] * total) & (joint < _CREDIBLE[1] * total))
    is_usable = is_credible & ((hs == 0) | (tp > 0)).all(axis=0) & (total > 0)
    if not is_usable.any():
        findings.note("No row has a usable wind sea and swell, so the total sea is simulated.")
        return table.drop(columns=list(PARTITIONS), errors="ignore")
    is_swell = period > _FULLY_DEVELOPED * np.cbrt(total)
    alone = np.array([~is_swell, is_swell])
    hs = np.where(is_usable, _balanced(hs, total, is_close), total * alone)
    tp = np.where(is_usable, np.nan_to_num(tp), period * alone)
    is_undirected = is_usable & (np.isnan(directions) & (hs > 0)).any(axis=0)
    _tell(is_usable & ~is_close, ~is_usable & (total > 0), is_undirected, findings)
    completed: dict[str, Floats] = {}
    for i, keys in enumerate(SYSTEMS.values()):
        completed |= {keys[0]: hs[i], keys[1]: tp[i]}
        if "wave_direction" in table:
            is_own = is_usable & ~np.isnan(directions[i])
            completed[keys[2]] = np.where(is_own, directions[i], table["wave_direction"])
    return table.drop(columns=list(PARTITIONS), errors="ignore").assign(**completed)


def check_partitions(table: pd.DataFrame, settings: SiteSettings, findings: Findings) -> None:
    """Of a site that lacks them, though its `settings` would read them."""
    if "swell_hs" in table or not (settings.waves and settings.reads_partitions):
        return
    if settings.spreading and settings.spreading.is_by_system and not findings.questions:
        findings.ask(
            "site.spreading is given for wind sea or swell, but the site does not give them apart. "
            "Name their columns in site.columns, or give site.spreading.exponent alone."
        )
    findings.note("The site does not give wind sea and swell apart, so its sea is one wave system.")


def _balanced(hs: Floats, total: Floats, is_close: Flags) -> Floats:
    """Energy that is lacking is that of further swells. Any other miss is shared by both."""
    joint = np.hypot(*hs)
    scaled = hs * np.divide(total, joint, out=np.zeros(len(total)), where=joint > 0)
    with_further_swells = [hs[0], np.sqrt(np.maximum(total**2 - hs[0] ** 2, 0.0))]
    return np.where(~is_close & (joint < total) & (hs[1] > 0), with_further_swells, scaled)


def _ask_about_size(joint: Floats, total: Floats, findings: Findings) -> None:
    both = (joint > 0) & (total > 0)
    ratio = float(np.median(joint[both] / total[both])) if both.any() else 1.0
    if not _CREDIBLE[0] < ratio < _CREDIBLE[1]:
        findings.ask(
            f"Wind sea and swell together are {ratio:.2f} times as high as the total sea in the "
            "median row, but their energies must add up to it. Check the columns and units of hs, "
            f"wind_sea_hs and swell_hs in site.columns, or write {as_typed(partitions=False)}."
        )


def _tell(unbalanced: Flags, unusable: Flags, undirected: Flags, findings: Findings) -> None:
    def rows(which: Flags) -> str:
        return f"In {which.sum():,} rows ({which.mean():.1%})"

    findings.note(
        "Wind sea and swell are simulated as two wave systems, in place of the total sea."
    )
    if unbalanced.any():
        findings.note(
            f"{rows(unbalanced)} the energies of wind sea and swell do not add up to the total "
            "sea's. What they lack is added to the swell, and an excess is taken from both."
        )
    if unusable.any():
        findings.note(
            f"{rows(unusable)} wind sea and swell are missing, or far from the total sea's height. "
            "There the total sea is simulated as one system."
        )
    if undirected.any():
        findings.note(
            f"{rows(undirected)} the wind sea or the swell has no direction, and takes the total "
            "sea's. That leaves out crossing seas."
        )
