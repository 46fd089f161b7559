"""Whether the welds, the gauges and the dates of a config's history can be, before any run."""

from collections.abc import Iterator, Sequence

from mudline.config.findings import GaugeSettings
from mudline.config.history import HistorySettings
from mudline.errors import suggest
from mudline.study.basis.details import Detail
from mudline.study.basis.grid import Grid
from mudline.text.faults import SettingError

_HINT = 400


def history_faults(
    history: HistorySettings, places: Sequence[Detail], grid: Grid | None, has_modes: bool
) -> Iterator[SettingError]:
    """`places` are the study's details and welds. It `has_modes` if its structure is known."""
    for key in (
        key for key in ("frequencies", "damping") if getattr(history, key) and not has_modes
    ):
        cause = "the modes of your solver's structure are not known."
        yield SettingError(("history", key), f"{cause} Name a `turbine`, or give structure.cans.")
    if any(place.settings.line for place in places):
        cause = "it turns each run into the wind of the day, and mooring lines do not turn."
        yield SettingError(
            ("history",), f"{cause} Set fatigue.moorings: false, for the tower alone."
        )
    by_name = {place.name: place for place in places}
    for key in ("inspections", "repairs"):
        for number, entry in enumerate(getattr(history, key)):
            at = "history", key, number
            if not (place := by_name.get(entry.weld)):
                hint = suggest(entry.weld, by_name)[:_HINT]
                yield SettingError((*at, "weld"), f"the study has no weld '{entry.weld}'. {hint}")
            elif key == "inspections" and not place.is_section:
                cause = f"{entry.weld} is a channel, which has no wall for a crack to grow in."
                yield SettingError(
                    (*at, "weld"), f"{cause} Make it a section, or remove the entry."
                )
            elif key == "inspections" and (entry.depth or 0) >= critical_depth(history, place):
                cause = f"{entry.depth:g} m is as deep as a crack can be in {entry.weld}"
                remedy = "Give it in metres. A weld that has cracked through needs a repair."
                limit = f"which fails at {critical_depth(history, place):g} m."
                yield SettingError((*at, "depth"), f"{cause}, {limit} {remedy}")
    first = history.cracks.initial_depth
    thin = (p for p in places if p.is_section and critical_depth(history, p) < 4 * first)
    if place := next(thin, None):
        cause = f"{place.name} would fail at a depth of {critical_depth(history, place):g} m"
        remedy = "Lower initial_depth, or raise critical_depth."
        yield SettingError(
            ("history", "cracks"), f"{cause}, too near the initial {first:g} m. {remedy}"
        )
    for number, gauge in enumerate(history.gauges):
        if fault := _of_gauge(gauge, by_name, grid):
            yield SettingError(("history", "gauges", number), fault)


def critical_depth(history: HistorySettings, place: Detail) -> float:
    """In metres."""
    return history.cracks.critical_depth * (place.settings.wall or 0.0)


def _of_gauge(gauge: GaugeSettings, places: dict[str, Detail], grid: Grid | None) -> str | None:
    sections = [name for name, place in places.items() if place.is_section]
    if gauge.detail and gauge.detail not in sections:
        return (
            f"the study has no section '{gauge.detail}'. {suggest(gauge.detail, sections)[:_HINT]}"
        )
    if gauge.height is not None and not grid:
        return (
            "a gauge at a height needs the loads all along the structure. Set fatigue.welds, or "
            "name the gauge's section under fatigue.details and give that as its `detail`."
        )
    if gauge.height is not None and grid and not grid.holds(gauge.height):
        span = f"{grid.heights[0]:.4g} to {grid.heights[-1]:.4g} m"
        return f"it is at {gauge.height:g} m, but the loads span {span} from mean sea level."
    return None
