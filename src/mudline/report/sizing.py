"""A sizing's tables and figures: each can's wall and its welds before and after, and the mass."""

from collections.abc import Callable, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudline.report.figures import BLUE, ORANGE, embed, legend_below
from mudline.results.sizing import TITLES, CanSize, Margined, Sizing, Trial, WeldStanding
from mudline.structure.cans import CLOSE

_START = "Start"
_STYLES = {
    _START: ("#777777", "s"),
    TITLES["code"]: (BLUE, "o"),
    TITLES["reliability"]: (ORANGE, "^"),
}


def trials_of(sizing: Sizing) -> dict[str, Trial]:
    """By their titles."""
    return {_START: sizing.start} | {TITLES[n]: each.check for n, each in sizing.designs.items()}


def warnings_of(sizing: Sizing) -> Iterator[str]:
    """Those that all designs have are given once."""
    yield from (f"{TITLES[n]}: {d.verdict}" for n, d in sizing.designs.items() if not d.is_met)
    yield from sizing.warnings
    lists = {TITLES[name]: design.warnings for name, design in sizing.designs.items()}
    yield from (
        common := [w for w in sizing.leading.warnings if all(w in e for e in lists.values())]
    )
    yield from (f"{title}: {w}" for title, each in lists.items() for w in each if w not in common)


def comparison_table(sizing: Sizing) -> list[list[str]]:
    """The first row has the titles. A figure in brackets is at the end of its 95% interval."""
    trials, designs = trials_of(sizing), sizing.designs.values()
    cells: dict[str, Callable[[Trial], str]] = {
        "Steel in the cans (t)": lambda t: f"{t.mass / 1e3:,.1f}",
        "Largest diameter (m)": lambda t: f"{t.design.shape.diameter:g}",
        "Embedded length (m)": lambda t: f"{t.design.shape.embedded_length or np.nan:g}",
        "First frequency (Hz)": lambda t: f"{t.frequencies.nominal:.4f}",
        "Both first modes, any soil (Hz)": lambda t: (
            f"{t.frequencies.lowest:.4f} to {t.frequencies.highest:.4f}"
        ),
        "Highest utilisation (95% bound)": lambda t: _margined(t.most_utilised.utilisation, ".3f"),
        "Lowest annual β (95% bound)": lambda t: _margined(t.lowest_index, ".2f"),
        "System: annual β": lambda t: _optional(t.system.index if t.system else None, ".2f"),
        "System: lifetime probability": lambda t: _optional(
            t.system.pf if t.system else None, ".1e"
        ),
        "Runs (seed)": lambda t: f"{t.runs:,} ({t.seed})",
    }
    rows = [[name, *map(cell, trials.values())] for name, cell in cells.items()]
    rows = [row for row in rows if not set(row[1:]) <= {"nan", "–"}]
    bare = (
        _optional(d.mass_without_margin and d.mass_without_margin / 1e3, ",.1f") for d in designs
    )
    rows.insert(1, ["Without the margin (t)", "", *bare])
    met = ["Meets its constraints", "", *("Yes" if d.is_met else "NO" for d in designs)]
    return [["", *trials], met, *rows]


def cans_table(sizing: Sizing) -> list[list[str]]:
    """From the top down. A shorter pile lacks the lowest cans, and its toe is in the comparison."""
    head, rows = ["Top (m)", "Start (mm)"], [[f"{c.top:g}", _wall(c)] for c in sizing.start.cans]
    for name, design in sizing.designs.items():
        head += [f"{TITLES[name]} (mm)", "Bound by"]
        found = zip(design.check.cans, design.binding, strict=True)
        cells = [[_wall(can), binding.in_words] for can, binding in found]
        padded = [["–", ""]] * (len(rows) - len(cells)) + cells
        rows = [row + more for row, more in zip(rows, padded, strict=True)]
    return [head, *reversed(rows)]


def welds_table(sizing: Sizing) -> list[list[str]]:
    """From the top down."""
    head, rows = ["Weld"], {weld.name: [weld.name] for weld in reversed(sizing.start.welds)}
    for title, trial in trials_of(sizing).items():
        head += [f"{title.split()[0]}: SCF", "Utilisation", "β"]
        known = {weld.name: weld for weld in trial.welds}
        for name, row in rows.items():
            if weld := known.get(name):
                row += [
                    f"{weld.scf:.2f}",
                    _margined(weld.utilisation, ".2f"),
                    _margined(weld.index, ".2f"),
                ]
            else:
                row += ["–"] * 3
    return [head, *rows.values()]


