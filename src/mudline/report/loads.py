"""A sample of the stress, and the lifetime's cycles against the S-N curve."""

import numpy as np
from matplotlib.figure import Figure

from mudline.fatigue import Curve
from mudline.report.figures import BLUE, ORANGE, chart, embed, plain
from mudline.report.view import Sample
from mudline.results.lifetime import DetailDamage

_SHOWN = 600.0  # s
_DECADES = 2.0


def history(sample: Sample, is_stress: bool) -> str:
    label = plain(f"{'Stress' if is_stress else 'Load'} ({sample.unit or 'no unit'})")
    figure, axes = chart(8, 3, xlabel="Time (s)", ylabel=label)
    shown = sample.time <= sample.time[0] + _SHOWN
    axes.plot(sample.time[shown], sample.values[shown], color=BLUE, lw=0.7)
    axes.margins(x=0)
    return embed(figure)


def spectrum(lifetime: DetailDamage, curve: Curve, unit: str) -> str:
    ranges, cycles = lifetime.spectrum
    figure = Figure(figsize=(8, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[2.2, 1])
    line = np.geomspace(ranges[0] / 10**_DECADES, 2 * ranges[0], 200)
    left.loglog(1 / curve.damage(line[:, None]), line, color=ORANGE, label="S-N curve")
    left.loglog(np.cumsum(cycles), ranges, color=BLUE, lw=2, label="Cycles in the lifetime")
    left.set(xlabel="Cycles", ylabel=plain(f"Range ({unit})"), ylim=line[[0, -1]])
    left.set_xlim(right=100 * cycles.sum())
    left.legend(frameon=False, loc="lower left")
    damage = curve.damage(ranges[:, None], cycles[:, None])
    right.plot(100 * np.cumsum(damage) / damage.sum(), ranges, color=BLUE, lw=2)
    right.set(xlabel="Damage from larger ranges (%)", xlim=(-2, 102))
    for axes in (left, right):
        axes.grid(alpha=0.3)
    return embed(figure)
