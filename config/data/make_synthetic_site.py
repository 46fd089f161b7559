"""Writes the example's record. It is made up: a windy, westerly site with wind sea and swell."""

from pathlib import Path

import numpy as np

ROWS = 1500

rng = np.random.default_rng(2026)
speed = 10.5 * rng.weibull(2.2, ROWS)
direction = np.degrees(rng.vonmises(np.radians(240 - 360), 1.2, ROWS)) % 360
hs = np.hypot(0.011 * speed**2, 0.8) * rng.lognormal(0, 0.22, ROWS)
tp = (3.6 + 2.9 * np.sqrt(hs)) * rng.lognormal(0, 0.13, ROWS)
wave_direction = (direction + rng.normal(0, 15 + 60 * np.exp(-speed / 7))) % 360

np.savetxt(
    Path(__file__).with_name("synthetic_site.csv"),
    np.column_stack([speed, direction, hs, tp, wave_direction]),
    fmt=["%.2f", "%.0f", "%.2f", "%.1f", "%.0f"],
    delimiter=",",
    comments="",
    header="# Synthetic data for trying mudline. It describes no real site.\n"
    "wind_speed [m/s],wind_direction [deg],hs [m],tp [s],wave_direction [deg]",
)
