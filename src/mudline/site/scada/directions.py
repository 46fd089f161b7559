"""Where the wind came from, by a vane or by the nacelle, and whether that can be believed."""

import numpy as np
import pandas as pd

from mudline.site.columns.sheets import Findings
from mudline.site.scada.states import PRODUCING
from mudline.text.times import DAY

_AGREEING = 0.8  # The mean cosine between the two.
_STEADY, _LONGEST_STEADY = 0.95, 7 * DAY  # No wind keeps so long to one side.
_ASKEW, _FEWEST, _FOLLOWING = 30.0, 1000, 0.5  # Degrees, rows, and the length of a mean turn.


def direction_of(table: pd.DataFrame, findings: Findings) -> pd.Series:
    """Many a vane counts from the nacelle, and not from north."""
    wind, nacelle = (_alive(table, key, findings) for key in ("wind", "nacelle"))
    if np.cos(np.radians(wind - nacelle))[table["state"] == PRODUCING].mean() < _AGREEING:
        findings.note("The SCADA's wind direction is not the nacelle's, so the nacelle's is taken.")
        return nacelle
    return wind.fillna(nacelle)


def mean_turn(degrees: pd.Series) -> tuple[float, float]:
    """The mean of these angles, and the length of their mean unit vector."""
    turns = np.radians(degrees.dropna().to_numpy(float))
    mean = np.exp(1j * turns).mean() if len(turns) else 0j
    return float(np.angle(mean, deg=True)), float(abs(mean))


def check_north(table: pd.DataFrame, findings: Findings) -> None:
    """Strong wind raises its own waves, so on average they run with it."""
    strong = table[(table["wind_speed"] > table["wind_speed"].quantile(0.8)) & (table["hs"] > 0)]
    off, length = mean_turn(turns := strong["wave_direction"] - strong["wind_direction"])
    if turns.count() >= _FEWEST and length > _FOLLOWING and abs(off) > _ASKEW:
        findings.note(
            f"In strong wind the waves come from {abs(off):.0f}° beside the SCADA's direction, and "
            "waves across the wind do far more damage. A nacelle's north is often wrong. If this "
            f"one is, add {off:.0f} to history.north_offset."
        )


def _alive(table: pd.DataFrame, key: str, findings: Findings) -> pd.Series:
    """One that stays near zero is dead or relative, and is left out."""
    values = table.get(f"{key}_direction", pd.Series(np.nan, table.index))
    mean, length = mean_turn(values)
    if length < _STEADY or table["step"][values.notna()].sum() < _LONGEST_STEADY:
        return values
    cause = f"The SCADA's {key} direction stays near {mean % 360:.0f}°"
    if abs(mean) > _ASKEW / 2:
        findings.note(f"{cause}. If the sensor is dead, put it in history.ignore.")
        return values
    findings.note(f"{cause}, as that of a dead or a relative sensor does. It is not used.")
    return values * np.nan