def _wall(can: CanSize) -> str:
    return f"{1e3 * can.wall:.4g}"


def _optional(value: float | None, spec: str) -> str:
    return "–" if value is None else format(value, spec)


def _margined(figure: Margined | None, spec: str) -> str:
    return f"{figure.value:{spec}} ({figure.bound:{spec}})" if figure else "–"


def before_and_after(sizing: Sizing) -> str:
    trials, has_index = trials_of(sizing), bool(sizing.start.lowest_index)
    figure = Figure(figsize=(9.5, 6.5), layout="constrained")
    walls, utilisations, *indices = figure.subplots(1, 2 + has_index, sharey=True)
    for title, trial in trials.items():
        colour, marker = _STYLES[title]
        edges = [trial.cans[0].bottom, *(can.top for can in trial.cans)]
        sizes = [1e3 * can.wall for can in trial.cans]
        walls.stairs(sizes, edges, orientation="horizontal", baseline=None, color=colour, lw=1.6)
        style = {"color": colour, "marker": marker, "ms": 4, "lw": 0.7}
        worst = _by_height(trial, lambda weld: weld.utilisation.value, max)
        utilisations.plot(*worst, label=title, **style)
        for axes in indices:
            axes.plot(
                *_by_height(trial, lambda w: w.index.value if w.index else np.nan, min), **style
            )
    walls.set(xlabel="Wall (mm)", ylabel="Height (m)", xlim=(0, None))
    highest = max(trial.most_utilised.utilisation.value for trial in trials.values())
    utilisations.set(xlabel="Utilisation", xlim=(0, 1.08 * max(highest, 1.0)))
    _limit(utilisations, 1.0, "Limit")
    for axes in indices:
        lowest = min(found.value for t in trials.values() if (found := t.lowest_index))
        span = min(lowest, sizing.target_index) - 0.3, max(lowest, sizing.target_index) + 2
        axes.set(xlabel="Annual reliability index β", xlim=span)
        _limit(axes, sizing.target_index, "")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    legend_below(figure, 4)
    return embed(figure)


def _by_height(
    trial: Trial, figure: Callable[[WeldStanding], float], worse: Callable[..., float]
) -> tuple[list[float], list[float]]:
    heights = sorted({weld.height for weld in trial.welds})
    at = ([figure(w) for w in trial.welds if abs(w.height - z) < CLOSE] for z in heights)
    return list(map(worse, at)), heights


def _limit(axes: Axes, value: float, label: str) -> None:
    axes.axvline(value, color="black", ls="--", lw=1, label=label)


def mass_curves(sizing: Sizing) -> str | None:
    """The code's design is level over the target, so that its crossing shows."""
    designs = {TITLES[name]: each for name, each in sizing.designs.items() if each.by_lifetime}
    if not designs:
        return None
    has_targets = any(design.by_target for design in designs.values())
    figure = Figure(figsize=(9.5 if has_targets else 5.5, 3.8), layout="constrained")
    lives, *targets = figure.subplots(1, 1 + has_targets, sharey=True, squeeze=False)[0]
    for title, design in designs.items():
        colour, marker = _STYLES[title]
        for axes, points in zip(
            (lives, *targets), (design.by_lifetime, design.by_target), strict=False
        ):
            masses = [(point.mass or np.nan) / 1e3 for point in points]
            label = title if axes is lives else ""
            axes.plot(
                [point.at for point in points], masses, color=colour, marker=marker, label=label
            )
            if not points:
                axes.axhline(design.check.mass / 1e3, color=colour, lw=1)
    lives.set(xlabel="Lifetime (years)", ylabel="Steel in the cans (t)")
    lives.yaxis.set_major_formatter("{x:,.0f}")
    _limit(lives, sizing.lifetime_years, "As sized")
    for axes in targets:
        axes.set_xlabel("Target for the annual reliability index β")
        _limit(axes, sizing.target_index, "")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    legend_below(figure, 3)
    return embed(figure)
