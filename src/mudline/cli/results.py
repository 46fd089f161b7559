"""What `mudline run` prints at the end of a study."""

from collections.abc import Sequence
from operator import attrgetter

from mudline.results.assessment import MethodResult, ModelResult
from mudline.results.damage import DamageEstimate
from mudline.results.farm import FarmSummary
from mudline.results.history import DetailHistory, HistorySummary
from mudline.results.structure import Checked, WeldSummary
from mudline.results.summary import Summary

_LISTED = 5


def show_summary(summary: Summary) -> None:
    print()
    for warning in summary.warnings:
        print(f"Warning: {warning}")
    if structure := summary.structure:
        first = (f"{mode.frequency:.3f} Hz ({mode.name})" for mode in structure.first_modes)
        print(f"\nFirst modes: {' and '.join(first)}, with {structure.damping:.2%} damping.")
    if (accuracy := summary.accuracy) and accuracy.is_reached:
        print(
            f"\nThe accuracy of ±{100 * accuracy.target:g}% is reached, with "
            f"±{accuracy.half_width:.1%} at {accuracy.detail}: {summary.design}."
        )
    for name, detail in summary.details.items():
        damage = detail.damage
        print(f"\n{name}: lifetime damage {_in_words(damage)}")
        if (total := detail.total) and f"{total.value:.3g}" != f"{damage.value:.3g}":
            print(f"  in the stationary runs, and in total {_in_words(total)}")
        if len(detail.load_cases) > 1:
            shares = (
                f"{name.replace('_', ' ')} {part / (detail.total_damage or 1.0):.1%}"
                for name, part in detail.load_cases.items()
            )
            print(f"  of the total: {', '.join(shares)}")
        if correction := detail.correction:
            print(
                f"  the reference solver's, from {correction.runs:,} of its runs: "
                f"{correction.factor.value:.3g} times the twin's, with a correlation of "
                f"{correction.correlation:.3f}"
            )
        for model, result in detail.models.items():
            title = model + ", which gives the verdict" * (model == detail.verdict)
            _show_model(title, result, detail.by_method(model))
    if summary.welds:
        _show_utilised(summary.welds, "welds")
    if summary.lines:
        _show_utilised(summary.lines, "points of the mooring lines")
    if summary.farm:
        _show_farm(summary.farm, summary.lifetime_years)
    if summary.history:
        _show_history(summary.history, summary.histories[summary.history.governing])


def _in_words(damage: DamageEstimate) -> str:
    high = "unknown" if damage.high is None else f"{damage.high:.3g}"
    where = "" if damage.azimuth is None else f" at the azimuth {damage.azimuth:.0f} deg"
    return f"{damage.value:.3g} (95%: {damage.low:.3g} to {high}){where}"


def _show_utilised(places: Sequence[Checked], what: str) -> None:
    print(f"\nThe most utilised of {len(places)} {what}:")
    for place in sorted(places, key=attrgetter("utilisation"), reverse=True)[:_LISTED]:
        zone = f"{place.zone:<10} " if isinstance(place, WeldSummary) else ""
        print(
            f"  {place.name:<22} {zone}total damage {place.total_damage:<8.3g} "
            f"utilisation {place.utilisation:.2f}, life {place.life_in_words} years"
        )


def _show_history(history: HistorySummary, place: DetailHistory) -> None:
    left, low, high = place.remaining_years.in_words
    print(
        f"\nIn service for {history.years:.1f} years, until {history.until}, with "
        f"{history.coverage.downtime:.1%} downtime. {history.governing} governs:\n"
        f"  consumed          {_in_words(place.consumed)}, of an allowed {place.allowed:.3g}\n"
        f"  left              {left} years (95%: {low} to {high})\n"
        f"  next inspection   {history.next_in_words}"
    )


def _show_model(name: str, model: ModelResult, rows: list[MethodResult]) -> None:
    print(f"  {name}")
    if model.pf and model.interval:
        low, high = model.interval
        print(f"    probability of failure    {model.pf:.1e} (95%: {low:.1e} to {high:.1e})")
    if rows:
        label = "by each method" if model.pf else "probability of failure"
        print(f"    {label:<24}  {', '.join(map(_by_method, rows))}")
    if model.years:
        print(f"    annual reliability index  {model.years.verdict}")


def _by_method(row: MethodResult) -> str:
    if row.pf is not None:
        return f"{row.method} {row.pf:.1e}"
    return f"{row.method} " + (f"below {row.bound:.0e}" if row.status == "below" else row.status)


def _show_farm(farm: FarmSummary, lifetime: float) -> None:
    ranked = sorted(farm.turbines, key=attrgetter("danger"), reverse=True)
    model = farm.worst.verdict or next(iter(ranked[0].models))
    worst = f"The worst of the farm's {len(ranked)}, in the model {model}:"
    print(f"\nThe above is for a turbine without wakes. {worst}")
    for turbine in ranked[:_LISTED]:
        probability = turbine.models[model].pf
        pf = "unknown" if probability is None else f"{probability:.2e}"
        print(
            f"  {turbine.name:<10} {turbine.detail}: damage {turbine.damage.value:.3g}, or "
            f"{turbine.wake_factor.value:.2f} times that; probability {pf} ({turbine.source})"
        )
    if missed := farm.worst.shortfalls(lifetime):
        print(f"  {farm.worst.name} misses the target ({missed}).")
